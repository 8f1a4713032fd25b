import type pg from 'pg';
import type { Context } from '../service/context.js';
import { refusal } from '../service/input-checks.js';
import type { Run } from '../store/generated/index.js';
import { transaction } from '../store/postgres/connections.js';
import { hasEnded } from '../store/runs/endings.js';
import { ROW_BYTES } from '../store/solutions/solution-rows.js';
import { requireRun, requireStudy } from './lookup.js';

// A run that has ended never starts again, so nothing can write to it between the check and the deletion.

/** Deletes all the solutions of an ended run but its improvements. */
export async function pruneRun(context: Context, id: number): Promise<Run> {
  await requireEnded(context, id);
  await transaction(context.database.writePool, async (client) => {
    await client.query('DELETE FROM solutions WHERE run_id = $1 AND NOT improvement', [id]);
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
  await requireEnded(context, id);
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

async function requireEnded(context: Context, id: number): Promise<void> {
  const { status } = await requireRun(context, id);
  if (!hasEnded(status)) throw refusal(`Run ${id} has not ended. Cancel it first.`, 'id');
}

async function deleteRuns(client: pg.ClientBase, ids: number[]): Promise<void> {
  await client.query('DELETE FROM solutions WHERE run_id = ANY($1)', [ids]);
  await client.query('DELETE FROM runs WHERE id = ANY($1)', [ids]);
}
