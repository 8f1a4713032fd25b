import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildsOf } from '../../src/grid/additions.js';
import { compareObjectives, isFeasible } from '../../src/grid/objective.js';
import { assessPlan } from '../../src/search/assess.js';
import { allPlans, growing, randomProjectGrids } from '../support/small-projects.js';
import { problemOf, search } from '../support/tiny-grid.js';

const rules = fc.constantFrom<any>(
  { simulator: 'dc' },
  { simulator: 'ac' },
  { simulator: 'dc', criteria: { contingencies: ['CIRCUITS'] } },
  { simulator: 'ac', criteria: { contingencies: ['CIRCUITS'] }, emergencyRatingFactor: 1.3 },
);

/** The enumerated plan that builds the same in the same years. */
function twinOf(plans, { network }, plan: Uint8Array) {
  const when = Array(network.projects.length + 1).fill(3);
  for (const { kind, position, variable } of buildsOf(network, plan)) {
    when[kind === 'PROJECT' ? position : network.projects.length] = Math.floor((3 * variable) / plan.length);
  }
  return plans.find((one) => String(one.when) === String(when));
}

test('REFINE finds the cheapest of all plans over three years, and every plan it tries keeps the rules', async () => {
  let staged = 0;
  await fc.assert(
    fc.asyncProperty(randomProjectGrids(5), rules, async (network, given) => {
      const problem = problemOf(network, { ...given, discountRate: 0.07 }, growing());
      const plans = await allPlans(problem);
      const cheapest = Math.min(...plans.filter(isFeasible).map(({ cost }) => cost));
      const { best, solutions } = await search(problem);
      expect(isFeasible(best) ? best.cost : Infinity).toBeCloseTo(cheapest, 9);
      for (const solution of solutions) {
        const twin = twinOf(plans, problem, solution.plan);
        expect(solution.cost).toBeCloseTo(twin.cost, 9);
        if (solution.partial || !twin.converged) continue;
        expect(solution.overloadMva).toBeCloseTo(twin.overloadMva, 3);
        expect(isFeasible(solution)).toBe(isFeasible(twin));
      }
      staged += Number(isFeasible(best) && new Set(twinOf(plans, problem, best.plan).when).size > 2);
    }),
    { seed: 13, numRuns: 30 },
  );
  expect(staged).toBeGreaterThan(1);
});

test('under maxCost REFINE leaves the least violation of all plans that it can afford', async () => {
  let short = 0;
  await fc.assert(
    fc.asyncProperty(randomProjectGrids(4), rules, fc.integer({ min: 0, max: 40 }), async (network, given, maxCost) => {
      const problem = problemOf(network, { ...given, discountRate: 0.07, maxCost }, growing([0.9, 1.1, 1.3]));
      const plans = await allPlans(problem);
      const [least] = plans.filter(({ cost }) => cost <= maxCost).sort(compareObjectives);
      const { best, solutions } = await search(problem);
      expect(Math.max(...solutions.map(({ cost }) => cost))).toBeLessThanOrEqual(maxCost);
      if (!least.converged) return;
      expect(best.unservedMw).toBeCloseTo(least.unservedMw, 3);
      expect(best.overloadMva).toBeCloseTo(least.overloadMva, 3);
      short += Number(!isFeasible(least) && least.cost > 0);
    }),
    { seed: 13, numRuns: 30 },
  );
  expect(short).toBeGreaterThan(3);
});

test('CLASSIC keeps the rules and the cost limit, and its best plan is what it says', async () => {
  let mended = 0;
  await fc.assert(
    fc.asyncProperty(randomProjectGrids(4), rules, async (network, given) => {
      const problem = problemOf(network, { ...given, strategy: 'CLASSIC', discountRate: 0.07, maxCost: 60 }, growing());
      const plans = await allPlans(problem);
      const { best, solutions } = await search(problem);
      for (const { plan } of solutions) expect(twinOf(plans, problem, plan).cost).toBeLessThanOrEqual(60);
      expect(isFeasible(await assessPlan(problem, best.plan))).toBe(isFeasible(best));
      mended += Number(isFeasible(best) && best.cost > 0);
    }),
    { seed: 13, numRuns: 30 },
  );
  expect(mended).toBeGreaterThan(2);
});
