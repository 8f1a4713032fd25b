import type pg from 'pg';
import type { Context } from '../service/context.js';
import { refusal } from '../service/input-checks.js';
import type { Run } from '../store/generated/index.js';
import { transaction } from '../store/postgres/connections.js';
import { withShortLog } from '../store/postgres/short-log.js';
import { hasEnded } from '../store/runs/endings.js';
import { lockSolutionRows, shrinkSolutions } from '../store/solutions/shrink.js';
import { ROW_BYTES } from '../store/solutions/solution-rows.js';
import { requireRun, requireStudy } from './lookup.js';

const NAMES_SHOWN = 10;
/** How many solutions one transaction prunes. More would lengthen the write-ahead log, on a disk that may be full. */
const STEP_ROWS = 50_000;
/** Fewer are not worth a pass over the indexes. Later runs reuse their room. */
const LEAST_ROWS = 5000;

// A run that has ended never starts again. Its lock is against an approval between the check and the deletion.

/** Deletes all the solutions of an ended run but its improvements and approved plans. */
export async function pruneRun(context: Context, id: number): Promise<Run> {
  const run = await requireRun(context, id);
  await prune(context, run);
  await giveRoomBack(context, run.evaluations);
  return requireRun(context, id);
}

async function prune({ database }: Context, { id, evaluations }: Pick<Run, 'id' | 'evaluations'>): Promise<void> {
  await withShortLog(database, async (shorten) => {
    for (let after = 0; after <= evaluations; after += STEP_ROWS) {
      await transaction(database.writePool, async (client) => {
        await lockSolutionRows(client);
        await lockEnded(client, [id]);
        await client.query(
          `DELETE FROM solutions WHERE run_id = $1 AND sequence > $2 AND sequence <= $3 AND NOT improvement
             AND sequence <> ALL (ARRAY(SELECT sequence FROM approvals WHERE run_id = $1))`,
          [id, after, after + STEP_ROWS],
        );
        await client.query('UPDATE runs SET pruned_at = now() WHERE id = $1 AND pruned_at IS NULL', [id]);
      });
      await shorten();
    }
  });
  await database.writePool.query(
    `UPDATE runs SET storage_bytes = (SELECT coalesce(sum($2 + octet_length(plan)), 0) FROM solutions WHERE run_id = $1)
     WHERE id = $1`,
    [id, ROW_BYTES],
  );
}

export async function deleteRun(context: Context, id: number): Promise<void> {
  await requireRun(context, id);
  await deleteRuns(context, async () => [id]);
}

export async function deleteStudy(context: Context, id: number): Promise<void> {
  await requireStudy(context, id);
  async function choose(client: pg.ClientBase): Promise<number[]> {
    const sql = 'SELECT id, status FROM runs WHERE study_id = $1';
    const { rows } = await client.query<Pick<Run, 'id' | 'status'>>(sql, [id]);
    if (!rows.every((run) => hasEnded(run.status))) throw refusal(`Study ${id} has not ended. Cancel it first.`, 'id');
    return rows.map((run) => run.id);
  }
  await deleteRuns(context, choose, (client) => client.query('DELETE FROM studies WHERE id = $1', [id]));
}

/**
 * Deletes the runs that `choose` gives, and does `also` in the same transaction. Refuses them all if one has not ended, or has
 * an approved plan. Many solutions are first pruned in steps, so a deletion that is cut off may leave its runs pruned.
 */
export async function deleteRuns(
  context: Context,
  choose: (client: pg.ClientBase) => Promise<number[]>,
  also?: (client: pg.ClientBase) => Promise<unknown>,
): Promise<void> {
  const { writePool } = context.database;
  let rowCount = 0;
  /** Gives the runs instead, if they have over `mostRows`. */
  const attempt = (mostRows: number): Promise<Pick<Run, 'id' | 'evaluations'>[]> =>
    transaction(writePool, async (client) => {
      await lockSolutionRows(client);
      const ids = await choose(client);
      await lockEnded(client, ids);
      await refuseApproved(client, ids);
      const { rows } = await client.query('SELECT id, evaluations FROM runs WHERE id = ANY($1)', [ids]);
      rowCount = rows.reduce((sum, run) => sum + run.evaluations, 0);
      if (rowCount > mostRows) return rows;
      await client.query('DELETE FROM solutions WHERE run_id = ANY($1)', [ids]);
      await client.query('DELETE FROM runs WHERE id = ANY($1)', [ids]);
      await also?.(client);
      return [];
    });
  const large = await attempt(STEP_ROWS);
  for (const run of large) await prune(context, run);
  if (large.length > 0) await attempt(Infinity);
  await giveRoomBack(context, rowCount);
}

/** The deletion stands whether or not this works. */
async function giveRoomBack({ database, logger }: Context, rowCount: number): Promise<void> {
  if (rowCount < LEAST_ROWS) return;
  await shrinkSolutions(database).catch((err: unknown) => logger.warn({ err }, 'room was not given back to the disk'));
}

async function lockEnded(client: pg.ClientBase, ids: number[]): Promise<void> {
  const open = 'SELECT id FROM runs WHERE id = ANY($1) AND status IN ($2, $3) ORDER BY id LIMIT 1';
  const { rows } = await client.query(open, [ids, 'QUEUED', 'RUNNING']);
  if (rows.length > 0) throw refusal(`Run ${rows[0].id} has not ended. Cancel it first.`, 'id');
  await client.query('SELECT FROM runs WHERE id = ANY($1) ORDER BY id FOR NO KEY UPDATE', [ids]);
}

async function refuseApproved(client: pg.ClientBase, ids: number[]): Promise<void> {
  const { rows } = await client.query<{ id: string }>(
    "SELECT run_id || '-' || sequence AS id FROM approvals WHERE run_id = ANY($1) ORDER BY run_id, sequence",
    [ids],
  );
  if (rows.length === 0) return;
  const plans = namesOf(rows.map(({ id }) => id));
  throw refusal(`That would delete approved plans: ${plans}. Withdraw their approval first.`, 'id');
}

export function namesOf(ids: readonly (number | string)[]): string {
  const more = ids.length - NAMES_SHOWN;
  return ids.slice(0, NAMES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
