import type { Context } from '../service/context.js';
import { Wakeup } from '../service/wakeup.js';
import { hasDiskSpace, reserveOf } from '../store/postgres/disk-space.js';
import type { WorkerContext } from './writer.js';

const LOOK_MS = 500;
/** A run needs this much more than the reserve, or it would start only to stop. */
const ROOM_TO_START = 1.25;

const triedAgainAt = new WeakMap<Context, number>();

/** Another server's disk cannot be seen. Once it has refused a run's solutions, no run is tried for the time of a lease. */
export function noteDiskFull(context: Context): void {
  triedAgainAt.set(context, performance.now() + 1000 * context.config.leaseSeconds);
}

/** Returns once there is room for a run, or it is no longer queued. */
export async function waitForDisk({ context, pool, closing }: WorkerContext, runId: number): Promise<void> {
  const { database, logger } = context;
  const hasRoom = async (): Promise<boolean> =>
    performance.now() >= (triedAgainAt.get(context) ?? 0) &&
    hasDiskSpace(database, ROOM_TO_START * reserveOf(database));
  const isQueued = (): Promise<boolean> =>
    pool.query("SELECT FROM runs WHERE id = $1 AND status = 'QUEUED'", [runId]).then(
      ({ rowCount }) => Boolean(rowCount),
      () => true,
    );
  if (await hasRoom()) return;
  logger.warn({ runId }, 'run waits for disk space');
  while (!closing.aborted && !(await hasRoom()) && (await isQueued())) await new Wakeup().sleep(LOOK_MS, closing);
}
