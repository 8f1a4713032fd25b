import { describe, expect, test } from 'vitest';
import { isFeasible, makeContingency, makeScenario } from '../../src/index.js';
import { grid } from '../support/tiny-grid.js';
import { building, farVoltage, judge, MODELS, near } from './support.js';

const CIRCUITS = { contingencies: ['CIRCUITS'] };

//  (A) ═══ B 120 MW        Two circuits of 100 MVA, so short that MVA are MW in AC too.
const pair = (fields = {}, pdMw = 120) =>
  grid({ A: { pgMw: pdMw }, B: { pdMw } }, { 'A-B': { circuits: 2, xPu: 1e-4, ratingMva: 100, maxAdd: 1, ...fields } });

//  west: (A) 230 kV ═══ B 230 kV ═══ C 138 kV        east: C ═══ (D) 13.8 kV ··· A        Every corridor is overloaded.
function levels() {
  const line = { circuits: 2, ratingMva: 1 };
  const network = grid(
    {
      A: { pgMw: 50, baseKv: 230, area: 'west' },
      B: { pdMw: 20, baseKv: 230, area: 'west' },
      C: { pdMw: 60, baseKv: 138, area: 'east' },
      D: { pgMw: 30, baseKv: 13.8, area: 'east' },
    },
    { 'A-B': line, 'B-C': line, 'C-D': line, 'D-A': { circuits: 0, maxAdd: 1 } },
  );
  network.contingencies = [makeContingency({ key: 'tower', corridors: [0, 2] })];
  return network;
}

