import { WRITERS } from '../../formats/write.js';
import { ALL_MEASURES } from '../../grid/measures.js';
import { lineageLength, lineagePage } from '../../store/history/lineage.js';
import { failureOf } from '../../store/solutions/solution-rows.js';
import type { SolutionResolvers } from '../generated/resolvers.js';
import { solutionId, solutionKeyOf } from '../inputs.js';
import { connection, pageRequest } from '../paging.js';
import { Refusal } from '../refusal.js';
import { assessedPlanOf, scenarioPosition } from './assessed-plan.js';
import { assessmentOf, justificationsOf } from './assessment.js';
import { measureFields } from './cases.js';
import { requestedFlows } from './flows.js';
import { circuitsOf, costUnitOf, planOf, shuntsOf } from './plan.js';

export const Solution: SolutionResolvers = {
  id: solutionId,
  run: ({ runId }, _, { load }) => load.run.get(runId),
  parent: ({ runId, parent }, _, { load }) => load.solution.find(runId, parent),
  failure: ({ failure }) => failureOf(failure),
  ...measureFields(ALL_MEASURES.filter(({ sumOf }) => sumOf)),
  costUnit: async (solution, _, { load }) => costUnitOf(await planOf(solution, load), load),
  circuits: async (solution, _, { load }) => circuitsOf(await planOf(solution, load), load),
  shunts: async (solution, _, { load }) => shuntsOf(await planOf(solution, load), load),
  lineage(solution, args, { context: { database } }) {
    const page = pageRequest(args);
    return connection(
      () => lineagePage(database, solution, page),
      () => lineageLength(database, solution),
    );
  },
  async difference(solution, { from }, { load }) {
    const other = await load.solution.find(...solutionKeyOf(from));
    if (!other) return null;
    const plans = await Promise.all([planOf(other, load), planOf(solution, load)]);
    const circuits = await Promise.all(plans.map((plan) => circuitsOf(plan, load)));
    const shunts = await Promise.all(plans.map((plan) => shuntsOf(plan, load)));
    const [theirs, ours] = await Promise.all(plans.map((plan) => costUnitOf(plan, load)));
    if (theirs && ours && theirs !== ours) {
      throw new Refusal('BAD_USER_INPUT', `A plan that is priced in ${ours} cannot be compared with one in ${theirs}.`);
    }
    return {
      cost: solution.cost - other.cost,
      costUnit: ours ?? theirs,
      circuits: differences(circuits, ({ corridor }) => corridor.key),
      shunts: differences(shunts, ({ bus }) => bus.key),
    };
  },
  assessment: async (solution, _, request) => assessmentOf(await assessedPlanOf(solution, request.load), request),
  flows: async (solution, args, request) => requestedFlows(await assessedPlanOf(solution, request.load), args, request),
  justifications: async (solution, _, request) =>
    justificationsOf(await assessedPlanOf(solution, request.load), request),
  async exportPath(solution, { format, scenarioId }, { load }) {
    const path = `/export/solutions/${solutionId(solution)}.${WRITERS[format].extension}`;
    if (scenarioId == null) return path;
    scenarioPosition(await assessedPlanOf(solution, load), scenarioId);
    return `${path}?scenarioId=${scenarioId}`;
  },
};

/** The additions whose number differs between two plans. */
function differences<Addition extends { added: number }>(
  [before, after]: Addition[][],
  keyOf: (addition: Addition) => string,
): (Addition & { from: number; to: number })[] {
  const changes = new Map(before.map((addition) => [keyOf(addition), { ...addition, from: addition.added, to: 0 }]));
  for (const addition of after) {
    const from = changes.get(keyOf(addition))?.from ?? 0;
    changes.set(keyOf(addition), { ...addition, from, to: addition.added });
  }
  return [...changes.values()].filter(({ from, to }) => from !== to);
}
