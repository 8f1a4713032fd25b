import { hourName, tidy } from '../../grid/series/series.js';
import { importSeriesFromPortals } from '../../imports/from-portals.js';
import { deleteSeries } from '../../runs/hourly-study.js';
import { loadStarts, loadValues } from '../../store/series/series.js';
import type { SeriesResult } from '../../tasks/import-series.js';
import { runTask } from '../../tasks/pool/pool.js';
import type * as Api from '../generated/resolvers.js';
import { requireRole } from '../guard/callers.js';
import { payload, requiredId } from '../inputs.js';
import type { Loaders } from '../loaders.js';
import { byPosition, ELEMENT_PAGES, pageOfList } from '../paging.js';
import { reportedPayload, requireNetwork } from './network-mutations.js';

export const Series: Api.SeriesResolvers = {
  network: ({ networkId }, _, { load }) => load.network.get(networkId),
  sources: ({ id }, _, { load }) => load.seriesSources(id),
  warnings: ({ warnings }, page) => pageOfList(page, ELEMENT_PAGES, warnings as Api.ImportWarning[]),
  async profiles({ id: seriesId }, page, { context }) {
    const { profile } = context.database.prisma;
    return byPosition(page, ELEMENT_PAGES, await profile.count({ where: { seriesId } }), (gte, lt) =>
      profile.findMany({
        where: { seriesId, position: { gte, lt } },
        omit: { mw: true },
        orderBy: { position: 'asc' },
      }),
    );
  },
};

export const Profile: Api.ProfileResolvers = {
  async values({ seriesId, position }, page, { context: { database } }) {
    const { starts, timeZone } = await loadStarts(database.pool, seriesId);
    return byPosition(page, ELEMENT_PAGES, starts.length, async (start, end) => {
      const values = await loadValues(database.pool, { seriesId, position }, start, end);
      return values.map((mw, k) => ({ hour: start + k, name: hourName(starts[start + k], timeZone), mw: tidy(mw) }));
    });
  },
};

async function seriesPayload(
  input: object,
  load: Loaders,
  work: () => Promise<SeriesResult>,
): Promise<Api.ResolversParentTypes['SeriesPayload']> {
  const { seriesId = null, ...result } = await reportedPayload(input, work);
  return { ...result, series: await load.series.find(seriesId) };
}

export const seriesMutations: Api.MutationResolvers = {
  seriesImport: (_, { input }, { context, load }) =>
    seriesPayload(input, load, async () =>
      runTask(context, 'importSeries', { ...input, networkId: (await requireNetwork(input.networkId, load)).id }),
    ),
  seriesPortalImport: (_, { input }, { context, load }) =>
    seriesPayload(input, load, () =>
      importSeriesFromPortals(context, { ...input, networkId: requiredId('network', input.networkId, 'networkId') }),
    ),
  seriesDelete(_, { id }, { context, caller }) {
    requireRole(caller, 'ADMIN');
    return payload({ id }, () => deleteSeries(context, requiredId('series', id, 'id')).then(() => ({ deletedId: id })));
  },
};
