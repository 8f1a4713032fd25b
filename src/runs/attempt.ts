import type pg from 'pg';
import { LeaseLost, storeBatch } from '../store/batches.js';
import { loadCheckpoints } from '../store/checkpoints.js';
import { persistently, transaction } from '../store/connections.js';
import { checkDiskSpace } from '../store/disk-space.js';
import { insertDispatch } from '../store/dispatch.js';
import { type Ending, endRuns } from '../store/endings.js';
import { describeError } from '../store/errors.js';
import type { Run } from '../store/generated/index.js';
import {
  claimRun,
  type Demerits,
  evictWriters,
  type Lease,
  noteCaughtUp,
  renewLease,
  requeueRun,
} from '../store/leases.js';
import { loadNetwork } from '../store/networks.js';
import { decodePlan } from '../store/plan-code.js';
import { settingsOf } from '../store/run-settings.js';
import { loadScenarios } from '../store/scenarios.js';
import { graceMs } from './cancel.js';
import type { Context } from './context.js';
import { requireRun, scenarioIdsOf } from './lookup.js';
import { heartbeatMs } from './recovery.js';
import { SearchThread } from './search-thread/thread.js';
import { VERSION } from './version.js';
import { Wakeup } from './wakeup.js';

const BATCH_MS = 100;
const MAX_CRASHES = 3;

/** What the runs of one worker share. */
export interface Workbench {
  context: Context;
  /** The worker's own connections, so that no load on the API can delay a heartbeat. A run uses up to two. */
  pool: pg.Pool;
  /** Aborts when the worker is to hand its runs back. */
  closing: AbortSignal;
}

/** Takes up a run if it is queued, and searches until it ends, is handed back, or is lost to another worker. */
export async function attemptRun(workbench: Workbench, runId: number): Promise<void> {
  const { context, pool, closing } = workbench;
  const lease = closing.aborted ? null : await persistently(() => claimRun(pool, runId, VERSION), closing);
  if (!lease) return;
  context.metrics.activeRuns.inc();
  try {
    await new Attempt(workbench, lease).make();
  } catch (error) {
    // The lease will lapse, if it has not already, and another attempt will follow.
    const reason = error instanceof LeaseLost ? {} : { err: error };
    context.logger.warn({ runId, attempt: lease.attempt, ...reason }, 'run lost');
  } finally {
    context.metrics.activeRuns.dec();
  }
}

class Attempt {
  private readonly context: Context;
  private readonly thread: SearchThread;
  private readonly wakeup = new Wakeup();
  private run?: Run;
  private scenarioIds: number[] = [];
  private stored = 0;
  private cancelRequested = false;
  private secondsBefore = 0;
  private caughtUpAt?: number;
  private endedAt?: number;

  constructor(
    private readonly workbench: Workbench,
    private readonly lease: Lease & Demerits,
  ) {
    this.context = workbench.context;
    this.thread = new SearchThread(this.context.config.maxRunMegabytes);
  }

  async make(): Promise<void> {
    const { runId, attempt } = this.lease;
    const { changes, config, logger } = this.context;
    const stop = (): void => this.thread.stop();
    const stopListening = changes.listen((change) => change.runId === runId && change.cancelRequested && this.cancel());
    const heartbeat = this.beatEvery(heartbeatMs(config));
    this.workbench.closing.addEventListener('abort', stop);
    if (this.workbench.closing.aborted) stop();
    logger.info({ runId, attempt }, 'run started');
    try {
      await this.persistently(() => this.begin());
      while (!this.thread.end) {
        await this.wakeup.sleep(BATCH_MS);
        // EXACT cannot be replayed in part, so its few solutions are stored together with its bound and dispatch.
        if (!this.thread.end && this.run!.strategy !== 'EXACT') await this.store(this.thread.takeRows());
      }
      await this.conclude();
    } catch (error) {
      stop();
      if (error instanceof LeaseLost || this.workbench.closing.aborted) throw error;
      await this.end(Buffer.alloc(0), { error: `The database failed the run: ${describeError(error)}` });
    } finally {
      this.workbench.closing.removeEventListener('abort', stop);
      clearInterval(heartbeat);
      stopListening();
    }
  }

