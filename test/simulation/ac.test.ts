import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { emptyPlan } from '../../src/grid/plan.js';
import { AcSimulator } from '../../src/simulation/ac.js';
import { INTACT } from '../../src/simulation/simulator.js';
import { grid, randomGrids } from '../support/tiny-grid.js';

function solve(network, reactiveLimits: any = 'SWITCHING', plan = emptyPlan(network), outage = INTACT): any {
  return new AcSimulator(network, { reactiveLimits }).simulate(plan, outage);
}

describe('two buses', () => {
  //  A ──x = 0.1── B      With A at 1 pu: V⁴ − (1 − 2Qx) V² + x² (P² + Q²) = 0
  const feeder = (pdMw, qdMvar, more = {}) =>
    grid({ A: { pgMw: 0 }, B: { pdMw, qdMvar, ...more } }, { 'A-B': { maxAdd: 1 } });
  const closedForm = (p, q, x) => Math.sqrt(0.5 - q * x + Math.sqrt(0.25 - q * x - (x * p) ** 2));

  test.each([
    [100, 50],
    [300, 100],
    [499, 0],
  ])('%d MW and %d Mvar give the closed-form voltage', (mw, mvar) => {
    const flow = solve(feeder(mw, mvar));
    const voltage = closedForm(mw / 100, mvar / 100, 0.1);
    expect(flow.vmPu[1]).toBeCloseTo(voltage, 7);
    expect(flow.vaRad[1]).toBeCloseTo(-Math.asin((0.1 * mw) / 100 / voltage), 7);
  });

  test('beyond the nose of the curve, at 500 MW, the failure is a result, and a second circuit cures it', () => {
    const simulator = new AcSimulator(feeder(520, 0), { reactiveLimits: 'SWITCHING' });
    expect(simulator.simulate(Uint8Array.of(0, 0, 0), INTACT)).toMatchObject({ converged: false, failure: 'DIVERGED' });
    expect((simulator.simulate(Uint8Array.of(1, 0, 0), INTACT) as any).vmPu[1]).toBeCloseTo(
      closedForm(5.2, 0, 0.05),
      7,
    );
  });

  test('shunts at an idle bus raise it to 1 / (1 − bx)', () => {
    const network = feeder(0, 0, { shuntMvar: 50, shuntMaxAdd: 2 });
    expect(solve(network, 'OFF', Uint8Array.of(0, 0, 2)).vmPu[1]).toBeCloseTo(1 / 0.9, 7);
  });

  test('a generator at its limit lets the voltage go, unless limits are off', () => {
    const network = feeder(100, 50, { pgMw: 0, qmaxMvar: 20 });
    expect(solve(network, 'OFF').vmPu[1]).toBe(1);
    for (const mode of ['SWITCHING', 'ONE_WAY'])
      expect(solve(network, mode).vmPu[1]).toBeCloseTo(closedForm(1, 0.3, 0.1), 7);
  });

  test('losing the only circuit cuts the bus off', () => {
    expect([...solve(feeder(100, 50), 'OFF', undefined, 0).vmPu]).toEqual([1, 0]);
  });
});

test('only switching releases a limit that another one has made needless', () => {
  //  A ── B ── C     B and C pull against each other. Once C is held at its Qmax, B need not absorb so much.
  const network = grid(
    { A: { pgMw: 0 }, B: { pgMw: 0, vsetPu: 1, qminMvar: -20 }, C: { pgMw: 0, vsetPu: 1.05, qmaxMvar: 10 } },
    { 'A-B': {}, 'B-C': {} },
  );
  expect(solve(network, 'ONE_WAY').vmPu[1]).toBeLessThan(0.995);
  const flow = solve(network, 'SWITCHING');
  expect(flow.vmPu[1]).toBe(1);
  expect(flow.vmPu[2]).toBeCloseTo((1 + Math.sqrt(1.04)) / 2, 7);
});

test('a series capacitor that cancels a pivot exactly is still solved', () => {
  //  A ──0.1── M ──(−0.1)── B ──0.2── A     The first path has no reactance in all, so B sits at A's voltage.
  const network = grid(
    { A: { pgMw: 0 }, M: {}, B: { pdMw: 50 }, C: {} },
    { 'A-M': {}, 'M-B': { xPu: -0.1 }, 'B-A': { xPu: 0.2 }, 'B-C': {}, 'C-A': {} },
  );
  const flow = solve(network);
  expect(flow.vmPu[2]).toBeCloseTo(1, 7);
  expect(flow.pFromMw[0]).toBeCloseTo(50, 5);
});

