import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cgroupCores } from '../../src/service/cores.js';
import { threadsFor } from '../../src/service/threads.js';
import { expectedStorageBytes } from '../../src/store/solutions/run-size.js';
import { shareOf } from '../../src/worker/core-sharing.js';
import { temporaryFolder } from '../support/runs.js';

const runsWanting = (wanted: number[], host = 'm/a') =>
  wanted.map((threadsWanted, runId) => ({ runId, host, threadsWanted }));
const hostOf = (cores: number, machineCores = cores) => ({ machine: 'm/', name: 'm/a', cores, machineCores });

test('the shares of a host use all its cores that are wanted, and no more unless each has just one', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 16 }),
      fc.array(fc.integer({ min: 1, max: 16 }), { minLength: 1 }),
      (cores, asked) => {
        const runs = runsWanting(asked.map((count) => Math.min(count, cores)));
        const shares = runs.map((run) => shareOf(run, runs, hostOf(cores)));
        const sum = (counts: number[]) => counts.reduce((a, b) => a + b);
        expect(sum(shares)).toBe(Math.max(Math.min(cores, sum(runs.map((run) => run.threadsWanted))), runs.length));
        for (const [k, { threadsWanted }] of runs.entries()) {
          expect(shares[k]).toBeLessThanOrEqual(threadsWanted);
          if (shares[k] < threadsWanted) expect(shares[k]).toBeGreaterThanOrEqual(Math.max(...shares) - 1);
        }
      },
    ),
    { seed: 14 },
  );
});

test("containers share their machine's cores, each within its own limit", () => {
  const [own, other] = [...runsWanting([4]), { runId: 1, host: 'm/b', threadsWanted: 4 }];
  expect(shareOf(own, [other], hostOf(4, 64))).toBe(4);
  expect(shareOf(own, [other], hostOf(4, 4))).toBe(2);
});

test.each([
  [{}, Infinity],
  [{ 'proc/self/cgroup': '0::/\n', 'sys/fs/cgroup/cpu.max': 'max 100000\n' }, Infinity],
  [{ 'proc/self/cgroup': '0::/\n', 'sys/fs/cgroup/cpu.max': '150000 100000\n' }, 2],
  [
    {
      'proc/self/cgroup': '0::/a/b\n',
      'sys/fs/cgroup/a/cpu.max': '300000 100000',
      'sys/fs/cgroup/a/b/cpu.max': 'max 100000',
    },
    3,
  ],
  [
    {
      'proc/self/cgroup': '4:cpu,cpuacct:/docker/x\n',
      'sys/fs/cgroup/cpu/cpu.cfs_quota_us': '50000',
      'sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000',
    },
    1,
  ],
  [
    {
      'proc/self/cgroup': '4:cpu:/\n',
      'sys/fs/cgroup/cpu/cpu.cfs_quota_us': '-1',
      'sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000',
    },
    Infinity,
  ],
])('the control groups %j allow %d cores', (files, cores) => {
  const root = temporaryFolder();
  for (const [path, text] of Object.entries<string>(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  expect(cgroupCores(root)).toBe(cores);
});

test("a run's threads fit in half its memory", () => {
  const problem: any = { network: { buses: { length: 10_000 } }, scenarios: [1, 2] };
  // Each beyond the first takes 40 + 100 MB.
  expect(threadsFor(problem, { threads: 64, maxRunMegabytes: 1400 })).toBe(6);
  expect(threadsFor(problem, { threads: 3, maxRunMegabytes: 1400 })).toBe(3);
});

test('the expected size is that at the first limit', () => {
  const run = {
    status: 'RUNNING',
    storageBytes: 2e6,
    evaluations: 1e4,
    elapsedSeconds: 10,
    maxEvaluations: null,
    maxSeconds: null,
  };
  const expected = (changes, cap = null) => expectedStorageBytes({ ...run, ...changes }, cap);
  expect(expected({})).toBeNull();
  expect(expected({ maxSeconds: 100 })).toBe(2e7);
  expect(expected({ maxSeconds: 100, maxEvaluations: 5e4 })).toBe(1e7);
  expect(expected({ maxSeconds: 100 }, 4)).toBe(4 * 2 ** 20);
  expect(expected({ maxSeconds: 100, status: 'CANCELLED' })).toBe(2e6);
  expect(
    expected({ maxSeconds: 100, status: 'QUEUED', storageBytes: 0, evaluations: 0, elapsedSeconds: 0 }),
  ).toBeNull();
});
