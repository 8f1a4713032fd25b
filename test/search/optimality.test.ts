import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareObjectives, isFeasible } from '../../src/grid/objective.js';
import { emptyPlan } from '../../src/grid/plan.js';
import { assessPlan, justifyPlan } from '../../src/search/assess.js';
import { grid, problemOf, randomGrids, search } from '../support/tiny-grid.js';

/** The best of all plans that add circuits, by trying each. */
async function enumerate(problem) {
  let plans = [emptyPlan(problem.network)];
  problem.network.corridors.forEach(({ maxAdd }, k) => {
    plans = plans.flatMap((plan) => Array.from({ length: maxAdd + 1 }, (_, added) => plan.with(k, added)));
  });
  const assessed = await Promise.all(plans.map((plan) => assessPlan(problem, plan)));
  return assessed.sort(compareObjectives)[0];
}

test.each(['NONE', 'N_MINUS_1'] as const)(
  'REFINE and EXACT find what enumeration finds, with security %s',
  async (security) => {
    let built = 0;
    const property = fc.asyncProperty(randomGrids({ buses: 4, corridors: 5, maxAdd: 2 }), async (network) => {
      const problem = problemOf(network, { simulator: 'dc', security });
      const optimum = await enumerate(problem);
      expect(compareObjectives((await search(problem)).best, optimum)).toBe(0);

      const exact = await search(problemOf(network, { strategy: 'EXACT', security }));
      if (!isFeasible(optimum))
        return void expect(exact).toMatchObject({ stopReason: 'INFEASIBLE', dcLowerBound: null });
      expect(exact).toMatchObject({ stopReason: 'OPTIMAL', dcLowerBound: optimum.cost, best: { cost: optimum.cost } });
      built += Number(optimum.cost > 0);
    });
    await fc.assert(property, { seed: 3, numRuns: 25 });
    expect(built).toBeGreaterThan(8);
  },
);

test('nothing can be removed from an AC plan of REFINE', async () => {
  let additions = 0;
  const property = fc.asyncProperty(randomGrids({ buses: 6, corridors: 9, maxAdd: 2 }), async (network) => {
    for (const bus of network.buses) bus.vminPu = 0.96;
    const problem = problemOf(network, { maxEvaluations: 400 });
    const justifications = await justifyPlan(problem, (await search(problem)).best.plan);
    expect(justifications.filter(({ needed }) => !needed)).toEqual([]);
    additions += justifications.length;
  });
  await fc.assert(property, { seed: 4, numRuns: 20 });
  expect(additions).toBeGreaterThan(20);
});

test('EXACT connects an island that would balance by itself', async () => {
  const network = grid(
    { A: { pgMw: 0 }, B: { pgMw: 50 }, C: { pdMw: 50 } },
    { 'B-C': {}, 'A-B': { circuits: 0, maxAdd: 1, cost: 7 } },
  );
  expect(await search(problemOf(network, { strategy: 'EXACT' }))).toMatchObject({
    evaluations: 1,
    best: { cost: 7, unservedMw: 0 },
  });
});

test('EXACT with redispatch runs the local generator instead of building', async () => {
  const network = grid(
    { A: { pgMw: 150, pmaxMw: 200 }, B: { pdMw: 150, pgMw: 0, pmaxMw: 50 } },
    { 'A-B': { ratingMva: 100, maxAdd: 1, cost: 9 } },
  );
  expect((await search(problemOf(network, { strategy: 'EXACT' }))).best.cost).toBe(9);
  expect(await search(problemOf(network, { strategy: 'EXACT', redispatch: true }))).toMatchObject({
    best: { cost: 0, overloadMva: 0 },
    dispatch: [[expect.closeTo(100), expect.closeTo(50)]],
  });
});

test('EXACT reports a network with nothing to build', async () => {
  const fixed = (pdMw) => grid({ A: { pgMw: 0 }, B: { pdMw } }, { 'A-B': { ratingMva: 100 } });
  expect(await search(problemOf(fixed(100), { strategy: 'EXACT' }))).toMatchObject({
    stopReason: 'OPTIMAL',
    dcLowerBound: 0,
  });
  expect(await search(problemOf(fixed(130), { strategy: 'EXACT' }))).toMatchObject({
    stopReason: 'INFEASIBLE',
    best: { overloadMva: expect.closeTo(30) },
  });
});
