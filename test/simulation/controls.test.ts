import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { makeConverter } from '../../src/grid/devices.js';
import { makeContingency } from '../../src/grid/network.js';
import { emptyPlan } from '../../src/grid/plan.js';
import { makeScenario } from '../../src/grid/scenario.js';
import { solveCase } from '../../src/search/assess.js';
import { grid, problemOf } from '../support/tiny-grid.js';

function solve(network, settings = {}, which: object = {}, scenario = makeScenario({ name: 'base' })) {
  const problem = problemOf(network, settings, [scenario]);
  return solveCase(problem, emptyPlan(network), { scenario: 0, outage: -1, ...which });
}
const near = (value: number, digits = 5) => expect.closeTo(value, digits);

/** The voltage behind a reactance x from a source e, where q pu is drawn and a susceptance b is connected: no active power. */
const voltageOf = (e: number, x: number, q: number, b = 0) =>
  (e + Math.sqrt(e * e - 4 * (1 - b * x) * q * x)) / (2 * (1 - b * x));

describe('loads that vary with the voltage', () => {
  //  A ──0.2── B  50 Mvar at 1 pu
  const load = (shares) => grid({ A: { pgMw: 0 }, B: { qdMvar: 50, ...shares } }, { 'A-B': { xPu: 0.2 } });

  test.each([
    ['power', {}, voltageOf(1, 0.2, 0.5)],
    ['current', { qCurrentShare: 1 }, 1 - 0.2 * 0.5],
    ['admittance', { qAdmittanceShare: 1 }, 2 / 2.2],
  ])('constant %s', async (_, shares, vmPu) => {
    expect((await solve(load(shares))).buses[1]).toMatchObject({ vmPu: near(vmPu, 7), qgMvar: 0 });
  });

  test('the units share what the load really draws', async () => {
    // 1 pu of current through 0.1 pu of resistance: 0.9 pu at the load, which draws 90 MW of the 100 that are sent.
    const network = grid(
      { A: { pgMw: 70, pmaxMw: 200 }, B: { pdMw: 100, pCurrentShare: 1 } },
      { 'A-B': { rPu: 0.1, xPu: 1e-6 } },
    );
    const { buses, generators, lossesMw } = await solve(network, { criteria: {} });
    expect([buses[1].vmPu, generators[0].pgMw, lossesMw]).toEqual([near(0.9), near(100, 4), near(10, 4)]);
  });
});

describe('remote regulation', () => {
  //  A ──0.1── B 50 Mvar ──0.1── C, whose unit holds B
  //                      └─0.2── D, whose unit may too
  const network = (c = {}, d?: object) =>
    grid(
      {
        A: { pgMw: 0 },
        B: { qdMvar: 50 },
        C: { pgMw: 0, regulatedBus: 1, ...c },
        D: d ? { pgMw: 0, regulatedBus: 1, ...d } : {},
      },
      { 'A-B': {}, 'B-C': {}, 'B-D': { xPu: 0.2 } },
    );

  test('a unit holds another bus', async () => {
    const { buses, generators } = await solve(network());
    expect([buses[1].vmPu, buses[2].vmPu, generators[1].qgMvar]).toEqual([near(1, 7), near(1.05, 6), near(52.5, 4)]);
  });

  test('units that hold one bus give reactive power by their shares', async () => {
    const { buses, generators } = await solve(network({ reactiveShare: 75 }, { reactiveShare: 25 }));
    expect([buses[1].vmPu, generators[1].qgMvar / generators[2].qgMvar]).toEqual([near(1, 7), near(3, 4)]);
  });

  test('one at its limit leaves the rest to the other, and when all are, the voltage falls', async () => {
    // C's 10.1 Mvar is 0.1 pu of current at 1.01 pu. D gives the other 0.4 at 1.08 pu.
    const one = await solve(network({ reactiveShare: 75, qmaxMvar: 10.1 }, { reactiveShare: 25 }));
    expect(one.buses.map(({ vmPu }) => vmPu)).toEqual([1, near(1), near(1.01), near(1.08)]);
    const all = await solve(network({ qmaxMvar: 0 }, { qmaxMvar: 0 }));
    expect(all.buses[1].vmPu).toBeCloseTo(voltageOf(1, 0.1, 0.5), 6);
  });

  test('a unit that is parted from that bus holds its own', async () => {
    const parted = grid(
      { A: { pgMw: 0 }, B: {}, C: { pgMw: 0, regulatedBus: 1, vsetPu: 1.03 } },
      { 'A-B': {}, 'A-C': {} },
    );
    expect((await solve(parted, {}, { outage: 0 })).buses[2].vmPu).toBe(1.03);
  });

  test('on any ring, each regulated bus is held, or its unit is at the limit that explains why not', async () => {
    const between = (min, max) => fc.integer({ min: 0, max: 100 }).map((k) => min + ((max - min) * k) / 100);
    const station = fc.record({
      qd: between(0, 40),
      x: between(0.02, 0.1),
      vset: between(0.99, 1.03),
      qmax: between(5, 60),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(station, { minLength: 2, maxLength: 8 }), fc.boolean(), async (stations, shared) => {
        const [buses, corridors]: any[] = [{ s: { pgMw: 0, pmaxMw: 500 } }, {}];
        stations.forEach(({ qd, x, vset, qmax }, k) => {
          buses[`h${k}`] = { pdMw: 30, qdMvar: qd };
          buses[`g${k}`] = {
            pgMw: 20,
            pmaxMw: 50,
            regulatedBus: 1 + 2 * k,
            vsetPu: vset,
            qminMvar: -15,
            qmaxMvar: qmax,
          };
          corridors[`g${k}-h${k}`] = { xPu: 0.15 };
          corridors[`h${k}-${k ? `h${k - 1}` : 's'}`] = { xPu: x, rPu: x / 5 };
        });
        corridors[`s-h${stations.length - 1}`] = {};
        const flows = await solve(grid(buses, corridors), shared ? { criteria: {} } : {});
        stations.forEach(({ vset, qmax }, k) => {
          const [off, mvar] = [flows.buses[1 + 2 * k].vmPu - vset, flows.generators[1 + k].qgMvar];
          expect(mvar).toEqual(off < -1e-6 ? near(qmax, 3) : off > 1e-6 ? near(-15, 3) : mvar);
          expect(mvar > -15.001 && mvar < qmax + 0.001).toBe(true);
        });
      }),
      { seed: 12, numRuns: 150 },
    );
  });
});

