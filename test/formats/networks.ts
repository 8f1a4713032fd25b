import fc from 'fast-check';
import type { SolvedPlan } from '../../src/formats/write.js';
import { makeBus, makeCorridor, makeGenerator, type Network } from '../../src/grid/network.js';
import { isFeasible } from '../../src/grid/objective.js';
import { fullPlan, type Plan } from '../../src/grid/plan.js';
import { makeScenario } from '../../src/grid/scenario.js';
import { resolveSettings, type SettingsInput } from '../../src/grid/settings.js';
import { solveCase } from '../../src/search/flows.js';
import { BUILT_IN_SIMULATORS } from '../../src/simulation/built-in.js';
import { INTACT } from '../../src/simulation/simulator.js';

export const AWKWARD_NAMES = [
  '=1+1',
  "'; system('x'); %",
  '"q", /r',
  '@SUM(A1)',
  '-2+3',
  'Zürich 東京',
  "'=a",
  '<b>x</b>',
  'a\nb',
];

const real = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1e6 }).map((step) => min + ((max - min) * step) / 1e6);
const mostly = <T>(usual: T, other: fc.Arbitrary<T>) => fc.oneof({ weight: 3, arbitrary: fc.constant(usual) }, other);
const index = fc.nat(99);

const bus = fc.record({
  name: fc.constantFrom(null, ...AWKWARD_NAMES),
  area: fc.constantFrom(null, '4', 'North'),
  inService: mostly(true, fc.boolean()),
  pdMw: real(-5, 30),
  qdMvar: real(-5, 10),
  gsMw: mostly(0, real(0, 2)),
  bsMvar: mostly(0, real(-5, 5)),
  baseKv: fc.constantFrom(null, 110, 230),
  vminPu: fc.constantFrom(null, 0.95),
  vmaxPu: fc.constantFrom(null, 1.05),
  shuntMvar: fc.constantFrom(-2, 3),
  shuntMaxAdd: fc.nat(2),
});
const generator = fc.record({
  bus: index,
  inService: mostly(true, fc.boolean()),
  regulating: mostly(true, fc.boolean()),
  pgMw: real(0, 30),
  qgMvar: real(-3, 3),
  qminMvar: fc.constantFrom(null, -8),
  qmaxMvar: fc.constantFrom(null, 8),
  vsetPu: real(0.99, 1.03),
});
const corridor = fc.record({
  fromBus: index,
  toBus: index,
  inService: mostly(true, fc.boolean()),
  circuits: fc.constantFrom(1, 1, 2, 0),
  maxAdd: fc.nat(2),
  rPu: real(0, 0.02),
  xPu: real(0.02, 0.1),
  bPu: mostly(0, real(0, 0.05)),
  tap: mostly(1, real(0.97, 1.03)),
  shiftDeg: mostly(0, real(-2, 2)),
  ratingMva: fc.constantFrom(null, 20, 100),
});

/** Lightly loaded networks with every feature of the model, and a plan for each. */
export const plannedNetworks = fc
  .record({
    keys: fc.constantFrom(
      (k: number) => String(900 - 7 * k),
      (k: number) => `=bus ${k}`,
    ),
    buses: fc.array(bus, { minLength: 2, maxLength: 7 }),
    generators: fc.array(generator, { maxLength: 4 }),
    corridors: fc.array(corridor, { minLength: 4, maxLength: 12 }),
    built: fc.array(fc.nat(2), { minLength: 19, maxLength: 19 }),
  })
  .map(({ keys, buses, generators, corridors, built }) => {
    const count = buses.length;
    const network: Network = {
      buses: buses.map((given, k) =>
        makeBus({ ...given, key: keys(k), ...(k === 0 && { reference: true, inService: true }) }),
      ),
      generators: [{ bus: 0, pgMw: 0 }, ...generators].map((given, k) =>
        makeGenerator({ ...given, key: `u${k}`, bus: given.bus % count }),
      ),
      corridors: corridors.map((given, k) => {
        const fromBus = given.fromBus % count;
        return makeCorridor({
          ...given,
          key: `+c${k}`,
          fromBus,
          toBus: (fromBus + 1 + (given.toBus % (count - 1))) % count,
        });
      }),
    };
    return { network, plan: fullPlan(network).map((most, variable) => Math.min(most, built[variable])) };
  });

export async function solved(
  network: Network,
  plan: Plan,
  name = 'plan',
  given: SettingsInput = {},
): Promise<SolvedPlan> {
  const scenarios = [makeScenario({ name: 'base' })];
  const problem = {
    network,
    scenarios,
    settings: resolveSettings(network, given),
    simulator: BUILT_IN_SIMULATORS.get('ac')!,
  };
  const flows = await solveCase(problem, plan, { scenario: 0, outage: INTACT });
  return { name, scenario: 'base', case: 'intact', feasible: isFeasible(flows), network, plan, flows };
}
