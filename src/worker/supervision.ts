import { hasDiskSpace, reserveOf } from '../store/postgres/disk-space.js';
import type { Lease } from '../store/queue/leases.js';
import { type Activity, noteActivity, runsOnMachine } from '../store/queue/progress.js';
import { shareOf, thisHost } from './core-sharing.js';
import type { SearchThread } from './search-thread/thread.js';
import type { WorkerContext } from './writer.js';

const INTERVAL_MS = 500;
/** How long a search may take to stop by itself, once its time is up. Its simulator may hang. */
const GRACE_SECONDS = 5;

/** Twice a second, gives a search its share of the cores, publishes its sweep, and stops it if the disk or the operator's time runs out. */
export class Supervision {
  private readonly host = thisHost();
  private noted = '';
  private nextAt = 0;

  constructor(
    private readonly worker: WorkerContext,
    private readonly lease: Lease,
    private readonly thread: SearchThread,
    private readonly threadsWanted: number,
  ) {}

  async look(): Promise<void> {
    if (performance.now() < this.nextAt) return;
    this.nextAt = performance.now() + INTERVAL_MS;
    const { database, config } = this.worker.context;
    if (!(await hasDiskSpace(database, reserveOf(database)))) this.thread.channel!.stopFor('LOW_DISK_SPACE');
    const secondsOver = this.thread.elapsedSeconds - (config.maxRunSeconds ?? Infinity);
    if (secondsOver >= 0) this.thread.channel!.stopFor('MAX_SECONDS');
    if (secondsOver >= GRACE_SECONDS) this.thread.stop('MAX_SECONDS');
    // Whether the database is there is for the writer to find. The search is as right with its old share.
    await this.publish().catch(() => {});
  }

  private async publish(): Promise<void> {
    const { worker, lease, thread, host, threadsWanted } = this;
    const own = { runId: lease.runId, host: host.name, threadsWanted };
    const threadShare = shareOf(own, await runsOnMachine(worker.pool, host.machine), host);
    thread.channel!.threads = threadShare;
    const activity: Activity = { ...own, threadShare, sweep: thread.channel!.sweep };
    if (JSON.stringify(activity) === this.noted) return;
    await noteActivity(worker.pool, lease, activity, thread.elapsedSeconds);
    this.noted = JSON.stringify(activity);
  }
}
