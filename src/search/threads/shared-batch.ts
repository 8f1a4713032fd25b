import type { StateCoder } from '../evaluation/saved-state.js';
import type { Site } from './job.js';
import { type Batch, NEXT, type Reply, STOPPED } from './messages.js';

const MS_BETWEEN_CHECKS = 50;

type Result = { value: unknown };

/** A batch whose items any thread may take. */
export class SharedBatch {
  /** The items that are taken and not yet handed over, once they are done. Null for one that failed. */
  private readonly done = new Map<number, Result | Uint8Array | null>();
  private threadLost = false;
  private wake?: () => void;

  constructor(
    private readonly batch: Batch,
    private handed: number,
    private readonly coder: StateCoder,
    private readonly site: Site,
  ) {}

  /** The result of the next item in order, or null if it has to be done again. Until that is there, it takes items itself. */
  async resultOf(item: number, work: (item: number) => Promise<Result>): Promise<Result | null> {
    const { count, control } = this.batch;
    for (let taken; !this.done.has(item) && (taken = Atomics.add(control, NEXT, 1)) < count;) {
      // So that `stop` does not wait for it if it throws.
      this.done.set(taken, null);
      this.done.set(taken, await work(taken));
    }
    while (this.waiting) {
      await this.nextReply();
      await this.site.check();
    }
    return this.handOver();
  }

  /** Ends the batch, and gives what was finished. */
  async stop(): Promise<Map<number, Result>> {
    const { count, control } = this.batch;
    Atomics.store(control, STOPPED, 1);
    const taken = Math.min(Atomics.exchange(control, NEXT, count), count);
    const finished = new Map<number, Result>();
    while (this.handed < taken) {
      while (this.waiting) await this.nextReply();
      const [item, result] = [this.handed, this.handOver()];
      if (result) finished.set(item, result);
    }
    return finished;
  }

  hear({ batch, item, result }: Reply): void {
    if (batch !== this.batch.id) return;
    this.done.set(item, result);
    this.wake?.();
  }

  loseThread(): void {
    this.threadLost = true;
    this.wake?.();
  }

  private get waiting(): boolean {
    return !this.done.has(this.handed) && !this.threadLost;
  }

  private async nextReply(): Promise<void> {
    let timer;
    await new Promise<void>((wake) => (timer = setTimeout((this.wake = wake), MS_BETWEEN_CHECKS)));
    clearTimeout(timer);
  }

  private handOver(): Result | null {
    const result = this.done.get(this.handed) ?? null;
    this.done.delete(this.handed++);
    return result instanceof Uint8Array ? (this.coder.read(result) as Result) : result;
  }
}
