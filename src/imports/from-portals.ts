import type { ReadOptions } from '../formats/read.js';
import { InputError } from '../grid/fault.js';
import { downloadDatasets } from '../portals/datasets.js';
import type { DatasetRequest } from '../portals/request.js';
import type { Context } from '../service/context.js';
import { checkText, checkYear, refusal } from '../service/input-checks.js';
import { connect } from '../store/postgres/connections.js';
import { LOCKS } from '../store/postgres/locks.js';
import type { SeriesRequest, SeriesResult } from '../tasks/import-series.js';
import { runTask } from '../tasks/pool/pool.js';
import type { PortalNetworkResult, PortalScenarioResult, PortalTask, Provenance } from '../tasks/store-portal-data.js';

export interface NetworkPortalImport extends Pick<ReadOptions, 'candidates' | 'columns'> {
  name: string;
  datasets: readonly DatasetRequest[];
  /** A network for the datasets to change, in a new version. */
  parentId?: number | null;
  dryRun?: boolean | null;
}

export interface ScenarioPortalImport extends Pick<ReadOptions, 'columns'> {
  networkId: number;
  name: string;
  year?: number | null;
  datasets: readonly DatasetRequest[];
}

const REFRESH_LOCKS = { networkId: LOCKS.networkRefresh, scenarioId: LOCKS.scenarioRefresh };

export async function importNetworkFromPortals(
  context: Context,
  input: NetworkPortalImport,
): Promise<PortalNetworkResult> {
  const { name, datasets, candidates, dryRun, columns: headings, parentId: baseId = null } = input;
  checkText(name, 'name');
  if (baseId !== null) await requireNetwork(context, baseId, 'parentId');
  const downloaded = await downloadDatasets(context.config.portals, datasets);
  return runTask(context, 'storePortalNetwork', {
    name,
    downloaded,
    candidates,
    dryRun,
    baseId,
    originId: null,
    headings,
  });
}

export async function importScenarioFromPortals(
  context: Context,
  input: ScenarioPortalImport,
): Promise<PortalScenarioResult> {
  const { name, year, datasets, networkId, columns: headings } = input;
  checkText(name, 'name');
  checkYear(year);
  await requireNetwork(context, networkId, 'networkId');
  const misfit = datasets.findIndex(({ table }) => table !== 'DEMAND' && table !== 'DISPATCH');
  if (misfit >= 0) throw refusal("A scenario's tables are DEMAND and DISPATCH.", 'datasets', String(misfit), 'table');
  const downloaded = await downloadDatasets(context.config.portals, datasets);
  return runTask(context, 'storePortalScenario', {
    name,
    year,
    downloaded,
    baseId: networkId,
    originId: null,
    headings,
  });
}

export async function importSeriesFromPortals(
  context: Context,
  { datasets, ...input }: Omit<SeriesRequest, 'files' | 'downloaded'> & { datasets: readonly DatasetRequest[] },
): Promise<SeriesResult> {
  checkText(input.name, 'name');
  await requireNetwork(context, input.networkId, 'networkId');
  const downloaded = await downloadDatasets(context.config.portals, datasets, 'series');
  return runTask(context, 'importSeries', { ...input, downloaded });
}

/** Fetches a network's datasets again. Gives its latest version, which is a new one only if the data changed. */
export async function refreshNetwork(context: Context, id: number): Promise<PortalNetworkResult> {
  const { name, candidateRule } = await requireNetwork(context, id, 'id');
  const candidates = candidateRule as ReadOptions['candidates'];
  return refresh(context, 'networkId', id, (task) =>
    runTask(context, 'storePortalNetwork', { ...task, name, candidates }),
  );
}

/** Fetches a scenario's datasets again. Gives its latest version, which is a new one only if the data changed. */
export async function refreshScenario(context: Context, id: number): Promise<PortalScenarioResult> {
  const scenario = await context.database.prisma.scenario.findUnique({ where: { id } });
  if (!scenario) throw refusal(`There is no scenario ${id}.`, 'id');
  return refresh(context, 'scenarioId', id, (task) =>
    runTask(context, 'storePortalScenario', { ...task, name: scenario.name }),
  );
}

async function refresh<Result>(
  { database, config }: Context,
  owner: keyof typeof REFRESH_LOCKS,
  id: number,
  store: (task: Omit<PortalTask, 'name'>) => Promise<Result>,
): Promise<Result> {
  const { source } = database.prisma;
  const sourcesOf = (ownerId: number): Promise<{ request: unknown; contentHash: string }[]> =>
    source.findMany({ where: { [owner]: ownerId, portal: { not: null } }, orderBy: { position: 'asc' } });
  const requests = (await sourcesOf(id)).map(({ request }) => request as DatasetRequest & Provenance);
  if (requests.length === 0) throw refusal('It was not imported from a portal.', 'id');
  const originId = requests[0].originId ?? id;

  try {
    const downloaded = await downloadDatasets(config.portals, requests);
    // Of two refreshes at once, in any processes, the second must see the version that the first made.
    const lock = await connect(database.url);
    try {
      await lock.query('SELECT pg_advisory_lock($1, $2)', [REFRESH_LOCKS[owner], originId]);
      const newest = await source.findFirst({
        where: { [owner]: { not: null }, request: { path: ['originId'], equals: originId } },
        orderBy: { id: 'desc' },
      });
      const latestId = newest?.[owner] ?? originId;
      const latest = { id: latestId, hashes: (await sourcesOf(latestId)).map(({ contentHash }) => contentHash) };
      const [{ baseId, headings, year }] = requests;
      return await store({ downloaded, baseId, originId, headings, year, latest });
    } finally {
      await lock.end();
    }
  } catch (error) {
    // The caller gave nothing but the id.
    throw error instanceof InputError
      ? new InputError(error.faults.map((fault) => ({ ...fault, field: ['id'] })))
      : error;
  }
}

async function requireNetwork(
  { database }: Context,
  id: number,
  field: string,
): Promise<{ name: string; candidateRule: unknown }> {
  const network = await database.prisma.network.findUnique({ where: { id } });
  if (!network) throw refusal(`There is no network ${id}.`, field);
  return network;
}
