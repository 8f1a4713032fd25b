import fc from 'fast-check';
import { expect, test } from 'vitest';
import { emptyPlan } from '../../src/grid/plan.js';
import { casesOf } from '../../src/search/cases/cases.js';
import { ScenarioSolver } from '../../src/search/cases/scenario-solver.js';
import { grid, problemOf, randomGrids } from '../support/tiny-grid.js';

const open = (problem) => ScenarioSolver.open(problem, problem.scenarios[0]);

test.each([
  ['ac', null],
  ['dc', null],
  ['ac', { contingencies: ['CIRCUITS', 'GENERATORS'] }],
  ['dc', { contingencies: ['CIRCUITS', 'GENERATORS'] }],
])('a rescheduled %s simulator solves as a new one would, under criteria %j', async (simulator, criteria) => {
  const property = fc.asyncProperty(randomGrids({ buses: 5, corridors: 7, maxAdd: 0 }), async (network) => {
    fc.pre(network.generators.length > 0);
    Object.assign(network.buses[2], { pCurrentShare: 0.4 });
    const pgMw = network.generators.map((unit) => 0.7 * unit.pgMw);
    const changed = {
      ...network,
      generators: network.generators.map((unit, k) => ({ ...unit, pgMw: pgMw[k] })),
      buses: network.buses.map((bus) => (bus.pdMw ? { ...bus, pdMw: bus.pdMw / 2, qdMvar: bus.qdMvar / 2 } : bus)),
    };
    const problem = problemOf(network, { simulator, criteria } as any);
    const [reused, fresh] = [await open(problem), await open({ ...problem, network: changed })];
    const plan = emptyPlan(network);
    await reused.simulate(plan, casesOf(problem)[0]);
    reused.reschedule({ pgMw, shedMw: network.buses.map((bus) => bus.pdMw / 2), uncoveredMw: 0 });
    for (const which of casesOf(problem)) {
      const [got, expected] = [await reused.simulate(plan, which), await fresh.simulate(plan, which)];
      expect(reused.measure(got)).toEqual(fresh.measure(expected));
      expect(reused.flowMva).toEqual(fresh.flowMva);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

test.each(['ac', 'dc'])('the %s response of the reference bus matches finite differences', async (simulator) => {
  const network = grid(
    { A: { pgMw: 0 }, B: { pdMw: 160, qdMvar: 20 }, C: { pgMw: 30 } },
    { 'A-B': { rPu: 0.04, bPu: 0.1 }, 'C-B': { rPu: 0.03 }, 'C-A': { rPu: 0.02, tap: 1.02 } },
  );
  const problem = problemOf(network, { simulator });
  const solver = await open(problem);
  async function referenceMw(pgMw, shedMw) {
    solver.reschedule({ pgMw: [0, pgMw], shedMw: [0, shedMw, 0], uncoveredMw: 0 });
    const flow: any = await solver.simulate(emptyPlan(network), casesOf(problem)[0]);
    return flow.pFromMw[0] + flow.pToMw[2];
  }
  const before = await referenceMw(30, 0);
  const { perMw, perMvar } = structuredClone(solver.simulator.sensitivities!(true).ofReference!(0));
  expect(perMw[0]).toBe(-1);
  expect(perMw[2]).toBeCloseTo(((await referenceMw(30.01, 0)) - before) / 0.01, 3);
  expect(perMw[1] + perMvar[1] / 8).toBeCloseTo(((await referenceMw(30, 0.01)) - before) / 0.01, 3);
});

test('a simulator that does not follow schedules is refused', async () => {
  const problem = problemOf(grid({ A: { pgMw: 0 }, B: {} }, { 'A-B': {} }));
  const own = { modelsVoltage: false, simulate: () => ({ converged: false, iterations: 0, failure: 'OTHER' }) };
  const solver = await open({ ...problem, simulator: () => own });
  expect(() => solver.reschedule(null)).toThrow('a simulator needs followsSchedule');
});