test('a fixed power factor follows the schedule', async () => {
  const network = grid(
    { A: { pgMw: 0 }, B: { pgMw: 80, regulating: false, qgMvar: 20, mvarPerMw: 0.25 } },
    { 'A-B': {} },
  );
  const half = makeScenario({ name: 'half', generationScale: 0.5 });
  expect((await solve(network, {}, {}, half)).generators[1]).toEqual({ pgMw: 40, qgMvar: 10 });
});

test.each([
  ['SVC', 100, 1],
  ['SVC', 20, voltageOf(1, 0.2, 0.5, 0.2)],
  // 0.2 pu of current raises the source by 0.2 × 0.2 pu.
  ['STATCOM', 20, voltageOf(1.04, 0.2, 0.5)],
])('a %s of %d Mvar', async (kind, maxMvar, vmPu) => {
  const network: any = grid({ A: { pgMw: 0 }, B: { qdMvar: 50 } }, { 'A-B': { xPu: 0.2 } });
  network.compensators = [
    { key: 'c', bus: 1, inService: true, vsetPu: 1, regulatedBus: null, minMvar: -20, maxMvar, kind },
  ];
  const { buses, generators } = await solve(network);
  expect([buses[1].vmPu, generators.length]).toEqual([near(vmPu, 6), 1]);
});

describe.each(['ac', 'dc'])('an HVDC link in %s', (simulator) => {
  //  A ───── B 150 MW ───── C      The link takes 100 MW at A, and gives 98 at C.
  const network: any = grid({ A: { pgMw: 150, pmaxMw: 300 }, B: { pdMw: 150 }, C: {} }, { 'A-B': {}, 'B-C': {} });
  const [from, to] = [
    makeConverter({ bus: 0, pMw: -100 }),
    makeConverter({ bus: 2, pMw: 98, regulating: true, vsetPu: 1.02 }),
  ];
  network.links = [{ key: 'link', inService: true, from, to }];
  network.contingencies = [makeContingency({ key: 'pole', links: [0] })];
  const outcome = async (settings, which = {}) => {
    const { corridors, generators } = await solve(network, { simulator, ...settings }, which);
    return [corridors[0].pFromMw, ...generators.map(({ pgMw }) => pgMw)];
  };

  test('carries its schedule, and its losses are made up', async () => {
    for (const settings of [{}, { criteria: {} }]) expect(await outcome(settings)).toEqual([near(52, 4), near(152, 4)]);
    expect((await solve(network, { simulator })).buses[2].vmPu).toBe(simulator === 'ac' ? 1.02 : 1);
  });

  test('stops when it is lost, or when an end is cut off', async () => {
    for (const which of [{ kind: 'LISTED', contingency: 'pole' }, { outage: 1 }]) {
      expect(await outcome({ criteria: {} }, which)).toEqual([near(150, 4), near(150, 4)]);
    }
  });
});

