import { isEconomic } from '../../grid/settings.js';
import type { SearchOptions } from '../problem.js';
import { forgetSolves, type Site } from './job.js';
import { type JobName, jobOf, type PartsOf } from './jobs.js';
import { OtherThreads } from './other-threads.js';
import type { SharedBatch } from './shared-batch.js';

/** Starting a thread takes about this long, so none is started for less work than that. */
const MS_BEFORE_THREADS = 150;
/** A batch with this many items times buses is known to be more. */
const SURELY_LONG = 100_000;
/** Nor is a job shared if its last batch took less than this. */
const MS_WORTH_SHARING = 2;

/**
 * Shares the items of a batch between this thread and others. Each takes the next item when it is free, and the results are
 * handed over in order, so that nothing depends on how many threads there are.
 */
export class Crew {
  private readonly others: OtherThreads;
  private busyMs = 0;
  /** By job: how long its last item took here. */
  private readonly itemMs = new Map<JobName, number>();

  constructor(
    readonly site: Site,
    private readonly allowed: SearchOptions['threads'],
  ) {
    this.others = new OtherThreads(site);
  }

  /** If the site's check throws, `onResult` still hears of the items that were finished by then. */
  async run<Name extends JobName>(
    name: Name,
    common: PartsOf<Name>['common'],
    items: PartsOf<Name>['item'][],
    onResult: (result: PartsOf<Name>['result'], item: number) => void | Promise<void>,
  ): Promise<void> {
    const { site } = this;
    forgetSolves(site);
    const job = jobOf(name)(site, common);
    const work = async (item: number): Promise<{ value: unknown }> => {
      await site.check();
      const started = performance.now();
      const value = await job(items[item]);
      this.itemMs.set(name, performance.now() - started);
      this.busyMs += this.itemMs.get(name)!;
      return { value };
    };
    const handOver = ({ value }: { value: unknown }, item: number): void | Promise<void> =>
      onResult(value as PartsOf<Name>['result'], item);

    let batch: SharedBatch | undefined;
    let next = 0;
    try {
      for (; next < items.length; next++) {
        const others = batch ? 0 : this.othersFor(name, items.length - next);
        if (others > 0) batch = this.others.share(others, name, common, items, next);
        const result = (await batch?.resultOf(next, work)) ?? (await work(next));
        await handOver(result, next);
      }
    } catch (error) {
      for (const [item, result] of (await batch?.stop()) ?? []) await handOver(result, item);
      throw error;
    } finally {
      forgetSolves(site);
    }
  }

  close(): void {
    this.others.close();
  }

  /** How many other threads are to take part in the items that are left. */
  private othersFor(name: JobName, left: number): number {
    const { simulator, settings, network } = this.site.problem;
    const long = this.busyMs >= MS_BEFORE_THREADS || left * network.buses.length >= SURELY_LONG;
    const worthwhile = long && left * (this.itemMs.get(name) ?? Infinity) >= MS_WORTH_SHARING;
    // A plan's dispatch is known in this thread alone, while an hour finds its own.
    const shareable = simulator.source && (!isEconomic(settings) || name === 'solveHour');
    return worthwhile && shareable ? Math.min(this.allowed?.count ?? 1, left) - 1 : 0;
  }
}
