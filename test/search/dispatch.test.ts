import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { planOf } from '../../src/grid/additions.js';
import { isFeasible, totalCost } from '../../src/grid/objective.js';
import { emptyPlan } from '../../src/grid/plan.js';
import { makeScenario } from '../../src/grid/scenario.js';
import { assessPlan } from '../../src/search/assess.js';
import { benefitsOf } from '../../src/search/dispatch/benefits.js';
import { dispatchPlan } from '../../src/search/dispatch/report.js';
import { grid, problemOf, search } from '../support/tiny-grid.js';

const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 3));
const DC = { simulator: 'dc', dispatch: 'ECONOMIC' } as const;

/** B takes 150 MW. Power costs 10 at A and 30 at B, and each circuit between them carries 60 MW. */
function twoBuses({ atA = {}, atB = {}, line = {} } = {}) {
  return grid(
    {
      A: { pgMw: 150, pminMw: 0, pmaxMw: 300, costPerMwh: 10, ...atA },
      B: { pdMw: 150, pgMw: 0, pminMw: 0, pmaxMw: 200, costPerMwh: 30, ...atB },
    },
    { 'A-B': { circuits: 1, maxAdd: 2, ratingMva: 60, cost: 1000, ...line } },
  );
}
const unbuilt = (problem) => dispatchPlan(problem, emptyPlan(problem.network), 0);

describe('a dispatch, by hand', () => {
  test('fills the line from the cheap unit, and prices each side at its own', async () => {
    expect(await unbuilt(problemOf(twoBuses(), DC))).toMatchObject({
      ...{ confirmed: true, pgMw: near(60, 90), costPerHour: expect.closeTo(3300, 3) },
      ...{ pricePerMwh: near(10, 30), congestionRentPerHour: near(1200) },
    });
  });

  test('curtails a renewable unit', async () => {
    const network = twoBuses({ atA: { renewable: true, pminMw: 100, pmaxMw: 100, costPerMwh: 0 } });
    expect(await unbuilt(problemOf(network, DC))).toMatchObject({ pgMw: near(60, 90), curtailedMw: near(40, 0) });
  });

  test('sheds demand only at a value of lost load', async () => {
    const network = twoBuses({ atB: { pmaxMw: 50 } });
    expect((await unbuilt(problemOf(network, DC))).confirmed).toBe(false);
    expect(await unbuilt(problemOf(network, { ...DC, valueOfLostLoad: 500 }))).toMatchObject({
      ...{ confirmed: true, shedMw: near(0, 40), pricePerMwh: near(10, 500) },
      costPerHour: expect.closeTo(600 + 1500 + 20_000, 3),
    });
  });

  test('meets where quadratic costs rise alike', async () => {
    // 10 + 0.2·a = 30 + 0.2·b, with a + b = 150.
    const network = twoBuses({ atA: { costPerMw2h: 0.1 }, atB: { costPerMw2h: 0.1 }, line: { ratingMva: 200 } });
    const { pgMw, costPerHour } = await unbuilt(problemOf(network, DC));
    expect(pgMw[0]).toBeCloseTo(125, 0);
    expect(costPerHour).toBeCloseTo(1250 + 1562.5 + 750 + 62.5, 1);
  });

  test('serves every contingency', async () => {
    const problem = problemOf(twoBuses({ line: { circuits: 2 } }), {
      ...DC,
      criteria: { contingencies: ['CIRCUITS'] },
    });
    expect(await unbuilt(problem)).toMatchObject({ confirmed: true, pgMw: near(60, 90) });
  });

  test('in AC covers the losses, and keeps the MVA within the rating', async () => {
    const problem = problemOf(twoBuses({ line: { rPu: 0.02 } }), { dispatch: 'ECONOMIC' });
    const { confirmed, pgMw } = await unbuilt(problem);
    expect(confirmed).toBe(true);
    // 60 MVA at 1 pu loses 0.6² × 0.02 pu.
    expect(pgMw[0] + pgMw[1]).toBeCloseTo(150.72, 1);
    expect(pgMw[0]).toBeLessThan(60);
    expect(isFeasible(await assessPlan(problem, emptyPlan(problem.network)))).toBe(true);
  });
});

