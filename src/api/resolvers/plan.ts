import { type DecisionKind, locateDecision } from '../../grid/decisions.js';
import { planVariables } from '../../store/solutions/plan-code.js';
import type { PlanResolvers } from '../generated/resolvers.js';
import type { Loaders } from '../loaders.js';
import type * as Model from '../models.js';

export interface CircuitAddition {
  corridor: Model.Corridor;
  added: number;
  cost: number;
}

export interface ShuntAddition {
  bus: Model.Bus;
  added: number;
  cost: number;
}

/** What a plan adds of one kind, by the position of its element. */
export async function addedByPosition(
  { networkId, plan }: Model.Plan,
  wanted: DecisionKind,
  load: Loaders,
): Promise<Map<number, number>> {
  const size = await load.size.get(networkId);
  const built = new Map<number, number>();
  for (const [variable, added] of planVariables(plan)) {
    const { kind, position } = locateDecision(size, variable);
    if (kind === wanted) built.set(position, added);
  }
  return built;
}

export async function circuitsOf(plan: Model.Plan, load: Loaders): Promise<CircuitAddition[]> {
  const built = [...(await addedByPosition(plan, 'CIRCUIT', load))];
  const rows = await Promise.all(built.map(([position]) => load.corridor.get(plan.networkId, position)));
  return built.map(([, added], k) => ({ corridor: rows[k], added, cost: added * rows[k].cost }));
}

export async function shuntsOf(plan: Model.Plan, load: Loaders): Promise<ShuntAddition[]> {
  const built = [...(await addedByPosition(plan, 'SHUNT', load))];
  const rows = await Promise.all(built.map(([position]) => load.bus.get(plan.networkId, position)));
  return built.map(([, added], k) => ({ bus: rows[k], added, cost: added * rows[k].shuntCost }));
}

export async function costUnitOf({ networkId }: { networkId: number }, load: Loaders): Promise<string | null> {
  return (await load.network.get(networkId)).costUnit;
}

/** A plan's additions in the order of its variables: the circuits, then the shunts. */
export async function additionsOf(plan: Model.Plan, load: Loaders): Promise<(CircuitAddition | ShuntAddition)[]> {
  return (await Promise.all([circuitsOf(plan, load), shuntsOf(plan, load)])).flat();
}

export async function planOf({ runId, plan }: Model.Solution, load: Loaders): Promise<Model.Plan> {
  return { networkId: (await load.run.get(runId)).networkId, plan };
}

export const Plan: PlanResolvers = {
  cost: async (plan, _, { load }) => (await additionsOf(plan, load)).reduce((sum, { cost }) => sum + cost, 0),
  costUnit: (plan, _, { load }) => costUnitOf(plan, load),
  circuits: (plan, _, { load }) => circuitsOf(plan, load),
  shunts: (plan, _, { load }) => shuntsOf(plan, load),
};
