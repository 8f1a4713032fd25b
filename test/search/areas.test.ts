import fc from 'fast-check';
import { expect, test } from 'vitest';
import { additionsOf, planOf } from '../../src/grid/additions.js';
import { isFeasible } from '../../src/grid/objective.js';
import { assessPlan } from '../../src/search/assess.js';
import { randomNetwork } from '../criteria/random-problems.js';
import { meshedGrid } from '../support/meshed-grid.js';
import { growing, randomProjectGrids } from '../support/small-projects.js';
import { grid, problemOf, search } from '../support/tiny-grid.js';

const byAreas = { largeBuses: 1 };
const criteria = { contingencies: ['CIRCUITS'] };
const unlimited = { maxEvaluations: null, maxSeconds: null };

/**
 * A strong chain with 40 feeders. Each has two circuits of 50 MVA, and every fifth carries 80 MW, so it needs a third for
 * the loss of one. That costs 10 more than the feeder's number.
 */
function feeders() {
  const [buses, corridors] = [{ h0: { pgMw: 0 } } as any, {} as any];
  for (let k = 1; k <= 40; k++) {
    Object.assign(buses, { [`h${k}`]: {}, [`f${k}`]: { pdMw: k % 5 ? 20 : 80 } });
    corridors[`h${k - 1}-h${k}`] = { circuits: 2, xPu: 0.001, maxAdd: 1, cost: 5 };
    corridors[`h${k}-f${k}`] = { circuits: 2, ratingMva: 50, maxAdd: 2, cost: 10 + k };
  }
  return grid(buses, corridors);
}
const LOADED = [5, 10, 15, 20, 25, 30, 35, 40];
const built = (network, plan) => additionsOf(network, plan).circuits.map(({ key, added }) => `${key} ${added}`);

test.each(['ac', 'dc'])('distant troubles each get what they need and no more, in %s', async (simulator) => {
  const network = feeders();
  const found = await search(problemOf(network, { simulator, criteria, ...unlimited } as any), byAreas);
  expect(built(network, found.best.plan)).toEqual(LOADED.map((k) => `h${k}-f${k} 1`));
  expect(found).toMatchObject({ best: { cost: 260, partial: false }, stopReason: 'FINISHED', unmendable: [] });
  expect(found.solutions.filter(({ partial }) => !partial)).toHaveLength(2);
});

test('a starting plan loses what it does not need', async () => {
  const network = feeders();
  const startFrom = planOf(network, { circuits: network.corridors.map(({ key }) => ({ key, added: 1 })) });
  const problem = problemOf(network, { simulator: 'dc', criteria, ...unlimited } as any);
  expect((await search(problem, { ...byAreas, startFrom })).best.cost).toBe(260);
});

test('a trouble that nothing mends is named, and the others are mended', async () => {
  const network = feeders();
  network.corridors.find(({ key }) => key === 'h20-f20')!.maxAdd = 0;
  const found = await search(problemOf(network, { simulator: 'dc', criteria, ...unlimited } as any), byAreas);
  expect(found.best.cost).toBe(230);
  expect(found.unmendable).toMatchObject([{ contingency: 'h20-f20', reason: 'NO_CANDIDATE' }]);
});

test('a budget that is too small mends the most that it can', async () => {
  const network = feeders();
  const settings = { simulator: 'dc', criteria, maxCost: 60, maxEvaluations: 500 };
  const found = await search(problemOf(network, settings as any), byAreas);
  expect(built(network, found.best.plan)).toEqual([5, 10, 15].map((k) => `h${k}-f${k} 1`));
  expect(found.unmendable.map(({ reason }) => reason)).toEqual(Array(5).fill('MAX_COST'));
});

/** Every solution is numbered and descends from an earlier one, and one that is not partial is what an assessment finds. */
async function expectHonest(problem) {
  const { solutions, evaluations, best } = await search(problem, byAreas);
  expect(solutions.map(({ sequence }) => sequence)).toEqual(Array.from({ length: evaluations }, (_, k) => k + 1));
  expect(evaluations).toBeLessThanOrEqual(problem.settings.maxEvaluations ?? Infinity);
  for (const { parent, sequence } of solutions.slice(1)) expect(parent).toBeLessThan(sequence);
  for (const solution of solutions.filter(({ partial }) => !partial)) {
    const assessed = await assessPlan(problem, solution.plan);
    expect([isFeasible(solution), solution.cost]).toEqual([isFeasible(assessed), expect.closeTo(assessed.cost, 9)]);
  }
  return best;
}

test('a meshed grid gets a plan that holds in every case', async () => {
  const settings = { criteria: { contingencies: ['CIRCUITS', 'GENERATORS'] }, maxEvaluations: 900 };
  expect(isFeasible(await expectHonest(problemOf(meshedGrid(8, 1), settings as any)))).toBe(true);
});

test('on any small network it ends, within any number of evaluations or without a limit', async () => {
  const budgets = fc.constantFrom(1, 2, 3, 7, 40, 300, null);
  await fc.assert(
    fc.asyncProperty(fc.nat(), budgets, fc.constantFrom('ac', 'dc'), async (seed, maxEvaluations, simulator) => {
      const settings = { simulator, maxEvaluations, maxSeconds: null };
      const criteria = { contingencies: ['CIRCUITS', 'GENERATORS', 'LISTED'] };
      await expectHonest(problemOf(randomNetwork(seed % 1e5, 7, 12), { ...settings, criteria } as any));
    }),
    { seed: 14, numRuns: 30 },
  );
});

test('so it does with projects and years', async () => {
  await fc.assert(
    fc.asyncProperty(randomProjectGrids(5), async (network) => {
      await expectHonest(problemOf(network, { criteria, discountRate: 0.07, ...unlimited } as any, growing()));
    }),
    { seed: 14, numRuns: 10 },
  );
});
