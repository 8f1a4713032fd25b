import { expect, test } from 'vitest';
import { rerun, startRun } from '../../src/runs/start.js';
import { startStudy } from '../../src/runs/study.js';
import { contextFor, saveChain } from '../support/runs.js';

test('a key returns its run or study for the same input, and refuses any other', async () => {
  const context = await contextFor();
  const { prisma } = context.database;
  const scenarioIds = await saveChain(context);
  const request = { scenarioIds, name: 'first', idempotencyKey: 'k' };
  const refused = (what: string) => ({
    faults: [
      { field: ['idempotencyKey'], message: `This idempotencyKey started ${what}, with other input. Use a new key.` },
    ],
  });

  const { id } = await startRun(context, request);
  const again = await rerun(context, { runId: id, idempotencyKey: 'again' });
  await prisma.run.update({ where: { id }, data: { name: 'renamed' } });
  expect((await startRun(context, { ...request, labels: [], settings: { seed: 1, maxCost: null } })).id).toBe(id);
  expect((await rerun(context, { runId: id, idempotencyKey: 'again' })).id).toBe(again.id);
  const changes = [
    { name: 'b' },
    { scenarioIds: [scenarioIds[0]] },
    { settings: { seed: 2 } },
    { settings: { criteria: {} } },
  ];
  for (const change of changes) {
    await expect(startRun(context, { ...request, ...change })).rejects.toMatchObject(refused(`run ${id}`));
  }
  await expect(rerun(context, { runId: id, idempotencyKey: 'k' })).rejects.toMatchObject(refused(`run ${id}`));

  const study = await startStudy(context, { ...request, sweep: { seeds: [1] } });
  expect(await startStudy(context, { ...request, jointly: false, sweep: { seeds: [1] } })).toEqual(study);
  await expect(startStudy(context, { ...request, sweep: { seeds: [2] } })).rejects.toMatchObject(refused('study 1'));
  expect(await prisma.run.count()).toBe(4);
});
