import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { waiversFor } from '../../src/grid/limit-check.js';
import { isFeasible } from '../../src/grid/objective.js';
import { additionsOf } from '../../src/grid/additions.js';
import { emptyPlan } from '../../src/grid/plan.js';
import { assessPlan } from '../../src/search/assess.js';
import { grid, problemOf, randomGrids, search } from '../support/tiny-grid.js';

const CIRCUITS = { contingencies: ['CIRCUITS'] } as const;
const dc = (network, criteria: object = CIRCUITS, more = {}) =>
  problemOf(network, { simulator: 'dc', criteria, maxEvaluations: 3000, ...more });
const built = (network, { plan }) =>
  Object.fromEntries(additionsOf(network, plan).circuits.map(({ key, added }) => [key, added]));

//          ┌══ B 150 MW     Two circuits of 100 MW feed each load, so losing one overloads the other by 50.
//   G  A ══╡                A-B may gain a circuit. A-C may not, but a weak detour over D takes 1/21 of its flow
//          └══ C 150 MW     for each circuit, which is too little however many are built.
//              D 10 MW, on a spur from A
const star = (more = {}) =>
  grid(
    { A: { pgMw: 310, pmaxMw: 400 }, B: { pdMw: 150 }, C: { pdMw: 150 }, D: { pdMw: 10 } },
    {
      'A-B': { circuits: 2, ratingMva: 100, maxAdd: 2, cost: 10 },
      'A-C': { circuits: 2, ratingMva: 100 },
      'A-D': { ratingMva: 100, maxAdd: 2, cost: 3 },
      'D-C': { circuits: 0, xPu: 1.9, ratingMva: 100, maxAdd: 3, cost: 50 },
      ...more,
    },
  );

describe.each(['REFINE', 'CLASSIC'])('%s', (strategy) => {
  test('a hopeless contingency buys nothing and hides nothing, and its waiver accepts the plan', async () => {
    const network = star();
    const { best, unmendable } = await search(dc(network, CIRCUITS, { strategy }));
    expect(built(network, best)).toEqual({ 'A-B': 1 });
    expect([isFeasible(best), best.partial, best.overloadMva]).toEqual([false, false, expect.closeTo(50)]);
    expect(unmendable).toMatchObject([{ contingency: 'A-C', limit: 'RATING', element: 'A-C', reason: 'NOT_ENOUGH' }]);
    const waived = dc(network, { ...CIRCUITS, waivers: waiversFor(unmendable) });
    expect(isFeasible(await assessPlan(waived, best.plan))).toBe(true);
  });

  test('a spur is backed up only if its load may not be lost', async () => {
    const network = star();
    const criteria = { ...CIRCUITS, waivers: ['A-C'] };
    expect((await search(dc(network, criteria, { strategy }))).best.cost).toBe(10);
    const { best } = await search(dc(network, { ...criteria, maxLostLoadMw: 5 }, { strategy }));
    expect([isFeasible(best), built(network, best)]).toEqual([true, { 'A-B': 1, 'A-D': 1 }]);
  });

  test('a hopeless limit of the intact network is set aside, and the contingencies are still planned for', async () => {
    const network = star({
      'A-C': { circuits: 3, ratingMva: 100 },
      'A-D': { ratingMva: 4 },
      'D-C': { inService: false },
    });
    const { best, unmendable } = await search(dc(network, CIRCUITS, { strategy }));
    expect(built(network, best)).toEqual({ 'A-B': 1 });
    expect(unmendable).toMatchObject([
      { kind: 'INTACT', element: 'A-D', value: expect.closeTo(10), bound: 4, reason: 'NO_CANDIDATE' },
    ]);
  });
});

test('a shortage of generation is named, and no line is built against it', async () => {
  const network = star({ 'A-C': { circuits: 3, ratingMva: 100 } });
  Object.assign(network.generators[0], { pgMw: 250, pmaxMw: 280 });
  const { best, unmendable } = await search(dc(network));
  expect(built(network, best)).toEqual({ 'A-B': 1 });
  expect(unmendable).toMatchObject([{ kind: 'INTACT', limit: 'BALANCE', value: expect.closeTo(30) }]);
});

