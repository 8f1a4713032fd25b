import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import type { Solution } from '../../../src/grid/solution.js';
import { startRun } from '../../../src/runs/start.js';
import { CopyEncoder } from '../../../src/store/copy/copy-encoder.js';
import { retryWhileDisconnected, transaction } from '../../../src/store/postgres/connections.js';
import { isTransient } from '../../../src/store/postgres/errors.js';
import { claimRun, evictWriters, type Lease, requeueRun } from '../../../src/store/queue/leases.js';
import { LeaseLost, storeBatch } from '../../../src/store/solutions/batches.js';
import { encodeSolution, failureOf, ROW_BYTES } from '../../../src/store/solutions/solution-rows.js';
import { until } from '../../support/processes.js';
import { contextFor, saveChain } from '../../support/runs.js';

const SOLVED: Solution = {
  ...{ sequence: 1, parent: 1, restart: 2, depth: 3, partial: false, improvement: false, plan: Uint8Array.of(0, 2) },
  ...{ converged: true, failure: null, cost: 0.1 + 0.2, overloadMva: 1 / 3, unservedMw: 545.3 },
  ...{ voltageDepressionPu: 0.25, voltageExcessPu: 0.5, operatingCost: 1e6 / 3 },
};

async function claimedRun() {
  const context = await contextFor();
  const { writePool: pool, prisma } = context.database;
  const { id } = await startRun(context, { scenarioIds: await saveChain(context) });
  const claim = (await claimRun(pool, id, 'test'))!;
  const store = (after: number, changes: Partial<Solution>[], lease: Lease = claim) => {
    const encoder = new CopyEncoder();
    changes.forEach((change, k) => encodeSolution(encoder, id, { ...SOLVED, sequence: after + k + 1, ...change }, 1.5));
    const batch = { after, rows: encoder.take(), elapsedSeconds: 2 };
    return transaction(pool, (client) => storeBatch(client, lease, batch));
  };
  return { pool, prisma, claim, store };
}

test("a batch stores each field, and the run's count and best", async () => {
  const { prisma, store } = await claimedRun();
  await store(0, [{ improvement: true }]);
  expect(await prisma.run.findFirst()).toMatchObject({ storageBytes: ROW_BYTES + 2 + 17 });
  await store(1, [{ converged: false, failure: 'SINGULAR', overloadMva: NaN }]);

  const [solved, failed] = await prisma.solution.findMany({ orderBy: { sequence: 'asc' } });
  expect(solved).toEqual({
    ...SOLVED,
    runId: 1,
    plan: '""',
    operatingCost: '333333.3333333333',
    failure: 0,
    feasible: false,
    improvement: true,
    elapsedSeconds: 1.5,
  });
  expect([failed.overloadMva, failed.unservedMw, failureOf(failed.failure)]).toEqual([null, null, 'SINGULAR']);
  expect(await prisma.run.findFirst()).toMatchObject({
    ...{
      evaluations: 2,
      bestSequence: 1,
      bestCost: 0.1 + 0.2,
      bestOperatingCost: 1e6 / 3,
      bestTotalCost: 0.1 + 0.2 + 1e6 / 3,
    },
    ...{ bestUnservedMw: 545.3, bestVoltageViolationPu: 0.75 },
  });
});

test('a batch that is sent again is stored once, and an old lease stores nothing', async () => {
  const { pool, prisma, claim, store } = await claimedRun();
  expect(await Promise.all([store(0, [{}, {}]), store(0, [{}, {}])])).toEqual([2, 2]);
  await requeueRun(pool, claim);
  await expect(store(2, [{}])).rejects.toBeInstanceOf(LeaseLost);
  const later = (await claimRun(pool, claim.runId, 'test'))!;
  await expect(store(2, [{}])).rejects.toBeInstanceOf(LeaseLost);
  expect([await store(2, [{}], later), await prisma.solution.count()]).toEqual([3, 3]);
});

test('a connection that is cut before its COPY begins is a passing fault', async () => {
  const { pool, claim, store } = await claimedRun();
  await transaction(pool, async (blocker) => {
    await blocker.query('LOCK solutions');
    const failure = store(0, [{}]).catch((error) => error);
    await until(
      async () =>
        (await pool.query("SELECT FROM pg_locks WHERE relation = 'solutions'::regclass AND NOT granted")).rowCount,
    );
    await evictWriters(pool, [claim.runId]);
    expect(await failure).toSatisfy(isTransient);
  });
});

test('batches survive having their connection cut at any moment', async () => {
  const { pool, prisma, claim, store } = await claimedRun();
  const many = Array.from({ length: 5000 }, () => ({}));
  for (let round = 0; round < 12; round++) {
    const cutting = sleep(round ** 2 / 2).then(() => evictWriters(pool, [claim.runId]));
    await retryWhileDisconnected(() => store(round * many.length, many));
    await cutting.catch(() => {});
  }
  expect(await retryWhileDisconnected(() => prisma.solution.count())).toBe(12 * many.length);
});
