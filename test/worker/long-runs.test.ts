import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { cancelRun } from '../../src/runs/cancel.js';
import { followRun } from '../../src/runs/follow.js';
import { requireRun } from '../../src/runs/lookup.js';
import { startRun } from '../../src/runs/start.js';
import { executeRun } from '../../src/worker/execute.js';
import { until } from '../support/processes.js';
import {
  contextFor,
  processFor,
  reached,
  saveChain,
  simulatorThat,
  temporaryFolder,
  workerFor,
} from '../support/runs.js';
import { saveG1, storedHistory, undisturbedHistory } from '../support/undisturbed.js';

const checkpointWork = 20_000;
const settings = { simulator: 'dc', maxEvaluations: 3000, seed: 3 };

/** A run whose worker has stored all that it evaluated before its simulator stalled, at solve `stallAt`. */
async function stalledRun(stallAt: number, config = {}) {
  const folder = temporaryFolder();
  const [solves, stalled] = [join(folder, 'solves'), join(folder, 'stalled')];
  const own = simulatorThat(`
    const fs = await import('node:fs');
    if (fs.existsSync('${stalled}')) fs.appendFileSync('${solves}', '.');
    else if (calls === ${stallAt}) await new Promise(() => fs.writeFileSync('${stalled}', ''))`);
  const context = await contextFor({ simulators: { own }, checkpointWork, leaseSeconds: 1, ...config });
  const scenarioIds = await saveG1(context.database);
  const { id } = await startRun(context, { scenarioIds, settings: { ...settings, simulator: 'own' } });
  const checkpoint = () => context.database.prisma.checkpoint.findUnique({ where: { runId: id } });
  const stored = () =>
    until(async () => existsSync(stalled) && ((await checkpoint())?.evaluations ?? 0) > 0.8 * stallAt);
  return { context, id, own, checkpoint, stored, solvesSince: () => readFileSync(solves, 'utf8').length };
}

async function handedBack(config = {}) {
  const run = await stalledRun(2000, config);
  const worker = workerFor(run.context);
  await run.stored();
  await worker.stop();
  return { ...run, before: await requireRun(run.context, run.id) };
}

test('after kill -9, a run goes on from its last checkpoint, and ends as if undisturbed', async () => {
  const { context, id, own, checkpoint, stored, solvesSince } = await stalledRun(2500);
  const env = { DATABASE_URL: context.database.url, GRIDWRIGHT_CHECKPOINT_WORK: String(checkpointWork) };
  const first = processFor(['worker', '--simulator-module', `own=${own}`], env);
  await stored();
  await first.kill();
  workerFor(context);
  expect(await reached(context, id)).toMatchObject({ status: 'COMPLETED', resumedFromBest: null, attempt: 2 });
  expect(await storedHistory(context.database, id)).toEqual(await undisturbedHistory(settings, checkpointWork));
  expect(solvesSince()).toBeLessThan(1200);
  expect(await checkpoint()).toBeNull();
});

test('with nothing after its checkpoint, a run whose time is spent just ends', async () => {
  const { context, id, checkpoint } = await handedBack();
  const { evaluations } = (await checkpoint())!;
  await context.database.pool.query(`
    DELETE FROM solutions WHERE sequence > ${evaluations};
    UPDATE solutions SET elapsed_seconds = 9;
    UPDATE runs SET evaluations = ${evaluations}, max_seconds = 9,
      best_sequence = (SELECT max(sequence) FROM solutions WHERE improvement)`);
  expect(await executeRun(context, id)).toMatchObject({
    stopReason: 'MAX_SECONDS',
    evaluations,
    resumedFromBest: null,
  });
});

test.each([
  ['a damaged checkpoint', 'UPDATE checkpoints SET state = substr(state, 1, 99)', /^The replay/],
  [
    "another engine's checkpoint",
    "UPDATE runs SET engine_version = 'other'",
    /cannot replay the search of engine other/,
  ],
])('with %s, a run goes on from its best plan', async (_, change, sentence) => {
  const { context, id, before } = await handedBack();
  await context.database.pool.query(change);
  const run = await executeRun(context, id);
  expect(run).toMatchObject({ stopReason: 'MAX_EVALUATIONS', evaluations: 3000 });
  expect(run.resumedFromBest).toMatch(sentence);
  expect(run.bestCost).toBeLessThanOrEqual(before.bestCost!);
});

test('a run stops by name before its sequence overflows, with every solution stored', async () => {
  const context = await contextFor();
  const { pool } = context.database;
  const scenarioIds = await saveG1(context.database);
  const { id } = await startRun(context, { scenarioIds, settings: { simulator: 'dc', maxEvaluations: 1 } });
  await executeRun(context, id);
  const near = 2_140_000_000 - 100;
  await pool.query(`
    UPDATE solutions SET sequence = ${near};
    UPDATE runs SET status = 'QUEUED', finished_at = NULL, engine_version = 'other', max_evaluations = NULL,
      max_seconds = 600, evaluations = ${near}, best_sequence = ${near}`);
  const run = await executeRun(context, id);
  expect(run).toMatchObject({ status: 'COMPLETED', stopReason: 'MAX_SEQUENCE', evaluations: near + 100 });
  expect(await context.database.prisma.solution.count()).toBe(101);
  expect((await pool.query('SELECT stop_reason FROM reporting.runs')).rows).toEqual([{ stop_reason: 'MAX_SEQUENCE' }]);
});

