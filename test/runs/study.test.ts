import { expect, test } from 'vitest';
import { cancelStudy } from '../../src/runs/cancel.js';
import { followStudy } from '../../src/runs/follow-status.js';
import { deleteStudy } from '../../src/runs/remove.js';
import { startStudy } from '../../src/runs/study.js';
import { until } from '../support/processes.js';
import { contextFor, saveChain, simulatorThat, workerFor } from '../support/runs.js';

test('a study runs each combination for each scenario, oldest first, and can be followed and deleted', async () => {
  const context = await contextFor();
  const { prisma } = context.database;
  const [base, low] = await saveChain(context);
  const request = { name: 'sweep', scenarioIds: [base, low], sweep: { discrepancies: [1, 2, 2] }, idempotencyKey: 'k' };
  const study = await startStudy(context, request);
  expect(await startStudy(context, request)).toEqual(study);
  await expect(deleteStudy(context, study.id)).rejects.toThrow('has not ended');

  workerFor(context);
  for await (const message of await followStudy(context, study.id, new AbortController().signal)) {
    expect(message).toEqual(study);
  }
  const runs = await prisma.run.findMany({ include: { scenarios: true }, orderBy: { startedAt: 'asc' } });
  expect(runs.map((run) => [run.scenarios[0].scenarioId, run.discrepancies, run.strategy, run.status])).toEqual(
    [base, low].flatMap((id) => [1, 2].map((delta) => [id, delta, 'CLASSIC', 'COMPLETED'])),
  );

  await deleteStudy(context, study.id);
  expect([await prisma.study.count(), await prisma.run.count(), await prisma.solution.count()]).toEqual([0, 0, 0]);
});

test('a study is cancelled as one, running or queued', async () => {
  const simulators = { stuck: simulatorThat('await new Promise(() => {})') };
  const context = await contextFor({ simulators, workers: 2 });
  const { prisma } = context.database;
  const scenarioIds = await saveChain(context);
  const request = { name: 'seeds', scenarioIds, jointly: true, settings: { simulator: 'stuck' } };
  const study = await startStudy(context, { ...request, sweep: { seeds: [1, 2, 3, 4, 5] } });
  workerFor(context);
  await until(async () => (await prisma.run.count({ where: { status: 'RUNNING' } })) === 2);

  await cancelStudy(context, study.id);
  expect(await prisma.run.count({ where: { status: 'CANCELLED', strategy: 'REFINE' } })).toBe(5);
  expect(await prisma.runScenario.count()).toBe(10);
});

test.each([
  [{ seeds: [] }, ['sweep', 'seeds'], 'seeds is empty. Give values, or leave it out.'],
  [{ maxFailures: [1, 0] }, ['sweep', 'maxFailures'], 'maxFailures must be a whole number from 1 to 1000, not 0.'],
  [
    { seeds: [1, 2, 3], maxFailures: [1, 2] },
    ['sweep'],
    'The sweep has more runs than the 10 that the queue may hold.',
  ],
])('the sweep %j is refused whole', async (sweep, field, message) => {
  const context = await contextFor({ maxQueuedRuns: 10 });
  const starting = startStudy(context, { name: 'wrong', scenarioIds: await saveChain(context), sweep });
  await expect(starting).rejects.toMatchObject({ faults: [{ field, message }] });
  expect(await context.database.prisma.study.count()).toBe(0);
});

test('a strategy gets one run for all the values of a setting that it does not read', async () => {
  const context = await contextFor({ maxQueuedRuns: 8 });
  const scenarioIds = (await saveChain(context)).slice(0, 1);
  const sweep = { strategies: ['CLASSIC', 'REFINE', 'EXACT'], discrepancies: [1, 2], seeds: [7, 8] } as const;
  await startStudy(context, { name: 'all', scenarioIds, sweep });
  await startStudy(context, {
    name: 'one',
    scenarioIds,
    settings: { strategy: 'REFINE' },
    sweep: { maxFailures: [3, 4] },
  });
  const runs = await context.database.prisma.run.findMany({ orderBy: { id: 'asc' } });
  expect(runs.map(({ strategy, discrepancies, seed }) => `${strategy} ${discrepancies} ${seed}`)).toEqual([
    ...['CLASSIC 1 7', 'CLASSIC 1 8', 'CLASSIC 2 7', 'CLASSIC 2 8', 'REFINE 5 7', 'REFINE 5 8', 'EXACT 5 1'],
    'REFINE 5 1',
  ]);
});
