import { WRITERS } from '../../formats/write.js';
import { ALL_MEASURES } from '../../grid/measures.js';
import { REPORT_WRITERS } from '../../report/write.js';
import { lineageLength, lineagePage } from '../../store/history/lineage.js';
import { failureOf } from '../../store/solutions/solution-rows.js';
import type { ApprovalResolvers, SolutionResolvers } from '../generated/resolvers.js';
import { solutionId, solutionKeyOf } from '../inputs.js';
import { connection, pageRequest } from '../paging.js';
import { assessedPlanOf, exportChoiceOf } from './assessed-plan.js';
import { assessmentOf, justificationsOf } from './assessment.js';
import { measureFields } from './cases.js';
import { differenceOf } from './difference.js';
import { requestedFlows } from './flows.js';
import { planFields, planOf } from './plan.js';

export const Solution: SolutionResolvers = {
  id: solutionId,
  run: ({ runId }, _, { load }) => load.run.get(runId),
  parent: ({ runId, parent }, _, { load }) => load.solution.find(runId, parent),
  approval: async ({ runId, sequence }, _, { load }) =>
    (await load.approvals(runId)).find((one) => one.sequence === sequence) ?? null,
  failure: ({ failure }) => failureOf(failure),
  ...measureFields(ALL_MEASURES.filter(({ sumOf, column }) => sumOf ?? column === 'text')),
  ...planFields(planOf),
  lineage(solution, args, { context: { database } }) {
    const page = pageRequest(args);
    return connection(
      () => lineagePage(database, solution, page),
      () => lineageLength(database, solution),
    );
  },
  async difference(solution, { from }, { load }) {
    const other = await load.solution.find(...solutionKeyOf(from));
    return other && differenceOf(other, solution, load);
  },
  assessment: async (solution, _, request) => assessmentOf(await assessedPlanOf(solution, request.load), request),
  flows: async (solution, args, request) => requestedFlows(await assessedPlanOf(solution, request.load), args, request),
  justifications: async (solution, _, request) =>
    justificationsOf(await assessedPlanOf(solution, request.load), request),
  reportPath: (solution, { format }) =>
    `/export/solutions/${solutionId(solution)}/report.${REPORT_WRITERS[format].extension}`,
  async exportPath(solution, { format, scenarioId, year }, { load }) {
    const path = `/export/solutions/${solutionId(solution)}.${WRITERS[format].extension}`;
    const query = Object.entries({ scenarioId, year }).filter(([, value]) => value != null);
    if (query.length === 0) return path;
    await exportChoiceOf(await assessedPlanOf(solution, load), { scenarioId, year }, load);
    return `${path}?${query.map((entry) => entry.join('=')).join('&')}`;
  },
};

export const Approval: ApprovalResolvers = {
  lastCheck: ({ runId, sequence }, _, { context }) =>
    context.database.prisma.planCheck.findFirst({ where: { runId, sequence }, orderBy: { checkedAt: 'desc' } }),
  solution: ({ runId, sequence }, _, { load }) => load.solution.get(runId, sequence),
};
