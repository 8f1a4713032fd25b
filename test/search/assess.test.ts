import { expect, test } from 'vitest';
import { emptyPlan } from '../../src/grid/plan.js';
import { makeGenerator } from '../../src/grid/network.js';
import { assessPlan, justifyPlan, solveCase } from '../../src/search/assess.js';
import { grid, problemOf } from '../support/tiny-grid.js';

//  A ───── B  90 MW
//   \     /
//     C
const triangle = grid(
  { A: { pgMw: 0 }, B: { pdMw: 90 }, C: {} },
  { 'A-B': { ratingMva: 50, maxAdd: 2 }, 'A-C': { ratingMva: 80, maxAdd: 1 }, 'C-B': {} },
);

test('violations add up over the cases, and the worst case binds', async () => {
  const assessment = await assessPlan(
    problemOf(triangle, { simulator: 'dc', security: 'N_MINUS_1' }),
    emptyPlan(triangle),
  );
  expect(assessment.cases.map(({ overloadMva }) => Math.round(overloadMva))).toEqual([10, 10, 40, 40]);
  expect(assessment.overloadMva).toBeCloseTo(100);
  expect(assessment.binding.outage).toBe(1);
  expect(assessment.overloads).toMatchObject([
    { corridor: 0, outage: 1, loading: expect.closeTo(1.8) },
    { corridor: 1, outage: 0 },
  ]);
});

test('each addition is justified by what breaks without it', async () => {
  const problem = problemOf(triangle, { simulator: 'dc' });
  const [needed, spare] = await justifyPlan(problem, Uint8Array.of(1, 1, 0, 0, 0, 0));
  expect(needed).toMatchObject({
    variable: 0,
    needed: true,
    without: { overloads: [{ corridor: 0, overloadMva: expect.closeTo(4) }] },
  });
  expect(spare).toMatchObject({ variable: 1, needed: false });
});

test('the reference makes up the losses, and units share reactive power by their ranges', async () => {
  const network = grid(
    { A: { pgMw: 10, qminMvar: 0, qmaxMvar: 100 }, B: { pdMw: 100, qdMvar: 30 } },
    { 'A-B': { rPu: 0.02 } },
  );
  network.generators.push(makeGenerator({ key: 'second', bus: 0, pgMw: 40, qminMvar: 0, qmaxMvar: 300 }));
  const { buses, generators, lossesMw } = await solveCase(problemOf(network), emptyPlan(network), {
    scenario: 0,
    outage: -1,
  });
  const currentSquared = 1.09 / buses[1].vmPu ** 2;
  expect(lossesMw).toBeCloseTo(2 * currentSquared, 4);
  expect(generators).toEqual([
    { pgMw: expect.closeTo(60 + lossesMw, 4), qgMvar: expect.closeTo((30 + 10 * currentSquared) / 4, 4) },
    { pgMw: 40, qgMvar: expect.closeTo(((30 + 10 * currentSquared) * 3) / 4, 4) },
  ]);
});
