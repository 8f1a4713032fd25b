import type pg from 'pg';
import type { Config } from '../service/config.js';
import type { Context } from '../service/context.js';
import { Wakeup } from '../service/wakeup.js';
import { transaction } from '../store/postgres/connections.js';
import { evictWriters, lapsedLeases, MAX_CRASH_SCORE, requeueRun } from '../store/queue/leases.js';
import { repairQueue } from '../store/queue/queue.js';
import { releaseRounds } from '../store/queue/rounds.js';
import { type Ending, endRuns } from '../store/runs/endings.js';

const KILLS_ITS_WORKERS =
  'The run crashed its worker process again and again without getting further. It may need more memory, or its simulator may end the process.';

export function heartbeatMs({ leaseSeconds }: Config): number {
  return (leaseSeconds * 1000) / 5;
}

/** Takes runs from workers that died or froze, until `closing` aborts. Every process that serves or works does this. */
export async function recoverRuns(context: Context, pool: pg.Pool, closing: AbortSignal): Promise<void> {
  const { config, logger } = context;
  const interval = heartbeatMs(config);
  const timer = new Wakeup();
  let soundRounds = 0;
  let away = false;
  while (!closing.aborted) {
    const began = performance.now();
    try {
      await repairQueue(pool, config.leaseSeconds);
      await releaseRounds(pool);
      // While the database was away or stalled, no worker could send a heartbeat. Give them all time for one.
      soundRounds = performance.now() - began > 2 * interval ? 0 : soundRounds + 1;
      if (soundRounds > 2) await takeLapsed(context, pool);
      if (away) logger.info('database is back');
      away = false;
    } catch (error) {
      if (!away) logger.warn({ err: error }, 'database is away');
      [away, soundRounds] = [true, 0];
    }
    await timer.sleep(interval, closing);
  }
}

async function takeLapsed({ config, logger, metrics }: Context, pool: pg.Pool): Promise<void> {
  const runIds = (await lapsedLeases(pool, config.leaseSeconds, false)).map(({ runId }) => runId);
  if (runIds.length === 0) return;
  await evictWriters(pool, runIds);
  await transaction(pool, async (client) => {
    for (const lease of await lapsedLeases(client, config.leaseSeconds, true)) {
      const { runId, attempt } = lease;
      const end = (ending: Ending): Promise<void> =>
        endRuns(client, { runIds: [runId], status: 'RUNNING', attempt }, ending, config.webhookUrl !== null);
      if (lease.cancelRequested) await end({ stopReason: 'CANCELLED' });
      else if (lease.crashScore >= MAX_CRASH_SCORE) await end({ error: KILLS_ITS_WORKERS });
      else await requeueRun(client, lease);
      metrics.recoveredRuns.inc();
      logger.warn({ runId, attempt }, 'run taken from a silent worker');
    }
  });
}
