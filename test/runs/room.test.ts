import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { deleteRun, pruneRun } from '../../src/runs/remove.js';
import { startRun } from '../../src/runs/start.js';
import { readConfig } from '../../src/service/config.js';
import { openContext } from '../../src/service/context.js';
import { executeRun } from '../../src/worker/execute.js';
import { saveChain, temporaryFolder } from '../support/runs.js';

const ROWS = 120_000;

// On a server of its own, since a transaction in any database may hold back VACUUM.
test('deleting or pruning a run gives its room back, though later runs lie behind it, and those stay whole', async () => {
  const dataDir = temporaryFolder();
  const context = await openContext({ ...readConfig({}), dataDir, logLevel: 'silent' });
  onTestFinished(context.close);
  const ask = async (sql: string) => (await context.database.writePool.query(sql)).rows[0];
  const scenarioIds = (await saveChain(context)).slice(0, 1);
  for (const id of [1, 2, 3]) {
    await startRun(context, { scenarioIds, settings: { simulator: 'dc', maxEvaluations: 1 } }, { enqueue: false });
    await executeRun(context, id);
    await ask(`
      INSERT INTO solutions (run_id, sequence, cost, restart, depth, elapsed_seconds, failure, converged, feasible, improvement, partial, plan)
      SELECT ${id}, n, n % 977, 0, 0, 0, 0, true, n % 3 = 0, false, false, repeat('!', n % 40) FROM generate_series(2, ${ROWS}) n`);
    await ask(`UPDATE runs SET evaluations = ${ROWS} WHERE id = ${id}`);
  }
  const size = async () => (await ask("SELECT pg_total_relation_size('solutions')::float8 AS bytes")).bytes;
  const last = () =>
    ask("SELECT count(*), md5(string_agg(s::text, '' ORDER BY sequence)) FROM solutions s WHERE run_id = 3");
  const log = join(dataDir, 'postgres/pg_wal');
  const logSize = () => readdirSync(log).reduce((sum, name) => sum + statSync(join(log, name)).size, 0);
  const [full, kept, logged] = [await size(), await last(), logSize()];

  await deleteRun(context, 1);
  expect((await size()) / full).toBeLessThan(0.7);
  await pruneRun(context, 2);
  expect((await size()) / full).toBeLessThan(0.36);
  expect(logSize()).toBeLessThanOrEqual(logged + 2 ** 24);
  expect(await last()).toEqual(kept);
  expect(await ask('SELECT array_agg(run_id) AS ids FROM solutions WHERE run_id < 3')).toEqual({ ids: [2] });
});
