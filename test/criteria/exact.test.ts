import { expect, test } from 'vitest';
import { assessPlan, emptyPlan, isFeasible, makeScenario, resolveSettings } from '../../src/index.js';
import { grid, problemOf, search } from '../support/tiny-grid.js';
import { chooser, randomNetwork } from './random-problems.js';

/** The least cost of a feasible plan, by trying each from the cheapest up. Null if there is none. */
async function enumerate(problem) {
  let plans = [{ plan: emptyPlan(problem.network), cost: 0 }];
  problem.network.corridors.forEach((corridor, k) => {
    plans = plans.flatMap(({ plan, cost }) =>
      Array.from({ length: corridor.maxAdd + 1 }, (_, n) => ({
        plan: plan.with(k, n),
        cost: cost + n * corridor.cost,
      })),
    );
  });
  for (const { plan, cost } of plans.sort((a, b) => a.cost - b.cost)) {
    if (isFeasible(await assessPlan(problem, plan))) return cost;
  }
  return null;
}

function randomProblem(seed: number) {
  const { pick, below } = chooser(seed + 1e6);
  const network = randomNetwork(seed, pick(4, 5), 6);
  if (below(4) === 0) Object.assign(network.buses[3], { reference: true, vaDeg: pick(0, 1) });
  network.corridors[below(6)].monitored = pick(true, false);
  const criteria = {
    contingencies: (['CIRCUITS', 'GENERATORS', 'LISTED'] as const).filter(() => below(3) > 0),
    balance: pick('DISTRIBUTED', 'DISTRIBUTED', 'REFERENCE' as const),
    maxLostLoadMw: pick(null, null, 0, 45),
    waivers: pick([], ['busbar'], ['busbar', 'g0', network.corridors[0].key]),
    outageAreas: pick(null, null, ['east']),
    outageMinKv: pick(null, null, 200),
    monitorAreas: pick(null, null, ['west']),
    tolerateExisting: pick(null, null, null, null, 'BASE' as const, 'SCENARIO' as const),
    worseningMargin: pick(0, 0.05),
  };
  const grown = makeScenario({
    name: 'grown',
    demandScale: 1.2,
    corridors: [{ position: 5, inService: pick(true, false) }],
  });
  const scenarios = pick(
    [makeScenario({ name: 'base' })],
    [grown],
    [makeScenario({ name: 'low', demandScale: 0.6 }), grown],
  );
  return problemOf(network, { strategy: 'EXACT', criteria, emergencyRatingFactor: pick(1, 1, 1, 1.3, 0.9) }, scenarios);
}

test.each([...Array(30).keys()])(
  'EXACT finds what enumeration finds under the random criteria of seed %d',
  async (seed) => {
    const problem = randomProblem(seed);
    const cost = await enumerate(problem);
    const expected =
      cost === null
        ? { stopReason: 'INFEASIBLE', dcLowerBound: null, best: { plan: emptyPlan(problem.network) } }
        : { stopReason: 'OPTIMAL', dcLowerBound: cost, best: { cost, unservedMw: 0, overloadMva: 0 } };
    // One evaluation: the model itself ruled out every cheaper plan.
    expect(await search(problem)).toMatchObject({ ...expected, evaluations: 1 });
  },
);

const costOf = async (network, settings) => {
  const { stopReason, best } = await search(problemOf(network, { strategy: 'EXACT', ...settings }));
  return stopReason === 'OPTIMAL' ? best.cost : stopReason;
};

//  (A) ═══ B 100 MW ─── C 30 MW
test('EXACT doubles a spur only if its load may not be lost', async () => {
  const network = grid(
    { A: { pgMw: 130 }, B: { pdMw: 100 }, C: { pdMw: 30 } },
    { 'A-B': { circuits: 2 }, 'B-C': { maxAdd: 1, cost: 7 } },
  );
  const under = (criteria) => costOf(network, { criteria: { contingencies: ['CIRCUITS'], ...criteria } });
  expect(await under({ maxLostLoadMw: 30 })).toBe(0);
  expect(await under({ maxLostLoadMw: 29 })).toBe(7);
  expect(await under({ maxLostLoadMw: 29, waivers: ['B-C'] })).toBe(0);
  expect(await under({ contingencies: ['GENERATORS'] })).toBe('INFEASIBLE');
});

//  (A) ═══ B 120 MW        (A) ··· B, where nothing is worth building
test('EXACT takes emergency ratings under N-1, but not for the outage of a corridor that stays empty', async () => {
  const network = (fields) =>
    grid(
      { A: { pgMw: 120 }, B: { pdMw: 120 } },
      {
        'A-B': { circuits: 2, ratingMva: 100, maxAdd: 1, cost: 5, ...fields },
        'A-B new': { circuits: 0, maxAdd: 1, cost: 9 },
      },
    );
  expect(await costOf(network({}), { security: 'N_MINUS_1' })).toBe(5);
  expect(await costOf(network({ emergencyRatingMva: 120 }), { security: 'N_MINUS_1' })).toBe(0);
  expect(
    await costOf(network({ emergencyRatingMva: 120 }), { security: 'N_MINUS_1', emergencyRatingFactor: 1.1 }),
  ).toBe(5);
  expect(await costOf(network({ emergencyRatingMva: 50 }), { security: 'N_MINUS_1', outages: ['A-B new'] })).toBe(0);
});

test('EXACT refuses redispatch under criteria', () => {
  const settings = { strategy: 'EXACT', redispatch: true, criteria: {} } as const;
  expect(() => resolveSettings(randomNetwork(1, 4, 5), settings)).toThrow(
    'EXACT cannot hold redispatch under criteria',
  );
});