test('misleading starting voltages are survived', () => {
  const network = grid(
    { A: { pgMw: 0 }, B: { pdMw: 100, vmPu: 0.9, vaDeg: 95 }, C: { pdMw: 50, vaDeg: -120 } },
    { 'A-B': {}, 'B-C': {}, 'A-C': {} },
  );
  expect(Math.min(...solve(network).vmPu)).toBeGreaterThan(0.99);
});

describe('on random networks', () => {
  const networks = randomGrids({ buses: 8, corridors: 14, maxAdd: 1 });
  const plans = fc.uint8Array({ min: 0, max: 1, minLength: 22, maxLength: 22 });

  /** The power into a corridor's ends by the polar textbook formulas, which share nothing with the kernel. */
  function textbook({ rPu, xPu, bPu, tap, shiftDeg, fromBus, toBus }, circuits, { vmPu, vaRad }) {
    const [g, b] = [rPu, -xPu].map((part) => part / (rPu ** 2 + xPu ** 2));
    const end = (v, w, angle) => [
      100 * circuits * (v * v * g - v * w * (g * Math.cos(angle) + b * Math.sin(angle))),
      100 * circuits * (-v * v * (b + bPu / 2) - v * w * (g * Math.sin(angle) - b * Math.cos(angle))),
    ];
    const angle = vaRad[fromBus] - vaRad[toBus] - (shiftDeg * Math.PI) / 180;
    return [...end(vmPu[fromBus] / tap, vmPu[toBus], angle), ...end(vmPu[toBus], vmPu[fromBus] / tap, -angle)];
  }

  test('a warm solve obeys Ohm, Kirchhoff and the regulators', () => {
    let checked = 0;
    const property = fc.property(
      networks,
      plans,
      plans,
      fc.integer({ min: -1, max: 13 }),
      (network, before, plan, outage) => {
        const simulator = new AcSimulator(network, { reactiveLimits: 'SWITCHING' });
        if (!simulator.simulate(before, INTACT).converged) return;
        const flow = simulator.simulate(plan, outage, simulator.save());
        if (!flow.converged) return;
        checked++;
        const made = network.buses.map((bus, k) => [
          bus.pdMw + bus.gsMw * flow.vmPu[k] ** 2,
          bus.qdMvar - 10 * plan[14 + k] * flow.vmPu[k] ** 2,
        ]);
        network.corridors.forEach((corridor, k) => {
          const expected = textbook(corridor, Math.max(0, corridor.circuits + plan[k] - Number(k === outage)), flow);
          [flow.pFromMw, flow.qFromMvar, flow.pToMw, flow.qToMvar].forEach((actual, part) => {
            expect(actual[k]).toBeCloseTo(expected[part], 7);
            made[part < 2 ? corridor.fromBus : corridor.toBus][part % 2] += expected[part];
          });
        });
        made.forEach(([mw, mvar], bus) => {
          const unit: any = network.generators.find((one) => one.bus === bus);
          if (flow.vmPu[bus] === 0 || network.buses[bus].reference) return;
          expect(mw).toBeCloseTo(unit?.pgMw ?? 0, 5);
          const off = unit ? flow.vmPu[bus] - unit.vsetPu : 0;
          const allowed = !unit
            ? [0, 0]
            : [off < -1e-7 ? unit.qmaxMvar : unit.qminMvar, off > 1e-7 ? unit.qminMvar : unit.qmaxMvar];
          expect(mvar).toBeGreaterThan(allowed[0] - 1e-4);
          expect(mvar).toBeLessThan(allowed[1] + 1e-4);
        });
      },
    );
    fc.assert(property, { seed: 1, numRuns: 150 });
    expect(checked).toBeGreaterThan(130);
  });

  test('a cold solve is the same to the last bit, whatever came before', () => {
    const property = fc.property(networks, plans, plans, (network, before, plan) => {
      const used = new AcSimulator(network, { reactiveLimits: 'SWITCHING' });
      used.simulate(before, 3);
      expect(used.simulate(plan, INTACT)).toEqual(solve(network, 'SWITCHING', plan));
    });
    fc.assert(property, { seed: 2, numRuns: 60 });
  });
});
