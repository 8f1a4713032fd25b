import { bestEver } from '../../store/history/best-ever.js';
import type * as Api from '../generated/resolvers.js';
import type * as Model from '../models.js';
import { byPosition, type Connection, ELEMENT_PAGES, type PageArguments } from '../paging.js';
import { frequenciesAcrossRuns } from './frequencies.js';
import { problemConnection, runConnection, runFilterOf, solutionsAcrossRuns } from './history.js';

type Where = { where: { scenarioId: number } };

/** What the three tables of overrides have in common in Prisma. */
interface OverrideTable<Row> {
  count(query: Where): Promise<number>;
  findMany(query: Where & { orderBy: { position: 'asc' }; skip: number; take: number }): Promise<Row[]>;
}

async function overrides<Row>(
  { id, networkId }: Model.Scenario,
  page: PageArguments,
  table: OverrideTable<Row>,
): Promise<Connection<Row & { networkId: number }>> {
  const where = { scenarioId: id };
  return byPosition(page, ELEMENT_PAGES, await table.count({ where }), async (skip, end) => {
    const rows = await table.findMany({ where, orderBy: { position: 'asc' }, skip, take: end - skip });
    return rows.map((row) => ({ ...row, networkId }));
  });
}

export const Scenario: Api.ScenarioResolvers = {
  network: ({ networkId }, _, { load }) => load.network.get(networkId),
  parent: ({ parentId }, _, { load }) => load.scenario.find(parentId),
  sources: ({ id }, _, { load }) => load.scenarioSources(id),
  areas: ({ id }, _, { load }) => load.areas(id),
  buses: (scenario, page, { context }) => overrides(scenario, page, context.database.prisma.busOverride),
  generators: (scenario, page, { context }) => overrides(scenario, page, context.database.prisma.generatorOverride),
  corridors: (scenario, page, { context }) => overrides(scenario, page, context.database.prisma.corridorOverride),
  runs: ({ id }, args, request) => runConnection({ scenarioId: id }, args, request),
  best: ({ id }, { runs }, { context }) => bestEver(context.database, [{ scenarioId: id }, runFilterOf(runs)]),
  solutions: ({ id, networkId }, args, request) =>
    solutionsAcrossRuns({ networkId }, { scenarioId: id }, args, request),
  problems: ({ id }, args, request) => problemConnection({ scenarioId: id }, args, request),
  buildFrequencies: ({ id, networkId }, args) => frequenciesAcrossRuns(networkId, { scenarioId: id }, args),
};

export const BusOverride: Api.BusOverrideResolvers = {
  bus: ({ networkId, position }, _, { load }) => load.bus.get(networkId, position),
};

export const GeneratorOverride: Api.GeneratorOverrideResolvers = {
  generator: ({ networkId, position }, _, { load }) => load.generator.get(networkId, position),
};

export const CorridorOverride: Api.CorridorOverrideResolvers = {
  corridor: ({ networkId, position }, _, { load }) => load.corridor.get(networkId, position),
};