test('a unit that is cut off is connected when the others cannot cover the demand', async () => {
  const network = grid(
    { A: { pgMw: 50, pmaxMw: 60 }, B: { pdMw: 100 }, C: { pgMw: 50, pmaxMw: 80 } },
    { 'A-B': {}, 'B-C': { circuits: 0, maxAdd: 1, cost: 7 } },
  );
  expect((await search(dc(network, {}))).best).toMatchObject({ cost: 7, unservedMw: 0 });
  network.generators[0].pmaxMw = 100;
  expect((await search(dc(network, {}))).best).toMatchObject({ cost: 0, unservedMw: 0 });
});

// At unity power factor a line carries at most 1 / (2x) pu: 200 MW on one circuit of 0.25 pu, and 400 on two.
test('a contingency without a solution is mended if it can be, and else does not hide the others', async () => {
  const network = (maxAdd: number) =>
    grid(
      { A: { pgMw: 400, pmaxMw: 500 }, B: { pdMw: 250 }, C: { pdMw: 150 } },
      {
        'A-B': { circuits: 2, xPu: 0.25, maxAdd, cost: 20 },
        'A-C': { circuits: 2, ratingMva: 100, maxAdd: 1, cost: 5 },
      },
    );
  const mended = await search(problemOf(network(1), { criteria: CIRCUITS }));
  expect([isFeasible(mended.best), mended.best.cost]).toEqual([true, 25]);
  const { best, unmendable } = await search(problemOf(network(0), { criteria: CIRCUITS }));
  expect(best).toMatchObject({ converged: false, cost: 5 });
  expect(unmendable).toMatchObject([{ contingency: 'A-B', limit: 'CONVERGENCE' }]);
});

test('with many cases, only a plan that was solved in all of them is feasible or the best', async () => {
  // A ring of 30 loads of 10 MW. With either first corridor out, the other carries all 300 MW.
  const keys = Array.from({ length: 31 }, (_, k) => `b${k}`);
  const network = grid(
    Object.fromEntries(keys.map((key, k) => [key, k === 0 ? { pgMw: 300, pmaxMw: 400 } : { pdMw: 10 }])),
    Object.fromEntries(keys.map((key, k) => [`${key}-${keys[(k + 1) % 31]}`, { ratingMva: 275, maxAdd: 1, cost: 1 }])),
  );
  const problem = dc(network, CIRCUITS, { maxEvaluations: 1500 });
  const { best, solutions } = await search(problem);
  // With a corridors doubled on one side and b on the other, no single circuit carries more than 300 − 10(a + b) MW.
  expect([isFeasible(best), best.cost]).toEqual([true, 3]);
  expect(solutions.some((one) => one.partial && one.overloadMva === 0)).toBe(true);
  for (const solution of solutions.filter((one) => !one.partial)) {
    expect((await assessPlan(problem, solution.plan)).overloadMva).toBeCloseTo(solution.overloadMva, 6);
  }
  expect(solutions.filter((one) => one.improvement && one.partial)).toEqual([]);
  expect((await search(problem)).solutions).toEqual(solutions);
});

test('REFINE finds the cheapest of all plans where one is feasible, and else says what it gave up', async () => {
  const criteria = fc.record({
    contingencies: fc.subarray(['CIRCUITS', 'GENERATORS']),
    maxLostLoadMw: fc.constantFrom(null, 30),
    balance: fc.constantFrom('DISTRIBUTED', 'REFERENCE'),
  });
  let feasible = 0;
  await fc.assert(
    fc.asyncProperty(randomGrids({ buses: 4, corridors: 6, maxAdd: 1 }), criteria, async (network, given) => {
      const problem = dc(network, given);
      let cheapest = Infinity;
      for (let code = 0; code < 64; code++) {
        const plan = emptyPlan(network).map((_, variable) => (variable < 6 ? (code >> variable) & 1 : 0));
        const assessment = await assessPlan(problem, plan);
        if (isFeasible(assessment)) cheapest = Math.min(cheapest, assessment.cost);
      }
      const { best, unmendable } = await search(problem);
      expect(isFeasible(best) ? best.cost : Infinity).toBe(cheapest);
      expect(unmendable.length === 0).toBe(cheapest < Infinity);
      feasible += Number(cheapest < Infinity && cheapest > 0);
    }),
    { seed: 10, numRuns: 100 },
  );
  expect(feasible).toBeGreaterThan(10);
});