describe.each(MODELS)('in %s', (simulator) => {
  test('each kind of contingency takes out what is in service', async () => {
    const network = levels();
    const names = async (contingencies, plan?) =>
      (await judge(network, { simulator, criteria: { contingencies } }, { plan })).names;
    expect(await names([])).toEqual(['INTACT']);
    expect(await names(['CIRCUITS'])).toEqual(['INTACT', 'CIRCUITS A-B', 'CIRCUITS B-C', 'CIRCUITS C-D']);
    expect(await names(['CIRCUITS'], building(network, { 'D-A': 1 }))).toContain('CIRCUITS D-A');
    expect(await names(['LISTED', 'GENERATORS'])).toEqual(['INTACT', 'GENERATORS A', 'GENERATORS D', 'LISTED tower']);
    network.generators[1].inService = network.corridors[2].inService = false;
    expect(await names(['CIRCUITS', 'GENERATORS'])).toEqual(['INTACT', 'CIRCUITS A-B', 'CIRCUITS B-C', 'GENERATORS A']);
  });

  test.each([
    [{ outageMinKv: 230 }, ['A-B', 'B-C', 'A', 'D']],
    [{ outageMaxKv: 138 }, ['B-C', 'C-D', 'A', 'D']],
    [{ outageAreas: ['east'] }, ['B-C', 'C-D', 'D']],
    [{ outageAreas: ['east'], outageMinKv: 200 }, ['D']],
  ])('%o takes out %o', async (scope, expected) => {
    const { cases } = await judge(levels(), {
      simulator,
      criteria: { contingencies: ['CIRCUITS', 'GENERATORS'], ...scope },
    });
    expect(cases.slice(1).map(({ contingency }) => contingency)).toEqual(expected);
  });

  test.each([
    [{}, [0, 1, 2]],
    [{ monitorMinKv: 230 }, [0, 1]],
    [{ monitorMaxKv: 20 }, [2]],
    [{ monitorAreas: ['east'] }, [1, 2]],
  ])('%o judges the corridors %o', async (criteria, expected) => {
    const { overloads } = await judge(levels(), { simulator, criteria });
    expect(overloads.map(({ corridor }) => corridor).sort()).toEqual(expected);
  });

  test('a corridor that is not monitored is judged only without criteria', async () => {
    const network = pair({ monitored: false }, 230);
    expect(await judge(network, { simulator, criteria: {} })).toMatchObject({
      overloadMva: 0,
      binding: { maxLoading: null },
    });
    expect((await judge(network, { simulator })).overloadMva).toEqual(near(30));
  });

  const emergency = { emergencyRatingMva: 150 };
  const rerated = (ratingMva) => ({ corridors: [{ position: 0, ratingMva }] });
  test.each([
    ['the normal rating', {}, {}, {}, 100, 100],
    ['the emergency rating', emergency, {}, {}, 100, 150],
    ['an emergency rating alone', { ...emergency, ratingMva: null }, {}, { ratingScale: 0.5 }, null, 75],
    ['a scaled one', emergency, {}, { ratingScale: 0.7 }, 70, 105],
    ['one in proportion to an override', emergency, {}, { ratingScale: 0.5, ...rerated(80) }, 80, 120],
    ['none where an override lifts the rating', emergency, {}, rerated(0), null, null],
    ['the factor in its place', emergency, { emergencyRatingFactor: 1.1 }, {}, 100, 110],
    ['the emergency rating under N-1', emergency, { criteria: null, security: 'N_MINUS_1' }, {}, 100, 150],
  ])('a contingency is judged by %s', async (_, fields, settings, change, normal, after) => {
    const scenarios = [makeScenario({ name: 'changed', ...change })];
    const { cases } = await judge(pair(fields), { simulator, criteria: CIRCUITS, ...settings }, { scenarios });
    expect(cases).toMatchObject([
      { maxLoading: normal && near(60 / normal), overloadMva: 0 },
      { maxLoading: after && near(120 / after), overloadMva: near(Math.max(120 - (after ?? 120), 0)) },
    ]);
  });

  test('emergency ratings are per circuit, and hold when a unit is lost', async () => {
    const network = grid(
      { A: { pgMw: 0 }, B: { pdMw: 330, pgMw: 330 } },
      { 'A-B': { circuits: 2, xPu: 1e-4, ratingMva: 100, ...emergency } },
    );
    const { of } = await judge(network, { simulator, criteria: { contingencies: ['GENERATORS'] } });
    expect(of('GENERATORS B')).toMatchObject({ overloadMva: near(30), worst: { element: 'A-B', bound: 300 } });
  });

  test('a waived contingency is solved and reported, and counts in nothing', async () => {
    const waived = await judge(pair(), { simulator, criteria: { ...CIRCUITS, waivers: ['A-B'] } });
    expect(waived).toMatchObject({
      overloadMva: 0,
      overloads: [],
      binding: { kind: 'INTACT' },
      margins: [{ kind: 'INTACT' }],
    });
    expect(waived.of('CIRCUITS A-B')).toMatchObject({ waived: true, overloadMva: near(20) });
    const intact = await judge(pair({}, 210), { simulator, criteria: { ...CIRCUITS, waivers: ['A-B'] } });
    expect(intact.overloadMva).toEqual(near(10));
  });

  test.each([
    ['BASE', 1, 0, 0],
    ['BASE', 1.1, 0, 12],
    ['BASE', 1.1, 0.05, 7],
    ['BASE', 1.1, 0.12, 0],
    ['SCENARIO', 1.1, 0, 0],
  ])(
    'what %s violates is tolerated at a demand of %d and a margin of %d, but for %d MVA',
    async (tolerateExisting, demandScale, worseningMargin, overloadMva) => {
      const criteria = { ...CIRCUITS, tolerateExisting, worseningMargin };
      const scenarios = [makeScenario({ name: 'later', demandScale })];
      expect((await judge(pair(), { simulator, criteria }, { scenarios })).overloadMva).toEqual(near(overloadMva, 3));
    },
  );

  test('the margin does not widen a limit that held', async () => {
    const criteria = { ...CIRCUITS, tolerateExisting: 'BASE', worseningMargin: 0.5 };
    const scenarios = [makeScenario({ name: 'later', demandScale: 1.2 })];
    expect((await judge(pair({}, 90), { simulator, criteria }, { scenarios })).overloadMva).toEqual(near(8));
  });

  //  (A) ─── B ─── C 90 MW, and A ─── C. A second A-B raises the flow on B-C from 30 to 36 MW.
  test('a plan may not make a tolerated overload worse', async () => {
    const short = { xPu: 1e-4 };
    const network = grid(
      { A: { pgMw: 90 }, B: {}, C: { pdMw: 90 } },
      { 'A-B': { ...short, maxAdd: 1 }, 'B-C': { ...short, ratingMva: 25 }, 'A-C': short },
    );
    const settings = { simulator, criteria: { tolerateExisting: 'SCENARIO' } };
    expect(isFeasible(await judge(network, settings))).toBe(true);
    expect((await judge(network, settings, { plan: building(network, { 'A-B': 1 }) })).overloadMva).toEqual(near(6));
  });

  test('unserved power is tolerated too, with its margin', async () => {
    const network = grid({ A: { pgMw: 0 }, B: { pdMw: 50 } }, { 'A-B': { circuits: 0 } });
    const scenarios = [makeScenario({ name: 'later', demandScale: 1.2 })];
    const unserved = async (criteria) => (await judge(network, { simulator, criteria }, { scenarios })).unservedMw;
    expect(await unserved({ tolerateExisting: 'SCENARIO' })).toBe(0);
    expect(await unserved({ tolerateExisting: 'BASE', worseningMargin: 0.1 })).toEqual(near(5));
  });
});

