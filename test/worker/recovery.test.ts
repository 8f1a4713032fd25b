import { expect, test } from 'vitest';
import { followStatuses } from '../../src/runs/follow-status.js';
import { startRun } from '../../src/runs/start.js';
import { claimRun, MAX_CRASH_SCORE } from '../../src/store/queue/leases.js';
import { enqueueWebhook, repairQueue } from '../../src/store/queue/queue.js';
import { contextFor, reached, saveChain, simulatorThat, workerFor } from '../support/runs.js';

const DIE_HOLDING_JOBS =
  "UPDATE graphile_worker._private_jobs SET locked_by = id::text, locked_at = now() - interval '1 minute'";

test('the jobs of a dead worker are freed, but not that of a run under way', async () => {
  const context = await contextFor();
  const { pool } = context.database;
  const scenarioIds = await saveChain(context);
  const [underWay] = [await startRun(context, { scenarioIds }), await startRun(context, { scenarioIds })];
  await claimRun(pool, underWay.id, 'test');
  await enqueueWebhook(pool, {});
  await pool.query(DIE_HOLDING_JOBS);

  await repairQueue(pool, 10);
  const { rows } = await pool.query('SELECT key FROM graphile_worker.jobs WHERE locked_at IS NULL ORDER BY id');
  expect(rows).toEqual([{ key: 'run:2' }, { key: expect.stringMatching(/^\d+$/) }]);
});

test('a run that lost many workers while it was healthy still completes', async () => {
  const context = await contextFor({ leaseSeconds: 1 });
  const { pool } = context.database;
  const { id } = await startRun(context, { scenarioIds: await saveChain(context) });
  for (let deaths = 1; deaths < MAX_CRASH_SCORE; deaths++) {
    await pool.query("UPDATE runs SET status = 'QUEUED'");
    await claimRun(pool, id, 'test');
  }
  workerFor(context);
  expect(await reached(context, id)).toMatchObject({ status: 'COMPLETED', attempt: MAX_CRASH_SCORE, crashScore: 0 });
});

test('a run waits for a worker that has its simulator', async () => {
  const equipped = await contextFor({ simulators: { own: simulatorThat('') } });
  const plain = await contextFor({ databaseUrl: equipped.database.url });
  const scenarioIds = await saveChain(equipped);
  const special = await startRun(equipped, { scenarioIds, settings: { simulator: 'own' } });
  workerFor(plain);
  await reached(plain, (await startRun(plain, { scenarioIds })).id);
  expect(await plain.database.prisma.run.findUnique({ where: { id: special.id } })).toMatchObject({ attempt: 0 });
  workerFor(equipped);
  expect(await reached(plain, special.id)).toMatchObject({ status: 'COMPLETED', attempt: 1 });
});

test('a change of status while the listening connection is broken is still heard', async () => {
  const context = await contextFor();
  const { pool } = context.database;
  const { id } = await startRun(context, { scenarioIds: await saveChain(context) });
  const stop = new AbortController();
  const statuses = await followStatuses(context, {}, stop.signal);
  await pool.query(`
    SET LOCAL session_replication_role = replica; -- No trigger fires, so no notification is sent.
    UPDATE runs SET status = 'FAILED', heartbeat_at = now()`);
  await pool.query(`
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND query = 'SELECT now()'`);

  for await (const run of statuses) if (run.status === 'FAILED') stop.abort(run.id);
  expect(stop.signal.reason).toBe(id);
});
