import { describe, expect, test } from 'vitest';
import { makeConverter } from '../../src/grid/devices.js';
import { assessPlan, dcSimulator, emptyPlan, InputError, makeContingency, resolveSettings } from '../../src/index.js';
import { grid, problemOf, search } from '../support/tiny-grid.js';
import { flowsOf, near } from './support.js';

//  (A) ═══ (B) 90 MW ─── C 30 MW
function spur() {
  const network = grid(
    { A: { pgMw: 120, area: 'west', baseKv: 230 }, B: { pdMw: 90, pgMw: 0 }, C: { pdMw: 30 } },
    { 'A-B': { circuits: 2, ratingMva: 100, emergencyRatingMva: 110, maxAdd: 1, cost: 4 }, 'B-C': {} },
  );
  network.contingencies = [makeContingency({ key: 'spur', corridors: [1] })];
  return network;
}

function faultsOf(settings, network = spur()) {
  try {
    resolveSettings(network, settings);
    return [];
  } catch (error) {
    if (error instanceof InputError) return error.faults.map(({ field, message }) => `${field.join('.')}: ${message}`);
    throw error;
  }
}

test.each([
  [{ waiver: [] }, 'waiver: There is no criterion waiver.'],
  [{ constructor: 1 }, 'constructor: There is no criterion constructor.'],
  [{ contingencies: 'CIRCUITS' }, 'contingencies: criteria.contingencies must be a list of names.'],
  [
    { contingencies: ['LISTED', 'LINES'] },
    'contingencies.1: criteria.contingencies must be one of CIRCUITS, GENERATORS, LISTED, not "LINES".',
  ],
  [{ balance: 'slack' }, 'balance: criteria.balance must be one of DISTRIBUTED, REFERENCE, not "slack".'],
  [{ tolerateExisting: true }, 'tolerateExisting: criteria.tolerateExisting must be one of BASE, SCENARIO, not true.'],
  [{ maxLostLoadMw: -1 }, 'maxLostLoadMw: criteria.maxLostLoadMw must be from 0 to 1000000000, not -1.'],
  [{ maxVoltageDropPu: 5 }, 'maxVoltageDropPu: criteria.maxVoltageDropPu must be from 0 to 1, not 5.'],
  [{ worseningMargin: '0.1' }, 'worseningMargin: criteria.worseningMargin must be from 0 to 1, not "0.1".'],
  [{ emergencyVmaxPu: 110 }, 'emergencyVmaxPu: criteria.emergencyVmaxPu must be from 0 to 10, not 110.'],
  [{ emergencyVminPu: 1.2 }, 'emergencyVminPu: criteria.emergencyVminPu is above emergencyVmaxPu.'],
  [{ outageMinKv: 230, outageMaxKv: 138 }, 'outageMinKv: criteria.outageMinKv is above outageMaxKv.'],
  [{ monitorMinKv: 230, monitorMaxKv: 138 }, 'monitorMinKv: criteria.monitorMinKv is above monitorMaxKv.'],
  [{ monitorMinKv: 230000 }, 'monitorMinKv: criteria.monitorMinKv must be from 0 to 10000, not 230000.'],
  [{ outageAreas: [] }, 'outageAreas: criteria.outageAreas is empty. Leave it out for all areas.'],
  [{ outageAreas: [1] }, 'outageAreas: criteria.outageAreas must be a list of names.'],
  [{ monitorAreas: ['west', 'north'] }, 'monitorAreas.1: The network has no area "north".'],
  [
    { waivers: ['A-B', 'B', 'spur', 'C'] },
    'waivers.3: The waiver "C" names no corridor, generator or listed contingency.',
  ],
])('the criteria %o are refused', (criteria, fault) => {
  expect(faultsOf({ criteria })).toEqual([`criteria.${fault}`]);
});

test.each(['standard', true, false, ['CIRCUITS'], []].map((criteria) => [criteria]))(
  '%o is not a set of criteria',
  (criteria) => {
    expect(faultsOf({ criteria })).toEqual([expect.stringContaining('criteria: criteria must be an object')]);
  },
);

test('criteria are refused beside N-1, and voltage levels where the network has none', () => {
  expect(faultsOf({ criteria: {}, security: 'N_MINUS_1' })).toEqual([expect.stringContaining('not both')]);
  expect(faultsOf({ criteria: { outageMaxKv: 230 } }, grid({ A: {} }, {}))).toEqual([
    'criteria.outageMaxKv: criteria.outageMaxKv needs voltage levels, and no bus has one.',
  ]);
});

