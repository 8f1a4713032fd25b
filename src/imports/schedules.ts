import { InputError } from '../grid/fault.js';
import type { Context } from '../service/context.js';
import { refusal } from '../service/input-checks.js';
import { Wakeup } from '../service/wakeup.js';
import type { RefreshSchedule } from '../store/generated/index.js';
import { OWNER_COLUMNS, type Refreshed, versionsOf } from '../store/portals/versions.js';
import { transaction } from '../store/postgres/connections.js';
import { describeError, isTransient } from '../store/postgres/errors.js';
import { enqueueWebhook } from '../store/queue/queue.js';
import { portalSourcesOf, refreshNetwork, refreshScenario } from './refresh.js';

const POLL_MS = 5000;
/** From a minute to a year. */
const [LEAST_HOURS, MOST_HOURS] = [1 / 60, 8784];
/** After a failure or a crash, the next try comes no later than this. */
const RETRY_HOURS = 1;

/** Sets how often a network or a scenario is refreshed, from now on. All its versions share one schedule. */
export async function setSchedule(
  context: Context,
  owner: Refreshed,
  id: number,
  everyHours: number,
): Promise<RefreshSchedule> {
  const { pool, prisma } = context.database;
  if (!(everyHours >= LEAST_HOURS && everyHours <= MOST_HOURS))
    throw refusal(`everyHours must be from a minute to ${MOST_HOURS}, not ${everyHours}.`, 'everyHours');
  if ((await portalSourcesOf(context, owner, id)).length === 0)
    throw refusal('Nothing with that id was imported from a portal.', owner);
  const [[first], column] = [await versionsOf(pool, owner, id), OWNER_COLUMNS[owner]];
  const { rows } = await pool.query<{ id: number }>(
    `INSERT INTO refresh_schedules (${column}, every_hours, next_at) VALUES ($1, $2, now())
     ON CONFLICT (${column}) DO UPDATE SET every_hours = $2, next_at = now() RETURNING id`,
    [first, everyHours],
  );
  return prisma.refreshSchedule.findUniqueOrThrow({ where: { id: rows[0].id } });
}

export async function deleteSchedule({ database }: Context, id: number): Promise<void> {
  const { count } = await database.prisma.refreshSchedule.deleteMany({ where: { id } });
  if (count === 0) throw refusal(`There is no schedule ${id}.`, 'id');
}

/** Does the refreshes that are due, in any process that has portals. */
export function startSchedules(context: Context): { stop(): void } {
  const controller = new AbortController();
  const { signal } = controller;
  void (async () => {
    while (!signal.aborted && context.config.portals.length > 0) {
      const worked = await refreshNextDue(context, signal).catch((error: unknown) => {
        if (!signal.aborted && !isTransient(error)) context.logger.warn({ err: error }, 'scheduled refresh failed');
      });
      if (!worked) await new Wakeup().sleep(POLL_MS, signal);
    }
  })();
  // A refresh under way is not waited for: it stores all or nothing, and is tried again.
  return { stop: () => controller.abort() };
}

/** False if none is due. */
export async function refreshNextDue(context: Context, closing?: AbortSignal): Promise<boolean> {
  const { writePool } = context.database;
  const { rows } = await writePool.query<Pick<RefreshSchedule, 'id' | Refreshed | 'lastError'>>(
    `UPDATE refresh_schedules SET next_at = now() + least(every_hours, $1) * interval '1 hour'
     WHERE id = (SELECT id FROM refresh_schedules WHERE next_at <= now() ORDER BY next_at LIMIT 1 FOR UPDATE SKIP LOCKED)
     RETURNING id, network_id AS "networkId", scenario_id AS "scenarioId", last_error AS "lastError"`,
    [RETRY_HOURS],
  );
  if (rows.length === 0) return false;
  const [{ id, networkId, scenarioId, lastError }] = rows;
  try {
    const { changes } = await (networkId ? refreshNetwork(context, networkId) : refreshScenario(context, scenarioId!));
    await writePool.query(
      `UPDATE refresh_schedules SET last_at = now(), last_error = NULL, last_changes = coalesce($2, last_changes),
         next_at = now() + every_hours * interval '1 hour' WHERE id = $1`,
      [id, changes?.summary],
    );
  } catch (error) {
    if (closing?.aborted) return false;
    const message = describeError(error instanceof InputError ? error.faults[0].message : error);
    await transaction(writePool, async (client) => {
      await client.query('UPDATE refresh_schedules SET last_at = now(), last_error = $2 WHERE id = $1', [id, message]);
      const schedule = {
        id: String(id),
        networkId: networkId && String(networkId),
        scenarioId: scenarioId && String(scenarioId),
      };
      if (lastError === null && context.config.webhookUrl)
        await enqueueWebhook(client, { event: 'refresh.failed', schedule, error: message });
    });
  }
  return true;
}
