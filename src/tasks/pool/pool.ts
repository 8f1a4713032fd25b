import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Context } from '../../service/context.js';
import { errorOf, type TaskOutcome, type ThreadSetup } from './messages.js';
import { TaskError } from './task-error.js';
import { nextInTurn, type Turn } from './turns.js';
import type { Tasks } from './thread.js';

const ENTRY = new URL('../../../dist/tasks/pool/thread.js', import.meta.url);

/** Even on one core, a long import should not hold up every what-if. */
const MOST_THREADS = Math.min(Math.max(availableParallelism(), 3), 6);
const IDLE_MS = 120_000;

/** How long a task that nobody waits for may go on. Most end sooner, which saves starting a new thread. */
const ABANDONED_MS = 2000;

/** Who waits for a task. */
export interface Asker {
  /** Aborts when nobody does any more. */
  signal: AbortSignal;
  caller: { account: string };
}

interface Job extends Turn {
  message: { name: keyof Tasks; input: unknown };
  thread?: Worker;
  settle: (outcome: TaskOutcome | Error) => void;
}

class Pool {
  private readonly jobs = new Set<Job>();
  private readonly threads = new Set<Worker>();
  /** Each thread without a job, and the timer that will end it to give its memory back. */
  private readonly idle = new Map<Worker, NodeJS.Timeout>();

  constructor(private readonly setup: ThreadSetup) {}

  add(job: Job): void {
    this.jobs.add(job);
    this.assign();
  }

  /** Ends a job that is waiting or running. A task can be stopped only with its thread. */
  fail(job: Job, error: Error): void {
    if (!this.jobs.delete(job)) return;
    if (job.thread) void this.end(job.thread);
    job.settle(error);
    this.assign();
  }

  async close(): Promise<void> {
    for (const job of this.jobs) job.settle(new TaskError('UNAVAILABLE', 'The server is stopping.'));
    this.jobs.clear();
    await Promise.all([...this.threads].map((thread) => this.end(thread)));
  }

  private assign(): void {
    for (let job; (job = nextInTurn([...this.jobs], MOST_THREADS));) {
      // The thread that worked last is the likeliest to have the network at hand.
      job.thread = [...this.idle.keys()].at(-1) ?? this.start();
      this.wake(job.thread);
      job.thread.postMessage(job.message);
    }
  }

  private start(): Worker {
    const thread = new Worker(ENTRY, { workerData: this.setup, execArgv: [] });
    const current = (): Job | undefined => [...this.jobs].find((job) => job.thread === thread);
    const lose = (error: Error): void => {
      const job = current();
      if (job) this.fail(job, error);
      else void this.end(thread);
    };
    thread.on('message', (outcome: TaskOutcome) => {
      const job = current();
      if (!job) return;
      this.jobs.delete(job);
      this.idle.set(thread, setTimeout(() => void this.end(thread), IDLE_MS).unref());
      job.settle(outcome);
      this.assign();
    });
    thread.on('error', lose).on('exit', () => lose(new Error('A task thread exited.')));
    // A job's own timer keeps the process alive.
    thread.unref();
    this.threads.add(thread);
    return thread;
  }

  private wake(thread: Worker): void {
    clearTimeout(this.idle.get(thread));
    this.idle.delete(thread);
  }

  private async end(thread: Worker): Promise<void> {
    this.wake(thread);
    if (this.threads.delete(thread)) await thread.terminate();
  }
}

const pools = new WeakMap<Context, Pool>();

function poolOf(context: Context): Pool {
  const { dataDir, diskReserveMegabytes, maxSqlSeconds, simulators } = context.config;
  const { url: databaseUrl, disk } = context.database;
  const setup = { databaseUrl, dataDir, disk, diskReserveMegabytes, databaseWaitSeconds: 5, maxSqlSeconds, simulators };
  if (!pools.has(context)) pools.set(context, new Pool(setup));
  return pools.get(context)!;
}

/**
 * Does CPU-bound work in another thread, within `maxTaskSeconds`, so that this one stays free to answer. Work without an
 * `asker` is never dropped, and shares one turn.
 */
export function runTask<Name extends keyof Tasks>(
  context: Context,
  name: Name,
  input: Parameters<Tasks[Name]>[1],
  asker?: Asker,
): ReturnType<Tasks[Name]> {
  const pool = poolOf(context);
  const { maxTaskSeconds } = context.config;
  const signal = asker?.signal;
  return new Promise((resolve, reject) => {
    const abandoned = (): Error => new TaskError('UNAVAILABLE', 'The request was abandoned.');
    if (signal?.aborted) throw abandoned();
    const failIn = (ms: number, error: () => Error): NodeJS.Timeout => setTimeout(() => pool.fail(job, error()), ms);
    const late = (): Error => new TaskError('TIME_LIMIT', `This took longer than the limit of ${maxTaskSeconds} s.`);
    const timers = [failIn(maxTaskSeconds * 1000, late)];
    const abandon = (): void => void timers.push(failIn(job.thread ? ABANDONED_MS : 0, abandoned));
    const job: Job = {
      message: { name, input },
      account: asker?.caller.account,
      request: signal,
      settle(outcome) {
        timers.forEach(clearTimeout);
        signal?.removeEventListener('abort', abandon);
        if (outcome instanceof Error) reject(outcome);
        else if ('failure' in outcome) reject(errorOf(outcome.failure));
        else resolve(outcome.result as never);
      },
    };
    signal?.addEventListener('abort', abandon);
    pool.add(job);
  }) as ReturnType<Tasks[Name]>;
}

/** Ends the task threads of a context. They never keep a process alive, so only a long-lived one need call this. */
export async function stopTasks(context: Context): Promise<void> {
  await pools.get(context)?.close();
}
