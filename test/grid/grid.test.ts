import { describe, expect, test } from 'vitest';
import { compareObjectives } from '../../src/grid/objective.js';
import { additionsOf, planOf } from '../../src/grid/additions.js';
import { applyPlan } from '../../src/grid/apply-plan.js';
import { applyScenario, deriveScenario, makeScenario } from '../../src/grid/scenario.js';
import { resolveSettings } from '../../src/grid/settings.js';
import { referenceBuses } from '../../src/grid/topology.js';
import { grid } from '../support/tiny-grid.js';

const network = grid(
  {
    A: { pgMw: 100 },
    B: { pdMw: 40, qdMvar: 10, area: 'north', shuntMvar: 20, shuntMaxAdd: 2 },
    C: { pdMw: 60, pgMw: 10 },
  },
  { 'A-B': { ratingMva: 100, maxAdd: 3 }, 'B-C': {} },
);

function faultsOf(action) {
  try {
    action();
  } catch (error: any) {
    return error.faults.map(({ field, message }) => `${field.join('.')}: ${message}`);
  }
}

describe('scenarios', () => {
  const growth = makeScenario({
    name: 'growth',
    demandScale: 2,
    ratingScale: 0.5,
    areas: [{ area: 'north', demandScale: 1.5 }],
    buses: [{ position: 2, pdMw: 70 }],
    generators: [{ position: 1, pgMw: 30 }],
  });

  test('scale first, and an override is final', () => {
    const { buses, corridors } = applyScenario(network, growth);
    expect(buses.map((bus) => [bus.pdMw, bus.qdMvar])).toEqual([
      [0, 0],
      [120, 30],
      [70, 0],
    ]);
    expect(corridors.map((corridor) => corridor.ratingMva)).toEqual([50, null]);
  });

  test('a derived scenario is its parent followed by the change', () => {
    const change = { ...growth, generationScale: 2, buses: [{ position: 2, qdMvar: 5 }], generators: [] };
    expect(applyScenario(network, deriveScenario(network, growth, change))).toEqual(
      applyScenario(applyScenario(network, growth), change),
    );
  });

  test('a reference that loses its generator hands over to the largest that is left', () => {
    const outage = makeScenario({ name: 'outage', generators: [{ position: 0, inService: false }] });
    expect(referenceBuses(network)).toEqual([0]);
    expect(referenceBuses(applyScenario(network, outage))).toEqual([2]);
  });
});

describe('plans', () => {
  test('go from keys to variables and back, and into a network', () => {
    const additions = { circuits: [{ key: 'A-B', added: 2 }], shunts: [{ key: 'B', added: 1 }] };
    const plan = planOf(network, additions);
    expect([...plan]).toEqual([2, 0, 0, 1, 0]);
    expect(additionsOf(network, plan)).toEqual(additions);
    expect(applyPlan(network, plan).corridors[0]).toMatchObject({ circuits: 3, maxAdd: 1 });
    expect(applyPlan(network, plan).buses[1]).toMatchObject({ bsMvar: 20, shuntMaxAdd: 1 });
  });

  test('report every fault at once', () => {
    const circuits = [
      { key: 'A-B', added: 4 },
      { key: 'A-B', added: 1 },
    ];
    expect(faultsOf(() => planOf(network, { circuits, shunts: [{ key: 'Z', added: 1 }] }))).toEqual([
      'circuits.0.added: The corridor "A-B" can gain 0 to 3 circuits, not 4.',
      'circuits.1.key: The plan names corridor "A-B" twice.',
      'shunts.0.key: The network has no bus "Z".',
    ]);
  });

  test('rank by convergence, unserved power, overload, voltage and cost', () => {
    const fine = {
      converged: true,
      failure: null,
      unservedMw: 0,
      overloadMva: 0,
      voltageDepressionPu: 0,
      voltageExcessPu: 0,
      cost: 1,
    };
    const changes = [
      {},
      { cost: 900 },
      { voltageExcessPu: 0.1 },
      { voltageDepressionPu: 5 },
      { overloadMva: 0.01 },
      { unservedMw: 0.001 },
      { converged: false },
    ];
    const ranked = changes.map((change) => ({ ...fine, ...change }));
    expect(ranked.toReversed().sort(compareObjectives)).toEqual(ranked);
  });
});

test('settings name each fault', () => {
  expect(faultsOf(() => resolveSettings(network, { discrepancies: 0, redispatch: true, outages: ['X'] }))).toEqual([
    'discrepancies: discrepancies must be a whole number from 1 to 1000, not 0.',
    'redispatch: redispatch needs the EXACT strategy.',
    'outages: outages needs security N_MINUS_1.',
    'outages.0: The network has no corridor "X".',
  ]);
  expect(resolveSettings(network, { strategy: 'EXACT' }).simulator).toBe('dc');
});
