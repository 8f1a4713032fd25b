import { setMaxListeners } from 'node:events';
import { Logger, runTaskList, type Task, type TaskList } from 'graphile-worker';
import type pg from 'pg';
import type { Context } from '../service/context.js';
import { simulatorNames } from '../service/simulators.js';
import { createPool } from '../store/postgres/connections.js';
import { searchTaskName, WEBHOOK_TASK } from '../store/queue/queue.js';
import { attemptRun } from './attempt.js';
import { recoverRuns } from './recovery.js';
import { ThreadSupply } from './search-thread/supply.js';
import { webhookTask } from './webhook.js';

const WEBHOOKS_AT_ONCE = 4;
/** Jobs arrive by notification. Polling finds retries, and what was queued while the database was away. */
const POLL_MS = 1000;

export interface RunWorker {
  /** Hands its runs back to the queue, with all that they evaluated. */
  stop(): Promise<void>;
}

/** Searches up to `config.workers` runs at once. Even with none, it recovers lost runs and delivers webhooks. */
export function startWorker(context: Context): RunWorker {
  const { config, database } = context;
  const controller = new AbortController();
  const closing = controller.signal;
  setMaxListeners(0, closing);
  // Two for each run, one for each queue to listen on, and two for the rest.
  const pool = createPool(database.url, { max: 2 * config.workers + 4 });
  const threads = new ThreadSupply(config.maxRunMegabytes);
  if (config.workers > 0) threads.prepare();

  const search: Task = async (payload) => {
    await attemptRun({ context, pool, threads, closing }, (payload as { runId: number }).runId);
    if (!closing.aborted) threads.prepare();
  };
  const searches = Object.fromEntries(simulatorNames(config.simulators).map((name) => [searchTaskName(name), search]));
  const webhooks = { [WEBHOOK_TASK]: webhookTask(context, closing) };
  const work = Promise.all([
    recoverRuns(context, pool, closing),
    config.workers > 0 && consume(pool, searches, config.workers, closing),
    config.webhookUrl && consume(pool, webhooks, WEBHOOKS_AT_ONCE, closing),
  ]);

  return {
    async stop() {
      controller.abort();
      threads.close();
      await work;
      await pool.end();
    },
  };
}

async function consume(pool: pg.Pool, tasks: TaskList, concurrency: number, closing: AbortSignal): Promise<void> {
  while (!closing.aborted) {
    const consumer = runTaskList(
      {
        concurrency,
        pollInterval: POLL_MS,
        noHandleSignals: true,
        // The tasks log for themselves, and without stacks.
        logger: new Logger(() => () => {}),
        // Only in batches does graphile-worker retry marking a job done, rather than end the process.
        preset: { worker: { completeJobBatchDelay: 0, failJobBatchDelay: 0 } },
      },
      tasks,
      pool,
    );
    const shutDown = (): void => void consumer.gracefulShutdown();
    closing.addEventListener('abort', shutDown);
    // It gives up after a long outage of the database. Then start another.
    await consumer.promise.catch(() => {});
    closing.removeEventListener('abort', shutDown);
  }
}
