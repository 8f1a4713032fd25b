import { expect, test } from 'vitest';
import { emptyPlan } from '../../src/grid/plan.js';
import { BUILT_IN_SIMULATORS } from '../../src/simulation/built-in.js';
import { grid } from '../support/tiny-grid.js';

//  A ── B
//  │ ╲  ┊ ╲     B-D is empty
//  D ── C ─┘
const network = grid(
  { A: { pgMw: 0 }, B: { pdMw: 60, qdMvar: 20 }, C: { pdMw: 80, qdMvar: 30 }, D: { pgMw: 30, vsetPu: 1.02 } },
  {
    'A-B': { rPu: 0.02, bPu: 0.1 },
    'C-B': { rPu: 0.01 },
    'C-D': {},
    'D-A': {},
    'A-C': { rPu: 0.03 },
    'B-D': { circuits: 0 },
  },
);

async function solved(name, changed = network) {
  const simulator = await BUILT_IN_SIMULATORS.get(name)!(changed, { reactiveLimits: 'OFF' });
  return { simulator, flow: (await simulator.simulate(emptyPlan(changed), -1)) as any };
}

const mva = (flow, k) =>
  Math.max(Math.hypot(flow.pFromMw[k], flow.qFromMvar[k]), Math.hypot(flow.pToMw[k], flow.qToMvar[k]));

test.each(['ac', 'dc'])('%s responses match finite differences', async (name) => {
  const { simulator, flow } = await solved(name);
  const linear = simulator.sensitivities!();
  for (const [field, per] of [
    ['pdMw', 'perMw'],
    ['qdMvar', 'perMvar'],
  ]) {
    for (const bus of [1, 2, 3]) {
      const buses = network.buses.with(bus, { ...network.buses[bus], [field]: network.buses[bus][field] - 0.01 });
      const nudged = (await solved(name, { ...network, buses })).flow;
      for (const k of [0, 2, 4])
        expect(linear.ofFlow(k)[per][bus]).toBeCloseTo((mva(nudged, k) - mva(flow, k)) / 0.01, 1.5);
      if (name === 'ac')
        expect(1e3 * linear.ofVoltage!(2)[per][bus]).toBeCloseTo((1e3 * (nudged.vmPu[2] - flow.vmPu[2])) / 0.01, 1.5);
    }
  }
});

test('Thevenin reactances are those of a square with one diagonal', async () => {
  const reactances = Array.from((await solved('dc')).simulator.sensitivities!().theveninReactancePu);
  expect(reactances).toEqual([0.0625, 0.0625, 0.0625, 0.0625, 0.05, 0.1].map((x) => expect.closeTo(x, 12)));
});
