import type pg from 'pg';
import type { Context } from '../service/context.js';
import { refusal } from '../service/input-checks.js';
import type { Run } from '../store/generated/index.js';
import { transaction } from '../store/postgres/connections.js';
import { hasEnded } from '../store/runs/endings.js';
import { ROW_BYTES } from '../store/solutions/solution-rows.js';
import { requireRun, requireStudy } from './lookup.js';

const NAMES_SHOWN = 10;

// A run that has ended never starts again. Its lock is against an approval between the check and the deletion.

/** Deletes all the solutions of an ended run but its improvements and approved plans. */
export async function pruneRun(context: Context, id: number): Promise<Run> {
  await requireRun(context, id);
  await transaction(context.database.writePool, async (client) => {
    await lockEnded(client, [id]);
    await client.query(
      `DELETE FROM solutions WHERE run_id = $1 AND NOT improvement
         AND sequence <> ALL (ARRAY(SELECT sequence FROM approvals WHERE run_id = $1))`,
      [id],
    );
    await client.query(
      `UPDATE runs SET pruned_at = coalesce(pruned_at, now()),
         storage_bytes = (SELECT coalesce(sum($2 + octet_length(plan)), 0) FROM solutions WHERE run_id = $1)
       WHERE id = $1`,
      [id, ROW_BYTES],
    );
  });
  return requireRun(context, id);
}

export async function deleteRun(context: Context, id: number): Promise<void> {
  await requireRun(context, id);
  await transaction(context.database.writePool, (client) => deleteRuns(client, [id]));
}

export async function deleteStudy(context: Context, id: number): Promise<void> {
  await requireStudy(context, id);
  const runs = await context.database.prisma.run.findMany({
    where: { studyId: id },
    select: { id: true, status: true },
  });
  if (!runs.every((run) => hasEnded(run.status))) throw refusal(`Study ${id} has not ended. Cancel it first.`, 'id');
  const runIds = runs.map((run) => run.id);
  await transaction(context.database.writePool, async (client) => {
    await deleteRuns(client, runIds);
    await client.query('DELETE FROM studies WHERE id = $1', [id]);
  });
}

async function lockEnded(client: pg.ClientBase, ids: number[]): Promise<void> {
  const open = 'SELECT id FROM runs WHERE id = ANY($1) AND status IN ($2, $3) ORDER BY id LIMIT 1';
  const { rows } = await client.query(open, [ids, 'QUEUED', 'RUNNING']);
  if (rows.length > 0) throw refusal(`Run ${rows[0].id} has not ended. Cancel it first.`, 'id');
  await client.query('SELECT FROM runs WHERE id = ANY($1) ORDER BY id FOR NO KEY UPDATE', [ids]);
}

/** Deletes runs in the caller's transaction. Refuses them all if one has not ended, or has an approved plan. */
export async function deleteRuns(client: pg.ClientBase, ids: number[]): Promise<void> {
  await lockEnded(client, ids);
  const { rows } = await client.query<{ id: string }>(
    "SELECT run_id || '-' || sequence AS id FROM approvals WHERE run_id = ANY($1) ORDER BY run_id, sequence",
    [ids],
  );
  if (rows.length > 0) {
    const plans = namesOf(rows.map(({ id }) => id));
    throw refusal(`That would delete approved plans: ${plans}. Withdraw their approval first.`, 'id');
  }
  await client.query('DELETE FROM solutions WHERE run_id = ANY($1)', [ids]);
  await client.query('DELETE FROM runs WHERE id = ANY($1)', [ids]);
}

export function namesOf(ids: readonly (number | string)[]): string {
  const more = ids.length - NAMES_SHOWN;
  return ids.slice(0, NAMES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
