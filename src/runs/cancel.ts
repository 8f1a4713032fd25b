import type { Strategy } from '../grid/settings.js';
import type { Context } from '../service/context.js';
import { Wakeup } from '../service/wakeup.js';
import type { Run, Study } from '../store/generated/index.js';
import { type Queryable, transaction } from '../store/postgres/connections.js';
import { evictWriters } from '../store/queue/leases.js';
import { endRuns, hasEnded } from '../store/runs/endings.js';
import { requireRun, requireStudy } from './lookup.js';

/** How long a worker may take to store the last solutions, once its search has stopped. */
const STORING_MS = 550;

/** How long a cancelled search may take to stop by itself. EXACT has yet to simulate the plan that it keeps. */
export function graceMs(strategy: Strategy): number {
  return strategy === 'EXACT' ? 3000 : 250;
}

/** Stops a run, and gives it once it has ended. One that had already ended stays as it is. */
export async function cancelRun(context: Context, id: number): Promise<Run> {
  await requireRun(context, id);
  await cancel(context, 'id', id);
  return requireRun(context, id);
}

export async function cancelStudy(context: Context, id: number): Promise<Study> {
  const study = await requireStudy(context, id);
  // A run of an hourly study may have queued the next just as it ended.
  const open = { studyId: id, finishedAt: null };
  do await cancel(context, 'study_id', id);
  while (await context.database.prisma.run.count({ where: open }));
  return study;
}

/** Asks the workers first, so that they store all they have. A run whose worker does not answer is ended without it. */
async function cancel({ database, changes, config }: Context, column: 'id' | 'study_id', id: number): Promise<void> {
  const end = (client: Queryable, runIds: number[], status?: 'QUEUED'): Promise<void> =>
    endRuns(client, { runIds, status }, { stopReason: 'CANCELLED' }, config.webhookUrl !== null);
  const ended = new Set<number>();
  const wakeup = new Wakeup();
  const stopListening = changes.listen(({ runId, status }) => {
    if (!hasEnded(status)) return;
    ended.add(runId);
    wakeup.wake();
  });

  try {
    const sql = `SELECT id, strategy FROM runs WHERE ${column} = $1 AND status IN ('QUEUED', 'RUNNING')`;
    const { rows } = await database.pool.query<Pick<Run, 'id' | 'strategy'>>(sql, [id]);
    const ids = rows.map((run) => run.id);
    const deadline = performance.now() + STORING_MS + Math.max(0, ...new Set(rows.map((run) => graceMs(run.strategy))));
    const open = (): number[] => ids.filter((runId) => !ended.has(runId));

    // A frozen worker may hold a run's row, so do not wait on this.
    const asked = transaction(database.pool, async (client) => {
      await client.query('UPDATE runs SET cancel_requested = true WHERE id = ANY($1) AND finished_at IS NULL', [ids]);
      await end(client, ids, 'QUEUED');
    });
    asked.catch(wakeup.wake);
    while (open().length > 0 && performance.now() < deadline) await wakeup.sleep(deadline - performance.now());

    if (open().length > 0) await evictWriters(database.pool, open());
    await asked;
    if (open().length > 0) await transaction(database.pool, (client) => end(client, open()));
  } finally {
    stopListening();
  }
}