test('voltage levels that hold no bus are refused', () => {
  expect(faultsOf({ criteria: { monitorMinKv: 345 } }, grid({ A: { baseKv: 230 } }, {}))).toEqual([
    'criteria.monitorMinKv: No bus has a voltage level within criteria.monitorMinKv and monitorMaxKv.',
  ]);
});

test('a case that the network lacks is refused', async () => {
  await expect(flowsOf(spur(), { criteria: {} }, 'GENERATORS', 'C')).rejects.toThrow('no generator "C"');
});

const example = (await import(new URL('../../examples/simulator.mjs', import.meta.url).href)).default;
const wrapper = async (network, options) => {
  const inner = await dcSimulator(network, options);
  return { modelsVoltage: false, simulate: (plan, outage) => inner.simulate(plan, outage) };
};
const replaced = async (network, options) => {
  const inner = await dcSimulator(network, options);
  const simulate = inner.simulate.bind(inner);
  return Object.assign(inner, { simulate: (plan, outage) => simulate(plan, outage) });
};

describe.each(Object.entries({ example, wrapper, replaced }))('a simulator with only simulate: %s', (_, simulator) => {
  const under = (criteria, network = spur()) => ({
    ...problemOf(network, { criteria: { balance: 'REFERENCE', ...criteria } }),
    simulator,
  });

  test('serves single circuits, balanced at the reference', async () => {
    const problem = under({ contingencies: ['CIRCUITS', 'LISTED'] });
    expect((await assessPlan(problem, emptyPlan(problem.network))).cases).toMatchObject([
      { overloadMva: 0 },
      { contingency: 'A-B', overloadMva: near(10) },
      { contingency: 'B-C', lostLoadMw: 30, unservedMw: 0 },
      { contingency: 'spur', lostLoadMw: 30, unservedMw: 0 },
    ]);
    expect((await search(problem)).best).toMatchObject({ cost: 4, overloadMva: 0 });
  });

  const [tower, radial] = [spur(), spur()];
  tower.contingencies![0].corridors = [0, 0];
  radial.corridors[0].circuits = 1;
  test.each([
    ['the DISTRIBUTED balance', under({ balance: 'DISTRIBUTED' })],
    ['the contingencies GENERATORS', under({ contingencies: ['GENERATORS'] })],
    ['the LISTED contingency "spur"', under({ contingencies: ['LISTED'] }, tower)],
    ['the contingency "A-B", which parts the reference bus', under({ contingencies: ['CIRCUITS'] }, radial)],
  ])('is refused for %s', async (needed, problem) => {
    for (const attempt of [() => assessPlan(problem, emptyPlan(problem.network)), () => search(problem)]) {
      const error = await attempt().catch((thrown) => thrown);
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toContain(`no simulateInService, which it needs for ${needed}`);
    }
  });
});

test('EXACT refuses a phase shifter that would move', () => {
  const network = spur();
  const range = { lowest: -30, highest: 30, positions: 0, correction: [] };
  network.tapChangers = [{ corridor: 0, regulates: 'MW', regulatedBus: null, min: 30, max: 30, ...range }];
  const refusal = expect.stringMatching(
    /^controls: EXACT cannot hold a phase shifter that regulates MW, as "A-B" does/,
  );
  expect(faultsOf({ strategy: 'EXACT', controls: 'ON' }, network)).toEqual([refusal]);
  expect(faultsOf({ strategy: 'EXACT', criteria: {} }, network)).toEqual([refusal]);
  expect(faultsOf({ strategy: 'EXACT', criteria: {}, controls: 'OFF' }, network)).toEqual([]);
  expect(faultsOf({ strategy: 'EXACT' }, network)).toEqual([]);
  expect(faultsOf({ controls: 'ON' }, network)).toEqual([]);
});

test('EXACT refuses criteria where an HVDC link carries power', () => {
  const linked = (pMw: number, inService = true) => ({
    ...spur(),
    links: [{ key: 'DC', inService, from: makeConverter({ bus: 0, pMw: -pMw }), to: makeConverter({ bus: 2, pMw }) }],
  });
  expect(faultsOf({ strategy: 'EXACT', criteria: {} }, linked(10))).toEqual([
    expect.stringMatching(/^criteria: EXACT cannot hold criteria on a network with an HVDC link .* as "DC" does/),
  ]);
  expect(faultsOf({ strategy: 'EXACT' }, linked(10))).toEqual([]);
  expect(faultsOf({ strategy: 'EXACT', criteria: {} }, linked(0))).toEqual([]);
  expect(faultsOf({ strategy: 'EXACT', criteria: {} }, linked(10, false))).toEqual([]);
});
