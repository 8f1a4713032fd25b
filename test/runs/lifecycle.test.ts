import { expect, test } from 'vitest';
import { makeGenerator } from '../../src/grid/network.js';
import { cancelRun } from '../../src/runs/cancel.js';
import { followStatuses } from '../../src/runs/follow-status.js';
import { deleteRun, pruneRun } from '../../src/runs/remove.js';
import { rerun, startRun } from '../../src/runs/start.js';
import { loadDispatch } from '../../src/store/runs/dispatch.js';
import { CHAIN, contextFor, reached, saveChain, workerFor } from '../support/runs.js';

const faults = (...pairs: [string, string][]) => ({
  faults: pairs.map(([path, message]) => ({ field: path ? path.split('.') : [], message })),
});

test('a run goes through the queue, and stores every solution and its best', async () => {
  const context = await contextFor();
  const [base] = await saveChain(context);
  const stop = new AbortController();
  const statuses = await followStatuses(context, {}, stop.signal);
  workerFor(context);
  const { id } = await startRun(context, { scenarioIds: [base], settings: { simulator: 'dc' }, startedBy: 'desk' });

  const run = await reached(context, id);
  expect(run).toMatchObject({ status: 'COMPLETED', stopReason: 'FINISHED', bestCost: 20, startedBy: 'desk' });
  const solutions = await context.database.prisma.solution.findMany({ orderBy: { sequence: 'asc' } });
  expect(solutions.map(({ sequence }) => sequence)).toEqual(Array.from({ length: run.evaluations }, (_, k) => k + 1));
  expect(solutions[0]).toMatchObject({ plan: '', parent: null, cost: 0, overloadMva: expect.closeTo(120), failure: 0 });
  expect(solutions[run.bestSequence! - 1]).toMatchObject({ plan: '!!', feasible: true, improvement: true });
  for (const status of ['QUEUED', 'RUNNING', 'COMPLETED'])
    expect((await statuses.next()).value).toMatchObject({ status });
  stop.abort();
  expect((await statuses.next()).done).toBe(true);
});

test('EXACT stores its bound and its dispatch', async () => {
  const context = await contextFor();
  // With 120 MW from bus 2, corridor a carries exactly its rating, and nothing need be built.
  const local = makeGenerator({ key: 'L', bus: 1, pgMw: 0, pminMw: 0, pmaxMw: 120 });
  const [base] = await saveChain(context, { ...CHAIN, generators: [...CHAIN.generators, local] });
  workerFor(context);
  const fixed = await startRun(context, { scenarioIds: [base], settings: { strategy: 'EXACT' } });
  const free = await rerun(context, { runId: fixed.id, settings: { redispatch: true } });

  expect(await reached(context, fixed.id)).toMatchObject({ stopReason: 'OPTIMAL', bestCost: 20, dcLowerBound: 20 });
  expect(await loadDispatch(context.database, fixed.id)).toBeNull();
  expect(await reached(context, free.id)).toMatchObject({ stopReason: 'OPTIMAL', bestCost: 0, dcLowerBound: 0 });
  expect(await loadDispatch(context.database, free.id)).toEqual([[expect.closeTo(100), expect.closeTo(120)]]);
});

test('every fault of a request is reported with its field, and nothing is stored', async () => {
  const context = await contextFor();
  const [[base], [other]] = [await saveChain(context), await saveChain(context)];
  await expect(startRun(context, { scenarioIds: [base, 2 ** 40, other, base] })).rejects.toMatchObject(
    faults(
      ['scenarioIds.1', 'There is no scenario 1099511627776.'],
      ['scenarioIds.2', `Scenario ${other} is of another network than the first.`],
      ['scenarioIds.3', `Scenario ${base} is given twice.`],
    ),
  );
  const request = {
    scenarioIds: [base],
    name: 'a\0',
    settings: { simulator: 'constructor', hops: -1 },
    startFrom: { circuits: [{ key: 'z', added: 1 }] },
  };
  await expect(startRun(context, request)).rejects.toMatchObject(
    faults(
      ['settings.simulator', 'There is no simulator "constructor". Choose one of ac, dc.'],
      ['settings.hops', 'hops must be a whole number from 0 to 100, not -1.'],
      ['name', 'name takes text of 1 to 500 characters, without U+0000.'],
      ['startFrom.circuits.0.key', 'The network has no corridor "z".'],
    ),
  );
  expect(await context.database.prisma.run.count()).toBe(0);
});

test('an idempotency key gives one run, and the queue keeps its limit, even among simultaneous requests', async () => {
  const context = await contextFor({ maxQueuedRuns: 3 });
  const scenarioIds = await saveChain(context);
  const six = (idempotencyKey?: string) =>
    Array.from({ length: 6 }, () => startRun(context, { scenarioIds, idempotencyKey }));

  expect(new Set((await Promise.all(six('once'))).map(({ id }) => id)).size).toBe(1);
  const refused = (await Promise.allSettled(six())).filter((result) => result.status === 'rejected');
  expect(refused).toHaveLength(4);
  expect(refused[0].reason.message).toBe('The queue may hold 3 runs. It has 3, so there is no room for 1 more.');
});

test('a rerun keeps what is left out, resets a null, and drops what the change contradicts', async () => {
  const context = await contextFor();
  const past = await startRun(context, {
    scenarioIds: await saveChain(context),
    name: 'first',
    labels: ['x'],
    settings: { seed: 7, maxSeconds: 9, security: 'N_MINUS_1', outages: ['a'] },
    startFrom: { circuits: [{ key: 'b', added: 2 }] },
  });
  const again = (settings = {}) => rerun(context, { runId: past.id, settings });
  expect(await again()).toMatchObject({ name: 'first', labels: ['x'], seed: 7, outages: ['a'], startPlan: '""' });
  expect(await again({ maxSeconds: null, hops: 3 })).toMatchObject({ seed: 7, maxSeconds: null, hops: 3 });
  expect(await again({ strategy: 'EXACT', security: 'NONE' })).toMatchObject({ simulator: 'dc', outages: [] });
});

test('only an ended run can be pruned or deleted', async () => {
  const context = await contextFor();
  const { prisma } = context.database;
  const scenarioIds = await saveChain(context);
  const waiting = await startRun(context, { scenarioIds });
  for (const remove of [pruneRun, deleteRun]) {
    await expect(remove(context, waiting.id)).rejects.toThrow(`Run ${waiting.id} has not ended. Cancel it first.`);
  }
  expect(await cancelRun(context, waiting.id)).toMatchObject({ status: 'CANCELLED', evaluations: 0, attempt: 0 });

  workerFor(context);
  const startFrom = { circuits: [{ key: 'b', added: 3 }] };
  const run = await reached(context, (await startRun(context, { scenarioIds, startFrom })).id);
  const improvements = await prisma.solution.findMany({ where: { improvement: true } });
  expect(await cancelRun(context, run.id)).toEqual(run);
  const pruned = await pruneRun(context, run.id);
  expect(await prisma.solution.findMany()).toEqual(improvements);
  expect(pruned).toMatchObject({
    evaluations: run.evaluations,
    bestSequence: run.bestSequence,
    prunedAt: expect.any(Date),
  });
  expect(pruned.storageBytes).toBeLessThan(run.storageBytes);

  await deleteRun(context, run.id);
  expect(await prisma.solution.count()).toBe(0);
  await expect(deleteRun(context, run.id)).rejects.toMatchObject(faults(['id', `There is no run ${run.id}.`]));
});
