import { expect, test } from 'vitest';
import { emptyPlan } from '../../src/grid/plan.js';
import { DcSimulator } from '../../src/simulation/dc.js';
import { INTACT } from '../../src/simulation/simulator.js';
import { grid } from '../support/tiny-grid.js';

function flows(network, plan = emptyPlan(network), outage = INTACT) {
  const flow: any = new DcSimulator(network).simulate(plan, outage);
  return [...flow.pFromMw].map((mw) => Math.round(mw * 1e4) / 1e4 + 0);
}

//  A ───── B  90 MW
//   \     /
//     C
const triangle = (direct = {}) =>
  grid({ A: { pgMw: 0 }, B: { pdMw: 90 }, C: {} }, { 'A-B': direct, 'A-C': {}, 'C-B': {} });

test('flow divides inversely to reactance, through additions and outages', () => {
  expect(flows(triangle())).toEqual([60, 30, 30]);
  expect(flows(triangle(), Uint8Array.of(1, 0, 0))).toEqual([72, 18, 18]);
  expect(flows(triangle(), undefined, 0)).toEqual([0, 90, 90]);
  expect(flows(triangle({ inService: false }), Uint8Array.of(1, 0, 0))).toEqual([0, 90, 90]);
});

test('a tap multiplies the reactance, and a positive shift holds flow back', () => {
  expect(flows(triangle({ tap: 2 }))).toEqual([45, 45, 45]);
  expect(flows(triangle({ shiftDeg: (0.03 * 180) / Math.PI }))).toEqual([50, 40, 40]);
});

test('an island carries nothing, and the rest is solved', () => {
  const network = grid(
    { A: { pgMw: 0 }, B: { pdMw: 10, gsMw: 2 }, C: { pgMw: 5 }, D: { pdMw: 5 } },
    { 'A-B': {}, 'C-D': { shiftDeg: 3 } },
  );
  expect(flows(network)).toEqual([12, 0]);
});

test('a pivot of exactly zero is overcome, and a singular network is a result', () => {
  const buses = { A: { pgMw: 0 }, M: {}, B: { pdMw: 50 }, C: {} };
  expect(flows(grid(buses, { 'A-M': {}, 'M-B': { xPu: -0.1 }, 'B-A': {}, 'B-C': {}, 'C-A': {} }))).toEqual([
    50, 50, 0, 0, 0,
  ]);
  const singular = grid({ A: { pgMw: 0 }, B: { pdMw: 50 } }, { 'A-B': {}, 'A-B 2': { xPu: -0.1 } });
  expect(new DcSimulator(singular).simulate(emptyPlan(singular), INTACT)).toMatchObject({ failure: 'SINGULAR' });
});
