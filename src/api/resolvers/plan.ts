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

export async function circuitsOf({ networkId, plan }: Model.Plan, load: Loaders): Promise<CircuitAddition[]> {
  const { corridors } = await load.size.get(networkId);
  const built = [...planVariables(plan)].filter(([variable]) => variable < corridors);
  const rows = await Promise.all(built.map(([position]) => load.corridor.get(networkId, position)));
  return built.map(([, added], k) => ({ corridor: rows[k], added, cost: added * rows[k].cost }));
}

export async function shuntsOf({ networkId, plan }: Model.Plan, load: Loaders): Promise<ShuntAddition[]> {
  const { corridors } = await load.size.get(networkId);
  const built = [...planVariables(plan)].filter(([variable]) => variable >= corridors);
  const rows = await Promise.all(built.map(([variable]) => load.bus.get(networkId, variable - corridors)));
  return built.map(([, added], k) => ({ bus: rows[k], added, cost: added * rows[k].shuntCost }));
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
  circuits: (plan, _, { load }) => circuitsOf(plan, load),
  shunts: (plan, _, { load }) => shuntsOf(plan, load),
};
