import { type Stats, statSync } from 'node:fs';
import { dirname } from 'node:path';

export interface Account {
  uid: number;
  gid: number;
}

const NOBODY: Account = { uid: 65534, gid: 65534 };

/** PostgreSQL refuses to run as root. It then runs as the owner of its files, or as nobody. Null is our own account. */
export function accountFor(cluster: string): Account | null {
  if (process.getuid?.() !== 0) return null;
  const owner = statSync(cluster, { throwIfNoEntry: false });
  return owner && owner.uid !== 0 ? { uid: owner.uid, gid: owner.gid } : NOBODY;
}

/** Whether the account may enter or execute `path`, and every folder above it. */
export function canReach(account: Account | null, path: string): boolean {
  if (!account) return true;
  const bit = ({ uid, gid }: Stats): number => (uid === account.uid ? 0o100 : gid === account.gid ? 0o010 : 0o001);
  const stats = statSync(path);
  return (stats.mode & bit(stats)) !== 0 && (dirname(path) === path || canReach(account, dirname(path)));
}
