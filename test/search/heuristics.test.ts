import { expect, test } from 'vitest';
import { emptyPlan } from '../../src/grid/plan.js';
import { intactCase } from '../../src/search/cases/cases.js';
import { ScenarioSolver } from '../../src/search/cases/scenario-solver.js';
import { variableChooser } from '../../src/search/heuristics/choose-variable.js';
import { flowPatternOf } from '../../src/search/heuristics/flow-pattern.js';
import { grid, problemOf } from '../support/tiny-grid.js';

/** What a heuristic picks once the variables in `closed` have been branched on. */
async function choice(network, heuristic, closed: string[], settings = {}) {
  const problem = problemOf(network, { simulator: 'dc', heuristic, ...settings });
  const solver = await ScenarioSolver.open(problem, problem.scenarios[0]);
  const flow: any = await solver.simulate(emptyPlan(network), intactCase(0));
  solver.measure(flow);
  const keys = [...network.corridors, ...network.buses].map(({ key }) => key);
  return keys[
    variableChooser(problem)(
      Uint8Array.from(keys, (key) => Number(!closed.includes(key))),
      flowPatternOf(solver, flow),
    )!
  ];
}

// The network is a tree, so each flow is the demand beyond it. F-T is overloaded.
//
//   G ─50→ F ═20⇒ T ─25→ L ←90─ K       H ─5→ T
//          └─30→ S (31 MVA)             J ─8→ H, which takes 3
const network = grid(
  {
    G: { pgMw: 0 },
    F: {},
    T: {},
    L: { pdMw: 115 },
    K: { pgMw: 90 },
    S: { pdMw: 30 },
    H: { pdMw: 3 },
    J: { pgMw: 8 },
    X: { pdMw: 9 },
    Y: { pgMw: 9 },
  },
  {
    'F-T': { ratingMva: 10 },
    'G-F': { ratingMva: 51 },
    'F-S': { ratingMva: 100 },
    'T-L': { ratingMva: 100 },
    'K-L': { ratingMva: 200 },
    'H-T': { ratingMva: 100 },
    'J-H': { ratingMva: 100 },
    'S-X': { ratingMva: 100 },
    'Y-X': { ratingMva: 100 },
  },
);

test.each(['MAX_UTILIZATION', 'FLOW_DIVERSION', 'ALTERNATE_PATH', 'ALTERNATE_PATH_AROUND'])(
  '%s takes an open overload first',
  async (heuristic) => {
    expect(await choice(network, heuristic, [])).toBe('F-T');
  },
);

test.each([
  ['MAX_UTILIZATION', 'G-F', 'the next most utilized'],
  ['FLOW_DIVERSION', 'F-S', 'the largest flow out of the sending bus'],
  ['ALTERNATE_PATH', 'J-H', 'the largest flow towards the receiving bus'],
  ['ALTERNATE_PATH_AROUND', 'K-L', 'the largest flow towards the loads downstream'],
])('%s then takes %s, %s', async (heuristic, expected) => {
  expect(await choice(network, heuristic, ['F-T'])).toBe(expected);
});

test('FLOW_DIVERSION looks as far as its hops', async () => {
  const closed = ['F-T', 'F-S', 'H-T'];
  expect(await choice(network, 'FLOW_DIVERSION', closed, { hops: 1 })).toBe('K-L');
  expect(await choice(network, 'FLOW_DIVERSION', closed, { hops: 0 })).toBe('T-L');
});

test('an empty corridor competes with the flow that its angles suggest', async () => {
  const ring = grid(
    { A: { pgMw: 0 }, B: {}, C: { pdMw: 50 } },
    { 'A-B': { ratingMva: 40 }, 'B-C': { ratingMva: 60 }, 'A-C': { circuits: 0, ratingMva: 100 } },
  );
  expect(await choice(ring, 'MAX_UTILIZATION', ['A-B'])).toBe('A-C');
});

test('with no overload, the bus with the worst voltage is next', async () => {
  const feeder = (vmaxPu) =>
    grid({ A: { pgMw: 0 }, B: { vmaxPu }, C: { pdMw: 50, qdMvar: 20 } }, { 'A-B': {}, 'B-C': {} });
  expect(await choice(feeder(null), 'ALTERNATE_PATH', [], { simulator: 'ac' })).toBe('C');
  expect(await choice(feeder(0.9), 'ALTERNATE_PATH', [], { simulator: 'ac' })).toBe('B');
});

test('a voltage that no shunt is left to mend leads to the most utilized corridor', async () => {
  const feeder = (vminPu) =>
    grid(
      { A: { pgMw: 0 }, B: {}, C: { pdMw: 50, qdMvar: 20, vminPu } },
      { 'A-B': { ratingMva: 200 }, 'B-C': { ratingMva: 100 } },
    );
  expect(await choice(feeder(1), 'ALTERNATE_PATH', ['A', 'B', 'C'], { simulator: 'ac' })).toBe('B-C');
  expect(await choice(feeder(0.5), 'ALTERNATE_PATH', ['A', 'B', 'C'], { simulator: 'ac' })).toBeUndefined();
});
