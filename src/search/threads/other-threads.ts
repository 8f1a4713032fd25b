import { resourceLimits, Worker } from 'node:worker_threads';
import { StateCoder } from '../evaluation/saved-state.js';
import type { Site } from './job.js';
import type { JobName } from './jobs.js';
import { type Batch, NEXT, type Opening, type Reply } from './messages.js';
import { SharedBatch } from './shared-batch.js';

const ENTRY = new URL('../../../dist/search/threads/main.js', import.meta.url);

/** The threads that work beside a crew's own. Each opens the problem once, when it is first needed. */
export class OtherThreads {
  private readonly threads: Worker[] = [];
  private coder?: StateCoder;
  private batch?: SharedBatch;
  private batches = 0;

  constructor(private readonly site: Site) {}

  /** Offers the items from `first` on to `count` threads. One that is still starting joins in when it can. */
  share(count: number, name: JobName, common: unknown, items: unknown[], first: number): SharedBatch {
    const coder = (this.coder ??= new StateCoder(this.site.cases));
    const control = new Int32Array(new SharedArrayBuffer(8));
    control[NEXT] = first;
    const batch: Batch = {
      id: ++this.batches,
      name,
      count: items.length,
      control,
      input: coder.write({ common, items }),
    };
    while (this.threads.length < count) this.threads.push(this.start());
    for (const thread of this.threads.slice(0, count)) thread.postMessage(batch);
    return (this.batch = new SharedBatch(batch, first, coder, this.site));
  }

  close(): void {
    for (const thread of this.threads) void thread.terminate();
  }

  /** One that ends is not replaced, since the next would end in the same way. Its work falls to the others. */
  private start(): Worker {
    const { problem, cases, solvers } = this.site;
    const { simulator, network, scenarios, settings } = problem;
    const existing = solvers.map((solver) => solver.existing);
    const workerData: Opening = { network, scenarios, settings, source: simulator.source!, cases, existing };
    const limits = { maxOldGenerationSizeMb: resourceLimits.maxOldGenerationSizeMb, maxYoungGenerationSizeMb: 48 };
    return new Worker(ENTRY, { workerData, resourceLimits: limits, execArgv: [] })
      .on('message', (reply: Reply) => this.batch?.hear(reply))
      .on('error', (error) => process.emitWarning(`A thread of the search has ended: ${error.message}`))
      .on('exit', () => this.batch?.loseThread());
  }
}