//  (A) ═══ B 100 MW, 40 Mvar        0.9541 pu intact, and 0.8828 pu on one circuit
describe('voltages', () => {
  const weak = (fields = {}) =>
    grid(
      { A: { pgMw: 100, area: 'west' }, B: { pdMw: 100, qdMvar: 40, vminPu: 0.95, vmaxPu: 1.05, ...fields } },
      { 'A-B': { circuits: 2, xPu: 0.2 } },
    );
  const [intactPu, afterPu] = [farVoltage(1, 0.4, 0.1), farVoltage(1, 0.4, 0.2)];

  test.each([
    ['0.9 by default', {}, {}, 0.9],
    ['emergencyVminPu', {}, { emergencyVminPu: 0.92 }, 0.92],
    ['no more than the normal limit', {}, { emergencyVminPu: 0.99 }, 0.95],
    ['a normal limit that is wider', { vminPu: 0.89 }, {}, 0.89],
    ['nothing where there is no normal limit', { vminPu: null }, {}, 0],
    ["the bus's own", { emergencyVminPu: 0.93 }, {}, 0.93],
    ['the largest drop', {}, { maxVoltageDropPu: 0.03 }, intactPu - 0.03],
    ['the limit where the drop allows more', {}, { maxVoltageDropPu: 0.2 }, 0.9],
    ["the bus's own drop", { maxVoltageDropPu: 0.01 }, { maxVoltageDropPu: 0.03 }, intactPu - 0.01],
    ['nothing at a bus that is not monitored', { monitored: false }, { maxVoltageDropPu: 0.03 }, 0],
    ['nothing outside the monitored areas', {}, { monitorAreas: ['west'] }, 0],
    ['nothing that it broke before', {}, { tolerateExisting: 'BASE', maxVoltageDropPu: 0.03 }, 0],
  ])('a contingency must keep %s', async (_, fields, criteria, leastPu) => {
    const { cases } = await judge(weak(fields), { criteria: { ...CIRCUITS, ...criteria } });
    expect(cases.map((one) => one.voltageDepressionPu)).toEqual([0, near(Math.max(leastPu - afterPu, 0), 6)]);
  });

  test.each([
    [{}, 1.1],
    [{ emergencyVmaxPu: 1.07 }, 1.07],
    [{ emergencyVmaxPu: 1 }, 1.05],
  ])('under %o a contingency may raise a voltage to %d', async (criteria, mostPu) => {
    const { of } = await judge(weak({ pdMw: 0, qdMvar: -70 }), { criteria: { ...CIRCUITS, ...criteria } });
    expect(of('INTACT').voltageExcessPu).toEqual(near(farVoltage(0, -0.7, 0.1) - 1.05, 6));
    expect(of('CIRCUITS A-B').voltageExcessPu).toEqual(near(farVoltage(0, -0.7, 0.2) - mostPu, 6));
  });

  test('N-1 keeps the normal limits, and DC has none', async () => {
    expect((await judge(weak(), { security: 'N_MINUS_1' })).voltageDepressionPu).toEqual(near(0.95 - afterPu, 6));
    const criteria = { ...CIRCUITS, maxVoltageDropPu: 0 };
    expect(isFeasible(await judge(weak({ vminPu: 1.01 }), { simulator: 'dc', criteria }))).toBe(true);
  });

  test('a tolerated voltage may fall by the margin', async () => {
    const criteria = { ...CIRCUITS, tolerateExisting: 'BASE', worseningMargin: 0.002 };
    const { of } = await judge(
      weak(),
      { criteria },
      { scenarios: [makeScenario({ name: 'later', demandScale: 1.05 })] },
    );
    expect(of('CIRCUITS A-B').voltageDepressionPu).toEqual(near(afterPu - 0.002 - farVoltage(1.05, 0.42, 0.2), 6));
  });

  test('a contingency without a solution fails, unless it is waived or had none before', async () => {
    const under = (criteria) => judge(weak({ pdMw: 300, vminPu: null }), { criteria: { ...CIRCUITS, ...criteria } });
    expect(await under({})).toMatchObject({ converged: false, binding: { worst: { limit: 'CONVERGENCE' } } });
    expect(isFeasible(await under({ waivers: ['A-B'] }))).toBe(true);
    expect(isFeasible(await under({ tolerateExisting: 'BASE' }))).toBe(true);
  });
});