describe('stepping controls', () => {
  //  A ══ 2 × 0.4 ══ B  50 Mvar
  const pair = (more, qdMvar = 50) => ({
    ...grid({ A: { pgMw: 0 }, B: { qdMvar } }, { 'A-B': { circuits: 2, xPu: 0.4 } }),
    ...more,
  });
  const bank = { key: 's', bus: 1, initialMvar: 0, stepsMvar: [0, 20, 40, 60, 80, 100], continuous: false };
  const shunted = (more = {}, qdMvar?: number) =>
    pair({ switchedShunts: [{ ...bank, regulatedBus: 1, vminPu: 0.96, vmaxPu: 1.04, ...more }] }, qdMvar);

  test('a shunt stays put unless controls are on, as they are under criteria', async () => {
    for (const settings of [{}, { criteria: {}, controls: 'OFF' }]) {
      expect((await solve(shunted(), settings)).buses[1]).toMatchObject({
        switchedMvar: 0,
        vmPu: near(voltageOf(1, 0.2, 0.5)),
      });
    }
    // 20 Mvar would give 0.929 pu, and 40 give 0.975.
    for (const settings of [{ controls: 'ON' }, { criteria: {} }]) {
      const vmPu = near(voltageOf(1, 0.2, 0.5, 0.4));
      expect((await solve(shunted(), settings)).buses[1]).toMatchObject({ switchedMvar: 40, vmPu, qgMvar: 0 });
    }
  });

  test('after a contingency it stays where it was in the intact network, unless asked', async () => {
    for (const rule of [{ security: 'N_MINUS_1' }, { criteria: {} }]) {
      const after = async (controls) => (await solve(shunted(), { ...rule, controls }, { outage: 0 })).buses[1];
      expect(await after('ON')).toMatchObject({ switchedMvar: 40, vmPu: near(voltageOf(1, 0.4, 0.5, 0.4)) });
      expect(await after('ALWAYS')).toMatchObject({ switchedMvar: 60, vmPu: near(voltageOf(1, 0.4, 0.5, 0.6)) });
    }
  });

  test('a continuous shunt goes just into its band, between its steps', async () => {
    const { buses } = await solve(shunted({ continuous: true }), { controls: 'ON' });
    expect(buses[1].vmPu).toBeCloseTo(voltageOf(1, 0.2, 0.5, buses[1].switchedMvar / 100), 6);
    expect(buses[1].vmPu > 0.96 && buses[1].switchedMvar < 39).toBe(true);
  });

  test('a network that has a solution only with its capacitors in finds it', async () => {
    // Without them 4·q·x = 1.04, and there is none.
    const network = shunted({ stepsMvar: [0, 140] }, 130);
    expect((await solve(network)).converged).toBe(false);
    expect((await solve(network, { controls: 'ON' })).buses[1].vmPu).toBeCloseTo(voltageOf(1, 0.2, 1.3, 1.4));
  });

  const changer = { corridor: 0, regulates: 'VOLTAGE', regulatedBus: 1, min: 0.96, max: 1, correction: [] };
  const tapped = (more = {}) =>
    pair({ tapChangers: [{ ...changer, lowest: 0.9, highest: 1.1, positions: 21, ...more }] });

  test('a tap changer stops at the first position in its band, or at its last', async () => {
    // The source is 1 / tap. At 0.94 the voltage is 0.9596, and at 0.93 it is 0.9724.
    const { buses, corridors } = await solve(tapped(), { controls: 'ON' });
    expect([corridors[0].tap, buses[1].vmPu]).toEqual([near(0.93), near(voltageOf(1 / 0.93, 0.2, 0.5))]);
    expect((await solve(tapped({ min: 1.05, max: 1.1 }), { controls: 'ON' })).corridors[0].tap).toBeCloseTo(0.9);
  });

  test('its impedance follows its correction table', async () => {
    const correction = [
      [0.9, 1.2],
      [1, 1],
    ];
    const { buses } = await solve(tapped({ min: 1.05, max: 1.1, correction }), { controls: 'ON' });
    expect(buses[1].vmPu).toBeCloseTo(voltageOf(1 / 0.9, 0.24, 0.5), 6);
  });

  test.each(['ac', 'dc'])('a phase shifter holds its flow in %s', async (simulator) => {
    // Of 100 MW on two equal paths the shifter takes 30, so the angles across them are 0.03 and 0.07 radians.
    const network: any = grid({ A: { pgMw: 100 }, B: { pdMw: 100, pgMw: 0 } }, { 'A-B': {}, 'A-B 2': {} });
    const band = { regulates: 'MW', regulatedBus: null, min: 30, max: 30 };
    network.tapChangers = [{ ...changer, ...band, lowest: -30, highest: 30, positions: 0 }];
    const { corridors } = await solve(network, { simulator, controls: 'ON' });
    const radians = simulator === 'dc' ? 0.04 : Math.asin(0.07) - Math.asin(0.03);
    expect(corridors[0]).toMatchObject({ pFromMw: near(30, 3), shiftDeg: near((radians * 180) / Math.PI, 4) });
  });
});
