import DataLoader from 'dataloader';
import type { PageRequest } from '../store/history/keyset.js';
import { firstRunIds } from '../store/history/problems.js';
import type { SolutionOrder } from '../store/history/solution-order.js';
import { solutionCounts, solutionPagesByRun, type SolutionQuery } from '../store/history/solutions.js';
import { networkSizes } from '../store/networks/network-sizes.js';
import type { Database } from '../store/postgres/database.js';
import { loadRounds } from '../store/series/rounds.js';
import { byArguments, byId, byPart, grouped, listsBy } from './batching.js';

type Solutions = Omit<SolutionQuery, 'runs'>;

export type Loaders = ReturnType<typeof createLoaders>;

/** The lookups of one request. Each makes one statement of all that a list's entries ask of it, and remembers. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- Prisma infers each row's type.
export function createLoaders(database: Database) {
  const { prisma } = database;
  const inOrder = { position: 'asc' } as const;
  const firstRuns = new DataLoader((problemIds: readonly string[]) => firstRunIds(database, problemIds));
  return {
    network: byId((ids) => prisma.network.findMany({ where: { id: { in: ids } } })),
    size: byId((ids) => networkSizes(database, ids)),
    versions: listsBy('parentId', (ids) =>
      prisma.network.findMany({ where: { parentId: { in: ids } }, orderBy: { id: 'desc' } }),
    ),
    networkSources: listsBy('networkId', (ids) =>
      prisma.source.findMany({ where: { networkId: { in: ids } }, orderBy: inOrder }),
    ),
    warning: byPart('networkId', 'position', (where) => prisma.importWarning.findMany({ where })),
    bus: byPart('networkId', 'position', (where) => prisma.bus.findMany({ where })),
    busByKey: byPart('networkId', 'key', (where) => prisma.bus.findMany({ where })),
    generator: byPart('networkId', 'position', (where) => prisma.generator.findMany({ where })),
    generatorByKey: byPart('networkId', 'key', (where) => prisma.generator.findMany({ where })),
    corridor: byPart('networkId', 'position', (where) => prisma.corridor.findMany({ where })),
    corridorByKey: byPart('networkId', 'key', (where) => prisma.corridor.findMany({ where })),
    link: byPart('networkId', 'position', (where) => prisma.link.findMany({ where })),
    compensator: byPart('networkId', 'position', (where) => prisma.compensator.findMany({ where })),
    switchedShunt: byPart('networkId', 'position', (where) => prisma.switchedShunt.findMany({ where })),
    tapChanger: byPart('networkId', 'position', (where) => prisma.tapChanger.findMany({ where })),
    columnReading: byPart('networkId', 'position', (where) => prisma.columnReading.findMany({ where })),
    contingency: byPart('networkId', 'position', (where) => prisma.contingency.findMany({ where })),
    contingencyByKey: byPart('networkId', 'key', (where) => prisma.contingency.findMany({ where })),
    contingencyElements: byArguments(async (networkId: number, positions) => {
      const where = { networkId, contingency: { in: [...positions] } };
      return grouped('contingency', positions, await prisma.contingencyElement.findMany({ where, orderBy: inOrder }));
    }),
    project: byPart('networkId', 'position', (where) => prisma.project.findMany({ where })),
    projectByKey: byPart('networkId', 'key', (where) => prisma.project.findMany({ where })),
    works: byArguments(async (networkId: number, positions) => {
      const where = { networkId, project: { in: [...positions] } };
      return grouped('project', positions, await prisma.work.findMany({ where, orderBy: inOrder }));
    }),

    scenario: byId((ids) => prisma.scenario.findMany({ where: { id: { in: ids } } })),
    networkScenarios: listsBy('networkId', (ids) =>
      prisma.scenario.findMany({ where: { networkId: { in: ids }, plannedHour: null }, orderBy: { id: 'asc' } }),
    ),
    scenarioSources: listsBy('scenarioId', (ids) =>
      prisma.source.findMany({ where: { scenarioId: { in: ids } }, orderBy: inOrder }),
    ),
    areas: listsBy('scenarioId', (ids) =>
      prisma.areaScale.findMany({ where: { scenarioId: { in: ids } }, orderBy: { area: 'asc' } }),
    ),

    study: byId((ids) => prisma.study.findMany({ where: { id: { in: ids } } })),
    studyCounts: listsBy('studyId', async (ids) => {
      const by = ['studyId' as const, 'status' as const];
      const counts = await prisma.run.groupBy({ by, where: { studyId: { in: ids } }, _count: true });
      return counts.map(({ studyId, status, _count }) => ({ studyId, status, count: _count }));
    }),
    series: byId((ids) => prisma.series.findMany({ where: { id: { in: ids } }, omit: { starts: true } })),
    networkSeries: listsBy('networkId', (ids) =>
      prisma.series.findMany({ where: { networkId: { in: ids } }, omit: { starts: true }, orderBy: { id: 'asc' } }),
    ),
    seriesSources: listsBy('seriesId', (ids) =>
      prisma.source.findMany({ where: { seriesId: { in: ids } }, orderBy: inOrder }),
    ),
    hourlyStudies: listsBy('studyId', (ids) => prisma.hourlyStudy.findMany({ where: { studyId: { in: ids } } })),
    hourlyRounds: listsBy('studyId', (ids) => loadRounds(database, ids)),
    run: byId((ids) => prisma.run.findMany({ where: { id: { in: ids } } })),
    runScenarios: listsBy('runId', (ids) =>
      prisma.runScenario.findMany({ where: { runId: { in: ids } }, orderBy: inOrder }),
    ),

    firstRunId: (problemId: string) => firstRuns.load(problemId),
    approvals: listsBy('runId', (ids) =>
      prisma.approval.findMany({
        where: { runId: { in: ids } },
        orderBy: [{ approvedAt: 'asc' }, { sequence: 'asc' }],
      }),
    ),

    solution: byPart('runId', 'sequence', (where) => prisma.solution.findMany({ where })),
    solutionPage: byArguments(
      ({ order, page, ...which }: Solutions & { order: SolutionOrder; page: PageRequest }, runIds) =>
        solutionPagesByRun(database, { ...which, runIds }, order, page),
    ),
    solutionCount: byArguments(async (which: Solutions, ids) => {
      const counts = await solutionCounts(database, { ...which, runs: [{ ids }] });
      return ids.map((id) => counts.get(id) ?? 0);
    }),
  };
}
