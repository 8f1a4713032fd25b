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
export async function checkDiskSpace(database: Database): Promise<void> {
  if (await hasDiskSpace(database, RESERVE_MEGABYTES)) return;
  const message = `its disk is full, with less than ${RESERVE_MEGABYTES} MB of space left`;
  throw Object.assign(new Error(message), { code: DISK_FULL });
}

/** True too where it is not known, as for a database that is not embedded. */
export async function hasDiskSpace({ dataDir }: Database, megabytes: number): Promise<boolean> {
  if (dataDir === null) return true;
  const { bavail, bsize, blocks } = await statfs(dataDir);
  // Some file systems report no size at all.
  return blocks === 0 || bavail * bsize >= megabytes * 2 ** 20;
}
