import { setImmediate } from 'node:timers/promises';
import type { Context } from '../service/context.js';
import { refusal } from '../service/input-checks.js';
import { Wakeup } from '../service/wakeup.js';
import type { Run, RunStatus, Solution } from '../store/generated/index.js';
import { retryWhileDisconnected } from '../store/postgres/connections.js';
import { hasEnded } from '../store/runs/endings.js';
import { requireRun } from './lookup.js';

const IMPROVEMENTS_PER_MESSAGE = 500;
/** A follower also looks for itself now and then, so that no fault in notifying can leave it waiting for good. */
export const POLL_MS = 10_000;

export interface Progress {
  /** The sequence of the last improvement given so far. */
  cursor: string;
  /** Only the last message has a final status. */
  status: RunStatus;
  evaluations: number;
  improvements: Solution[];
  run: Run;
}

/** Null if the run was deleted. */
type Reading = Promise<Progress | null>;

/** The readings about to start, by run and cursor. The followers of a run wake together, so one reading serves them all. */
const readings = new WeakMap<Context, Map<string, Reading>>();

/**
 * Replays a run's improvements after the cursor, and follows it until it ends or `signal` aborts. Nothing is read or
 * kept for a follower until it asks for its next message, so a stalled one costs nothing. With `sweeps` there is also
 * a message whenever a long sweep gets further.
 */
export async function followRun(
  context: Context,
  runId: number,
  after: string | null = null,
  signal?: AbortSignal,
  { sweeps = false } = {},
): Promise<AsyncGenerator<Progress, void>> {
  if (after !== null && !/^\d{1,10}$/.test(after)) throw refusal('after is not a cursor of runProgress.', 'after');
  const { evaluations } = await retryWhileDisconnected(() => requireRun(context, runId, 'runId'), signal);
  if (Number(after) > evaluations) throw refusal(`after is not a cursor of run ${runId}.`, 'after');
  return follow(context, runId, Number(after), sweeps, signal);
}

async function* follow(
  context: Context,
  runId: number,
  cursor: number,
  sweeps: boolean,
  signal?: AbortSignal,
): AsyncGenerator<Progress> {
  const wakeup = new Wakeup();
  const stopListening = context.changes.listen((change) => change.runId === runId && wakeup.wake());
  signal?.addEventListener('abort', stopListening);
  try {
    for (let last: Progress | undefined; !signal?.aborted;) {
      const progress = await retryWhileDisconnected(() => shareReading(context, runId, cursor), signal);
      if (!progress) return;
      const { status, evaluations, improvements } = progress;
      const swept = sweeps && progress.run.sweepSolved !== last?.run.sweepSolved;
      if (swept || improvements.length > 0 || status !== last?.status || evaluations !== last.evaluations)
        yield progress;
      if (hasEnded(status)) return;
      [last, cursor] = [progress, Number(progress.cursor)];
      if (cursor >= (progress.run.bestSequence ?? 0)) await wakeup.sleep(POLL_MS, signal);
    }
  } catch (error) {
    if (!signal?.aborted) throw error;
  } finally {
    signal?.removeEventListener('abort', stopListening);
    stopListening();
  }
}

function shareReading(context: Context, runId: number, cursor: number): Reading {
  const ofContext = readings.get(context) ?? new Map<string, Reading>();
  readings.set(context, ofContext);
  const key = `${runId} ${cursor}`;
  // Followers join a reading only before it starts, so that it shows each of them the change that woke it.
  const reading =
    ofContext.get(key) ??
    setImmediate().then(() => {
      ofContext.delete(key);
      return read(context, runId, cursor);
    });
  ofContext.set(key, reading);
  return reading;
}

async function read({ database: { prisma } }: Context, runId: number, cursor: number): Reading {
  const run = await prisma.run.findUnique({ where: { id: runId } });
  if (!run) return null;
  const best = run.bestSequence ?? 0;
  const improvements =
    best <= cursor
      ? []
      : await prisma.solution.findMany({
          where: { runId, improvement: true, sequence: { gt: cursor, lte: best } },
          orderBy: { sequence: 'asc' },
          take: IMPROVEMENTS_PER_MESSAGE,
        });
  const reached = improvements.at(-1)?.sequence ?? cursor;
  const status = reached < best && hasEnded(run.status) ? 'RUNNING' : run.status;
  return { cursor: String(reached), status, evaluations: run.evaluations, improvements, run };
}
