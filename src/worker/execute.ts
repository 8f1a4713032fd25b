import { followRun } from '../runs/follow.js';
import type { Context } from '../service/context.js';
import { refusal } from '../service/input-checks.js';
import type { Run } from '../store/generated/index.js';
import { createPool } from '../store/postgres/connections.js';
import { attemptRun } from './attempt.js';
import { recoverRuns } from './recovery.js';
import { ThreadSupply } from './search-thread/supply.js';

/** Sees one run to its end in this process, taking it up whenever it is queued, and no other run. */
export async function executeRun(context: Context, runId: number): Promise<Run> {
  const pool = createPool(context.database.url, { max: 3 });
  const threads = new ThreadSupply(context.config.maxRunMegabytes);
  const controller = new AbortController();
  const closing = controller.signal;
  const recovering = recoverRuns(context, pool, closing);
  try {
    for (;;) {
      await attemptRun({ context, pool, threads, closing }, runId);
      let run: Run | undefined;
      for await ({ run } of await followRun(context, runId)) if (run.status === 'QUEUED') break;
      if (!run) throw refusal(`Run ${runId} was deleted.`);
      if (run.status !== 'QUEUED') return run;
    }
  } finally {
    controller.abort();
    await recovering;
    await pool.end();
  }
}
