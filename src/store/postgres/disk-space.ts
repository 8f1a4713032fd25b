import { statfs } from 'node:fs/promises';
import type { Database } from './database.js';
import { errorCode } from './errors.js';

/** Room for a few segments of the write-ahead log. PostgreSQL halts when it cannot write one. */
const RESERVE_MEGABYTES = 64;
const DISK_FULL = '53100';

export function isDiskFull(error: unknown): boolean {
  return errorCode(error) === DISK_FULL;
}

/** Throws if the embedded database's disk is nearly full, while there is still room to record why a run failed. */
export async function checkDiskSpace({ dataDir }: Database): Promise<void> {
  if (dataDir === null) return;
  const { bavail, bsize, blocks } = await statfs(dataDir);
  // Some file systems report no size at all.
  if (blocks > 0 && bavail * bsize < RESERVE_MEGABYTES * 2 ** 20) {
    const message = `its disk is full, with less than ${RESERVE_MEGABYTES} MB of space left`;
    throw Object.assign(new Error(message), { code: DISK_FULL });
  }
}
