import { yearsOf } from '../../grid/years.js';
import type { NetworkSize } from '../../store/networks/network-sizes.js';
import { runTask } from '../../tasks/pool/pool.js';
import type { Lookup } from '../batching.js';
import type { CandidateRule, NetworkDifferenceResolvers, NetworkResolvers } from '../generated/resolvers.js';
import { idOf, isStorable } from '../inputs.js';
import type { Loaders } from '../loaders.js';
import {
  byPosition,
  type Connection,
  ELEMENT_PAGES,
  newestFirst,
  type PageArguments,
  pageOfList,
  RECORD_PAGES,
} from '../paging.js';
import { frequenciesAcrossRuns } from './frequencies.js';
import { problemConnection, runConnection, solutionsAcrossRuns } from './history.js';
import { meets } from './selection.js';

async function parts<Row>(
  id: number,
  page: PageArguments,
  load: Loaders,
  kind: Exclude<keyof NetworkSize, 'id'>,
  lookup: Lookup<[number, number], Row>,
): Promise<Connection<Row>> {
  const size = await load.size.get(id);
  return byPosition(page, ELEMENT_PAGES, size[kind], (start, end) =>
    Promise.all(Array.from({ length: end - start }, (_, offset) => lookup.get(id, start + offset))),
  );
}

export const Network: NetworkResolvers = {
  parent: ({ parentId }, _, { load }) => load.network.find(parentId),
  async versions({ id }, page, { load }) {
    const versions = await load.versions(id);
    return newestFirst(
      page,
      async ({
        where: {
          id: { lt = Infinity, gt = 0 },
        },
        orderBy,
        take,
      }) => {
        const between = versions.filter((version) => version.id < lt && version.id > gt);
        return (orderBy.id === 'asc' ? between.reverse() : between).slice(0, take);
      },
      () => versions.length,
    );
  },
  sources: ({ id }, _, { load }) => load.networkSources(id),
  candidateRule: ({ candidateRule }) => candidateRule as CandidateRule | null,
  warnings: ({ id }, page, { load }) => parts(id, page, load, 'warnings', load.warning),
  columns: ({ id }, page, { load }) => parts(id, page, load, 'columns', load.columnReading),
  bus: ({ id }, { key }, { load }) => (isStorable(key) ? load.busByKey.find(id, key) : null),
  buses: ({ id }, page, { load }) => parts(id, page, load, 'buses', load.bus),
  generator: ({ id }, { key }, { load }) => (isStorable(key) ? load.generatorByKey.find(id, key) : null),
  generators: ({ id }, page, { load }) => parts(id, page, load, 'generators', load.generator),
  corridor: ({ id }, { key }, { load }) => (isStorable(key) ? load.corridorByKey.find(id, key) : null),
  corridors: ({ id }, page, { load }) => parts(id, page, load, 'corridors', load.corridor),
  links: ({ id }, page, { load }) => parts(id, page, load, 'links', load.link),
  compensators: ({ id }, page, { load }) => parts(id, page, load, 'compensators', load.compensator),
  switchedShunts: ({ id }, page, { load }) => parts(id, page, load, 'switchedShunts', load.switchedShunt),
  tapChangers: ({ id }, page, { load }) => parts(id, page, load, 'tapChangers', load.tapChanger),
  contingency: ({ id }, { key }, { load }) => (isStorable(key) ? load.contingencyByKey.find(id, key) : null),
  contingencies: ({ id }, page, { load }) => parts(id, page, load, 'contingencies', load.contingency),
  project: ({ id }, { key }, { load }) => (isStorable(key) ? load.projectByKey.find(id, key) : null),
  projects: ({ id }, page, { load }) => parts(id, page, load, 'projects', load.project),
  years: async ({ id }, _, { load }) => yearsOf(await load.networkScenarios(id)),
  scenarios: async ({ id }, page, { load }) => pageOfList(page, RECORD_PAGES, await load.networkScenarios(id)),
  series: async ({ id }, page, { load }) => pageOfList(page, RECORD_PAGES, await load.networkSeries(id)),
  runs: ({ id }, args, request) => runConnection({ networkId: id }, args, request),
  solutions: ({ id }, args, request) => solutionsAcrossRuns({ networkId: id }, {}, args, request),
  problems: ({ id }, args, request) => problemConnection({ networkId: id }, args, request),
  buildFrequencies: ({ id }, args) => frequenciesAcrossRuns(id, { networkId: id }, args),
  async difference({ id, contentHash }, { from }, { context, load, caller, signal }) {
    const other = await load.network.find(idOf(from));
    if (!other) return null;
    const differences = await runTask(context, 'compareNetworks', { fromId: other.id, toId: id }, { caller, signal });
    return { sameContent: other.contentHash === contentHash, differences };
  },
};

export const NetworkDifference: NetworkDifferenceResolvers = {
  elements({ differences }, { kind, change, ...page }) {
    const wanted = differences.filter((one) => meets(kind, one.kind) && meets(change, one.change));
    return pageOfList(page, ELEMENT_PAGES, wanted);
  },
};
