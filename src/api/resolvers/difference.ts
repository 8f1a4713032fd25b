import type { DecisionKind } from '../../grid/decisions.js';
import type { ResolversParentTypes } from '../generated/resolvers.js';
import type { Loaders } from '../loaders.js';
import type * as Model from '../models.js';
import { Refusal } from '../refusal.js';
import { type Addition, additionsOf, costUnitOf, planOf } from './plan.js';

interface Change {
  from: number;
  to: number;
  fromYears: number[];
  toYears: number[];
}

/** How the plan of `solution` differs from that of `other`. */
export async function differenceOf(
  other: Model.Solution,
  solution: Model.Solution,
  load: Loaders,
): Promise<ResolversParentTypes['PlanDifference']> {
  const plans = await Promise.all([planOf(other, load), planOf(solution, load)]);
  const [theirs, ours] = await Promise.all(plans.map((plan) => costUnitOf(plan, load)));
  if (theirs && ours && theirs !== ours) {
    throw new Refusal('BAD_USER_INPUT', `A plan that is priced in ${ours} cannot be compared with one in ${theirs}.`);
  }
  const changes = async <Kind extends DecisionKind>(kind: Kind): Promise<(Addition<Kind> & Change)[]> =>
    differences(await Promise.all(plans.map((plan) => additionsOf(plan, load, kind))));
  const [circuits, shunts, projects] = await Promise.all([changes('CIRCUIT'), changes('SHUNT'), changes('PROJECT')]);
  const runs = await Promise.all([other, solution].map(({ runId }) => load.run.get(runId)));
  return {
    mixesProblems: runs[0].problemId !== runs[1].problemId,
    cost: solution.cost - other.cost,
    costUnit: ours ?? theirs,
    circuits,
    shunts,
    projects: projects.map((one) => ({ ...one, fromYear: one.fromYears.at(0), toYear: one.toYears.at(0) })),
  };
}

/** The elements that gain another number, or the same in other years. A plan without years differs in none of those. */
function differences<One extends Pick<Addition, 'key' | 'added' | 'year'>>([before, after]: One[][]): (One & Change)[] {
  const changes = new Map<string, One & Change>();
  const note = (side: 'from' | 'to', addition: One): void => {
    const change = { from: 0, to: 0, fromYears: [], toYears: [], ...changes.get(addition.key), ...addition };
    change[side] += addition.added;
    const years: number[] = change[`${side}Years`];
    if (addition.year !== null) years.push(...Array<number>(addition.added).fill(addition.year));
    changes.set(addition.key, change);
  };
  for (const addition of before) note('from', addition);
  for (const addition of after) note('to', addition);
  return [...changes.values()].filter(
    ({ from, to, fromYears, toYears }) => from !== to || fromYears.some((year, k) => year !== (toYears.at(k) ?? year)),
  );
}
