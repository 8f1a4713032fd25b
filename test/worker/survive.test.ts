import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cancelRun } from '../../src/runs/cancel.js';
import { followRun } from '../../src/runs/follow.js';
import { startRun } from '../../src/runs/start.js';
import type { Context } from '../../src/service/context.js';
import { connect } from '../../src/store/postgres/connections.js';
import { type Environment, postgresPid, until } from '../support/processes.js';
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

const settings = { maxEvaluations: 20_000, seed: 3 };
const undisturbed = await undisturbedHistory(settings);

const workerOn = ({ database }: Context, env: Environment = {}) =>
  processFor(['worker', '--workers', '1'], { DATABASE_URL: database.url, GRIDWRIGHT_LEASE_SECONDS: '1', ...env });

/** A run that has stored some solutions, and whose worker now waits in the middle of storing more. */
async function heldRun(context: Context) {
  const { id } = await startRun(context, { scenarioIds: await saveG1(context.database), settings });
  const gate = await connect(context.database.url);
  onTestFinished(() => gate.end());
  await gate.query(`
    SELECT pg_advisory_lock(1);
    CREATE FUNCTION wait_at_gate() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN
      IF EXISTS (SELECT FROM runs WHERE evaluations > 0) THEN PERFORM pg_advisory_xact_lock_shared(1); END IF;
      RETURN NULL;
    END';
    CREATE TRIGGER gate BEFORE INSERT ON solutions EXECUTE FUNCTION wait_at_gate()`);
  const waiting = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'";
  return {
    id,
    held: () => until(async () => (await gate.query(waiting)).rowCount),
    open: () => gate.query('SELECT pg_advisory_unlock(1)'),
  };
}

async function expectUndisturbed(context: Context, id: number) {
  const run = await reached(context, id);
  expect(run).toMatchObject({
    status: 'COMPLETED',
    evaluations: 20_000,
    bestSequence: undisturbed.improvements.at(-1),
  });
  expect(await storedHistory(context.database, id)).toEqual(undisturbed);
  return run;
}

test('after kill -9 of its worker, a run ends as if undisturbed, and a stalled follower misses nothing', async () => {
  const context = await contextFor();
  const { id, held, open } = await heldRun(context);
  const stalled = await followRun(context, id);
  await stalled.next();
  const first = workerOn(context);
  await held();
  await first.kill();
  await open();
  workerOn(context);
  expect((await expectUndisturbed(context, id)).attempt).toBeGreaterThan(1);

  const heard = [];
  for await (const { improvements } of stalled) heard.push(...improvements.map(({ sequence }) => sequence));
  expect(heard).toEqual(undisturbed.improvements);
  const resumed = await followRun(context, id, String(heard.at(-3)));
  expect((await resumed.next()).value).toMatchObject({
    improvements: heard.slice(-2).map((sequence) => ({ sequence })),
  });
});

test('a worker that freezes in the middle of a COPY is replaced, and writes nothing when it wakes', async () => {
  const context = await contextFor();
  const { id, held, open } = await heldRun(context);
  const frozen = workerOn(context);
  await held();
  frozen.child.kill('SIGSTOP');
  await open();
  await workerOn(context).printed(/run started/);
  frozen.child.kill('SIGCONT');
  await frozen.printed(/run lost/);
  await expectUndisturbed(context, id);
});

test('SIGTERM hands a run back, with nothing held against it', async () => {
  const context = await contextFor();
  const { id, held, open } = await heldRun(context);
  const worker = workerOn(context, { GRIDWRIGHT_LEASE_SECONDS: '600' });
  await held();
  const ended = worker.kill('SIGTERM');
  await worker.printed(/stopping/);
  await open();
  expect(await ended).toBe(0);
  const run = await context.database.prisma.run.findUnique({ where: { id } });
  // On a fast machine the search may have finished while the database was held.
  expect(run).toMatchObject({ status: expect.stringMatching(/QUEUED|COMPLETED/), crashScore: 0, crashes: 0 });
  workerOn(context, { GRIDWRIGHT_LEASE_SECONDS: '600' });
  await expectUndisturbed(context, id);
});

test('a run and its follower carry on after kill -9 of the whole server, and then of PostgreSQL', async () => {
  const dataDir = temporaryFolder();
  const serve = () => processFor(['serve', '--port', '0', '--data-dir', dataDir], { GRIDWRIGHT_LEASE_SECONDS: '1' });
  const first = serve();
  await first.url();
  const context = await contextFor({ databaseUrl: readFileSync(join(dataDir, 'database-url'), 'utf8').trim() });
  const { id } = await startRun(context, { scenarioIds: await saveG1(context.database), settings });

  const heard = [];
  const disturbances = [
    async () => {
      process.kill(postgresPid(dataDir)!, 'SIGKILL');
      await first.kill();
      await serve().url();
    },
    async () => process.kill(postgresPid(dataDir)!, 'SIGKILL'),
  ];
  let before = 0;
  for await (const { improvements, evaluations } of await followRun(context, id)) {
    heard.push(...improvements.map(({ sequence }) => sequence));
    if (evaluations > before) await disturbances.shift()?.();
    before = evaluations;
  }
  expect(disturbances).toEqual([]);
  expect(heard).toEqual(undisturbed.improvements);
  expect((await expectUndisturbed(context, id)).attempt).toBeGreaterThan(1);
});

test('a run that kills every worker that takes it ends as FAILED', async () => {
  const simulators = { lethal: simulatorThat("process.kill(process.pid, 'SIGKILL'); await new Promise(() => {})") };
  const context = await contextFor({ simulators, leaseSeconds: 1, workers: 0 });
  const { id } = await startRun(context, { scenarioIds: await saveChain(context), settings: { simulator: 'lethal' } });
  workerFor(context);
  let run;
  void reached(context, id).then((ended) => (run = ended));
  let deaths = 0;
  while (!run) {
    const worker = workerOn(context, { GRIDWRIGHT_SIMULATORS: `lethal=${simulators.lethal}` });
    await until(() => run || !worker.running);
    if (!worker.running) deaths++;
  }
  expect(run).toMatchObject({ status: 'FAILED', error: expect.stringContaining('crashed its worker process') });
  expect(deaths).toBeLessThanOrEqual(4);
});

test('cancel from another process ends a run whose worker is frozen, and keeps its best', async () => {
  const context = await contextFor();
  const { id, held, open } = await heldRun(context);
  const worker = workerOn(context, { GRIDWRIGHT_LEASE_SECONDS: '600' });
  await held();
  worker.child.kill('SIGSTOP');
  await open();
  const cancelled = await cancelRun(context, id);
  expect(cancelled).toMatchObject({ status: 'CANCELLED', stopReason: 'CANCELLED', bestSequence: expect.any(Number) });

  worker.child.kill('SIGCONT');
  await worker.printed(/run lost/);
  expect(await reached(context, id)).toEqual(cancelled);
  expect(await context.database.prisma.solution.count()).toBe(cancelled.evaluations);
});
