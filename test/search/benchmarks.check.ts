import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadBenchmark, loadProblem, planFrom } from '../../bench/problems.js';
import { EXACT_TARGETS, REFINE_TARGETS } from '../../bench/targets.js';
import { isFeasible } from '../../src/grid/objective.js';
import { applyScenario, makeScenario, withDispatch } from '../../src/grid/scenario.js';
import { assessPlan } from '../../src/search/assess.js';
import { optimize } from '../../src/search/optimize.js';
import { Random } from '../../src/search/random.js';
import { referencePath } from '../support/reference-data.js';

const load = ({ network, scenarios }, settings) =>
  loadProblem(referencePath('benchmarks', network), scenarios, settings);
const known: any[] = JSON.parse(readFileSync(referencePath('benchmarks', 'best-known.json'), 'utf8'));

test.each(known)('the best plan known for $simulator $network $scenarios is feasible at $cost', async (entry) => {
  const problem = await load(entry, { simulator: entry.simulator, security: entry.security });
  const assessment = await assessPlan(problem, planFrom(problem, entry.circuits, entry.shunts));
  expect([isFeasible(assessment), assessment.cost]).toEqual([true, entry.cost]);
});

/** The same problem in another order, with its lines turned round and its costs in other units. */
function disguise(problem, seed, costScale) {
  const random = new Random(seed);
  const shuffled = (items) =>
    items
      .map((item) => [random.uniform(), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  const order = shuffled([...problem.network.buses.keys()]);
  const moved = (bus) => order.indexOf(bus);
  const network = {
    buses: order
      .map((old) => problem.network.buses[old])
      .map((bus) => ({ ...bus, shuntCost: bus.shuntCost * costScale })),
    generators: problem.network.generators.map((unit) => ({ ...unit, bus: moved(unit.bus) })),
    corridors: shuffled(problem.network.corridors).map((corridor) => {
      const ends = [moved(corridor.fromBus), moved(corridor.toBus)];
      const [fromBus, toBus] = corridor.tap === 1 && corridor.shiftDeg === 0 ? shuffled(ends) : ends;
      return { ...corridor, fromBus, toBus, cost: corridor.cost * costScale };
    }),
  };
  const dispatchOf = (scenario) => applyScenario(problem.network, scenario).generators.map(({ pgMw }) => pgMw);
  const scenarios = problem.scenarios.map((one) =>
    withDispatch(network, makeScenario({ name: one.name }), dispatchOf(one)),
  );
  return { ...problem, network, scenarios };
}

test.each(REFINE_TARGETS)(
  'REFINE meets the target of $label, however it is ordered and priced',
  async (target) => {
    for (const [seed, costScale] of [
      [1, 1],
      [2, 1024],
      [3, 1 / 1024],
    ]) {
      const problem = await load(target, { ...target.settings, seed });
      const met = new AbortController();
      const onSolution = (solution) =>
        void (isFeasible(solution) && solution.cost <= target.target * costScale && met.abort());
      await optimize(seed === 1 ? problem : disguise(problem, seed, costScale), { onSolution, signal: met.signal });
      expect(met.signal.aborted).toBe(true);
    }
  },
  600_000,
);

test('under criteria REFINE meets the reference of carolina500, however it is ordered and priced', async () => {
  for (const [seed, costScale] of [
    [1, 1],
    [2, 1024],
  ]) {
    const given = await loadBenchmark('carolina500', { seed, maxEvaluations: 40_000 });
    const scaled = {
      ...given,
      network: applyScenario(given.network, given.scenarios[0]),
      scenarios: [makeScenario({ name: 'peak' })],
    };
    const problem = seed === 1 ? given : disguise(scaled, seed, costScale);
    const met = new AbortController();
    const onSolution = (solution) =>
      void (isFeasible(solution) && solution.cost <= 220.000001 * costScale && met.abort());
    const { best } = await optimize(problem, { onSolution, signal: met.signal });
    expect([met.signal.aborted, isFeasible(await assessPlan(problem, best!.plan))]).toEqual([true, true]);
  }
}, 600_000);

// The five whole runs, with their spread, are in bench/criteria.ts.
test.each([1, 2, 3])(
  'over three years REFINE meets the reference of gmlc73 with seed %i',
  async (seed) => {
    const problem = await loadBenchmark('gmlc73', { seed, maxEvaluations: 30_000 });
    const met = new AbortController();
    const onSolution = (solution) => void (isFeasible(solution) && solution.cost <= 631.94 && met.abort());
    const { best } = await optimize(problem, { onSolution, signal: met.signal });
    expect([met.signal.aborted, isFeasible(await assessPlan(problem, best!.plan))]).toEqual([true, true]);
  },
  600_000,
);

test.each(EXACT_TARGETS)(
  'EXACT proves the optimum of $label',
  async (target) => {
    const result = await optimize(await load(target, { ...target.settings, strategy: 'EXACT' }));
    expect(result).toMatchObject({
      stopReason: 'OPTIMAL',
      dcLowerBound: target.reference,
      best: { cost: target.reference, overloadMva: 0 },
    });
  },
  600_000,
);
