import type pg from 'pg';
import type { Context } from '../service/context.js';
import { retryWhileDisconnected, transaction } from '../store/postgres/connections.js';
import { LEAST_MEGABYTES, requireDiskSpace } from '../store/postgres/disk-space.js';
import { type Claim, evictWriters, noteCaughtUp, renewLease, requeueRun } from '../store/queue/leases.js';
import { insertDispatch } from '../store/runs/dispatch.js';
import { type Ending, endRuns } from '../store/runs/endings.js';
import { insertUnmendable } from '../store/runs/unmendable.js';
import { storeRound } from '../store/series/rounds.js';
import { type Resumption, storeBatch } from '../store/solutions/batches.js';
import { storeCheckpoint } from '../store/solutions/checkpoints.js';
import type { SearchOutcome } from './search-thread/messages.js';
import type { ThreadSupply } from './search-thread/supply.js';
import type { SearchOutput } from './search-thread/thread.js';

/** What the runs of one worker share. */
export interface WorkerContext {
  context: Context;
  /** The worker's own connections, so that no load on the API can delay a heartbeat. A run uses up to two. */
  pool: pg.Pool;
  threads: ThreadSupply;
  /** Aborts when the worker is to hand its runs back. */
  closing: AbortSignal;
}

/** All that one attempt writes to its run. Each write is one transaction, and waits for a database that is away. */
export class RunWriter {
  /** How many solutions the run has. */
  stored: number;
  private resumption?: Resumption;

  constructor(
    private readonly worker: WorkerContext,
    private readonly claim: Claim,
    private readonly elapsedSeconds: () => number,
  ) {
    this.stored = claim.evaluations;
  }

  /** Null if the lease is lost, and undefined if the database did not say. */
  heartbeat(): Promise<{ cancelRequested: boolean } | null | undefined> {
    return renewLease(this.worker.pool, this.claim, this.elapsedSeconds()).catch(() => undefined);
  }

  /** A `resumption` is stored with the next solutions. */
  caughtUp(resumption?: Resumption): Promise<void> {
    this.resumption = resumption;
    return retryWhileDisconnected(() => noteCaughtUp(this.worker.pool, this.claim), this.worker.closing);
  }

  async append(output: SearchOutput): Promise<void> {
    if (output.rows.length > 0 || output.checkpoint) await this.commit(output);
  }

  requeue(output: SearchOutput, crashes: number): Promise<void> {
    return this.commit(output, (client) => requeueRun(client, { ...this.claim, crashes }));
  }

  async end({ rows }: SearchOutput, ending: Ending, outcome?: SearchOutcome): Promise<void> {
    const { runId, attempt } = this.claim;
    const { config, logger } = this.worker.context;
    await this.commit({ rows }, async (client) => {
      if (outcome?.dispatch) await insertDispatch(client, runId, outcome.dispatch);
      if (outcome) await insertUnmendable(client, runId, outcome.unmendable);
      const timed = { ...ending, elapsedSeconds: this.elapsedSeconds() };
      await endRuns(client, { runIds: [runId], status: 'RUNNING', attempt }, timed, config.webhookUrl !== null);
      if (outcome?.round) await storeRound(client, runId, outcome.round);
    });
    const { stopReason, error } = ending;
    logger[error ? 'error' : 'info']({ runId, stopReason, cause: error, evaluations: this.stored }, 'run ended');
  }

  private async commit(
    { rows, checkpoint }: SearchOutput,
    also?: (client: pg.ClientBase) => Promise<void>,
  ): Promise<void> {
    const { context, pool, closing } = this.worker;
    const resumption = this.stored === this.claim.evaluations ? this.resumption : undefined;
    const batch = { after: this.stored, rows, elapsedSeconds: this.elapsedSeconds(), resumption };
    if (rows.length > 0) await requireDiskSpace(context.database, LEAST_MEGABYTES);

    const stopTimer = context.metrics.batchSeconds.startTimer();
    let tries = 0;
    this.stored = await retryWhileDisconnected(async () => {
      // The server may not have noticed yet that the connection of the last try is dead.
      if (tries++ > 0 && (await this.heartbeat())) await evictWriters(pool, [this.claim.runId]);
      return transaction(pool, async (client) => {
        const stored = await storeBatch(client, this.claim, batch);
        if (checkpoint) await storeCheckpoint(client, this.claim, checkpoint);
        await also?.(client);
        return stored;
      });
    }, closing);
    stopTimer();
    context.metrics.storedSolutions.inc(this.stored - batch.after);
  }
}
