import type { Solution } from '../../store/generated/index.js';
import { improvementsOf, restartsOf } from '../../store/history/convergence.js';
import type { RunFilter } from '../../store/history/run-filter.js';
import { runCount, runPage } from '../../store/history/runs.js';
import type { SolutionFilter } from '../../store/history/solution-filter.js';
import { solutionCounts, solutionPage } from '../../store/history/solutions.js';
import type * as Api from '../generated/resolvers.js';
import { checkStorable, idOf } from '../inputs.js';
import type { Run } from '../models.js';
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
      return { ...page, nodes: runs.filter((run) => run !== null) };
    },
    () => runCount(database, filters),
  );
}

/** The solutions that a `solutions` field asks for, across the runs of one network that are within `scope`. */
export function solutionsAcrossRuns(
  networkId: number,
  scope: RunFilter,
  args: Api.NetworkSolutionsArgs,
  { context: { database } }: RequestContext,
): Connection<Solution> {
  const query = { networkId, runs: [scope, runFilterOf(args.runs)], filter: solutionFilterOf(args.filter) };
  const request = pageRequest(args);
  return connection(
    () => solutionPage(database, query, args.orderBy ?? 'BEST', request),
    async () => [...(await solutionCounts(database, query)).values()].reduce((sum, count) => sum + count, 0),
  );
}

export const RunStatistics: Api.RunStatisticsResolvers = {
  scenarios: ({ scenarioIds }, _, { load }) =>
    scenarioIds && Promise.all(scenarioIds.map((id) => load.scenario.get(id))),
};

export const Convergence: Api.ConvergenceResolvers = {
  improvements: ({ runId, maxPoints }, _, { context }) => improvementsOf(context.database, runId, maxPoints),
  restarts: ({ runId, maxPoints }, _, { context }) => restartsOf(context.database, runId, maxPoints),
};

export const CorridorFrequency: Api.CorridorFrequencyResolvers = {
  corridor: ({ networkId, corridor }, _, { load }) => load.corridor.get(networkId, corridor),
};

export const ProjectFrequency: Api.ProjectFrequencyResolvers = {
  project: ({ networkId, project }, _, { load }) => load.project.get(networkId, project),
};
