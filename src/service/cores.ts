import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';

/** The cores that this process may use: those that it is pinned to, or fewer under a container's limit on CPU time. */
export function usableCores(): number {
  return Math.min(availableParallelism(), cgroupCores());
}

/** The tightest quota of the process's control group and those above it, rounded up. Infinity where there is none. */
export function cgroupCores(root = ''): number {
  const read = (path: string): string => readSystemFile(`${root}${path}`);
  const memberships = read('/proc/self/cgroup');
  const quotas = [
    ...groupsOf(/^0::(.*)$/m.exec(memberships)?.[1]).map((group) => read(`/sys/fs/cgroup${group}/cpu.max`).split(' ')),
    // Version 1 has a tree for each controller.
    ...groupsOf(/^\d+:(?:\w+,)*cpu(?:,\w+)*:(.*)$/m.exec(memberships)?.[1]).map((group) =>
      ['quota', 'period'].map((name) => read(`/sys/fs/cgroup/cpu${group}/cpu.cfs_${name}_us`)),
    ),
  ];
  // No limit is written as "max" or as -1.
  const cores = quotas.map(([quota, period]) => Number(quota) / Number(period)).filter((count) => count > 0);
  return Math.ceil(Math.min(...cores));
}

/** Such as "", "/a" and "/a/b". Inside a container the first is often the only one that is there. */
function groupsOf(path = ''): string[] {
  return path.split('/').map((_, last, parts) => parts.slice(0, last + 1).join('/'));
}

/** Empty where there is no such file, as on any system but Linux. */
export function readSystemFile(path: string): string {
  try {
    return readFileSync(path, 'utf8').trim();
  } catch {
    return '';
  }
}
