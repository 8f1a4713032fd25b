import { Worker } from 'node:worker_threads';
import { fullPlan } from '../../grid/plan.js';
import type { StopReason } from '../../grid/solution.js';
import type { Checkpoint } from '../../search/problem.js';
import { describeError } from '../../store/postgres/errors.js';
import { ROW_BYTES } from '../../store/solutions/solution-rows.js';
import { Channel } from './channel.js';
import type { FromThread, SearchInput, ToThread } from './messages.js';

const ENTRY = new URL('../../../dist/worker/search-thread/main.js', import.meta.url);
const MAX_BYTES_PER_ADDITION = 4;

/** Why a thread is no longer searching. */
export type ThreadEnd =
  | Exclude<FromThread, { kind: 'caught-up' | 'checkpoint' }>
  | { kind: 'crashed'; cause: string }
  | { kind: 'stopped'; stopReason?: StopReason };

export interface SearchOutput {
  /** Solutions, encoded for COPY. */
  rows: Buffer;
  /** The latest. The solutions that it follows are among these, or were taken before. */
  checkpoint?: Checkpoint;
}

export interface ThreadEvents {
  /** The search goes on once this resolves. */
  caughtUp(fromBest: boolean): Promise<void>;
  ended(): void;
}

/** The worker's side of one search thread. The thread starts loading its code at once. */
export class SearchThread {
  /** Null until it has ended. */
  end: ThreadEnd | null = null;
  /** From when it is given a search. */
  channel?: Channel;
  private readonly thread: Worker;
  private checkpoint?: Checkpoint;
  private events?: ThreadEvents;
  private secondsBefore = 0;
  private proceededAt?: number;
  private endedAt?: number;

  constructor(maxMegabytes: number) {
    const resourceLimits = { maxOldGenerationSizeMb: maxMegabytes, maxYoungGenerationSizeMb: 48 };
    this.thread = new Worker(ENTRY, { resourceLimits, stdout: true, execArgv: [] });
    // What a simulator prints must not mix with a command's result.
    this.thread.stdout.on('data', (chunk) => process.stderr.write(chunk));
    this.thread.on('message', (message: FromThread) => this.hear(message));
    this.thread.on('error', (error) => this.endAs({ kind: 'crashed', cause: describeError(error) }));
    this.thread.on('exit', (code) => this.endAs({ kind: 'crashed', cause: `its thread exited with code ${code}` }));
  }

  search(input: SearchInput, events: ThreadEvents): void {
    const additions = fullPlan(input.network).reduce((sum, most) => sum + most, 0);
    this.channel = Channel.create(ROW_BYTES + MAX_BYTES_PER_ADDITION * additions);
    this.events = events;
    this.secondsBefore = input.samples.at(-1)?.elapsedSeconds ?? 0;
    this.post({ kind: 'search', input, memory: this.channel.memory });
  }

  /** How long the run has searched, replays aside. */
  get elapsedSeconds(): number {
    const now = this.endedAt ?? performance.now();
    return this.secondsBefore + Math.max(0, now - (this.proceededAt ?? now)) / 1000;
  }

  /** What it has made since the last call, which outlives the thread. */
  takeOutput(): SearchOutput {
    const { checkpoint } = this;
    this.checkpoint = undefined;
    return { rows: this.channel?.take() ?? Buffer.alloc(0), checkpoint };
  }

  /** Asks the search to finish, and stops it if it has not done so in time: its simulator may hang. */
  cancel(graceMs: number): void {
    if (!this.channel) return this.stop();
    if (this.channel.cancelled) return;
    this.channel.cancel();
    setTimeout(() => this.stop(), graceMs).unref();
  }

  /** With a reason, the run is over. */
  stop(stopReason?: StopReason): void {
    this.endAs({ kind: 'stopped', stopReason });
  }

  private hear(message: FromThread): void {
    if (message.kind === 'checkpoint') return void (this.checkpoint = message.checkpoint);
    if (message.kind !== 'caught-up') return this.endAs(message);
    this.events!.caughtUp(message.fromBest).then(
      () => {
        this.proceededAt = performance.now();
        this.post({ kind: 'proceed' });
      },
      (error) => this.endAs({ kind: 'crashed', cause: describeError(error) }),
    );
  }

  private post(message: ToThread): void {
    this.thread.postMessage(message);
  }

  private endAs(end: ThreadEnd): void {
    if (this.end) return;
    this.end = end;
    this.endedAt = performance.now();
    // Not awaited: a thread that is blocked in a system call ends only when that call returns.
    void this.thread.terminate();
    this.events?.ended();
  }
}
