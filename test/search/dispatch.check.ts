import { expect, test } from 'vitest';
import { loadBenchmark, loadProblem } from '../../bench/problems.js';
import { isFeasible, totalCost } from '../../src/grid/objective.js';
import { emptyPlan } from '../../src/grid/plan.js';
import { assessPlan } from '../../src/search/assess.js';
import { optimize } from '../../src/search/optimize.js';
import { referencePath } from '../support/reference-data.js';

// The costs are those of MATPOWER's optimal power flows.
test.each([
  { simulator: 'dc', cost: 225_806.07, within: 1e-7 },
  { simulator: 'ac', cost: 231_536.19, within: 0.01 },
])('RTS-GMLC is dispatched at $cost in $simulator', async ({ simulator, cost, within }) => {
  const path = referencePath('powerflow', 'case_RTS_GMLC.m');
  const problem = await loadProblem(path, ['base'], { simulator, dispatch: 'ECONOMIC' });
  const assessment = await assessPlan(problem, emptyPlan(problem.network));
  expect(isFeasible(assessment)).toBe(true);
  expect(Math.abs(assessment.operatingCost / cost - 1)).toBeLessThan(within);
});

test('EXACT proves the published optimum of the 24-bus economic problem', async () => {
  const { best, stopReason } = await optimize(await loadBenchmark('economic/case24_ieee_rts', { strategy: 'EXACT' }));
  expect(stopReason).toBe('OPTIMAL');
  expect(totalCost(best!)).toBeCloseTo(106_401.72, 1);
});
