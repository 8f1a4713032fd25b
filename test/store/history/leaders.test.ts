import { expect, test } from 'vitest';
import { Random } from '../../../src/search/random.js';
import { pruneRun } from '../../../src/runs/remove.js';
import { updateLeaders } from '../../../src/store/history/infeasible-leaders.js';
import type { SolutionFilter } from '../../../src/store/history/solution-filter.js';
import { SOLUTION_KEYS } from '../../../src/store/history/solution-order.js';
import { solutionPage } from '../../../src/store/history/solutions.js';
import { contextFor } from '../../support/runs.js';
import { solutionsOf, storeNetwork, storeRun } from './stored-runs.js';

test('infeasible solutions are in rank order however far their leaders are behind, and past their end', async () => {
  const context = await contextFor();
  const { database } = context;
  const random = new Random(1);
  const sketches = Array.from({ length: 11_000 }, (_, k) => ({
    overloadMva: random.below(300),
    cost: random.below(9),
    improvement: k < 3,
  }));
  const solutions = solutionsOf(sketches);
  const ring = await storeNetwork(database);
  const id = await storeRun(database, ring, solutions);

  async function check(known: typeof solutions, filter: SolutionFilter = {}) {
    const expected = known
      .filter(({ overloadMva, cost }) => overloadMva > 0 && cost <= (filter.maxCost ?? cost))
      .sort((a, b) => a.overloadMva - b.overloadMva || a.cost - b.cost || a.sequence - b.sequence);
    const query = { ...ring, runs: [], filter: { ...filter, feasible: false } };
    const one = await solutionPage(database, query, 'BEST', { first: 700 });
    const two = await solutionPage(database, query, 'BEST', { first: 700, after: one.endCursor });
    expect([...one.nodes, ...two.nodes].map(({ sequence }) => sequence)).toEqual(
      expected.slice(0, 1400).map(({ sequence }) => sequence),
    );
  }

  // The list is made before the last 1,000 arrive.
  await database.pool.query('CREATE TABLE later AS SELECT * FROM solutions WHERE sequence > 10000');
  await database.pool.query('DELETE FROM solutions WHERE sequence > 10000; UPDATE runs SET evaluations = 10000');
  expect([
    await updateLeaders(database, SOLUTION_KEYS.BEST),
    await updateLeaders(database, SOLUTION_KEYS.BEST),
  ]).toEqual([true, false]);
  expect((await database.prisma.infeasibleLeaders.findFirstOrThrow()).sequences).toHaveLength(1001);
  await database.pool.query('INSERT INTO solutions TABLE later; UPDATE runs SET evaluations = 11000');
  await check(solutions);
  await check(solutions, { maxCost: 1 });
  await pruneRun(context, id);
  await check(solutions.slice(0, 3));
});