// In an hour the second circuit saves 1,200 and the third 600.
describe.each(['REFINE', 'EXACT'] as const)('%s builds what pays', (strategy) => {
  test.each([
    { hours: 0.5, cost: 0, operatingCost: 1650 },
    { hours: 1, cost: 1000, operatingCost: 2100 },
    { hours: 2, cost: 2000, operatingCost: 3000 },
  ])('over $hours h', async ({ hours, cost, operatingCost }) => {
    const problem = problemOf(twoBuses(), { ...DC, strategy }, [makeScenario({ name: 'base', hours })]);
    const { best, dcLowerBound } = await search(problem);
    expect(best).toMatchObject({ cost, operatingCost: expect.closeTo(operatingCost, 3) });
    expect(dcLowerBound).toBeGreaterThanOrEqual(hours * 1500 - 1e-3);
    expect(dcLowerBound).toBeLessThanOrEqual(cost + operatingCost + 1e-3);
  });
});

test("an addition's benefit is what the dispatch would cost more without it", async () => {
  const network = twoBuses();
  const plan = planOf(network, { circuits: [{ key: 'A-B', added: 1 }] });
  expect(await benefitsOf(problemOf(network, DC), plan)).toMatchObject([
    { cost: 1000, needed: false, benefit: expect.closeTo(1200, 3), ratio: expect.closeTo(1.2, 5) },
  ]);
  const short = problemOf(twoBuses({ atB: { pmaxMw: 50 } }), DC);
  expect(await benefitsOf(short, plan)).toMatchObject([{ needed: true, benefit: null, ratio: null }]);
});

test('on random rings, EXACT finds the least total of all plans, and the quick bound is below it', async () => {
  const four = <T>(item: fc.Arbitrary<T>) => fc.array(item, { minLength: 4, maxLength: 4 });
  const bus = fc.record({ pdMw: fc.constantFrom(0, 60, 120), costPerMwh: fc.integer({ min: 5, max: 60 }) });
  const line = fc.record({
    ...{ xPu: fc.constantFrom(0.05, 0.1, 0.2), ratingMva: fc.constantFrom(20, 40, 70) },
    cost: fc.integer({ min: 50, max: 900 }),
  });
  const contingencies = fc.constantFrom<any>(null, { contingencies: ['CIRCUITS'] });
  await fc.assert(
    fc.asyncProperty(four(bus), four(line), contingencies, async (buses, lines, criteria) => {
      const network = grid(
        Object.fromEntries(buses.map((one, k) => [`b${k}`, { ...one, pgMw: one.pdMw, pminMw: 0, pmaxMw: 300 }])),
        Object.fromEntries(lines.map((one, k) => [`b${k}-b${(k + 1) % 4}`, { ...one, circuits: 1, maxAdd: 1 }])),
      );
      const problem = problemOf(network, { ...DC, criteria, maxEvaluations: 100 });
      let least = Infinity;
      for (let bits = 0; bits < 16; bits++) {
        const assessment = await assessPlan(
          problem,
          emptyPlan(network).map((_, k) => (k < 4 ? (bits >> k) & 1 : 0)),
        );
        if (isFeasible(assessment)) least = Math.min(least, totalCost(assessment));
      }
      const exact = await search(problemOf(network, { ...DC, criteria, strategy: 'EXACT' }));
      expect(totalCost(exact.best)).toBeCloseTo(least, 2);
      const refined = await search(problem);
      expect(totalCost(refined.best)).toBeCloseTo(least, 2);
      expect(refined.dcLowerBound).toBeLessThanOrEqual(least + 1e-3);
    }),
    { seed: 15, numRuns: 8 },
  );
});