  private async begin(): Promise<void> {
    const { context, lease, workbench } = this;
    const run = await requireRun(context, lease.runId);
    const network = await loadNetwork(context.database, run.networkId);
    this.scenarioIds = await scenarioIdsOf(context, run.id);
    const scenarios = await loadScenarios(context.database, this.scenarioIds);
    const checkpoints = await loadCheckpoints(workbench.pool, run.id, run.evaluations);
    const variables = network.corridors.length + network.buses.length;
    const startFrom = run.startPlan === null ? undefined : decodePlan(run.startPlan, variables);
    const { simulators } = context.config;

    this.run = run;
    this.stored = run.evaluations;
    this.secondsBefore = checkpoints.at(-1)?.elapsedSeconds ?? 0;
    if (run.cancelRequested) this.cancel();
    this.thread.search(
      { runId: run.id, network, scenarios, settings: settingsOf(run), startFrom, simulators, checkpoints },
      {
        caughtUp: async (diverged) => {
          if (diverged)
            context.logger.warn({ runId: run.id }, 'replay diverged, so the run goes on from its best plan');
          await this.persistently(() => noteCaughtUp(workbench.pool, lease));
          this.caughtUpAt = performance.now();
        },
        ended: () => {
          this.endedAt = performance.now();
          this.wakeup.wake();
        },
      },
    );
  }

  private async conclude(): Promise<void> {
    const end = this.thread.end!;
    const rows = this.thread.takeRows();
    if (end.kind === 'finished') {
      const { stopReason, nodes, dcLowerBound, dispatch } = end.outcome;
      return this.end(rows, { stopReason, treeNodes: nodes, dcLowerBound }, dispatch);
    }
    if (this.cancelRequested) return this.end(rows, { stopReason: 'CANCELLED' });
    if (end.kind === 'refused') return this.end(rows, { error: end.cause });

    const { runId, crashes: before } = this.lease;
    const crashes = end.kind === 'crashed' ? before + 1 : before;
    if (end.kind === 'crashed' && crashes >= MAX_CRASHES) {
      return this.end(rows, { error: `The search crashed ${crashes} times. The last cause: ${end.cause}` });
    }
    const kept = this.run!.strategy === 'EXACT' ? Buffer.alloc(0) : rows;
    await this.store(kept, (client) => requeueRun(client, { ...this.lease, crashes }));
    if (end.kind === 'crashed')
      this.context.logger.warn({ runId, cause: end.cause }, 'run crashed, and is queued again');
    else this.context.logger.info({ runId }, 'run handed back');
  }

  private async end(rows: Buffer, ending: Ending, dispatch?: number[][] | null): Promise<void> {
    const { runId, attempt } = this.lease;
    const { config, logger } = this.context;
    await this.store(rows, async (client) => {
      if (dispatch) await insertDispatch(client, runId, this.scenarioIds, dispatch);
      const which = { runIds: [runId], status: 'RUNNING', attempt } as const;
      await endRuns(client, which, { ...ending, elapsedSeconds: this.elapsedSeconds }, config.webhookUrl !== null);
    });
    const { stopReason, error } = ending;
    logger[error ? 'error' : 'info']({ runId, stopReason, cause: error, evaluations: this.stored }, 'run ended');
  }

  /** Stores solutions, and whatever `also` writes, in one transaction. It waits for a database that is away. */
  private async store(rows: Buffer, also?: (client: pg.ClientBase) => Promise<void>): Promise<void> {
    if (rows.length === 0 && !also) return;
    const { pool } = this.workbench;
    const { database, metrics } = this.context;
    const batch = { after: this.stored, rows, elapsedSeconds: this.elapsedSeconds };
    if (rows.length > 0) await checkDiskSpace(database);

    const stopTimer = metrics.batchSeconds.startTimer();
    let tries = 0;
    this.stored = await this.persistently(async () => {
      // The server may not have noticed yet that the connection of the last try is dead.
      if (tries++ > 0 && (await renewLease(pool, this.lease, 0))) await evictWriters(pool, [this.lease.runId]);
      return transaction(pool, async (client) => {
        const stored = await storeBatch(client, this.lease, batch);
        await also?.(client);
        return stored;
      });
    });
    stopTimer();
    metrics.storedSolutions.inc(this.stored - batch.after);
  }

  private beatEvery(ms: number): NodeJS.Timeout {
    let beating = false;
    const beat = async (): Promise<void> => {
      if (beating) return;
      beating = true;
      const held = await renewLease(this.workbench.pool, this.lease, this.elapsedSeconds).catch(() => undefined);
      beating = false;
      if (held === null) this.thread.stop();
      else if (held?.cancelRequested) this.cancel();
    };
    return setInterval(() => void beat(), ms);
  }

  private cancel(): void {
    this.cancelRequested = true;
    this.thread.cancel(graceMs(this.run?.strategy ?? 'REFINE'));
  }

  private get elapsedSeconds(): number {
    const now = this.endedAt ?? performance.now();
    return this.secondsBefore + Math.max(0, now - (this.caughtUpAt ?? now)) / 1000;
  }

  private persistently<T>(work: () => Promise<T>): Promise<T> {
    return persistently(work, this.workbench.closing);
  }
}
