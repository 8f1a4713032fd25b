import type { Solution } from '../../store/generated/index.js';
import { improvementsOf, restartsOf } from '../../store/history/convergence.js';
import { problemCount, problemPage } from '../../store/history/problems.js';
import type { RunFilter } from '../../store/history/run-filter.js';
import { runCount, runPage } from '../../store/history/runs.js';
import type { SolutionFilter } from '../../store/history/solution-filter.js';
import { runsOf, solutionCounts, solutionPage, type SolutionQuery } from '../../store/history/solutions.js';
import type * as Api from '../generated/resolvers.js';
import { checkStorable, idOf } from '../inputs.js';
import type { Problem, Run } from '../models.js';
import { connection, type Connection, pageRequest } from '../paging.js';
import type { RequestContext } from '../request.js';

export function runFilterOf(filter?: Api.RunFilter | null): RunFilter {
  const { ids, networkId, scenarioId, studyId, ...rest } = filter ?? {};
  checkStorable(rest);
  // No row has the id 0, so a malformed id matches nothing, as an unknown one does.
  const number = (id?: string | null): number | null => (id == null ? null : (idOf(id) ?? 0));
  return {
    ...rest,
    ids: ids?.flatMap((id) => idOf(id) ?? []),
    networkId: number(networkId),
    scenarioId: number(scenarioId),
    studyId: number(studyId),
  };
}

export function solutionFilterOf(filter?: Api.SolutionFilter | null): SolutionFilter {
  checkStorable(filter);
  return filter ?? {};
}

/** The runs within `scope` that a `runs` field asks for. */
export function runConnection(
  scope: RunFilter,
  args: Api.QueryRunsArgs,
  { context: { database }, load }: RequestContext,
): Connection<Run> {
  const filters = [scope, runFilterOf(args.filter)];
  const request = pageRequest(args);
  return connection(
    async () => {
      const page = await runPage(database, filters, args.orderBy ?? 'NEWEST', request);
      const runs = await Promise.all(page.nodes.map((id) => load.run.find(id)));
      // A run may have been deleted since.
      return { ...page, nodes: runs.filter((run) => run !== null), cursors: page.cursors.filter((_, k) => runs[k]) };
    },
    () => runCount(database, filters),
    () => problemCount(database, filters),
  );
}

/** The problems of the runs within `scope` that a `problems` field asks for. */
export function problemConnection(
  scope: RunFilter,
  args: Api.QueryProblemsArgs,
  { context: { database } }: RequestContext,
): Connection<Problem> {
  const filters = [scope, runFilterOf(args.runs)];
  const request = pageRequest(args);
  return connection(
    () => problemPage(database, filters, request),
    () => problemCount(database, filters),
  );
}

/** The solutions that a `solutions` field asks for, across the runs of one network or problem that are within `scope`. */
export function solutionsAcrossRuns(
  of: Pick<SolutionQuery, 'networkId' | 'problemId'>,
  scope: RunFilter,
  args: Api.NetworkSolutionsArgs,
  { context: { database } }: RequestContext,
): Connection<Solution> {
  const query = { ...of, runs: [scope, runFilterOf(args.runs)], filter: solutionFilterOf(args.filter) };
  const request = pageRequest(args);
  return connection(
    () => solutionPage(database, query, args.orderBy ?? 'BEST', request),
    async () => [...(await solutionCounts(database, query)).values()].reduce((sum, count) => sum + count, 0),
    () => problemCount(database, runsOf(query)),
  );
}

export const RunStatistics: Api.RunStatisticsResolvers = {
  problem: ({ problemId }) => (problemId === null ? null : { id: problemId }),
  scenarios: ({ scenarioIds }, _, { load }) =>
    scenarioIds && Promise.all(scenarioIds.map((id) => load.scenario.get(id))),
};

export const Convergence: Api.ConvergenceResolvers = {
  improvements: ({ runId, maxPoints }, _, { context }) => improvementsOf(context.database, runId, maxPoints),
  restarts: ({ runId, maxPoints }, _, { context }) => restartsOf(context.database, runId, maxPoints),
};
