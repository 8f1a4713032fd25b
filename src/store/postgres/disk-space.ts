import { statfs } from 'node:fs/promises';
import { errorCode } from './errors.js';

/** Where the embedded PostgreSQL lives. */
export interface Disk {
  folder: string;
  /** What runs and imports leave free. */
  reserveMegabytes: number;
}

/** Another server's disk cannot be seen, and is null. */
type OnDisk = { disk: Disk | null };

/** Room for a few segments of the write-ahead log. PostgreSQL halts when it cannot write one. */
export const LEAST_MEGABYTES = 64;
const DISK_FULL = '53100';

export function isDiskFull(error: unknown): boolean {
  return errorCode(error) === DISK_FULL;
}

export function reserveOf({ disk }: OnDisk): number {
  return Math.max(disk?.reserveMegabytes ?? 0, LEAST_MEGABYTES);
}

/** Throws as a full disk would, while there is still room to go on with other work. */
export async function requireDiskSpace(database: OnDisk, megabytes: number): Promise<void> {
  if (await hasDiskSpace(database, megabytes)) return;
  const message = `The database's disk is too full: this needs ${Math.ceil(megabytes)} MB free, with the reserve. Delete runs, or free other space.`;
  throw Object.assign(new Error(message), { code: DISK_FULL });
}

/** Throws unless this much data leaves the reserve free. It is written twice, first to the write-ahead log. */
export function requireRoomFor(database: OnDisk, bytes: number): Promise<void> {
  return requireDiskSpace(database, reserveOf(database) + (2 * bytes) / 2 ** 20);
}

/** True too where it is not known. */
export async function hasDiskSpace({ disk }: OnDisk, megabytes: number): Promise<boolean> {
  if (disk === null) return true;
  const { bavail, bsize, blocks } = await statfs(disk.folder);
  // Some file systems report no size at all.
  return blocks === 0 || bavail * bsize >= megabytes * 2 ** 20;
}
