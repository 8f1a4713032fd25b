import type { ReadOptions } from '../formats/read.js';
import { InputError } from '../grid/fault.js';
import { downloadDatasets } from '../portals/download-datasets.js';
import type { DatasetRequest } from '../portals/request.js';
import type { Context } from '../service/context.js';
import { refusal } from '../service/input-checks.js';
import type { PlanCheck, Source } from '../store/generated/index.js';
import { latestVersionOf, type Refreshed } from '../store/portals/versions.js';
import { connect } from '../store/postgres/connections.js';
import { LOCKS } from '../store/postgres/locks.js';
import { runTask } from '../tasks/pool/pool.js';
import type { RefreshChanges } from '../tasks/refresh-changes.js';
import type { PortalNetworkResult, PortalScenarioResult, PortalTask, Provenance } from '../tasks/store-portal-data.js';
import { checkApprovedPlans } from './approved-plans.js';
import { requireNetwork } from './from-portals.js';

const REFRESH_LOCKS = { networkId: LOCKS.networkRefresh, scenarioId: LOCKS.scenarioRefresh };

export interface Refresh {
  /** Null unless there is a new version. */
  changes: RefreshChanges | null;
  /** Of the approved plans that were made on an earlier version, against the latest. */
  planChecks: PlanCheck[];
}

/** Fetches a network's datasets again. Gives its latest version, which is a new one only if the data changed. */
export async function refreshNetwork(context: Context, id: number): Promise<PortalNetworkResult & Refresh> {
  const { name, candidateRule } = await requireNetwork(context, id, 'id');
  const candidates = candidateRule as ReadOptions['candidates'];
  return refresh(context, 'networkId', id, (task) =>
    runTask(context, 'storePortalNetwork', { ...task, name, candidates }),
  );
}

/** The same for a scenario. */
export async function refreshScenario(context: Context, id: number): Promise<PortalScenarioResult & Refresh> {
  const scenario = await context.database.prisma.scenario.findUnique({ where: { id } });
  if (!scenario) throw refusal(`There is no scenario ${id}.`, 'id');
  return refresh(context, 'scenarioId', id, (task) =>
    runTask(context, 'storePortalScenario', { ...task, name: scenario.name }),
  );
}

export function portalSourcesOf(
  { database }: Context,
  owner: Refreshed,
  id: number,
): Promise<Pick<Source, 'request' | 'contentHash'>[]> {
  const select = { request: true, contentHash: true };
  return database.prisma.source.findMany({
    where: { [owner]: id, portal: { not: null } },
    orderBy: { position: 'asc' },
    select,
  });
}

async function refresh<Result extends { created: boolean }>(
  context: Context,
  owner: Refreshed,
  id: number,
  store: (task: Omit<PortalTask, 'name'>) => Promise<Result>,
): Promise<Result & Refresh> {
  const { database, config } = context;
  const requests = (await portalSourcesOf(context, owner, id)).map(
    ({ request }) => request as unknown as DatasetRequest & Provenance,
  );
  if (requests.length === 0) throw refusal('It was not imported from a portal.', 'id');
  const [{ baseId, headings, year }] = requests;
  const originId = requests[0].originId ?? id;

  try {
    const downloaded = await downloadDatasets(config.portals, requests);
    // Of two refreshes at once, in any processes, the second must see the version that the first made.
    const lock = await connect(database.url);
    try {
      await lock.query('SELECT pg_advisory_lock($1, $2)', [REFRESH_LOCKS[owner], originId]);
      const latestId = await latestVersionOf(lock, owner, id);
      const hashes = (await portalSourcesOf(context, owner, latestId)).map(({ contentHash }) => contentHash);
      const result = await store({ downloaded, baseId, originId, headings, year, latest: { id: latestId, hashes } });
      const ids: [number, number] = [latestId, await latestVersionOf(lock, owner, id)];
      const networkId = owner === 'scenarioId' ? baseId : null;
      const changes = result.created ? await runTask(context, 'refreshChanges', { ids, networkId }) : null;
      return { ...result, changes, planChecks: await checkApprovedPlans(context, owner, id, changes?.summary ?? null) };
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
