import { expect, test } from 'vitest';
import { cancelRun, cancelStudy } from '../../src/runs/cancel.js';
import { followStudy } from '../../src/runs/follow-status.js';
import { deleteRun } from '../../src/runs/remove.js';
import { startStudy } from '../../src/runs/study.js';
import { claimRun } from '../../src/store/queue/leases.js';
import { releaseRounds } from '../../src/store/queue/rounds.js';
import { executeRun } from '../../src/worker/execute.js';
import { contextFor, saveChain, workerFor } from '../support/runs.js';
import { saveG1 } from '../support/undisturbed.js';

async function studyOf(save, more) {
  const context = await contextFor({ workers: 2 });
  const request = {
    name: 'rounds',
    scenarioIds: await save(context),
    settings: { simulator: 'dc', maxEvaluations: 60 },
    ...more,
  };
  const { id } = await startStudy(context, request);
  const runs = () => context.database.prisma.run.findMany({ where: { studyId: id }, orderBy: { id: 'asc' } });
  const planOf = async (run) =>
    (await context.database.prisma.solution.findFirstOrThrow({ where: { runId: run.id, sequence: run.bestSequence } }))
      .plan;
  return { context, pool: context.database.pool, id, runs, planOf, request };
}

test('each round starts from the best plan of those before it, with new seeds', async () => {
  const { context, id, runs, planOf } = await studyOf(({ database }) => saveG1(database), {
    sweep: { seeds: [1, 2] },
    rounds: 3,
  });
  workerFor(context);
  for await (const news of await followStudy(context, id, new AbortController().signal)) expect(news).toBeDefined();
  const all = await runs();
  expect(all.map(({ round, seed, status }) => [round, seed, status])).toEqual(
    [1, 1, 2, 2, 3, 3].map((round, k) => [round, k + 1, 'COMPLETED']),
  );
  for (const run of all.slice(2)) {
    const earlier = all.filter(({ round }) => round < run.round);
    const [best] = earlier.toSorted((a, b) => a.bestOverloadMva! - b.bestOverloadMva! || a.bestCost! - b.bestCost!);
    expect(run.startPlan).toBe(await planOf(best));
    for (const { finishedAt } of earlier) expect(+run.startedAt!).toBeGreaterThanOrEqual(+finishedAt!);
  }
});

test('scenarios have rounds of their own, which outlast cancelled and deleted runs', async () => {
  const { context, pool, id, runs, planOf } = await studyOf(saveChain, { rounds: 4 });
  const [base1, low1, base2, low2, base3] = await runs();
  const ready = async () => {
    await Promise.all([releaseRounds(pool), releaseRounds(pool)]);
    return (await runs()).filter(({ status, waiting }) => status === 'QUEUED' && !waiting);
  };
  expect(await claimRun(pool, base2.id, 'any')).toBeNull();
  expect(await ready()).toMatchObject([{ id: base1.id }, { id: low1.id }]);

  await cancelRun(context, base2.id);
  const startPlan = await planOf(await executeRun(context, base1.id));
  expect(startPlan).toHaveLength(2);
  await cancelRun(context, low1.id);
  await deleteRun(context, low1.id);
  expect(await ready()).toMatchObject([
    { id: low2.id, startPlan: null },
    { id: base3.id, startPlan },
  ]);
  const jobs = await pool.query('SELECT key FROM graphile_worker.jobs');
  expect(jobs.rows).toEqual(expect.arrayContaining([{ key: `run:${low2.id}` }, { key: `run:${base3.id}` }]));

  await cancelStudy(context, id);
  expect(await ready()).toEqual([]);
  expect((await runs()).filter(({ status }) => status === 'CANCELLED')).toHaveLength(6);
});

test('rounds that make no sense, or do not fit in the queue, are refused', async () => {
  const { context, request } = await studyOf(saveChain, {});
  await expect(startStudy(context, { ...request, rounds: 0 })).rejects.toThrow(
    'rounds must be a whole number from 1 to 1000, not 0.',
  );
  const sweep = { seeds: [1, 2, 3, 4, 5, 6] };
  await expect(startStudy(context, { ...request, sweep, rounds: 1000 })).rejects.toThrow(
    'The rounds have more runs than the 10000',
  );
});
