import type { RunStatus } from '../../store/generated/index.js';
import { runStatistics } from '../../store/history/run-statistics.js';
import type { RunCounts, StudyResolvers } from '../generated/resolvers.js';
import type { Loaders } from '../loaders.js';
import { frequenciesAcrossRuns } from './frequencies.js';
import { problemConnection, runConnection, solutionsAcrossRuns } from './history.js';

async function runCounts(id: number, load: Loaders): Promise<RunCounts> {
  const counts = { total: 0, queued: 0, running: 0, completed: 0, cancelled: 0, failed: 0 };
  for (const { status, count } of await load.studyCounts(id)) {
    counts[status.toLowerCase() as Lowercase<RunStatus>] = count;
    counts.total += count;
  }
  return counts;
}

function statusOf({ total, queued, running, cancelled, failed }: RunCounts): RunStatus {
  if (queued + running > 0) return queued === total ? 'QUEUED' : 'RUNNING';
  if (failed > 0) return 'FAILED';
  return cancelled > 0 ? 'CANCELLED' : 'COMPLETED';
}

export const Study: StudyResolvers = {
  network: ({ networkId }, _, { load }) => load.network.get(networkId),
  status: async ({ id }, _, { load }) => statusOf(await runCounts(id, load)),
  hourly: async ({ id }, _, { load }) => (await load.hourlyStudies(id))[0] ?? null,
  runCounts: ({ id }, _, { load }) => runCounts(id, load),
  runs: ({ id }, args, request) => runConnection({ studyId: id }, args, request),
  problems: ({ id }, args, request) => problemConnection({ studyId: id }, args, request),
  solutions: ({ id, networkId }, args, request) => solutionsAcrossRuns({ networkId }, { studyId: id }, args, request),
  buildFrequencies: ({ id, networkId }, args) => frequenciesAcrossRuns(networkId, { studyId: id }, args),
  statistics: ({ id }, { groupBy }, { context }) => runStatistics(context.database, [{ studyId: id }], groupBy),
};
