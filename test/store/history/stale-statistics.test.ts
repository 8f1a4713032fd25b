import { expect, onTestFinished, test } from 'vitest';
import { improvementsOf } from '../../../src/store/history/convergence.js';
import { lineageLength } from '../../../src/store/history/lineage.js';
import { solutionPage } from '../../../src/store/history/solutions.js';
import { openTestContext } from '../../support/database.js';
import { solutionsOf, storeNetwork, storeRun } from './stored-runs.js';

test("a run that is newer than the planner's statistics is still read only as far as needed", async () => {
  const { database, close } = await openTestContext();
  onTestFinished(close);
  const ring = await storeNetwork(database);
  await database.pool.query('ALTER TABLE solutions SET (autovacuum_enabled = off)');
  await storeRun(database, ring, solutionsOf(Array(30).fill({})));
  await database.pool.query('ANALYZE solutions');
  const sketches = Array.from({ length: 20_000 }, (_, at) => ({
    cost: at % 500,
    improvement: at % 2000 === 0,
    parent: at >> 1,
  }));
  const runId = await storeRun(database, ring, solutionsOf(sketches));

  // The pool reuses its one idle connection, so flushing that connection's counters shows all that was read.
  const rowsRead = async () => {
    await database.pool.query('SELECT pg_stat_force_next_flush()');
    const { rows } = await database.pool.query(
      "SELECT (seq_tup_read + idx_tup_fetch)::int AS count FROM pg_stat_user_tables WHERE relname = 'solutions'",
    );
    return rows[0].count;
  };
  const query = { networkId: ring.networkId, runs: [{ ids: [runId] }], filter: {} };
  const before = await rowsRead();
  expect(await improvementsOf(database, runId, 100)).toHaveLength(10);
  expect(await lineageLength(database, { runId, sequence: 20_000 })).toBe(14);
  for (const order of ['SEQUENCE', 'LATEST', 'COST', 'BEST'] as const) {
    const { endCursor } = await solutionPage(database, query, order, { first: 10 });
    await solutionPage(database, query, order, { first: 10, after: endCursor });
  }
  const read = (await rowsRead()) - before;
  expect(read).toBeGreaterThan(80);
  expect(read).toBeLessThan(2000);
});
