import { simulatorNames } from '../../service/simulators.js';
import { runStatistics } from '../../store/history/run-statistics.js';
import type { QueryResolvers } from '../generated/resolvers.js';
import { checkStorable, idOf, isStorable, payload, solutionKeyOf } from '../inputs.js';
import { newestFirst } from '../paging.js';
import { whatIfPlan } from './assessed-plan.js';
import { assessmentOf } from './assessment.js';
import { problemConnection, runConnection, runFilterOf } from './history.js';

export const Query: QueryResolvers = {
  network: (_, { id }, { load }) => load.network.find(idOf(id)),
  networks(_, { name, archived, ...page }, { context }) {
    checkStorable({ name });
    const { network } = context.database.prisma;
    const where = { name: name ?? undefined, ...(archived != null && { archivedAt: archived ? { not: null } : null }) };
    return newestFirst(
      page,
      (query) => network.findMany({ ...query, where: { ...where, ...query.where } }),
      () => network.count({ where }),
    );
  },
  scenario: (_, { id }, { load }) => load.scenario.find(idOf(id)),
  problem: async (_, { id }, { load }) => (isStorable(id) && (await load.firstRunId(id)) ? { id } : null),
  problems: (_, args, request) => problemConnection({}, args, request),
  series: (_, { id }, { load }) => load.series.find(idOf(id)),
  run: (_, { id }, { load }) => load.run.find(idOf(id)),
  runs: (_, args, request) => runConnection({}, args, request),
  runStatistics: (_, { filter, groupBy }, { context }) =>
    runStatistics(context.database, [runFilterOf(filter)], groupBy),
  study: (_, { id }, { load }) => load.study.find(idOf(id)),
  studies(_, page, { context }) {
    const { study } = context.database.prisma;
    return newestFirst(
      page,
      (query) => study.findMany(query),
      () => study.count(),
    );
  },
  solution: (_, { id }, { load }) => load.solution.find(...solutionKeyOf(id)),
  whatIf: (_, { input }, request) =>
    payload(input, async () => ({ assessment: await assessmentOf(await whatIfPlan(input, request), request) })),
  simulators: (_, __, { context }) => simulatorNames(context.config.simulators),
  portals: (_, __, { context }) => context.config.portals,
  viewer: (_, __, { caller }) => caller,
};