test("a run stops by name under the operator's cap on its size", async () => {
  const context = await contextFor({ maxRunStorageMegabytes: 1 });
  const scenarioIds = await saveG1(context.database);
  const { id } = await startRun(context, { scenarioIds, settings: { simulator: 'dc', maxSeconds: 600 } });
  const run = await executeRun(context, id);
  expect(run).toMatchObject({ status: 'COMPLETED', stopReason: 'MAX_STORAGE', bestFeasible: true });
  expect(run.storageBytes).toBeGreaterThan(0.95 * 2 ** 20);
  expect(run.storageBytes).toBeLessThanOrEqual(2 ** 20);
  expect(await context.database.prisma.solution.count()).toBe(run.evaluations);
});

test('below the reserve a run stops by name, the next waits, and an import is refused', async () => {
  const context = await contextFor();
  const disk = (context.database.disk = { folder: temporaryFolder(), reserveMegabytes: 0 });
  const scenarioIds = await saveG1(context.database);
  const first = await startRun(context, { scenarioIds, settings: { maxSeconds: 600 } });
  const next = await startRun(context, { scenarioIds, settings: { maxEvaluations: 10 } });
  const warn = vi.spyOn(context.logger, 'warn');
  workerFor(context);
  await reached(context, first.id, 1);
  disk.reserveMegabytes = 2 ** 31;
  expect(await reached(context, first.id)).toMatchObject({ status: 'COMPLETED', stopReason: 'LOW_DISK_SPACE' });
  await expect.poll(() => warn.mock.calls).toContainEqual([{ runId: next.id }, 'run waits for disk space']);
  expect(await context.database.prisma.run.findUnique({ where: { id: next.id } })).toMatchObject({ status: 'QUEUED' });
  await expect(saveChain(context)).rejects.toThrow("The database's disk is too full");
  disk.reserveMegabytes = 0;
  expect(await reached(context, next.id)).toMatchObject({ status: 'COMPLETED', stopReason: 'MAX_EVALUATIONS' });
});

test.each([
  ['searches', 'await new Promise((resolve) => setTimeout(resolve, 5))'],
  ['hangs', 'while (calls > 20);'],
])("a run that still %s at the operator's time limit ends there, with its best plan", async (_, code) => {
  const context = await contextFor({ maxRunSeconds: 1, simulators: { own: simulatorThat(code) } });
  const scenarioIds = await saveG1(context.database);
  const { id } = await startRun(context, { scenarioIds, settings: { simulator: 'own', maxSeconds: 600 } });
  expect(await executeRun(context, id)).toMatchObject({
    status: 'COMPLETED',
    stopReason: 'MAX_SECONDS',
    bestSequence: expect.any(Number),
  });
});

/** Its first sweep, of the intact network and two outages, is held in the last case until `open` is called. */
async function heldInSweep(config = {}) {
  const gate = join(temporaryFolder(), 'open');
  const own = simulatorThat(`
    const [fs, { setTimeout }] = [await import('node:fs'), await import('node:timers/promises')];
    if (calls <= 2) await setTimeout(250);
    while (!fs.existsSync('${gate}') && calls > 2) await setTimeout(20)`);
  const context = await contextFor({ simulators: { own }, ...config });
  const scenarioIds = (await saveChain(context)).slice(0, 1);
  const start = (more = {}) =>
    startRun(context, { scenarioIds, settings: { simulator: 'own', security: 'N_MINUS_1' }, ...more });
  return { context, start, scenarioIds, open: () => writeFileSync(gate, '') };
}

test('a long sweep is shown to those who ask, and cancelling it leaves a run with no plan', async () => {
  const { context, start } = await heldInSweep();
  const { id } = await start();
  const plain = (async () => {
    const heard: string[] = [];
    for await (const { status } of await followRun(context, id)) heard.push(status);
    return heard;
  })();
  workerFor(context);
  for await (const { run } of await followRun(context, id, null, undefined, { sweeps: true })) {
    if (run.sweepSolved !== 2) continue;
    expect(run).toMatchObject({ sweepTotal: 3, evaluations: 0, status: 'RUNNING' });
    break;
  }
  expect(await cancelRun(context, id)).toMatchObject({ status: 'CANCELLED', bestSequence: null, sweepSolved: null });
  expect((await plain).filter((status) => status !== 'QUEUED')).toEqual(['RUNNING', 'CANCELLED']);
});

test('runs on one machine divide its threads, in one process or two, as they start and end', async () => {
  const { context, start, open } = await heldInSweep({ threads: 1000, maxRunMegabytes: 2 ** 20, workers: 1 });
  const shares = async () =>
    String((await context.database.prisma.run.findMany({ orderBy: { id: 'asc' } })).map((run) => run.threadShare));
  workerFor(context);
  await start();
  await until(async () => (await shares()) === '1000');
  const env = { DATABASE_URL: context.database.url, GRIDWRIGHT_MAX_RUN_MEGABYTES: String(2 ** 20) };
  processFor(
    ['worker', '--threads', '1000', '--workers', '2', '--simulator-module', `own=${context.config.simulators.own}`],
    env,
  );
  const second = await start();
  await until(async () => (await shares()) === '500,500');
  await start({ threads: 2 });
  await until(async () => (await shares()).startsWith('499,499,'));
  await cancelRun(context, second.id);
  await until(async () => (await shares()).startsWith('998,,'));
  open();
  await expect(start({ threads: 0 })).rejects.toThrow('threads must be a whole number from 1 to 1024, not 0.');
});
