import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { describe, expect, test } from 'vitest';
import { loadProblem, planFrom, ROMERO_PLANS } from '../../bench/problems.js';
import { isFeasible } from '../../src/grid/objective.js';
import { additionsOf } from '../../src/grid/additions.js';
import { rulesAndStart } from '../../src/grid/starting-plan.js';
import { assessPlan, solveCase } from '../../src/search/assess.js';
import { DisjunctiveModel } from '../../src/search/exact/disjunctive-model.js';
import { optimize } from '../../src/search/optimize.js';

const rts24 = (scenario, settings = {}) => loadProblem('examples/rts24', [scenario], settings);
const garver = (settings) => loadProblem('examples/garver6', ['base'], { simulator: 'dc', ...settings });

test("Romero's plan of 438 scores on G1 as it does in MATPOWER", async () => {
  const problem = await rts24('G1');
  const plan = planFrom(problem, ROMERO_PLANS.G1);
  expect(await assessPlan(problem, plan)).toMatchObject({
    cost: 438,
    overloadMva: expect.closeTo(441.217, 3),
    voltageDepressionPu: expect.closeTo(0.83947, 5),
  });
  const { buses } = await solveCase(problem, plan, { scenario: 0, outage: -1 });
  expect(Math.min(...buses.map(({ vmPu }) => vmPu))).toBeCloseTo(0.81595, 5);
});

describe('CLASSIC', () => {
  test.each(['FLOW_DIVERSION', 'ALTERNATE_PATH_AROUND'])(
    'takes that plan to zero overload with %s, as in the paper',
    async (heuristic) => {
      const problem = await rts24('G1', { strategy: 'CLASSIC', heuristic });
      expect((await optimize(problem, { startFrom: planFrom(problem, ROMERO_PLANS.G1) })).best!.overloadMva).toBe(0);
    },
  );

  test.each([
    ['G1', 'ALTERNATE_PATH'],
    ['G2', 'ALTERNATE_PATH'],
    ['G3', 'ALTERNATE_PATH'],
    ['G4', 'FLOW_DIVERSION'],
  ])('takes the unexpanded grid to a feasible plan on %s with %s', async (scenario, heuristic) => {
    expect(isFeasible((await optimize(await rts24(scenario, { strategy: 'CLASSIC', heuristic }))).best!)).toBe(true);
  });
});

describe("Garver's system", () => {
  test.each(['REFINE', 'EXACT'])('gets its published optimum from %s', async (strategy) => {
    const problem = await garver({ strategy });
    expect(additionsOf(problem.network, (await optimize(problem)).best!.plan).circuits).toEqual([
      { key: '2-6', added: 4 },
      { key: '3-5', added: 1 },
      { key: '4-6', added: 2 },
    ]);
  });

  test('costs 110 with redispatch', async () => {
    expect(await optimize(await garver({ strategy: 'EXACT', redispatch: true }))).toMatchObject({
      dcLowerBound: 110,
      best: { cost: 110 },
    });
  });

  test('gets the same optimum from the example simulator, since it has no losses', async () => {
    const { default: simulator } = await import('../../examples/simulator.mjs');
    expect((await optimize({ ...(await garver({ maxEvaluations: 1000 })), simulator })).best!.cost).toBe(200);
  });
});

test('EXACT stops when cancelled or out of time, with a bound that holds', async () => {
  // A timer can only fire while the solver leaves this thread free.
  const signal = AbortSignal.timeout(20);
  const cancelled = await optimize(await rts24('G1', { strategy: 'EXACT' }), { signal });
  const late = await optimize(await rts24('G1', { strategy: 'EXACT', maxSeconds: 0.001 }));
  expect([cancelled.stopReason, late.stopReason]).toEqual(['CANCELLED', 'MAX_SECONDS']);
  for (const { dcLowerBound, evaluations } of [cancelled, late]) {
    expect(dcLowerBound).toBeLessThanOrEqual(390);
    expect(evaluations).toBe(1);
  }
});

test('all that HiGHS reports on its way to the optimum could stand as the result of a cancel', async () => {
  const problem = await rts24('G3', { strategy: 'EXACT' });
  const { program, builds } = await DisjunctiveModel.of(problem, rulesAndStart(problem).rules);
  const thread = new Worker('./dist/search/exact/highs-thread.js', { workerData: { model: program.toModel() } });
  const reports: any[] = [];
  thread.on('message', (news) => reports.push(news));
  await once(thread, 'exit');
  expect(reports.pop()).toMatchObject({ stopReason: 'OPTIMAL' });

  const bounds = reports.flatMap(({ bound }) => bound ?? []);
  expect(Math.max(...bounds)).toBeGreaterThan(0);
  expect(Math.max(...bounds)).toBeLessThanOrEqual(218 + 1e-6);
  const costs = [];
  for (const { values } of reports.filter(({ values }) => values)) {
    const assessment = await assessPlan(problem, builds.planOf(values));
    expect(isFeasible(assessment)).toBe(true);
    costs.push(assessment.cost);
  }
  expect(costs.at(-1)).toBe(218);
});
