import { graceMs } from '../runs/cancel.js';
import { requireRun } from '../runs/lookup.js';
import { threadsFor } from '../service/threads.js';
import { engineVersion } from '../service/version.js';
import { Wakeup } from '../service/wakeup.js';
import { retryWhileDisconnected } from '../store/postgres/connections.js';
import { isDiskFull } from '../store/postgres/disk-space.js';
import { describeError } from '../store/postgres/errors.js';
import { type Claim, claimRun } from '../store/queue/leases.js';
import { releaseRounds } from '../store/queue/rounds.js';
import { LeaseLost } from '../store/solutions/batches.js';
import { noteDiskFull, waitForDisk } from './disk-wait.js';
import { heartbeatMs } from './recovery.js';
import { resumptionOf } from './resumption.js';
import { loadSearchInput } from './search-input.js';
import type { SearchOutput, SearchThread, ThreadEnd } from './search-thread/thread.js';
import { Supervision } from './supervision.js';
import { RunWriter, type WorkerContext } from './writer.js';

const BATCH_MS = 100;
const MAX_CRASHES = 3;
const NO_OUTPUT: SearchOutput = { rows: Buffer.alloc(0) };

/** Takes up a run if it is queued, and searches until it ends, is handed back, or is lost to another worker. */
export async function attemptRun(worker: WorkerContext, runId: number): Promise<void> {
  const { context, pool, closing } = worker;
  await waitForDisk(worker, runId);
  closing.throwIfAborted();
  const claim = await retryWhileDisconnected(() => claimRun(pool, runId, engineVersion()), closing);
  if (!claim) return;
  const { attempt } = claim;
  context.logger.info({ runId, attempt }, 'run started');
  context.metrics.activeRuns.inc();
  try {
    await new Attempt(worker, claim).make();
    // If this fails, or the process dies first, the next recovery sees to it.
    await releaseRounds(pool).catch(() => {});
  } catch (error) {
    // The lease will lapse, if it has not already, and another attempt will follow.
    context.logger.warn({ runId, attempt, ...(error instanceof LeaseLost ? {} : { err: error }) }, 'run lost');
  } finally {
    context.metrics.activeRuns.dec();
  }
}

class Attempt {
  private readonly thread: SearchThread;
  private readonly writer: RunWriter;
  private readonly wakeup = new Wakeup();
  /** EXACT cannot be replayed in part, so its few solutions are stored only with its bound and dispatch, at the end. */
  private readonly resumable: boolean;
  private supervision?: Supervision;
  private cancelRequested = false;

  constructor(
    private readonly worker: WorkerContext,
    private readonly claim: Claim,
  ) {
    this.thread = worker.threads.take();
    this.writer = new RunWriter(worker, claim, () => this.thread.elapsedSeconds);
    this.resumable = claim.strategy !== 'EXACT';
  }

  async make(): Promise<void> {
    const { closing } = this.worker;
    const stopWatching = this.watch();
    try {
      await retryWhileDisconnected(() => this.begin(), closing);
      while (!this.thread.end) {
        await this.wakeup.sleep(BATCH_MS);
        if (!this.thread.end && this.resumable) await this.writer.append(this.thread.takeOutput());
        if (!this.thread.end) await this.supervision?.look();
      }
      await this.conclude(this.thread.end, this.thread.takeOutput());
    } catch (error) {
      this.thread.stop();
      if (error instanceof LeaseLost || closing.aborted) throw error;
      const cause = `The database failed the run: ${describeError(error)}`;
      if (isDiskFull(error)) noteDiskFull(this.worker.context);
      await this.conclude(isDiskFull(error) ? { kind: 'stopped' } : { kind: 'crashed', cause }, NO_OUTPUT);
    } finally {
      stopWatching();
    }
  }

  /** Keeps the lease, and stops the search when it is cancelled, lost or to be handed back. */
  private watch(): () => void {
    const { context, closing } = this.worker;
    const stop = (): void => this.thread.stop();
    let beating = false;
    const beat = async (): Promise<void> => {
      if (beating) return;
      beating = true;
      const held = await this.writer.heartbeat();
      beating = false;
      if (held === null) stop();
      else if (held?.cancelRequested) this.cancel();
    };
    const heartbeats = setInterval(() => void beat(), heartbeatMs(context.config));
    const stopListening = context.changes.listen(({ runId, cancelRequested }) => {
      if (runId === this.claim.runId && cancelRequested) this.cancel();
    });
    closing.addEventListener('abort', stop);
    if (closing.aborted) stop();
    return () => {
      closing.removeEventListener('abort', stop);
      clearInterval(heartbeats);
      stopListening();
    };
  }

  private async begin(): Promise<void> {
    const { context } = this.worker;
    const run = await requireRun(context, this.claim.runId);
    if (run.cancelRequested) return this.cancel();
    const input = await loadSearchInput(context, run);
    // HiGHS has one thread.
    const wanted = Math.min(threadsFor(input, context.config), run.threads ?? Infinity, this.resumable ? Infinity : 1);
    this.supervision = new Supervision(this.worker, this.claim, this.thread, wanted);
    this.thread.search(input, {
      caughtUp: (fromBest) => {
        const resumption = fromBest ? resumptionOf(run) : undefined;
        if (resumption)
          context.logger.warn({ runId: run.id, cause: resumption.sentence }, 'run goes on from its best plan');
        return this.writer.caughtUp(resumption);
      },
      ended: this.wakeup.wake,
    });
    await this.supervision.look();
  }

  private cancel(): void {
    this.cancelRequested = true;
    this.thread.cancel(graceMs(this.claim.strategy));
  }

  private async conclude(end: ThreadEnd, output: SearchOutput): Promise<void> {
    const { writer } = this;
    if (end.kind === 'finished') {
      const { stopReason, nodes, dcLowerBound } = end.outcome;
      return writer.end(output, { stopReason, treeNodes: nodes, dcLowerBound }, end.outcome);
    }
    if (this.cancelRequested) return writer.end(output, { stopReason: 'CANCELLED' });
    if (end.kind === 'stopped' && end.stopReason) return writer.end(output, { stopReason: end.stopReason });
    if (end.kind === 'refused') return writer.end(output, { error: end.cause });

    const cause = end.kind === 'crashed' ? end.cause : undefined;
    const crashes = this.claim.crashes + Number(cause !== undefined);
    if (crashes >= MAX_CRASHES)
      return writer.end(output, { error: `It crashed ${crashes} times. The last cause: ${cause}` });
    await writer.requeue(this.resumable ? output : NO_OUTPUT, crashes);
    this.worker.context.logger[cause ? 'warn' : 'info']({ runId: this.claim.runId, cause }, 'run queued again');
  }
}
