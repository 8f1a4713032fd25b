import type { Build } from '../../grid/additions.js';
import { type DecisionKind, locateDecision } from '../../grid/decisions.js';
import { discountFactor } from '../../grid/years.js';
import { planVariables } from '../../store/solutions/plan-code.js';
import type { PlanResolvers } from '../generated/resolvers.js';
import type { Loaders } from '../loaders.js';
import type * as Model from '../models.js';

/** The element that each kind of addition names. */
interface Elements {
  CIRCUIT: { corridor: Model.Corridor };
  SHUNT: { bus: Model.Bus };
  PROJECT: { project: Model.Project };
}

export type Addition<Kind extends DecisionKind = DecisionKind> = Build & { period: number } & Elements[Kind];

/** What a plan has done to a corridor by some year. */
export interface CorridorChange {
  added: number;
  retired: number;
  uprated: boolean;
}

/** Each gives its element, with the key and the cost of one. */
const LOOKUPS: {
  [Kind in DecisionKind]: (
    load: Loaders,
    networkId: number,
    position: number,
  ) => Promise<[Elements[Kind], string, number]>;
} = {
  CIRCUIT: (load, ...at) => load.corridor.get(...at).then((corridor) => [{ corridor }, corridor.key, corridor.cost]),
  SHUNT: (load, ...at) => load.bus.get(...at).then((bus) => [{ bus }, bus.key, bus.shuntCost]),
  PROJECT: (load, ...at) => load.project.get(...at).then((project) => [{ project }, project.key, project.cost]),
};

/** A plan's additions, of one kind or of all, in the order of its variables: year by year. */
export async function additionsOf<Kind extends DecisionKind = DecisionKind>(
  { networkId, years, settings, plan }: Model.Plan,
  load: Loaders,
  wanted?: Kind,
): Promise<Addition<Kind>[]> {
  const size = await load.size.get(networkId);
  const horizon = { years, discountRate: settings.discountRate ?? 0 };
  const located = [...planVariables(plan)]
    .map(([variable, added]) => ({ variable, added, ...locateDecision(size, variable) }))
    .filter(({ kind }) => kind === (wanted ?? kind));
  const found = await Promise.all(
    located.map(({ kind, position }) => LOOKUPS[kind as Kind](load, networkId, position)),
  );
  return located.map((one, k) => {
    const [element, key, each] = found[k];
    const cost = one.added * each;
    const presentValue = cost * discountFactor(horizon, one.period);
    const build: Build & { period: number } = { ...one, key, year: years.at(one.period) ?? null, cost, presentValue };
    return { ...build, ...element };
  });
}

/** What the plan has done to each corridor by a period, given its position. */
export async function corridorChanges(
  plan: Model.Plan,
  period: number,
  load: Loaders,
): Promise<(corridor: number) => CorridorChange> {
  const changes = new Map<number, CorridorChange>();
  const changeOf = (corridor: number): CorridorChange =>
    changes.get(corridor) ?? changes.set(corridor, { added: 0, retired: 0, uprated: false }).get(corridor)!;
  const built = (await additionsOf(plan, load)).filter((addition) => addition.period <= period);
  for (const { kind, position, added } of built) if (kind === 'CIRCUIT') changeOf(position).added += added;
  const projects = built.filter(({ kind }) => kind === 'PROJECT');
  const works = await Promise.all(projects.map(({ position }) => load.works(plan.networkId, position)));
  for (const { action, corridor, count } of works.flat()) {
    if (action === 'ADD') changeOf(corridor!).added += count!;
    else if (action === 'RETIRE') changeOf(corridor!).retired += count!;
    else if (action === 'UPRATE') changeOf(corridor!).uprated = true;
  }
  return changeOf;
}

export async function costUnitOf({ networkId }: { networkId: number }, load: Loaders): Promise<string | null> {
  return (await load.network.get(networkId)).costUnit;
}

/** One of a run's plans, in its stored form. */
export function planIn({ networkId, years, discountRate }: Model.Run, plan: string): Model.Plan {
  return { networkId, years, settings: { discountRate }, plan };
}

export async function planOf({ runId, plan }: Model.Solution, load: Loaders): Promise<Model.Plan> {
  return planIn(await load.run.get(runId), plan);
}

type PlanField<Parent, Value> = (parent: Parent, args: unknown, request: { load: Loaders }) => Promise<Value>;

/** The fields that every type with a plan has. */
export function planFields<Parent>(planOfParent: (parent: Parent, load: Loaders) => Model.Plan | Promise<Model.Plan>): {
  costUnit: PlanField<Parent, string | null>;
  circuits: PlanField<Parent, Addition<'CIRCUIT'>[]>;
  shunts: PlanField<Parent, Addition<'SHUNT'>[]>;
  projects: PlanField<Parent, Addition<'PROJECT'>[]>;
} {
  const list =
    <Kind extends DecisionKind>(kind: Kind): PlanField<Parent, Addition<Kind>[]> =>
    async (parent, _, { load }) =>
      additionsOf(await planOfParent(parent, load), load, kind);
  return {
    costUnit: async (parent, _, { load }) => costUnitOf(await planOfParent(parent, load), load),
    circuits: list('CIRCUIT'),
    shunts: list('SHUNT'),
    projects: list('PROJECT'),
  };
}

export const Plan: PlanResolvers = {
  ...planFields((plan: Model.Plan) => plan),
  cost: async (plan, _, { load }) =>
    (await additionsOf(plan, load)).reduce((sum, { presentValue }) => sum + presentValue, 0),
};
