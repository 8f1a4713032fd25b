import { expect, test } from 'vitest';
import { type Flows, type Network, STANDARD_CRITERIA } from '../../src/index.js';
import { randomNetwork } from './random-problems.js';
import { flowsOf, judge, MODELS, near } from './support.js';

const SEEDS = [...Array(25).keys()];
const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

/** Connected, with one unit that can hold the voltage whatever the others do. */
function connected(seed: number): Network {
  const network = randomNetwork(seed, 7, 9);
  for (const corridor of network.corridors) corridor.circuits ||= 1;
  Object.assign(network.generators[1], { qminMvar: null, qmaxMvar: null });
  network.buses.forEach((bus, k) => (bus.reference = k === network.generators[0].bus));
  return network;
}

/** Two networks side by side, each with its reference. */
function twoIslands(seed: number): Network {
  const [a, b] = [connected(seed), connected(seed + 1000)];
  const offset = a.buses.length;
  a.buses.push(...b.buses.map((bus) => ({ ...bus, key: `${bus.key}'` })));
  a.generators.push(...b.generators.map((unit) => ({ ...unit, key: `${unit.key}'`, bus: unit.bus + offset })));
  a.corridors.push(
    ...b.corridors.map((one) => ({
      ...one,
      key: `${one.key}'`,
      fromBus: one.fromBus + offset,
      toBus: one.toBus + offset,
    })),
  );
  return a;
}

/** Every case of the standard criteria that has a solution: its summary among the others, and its flows when solved alone. */
async function* solvedCases(network: Network, settings) {
  for (const result of (await judge(network, settings)).cases) {
    const { kind, contingency } = result;
    const flows = await flowsOf(network, settings, kind, contingency);
    expect(flows.converged).toBe(result.converged);
    const listed = network.contingencies!.find(({ key }) => key === contingency);
    const lost = network.generators.map(
      ({ key, bus }, k) => key === contingency || listed?.generators.includes(k) || !flows.buses[bus]?.energized,
    );
    if (flows.converged) yield { result, flows, lost };
  }
}

/** The power that leaves each bus, from the voltages alone, by the π model with its transformer at the from end. */
function outflows({ buses, corridors }: Network, flows: Flows, ac: boolean) {
  const out = buses.map(({ pdMw, qdMvar, gsMw }, k) => ({ p: pdMw + gsMw * flows.buses[k].vmPu ** 2, q: qdMvar }));
  corridors.forEach(({ fromBus, toBus, rPu, xPu, bPu, tap, shiftDeg }, k) => {
    const [from, to, mva] = [flows.buses[fromBus], flows.buses[toBus], 100 * flows.corridors[k].circuits];
    const across = ((from.vaDeg - to.vaDeg - shiftDeg) * Math.PI) / 180;
    const [g, b] = [rPu, -xPu].map((part) => part / (rPu ** 2 + xPu ** 2));
    for (const [bus, own, far, angle] of [
      [fromBus, from.vmPu / tap, to.vmPu, across],
      [toBus, to.vmPu, from.vmPu / tap, -across],
    ]) {
      out[bus].p +=
        mva * (ac ? own ** 2 * g - own * far * (g * Math.cos(angle) + b * Math.sin(angle)) : angle / (xPu * tap));
      out[bus].q += mva * (-(own ** 2) * (b + bPu / 2) - own * far * (g * Math.sin(angle) - b * Math.cos(angle)));
    }
  });
  return out;
}

/** The outputs of the clamp rule that add up to `totalMw`, by bisection on λ, and what they leave uncovered. */
function clamped(units: Network['generators'], totalMw: number) {
  const at = (lambda: number) =>
    units.map(({ pgMw, pminMw, pmaxMw, participation }) => {
      const moved = pgMw + lambda * (participation ?? pmaxMw ?? Math.max(pgMw, 1));
      return Math.min(Math.max(moved, Math.min(pminMw ?? 0, pgMw)), Math.max(pmaxMw ?? Infinity, pgMw));
    });
  let [low, high] = [-1e4, 1e4];
  for (let step = 0; step < 80; step++) {
    const middle = (low + high) / 2;
    [low, high] = sum(at(middle)) < totalMw ? [middle, high] : [low, middle];
  }
  return { outputs: at(low), uncoveredMw: Math.abs(totalMw - sum(at(low))) };
}

test.each(MODELS)(
  'in %s every case keeps the power flow equations, the clamp rule and the reactive limits',
  async (simulator) => {
    const seen = { cases: 0, uncovered: 0, referenceAtLimit: 0 };
    for (const seed of SEEDS) {
      const network = seed % 3 ? connected(seed) : twoIslands(seed);
      for await (const { result, flows, lost } of solvedCases(network, { simulator, criteria: STANDARD_CRITERIA })) {
        const label = `seed ${seed}, ${result.contingency}`;
        const out = outflows(network, flows, simulator === 'ac');
        const running = network.generators.filter((_, k) => !lost[k]);
        const outputOf = (unit) => flows.generators[network.generators.indexOf(unit)].pgMw;
        let unservedMw = sum(flows.buses.map((bus) => bus.unservedMw));
        let balanced = true;
        for (const first of network.buses.length > 7 ? [0, 7] : [0]) {
          const within = (bus: number) => bus >= first && bus < first + 7;
          const units = running.filter(({ bus }) => within(bus));
          const { outputs, uncoveredMw } = clamped(
            units,
            sum(out.map(({ p }, bus) => (within(bus) && flows.buses[bus].energized ? p : 0))),
          );
          unservedMw += uncoveredMw;
          if (uncoveredMw > 1e-3) balanced = false;
          else expect(units.map(outputOf), label).toEqual(outputs.map((mw) => near(mw, 3)));
        }
        expect(result.unservedMw, label).toEqual(near(unservedMw, 3));
        flows.buses.forEach(({ energized, vmPu }, bus) => {
          const units = running.filter((unit) => unit.bus === bus);
          if (energized && balanced) expect(out[bus].p, label).toEqual(near(sum(units.map(outputOf)), 3));
          if (!energized || simulator === 'dc') return;
          const [least, most] = [
            sum(units.map((one) => one.qminMvar ?? -Infinity)),
            sum(units.map((one) => one.qmaxMvar ?? Infinity)),
          ];
          const above = vmPu - (units[0]?.vsetPu ?? 0);
          const holds = Math.abs(above) < 1e-7;
          const expected = holds ? Math.min(Math.max(out[bus].q, least), most) : above > 0 ? least : most;
          expect(out[bus].q, label).toEqual(near(expected, 3));
          seen.referenceAtLimit += Number(network.buses[bus].reference && units.length > 0 && !holds);
        });
        seen.cases++;
        seen.uncovered += Number(!balanced);
      }
    }
    expect(seen.cases).toBeGreaterThan(400);
    expect(seen.uncovered).toBeGreaterThan(10);
    if (simulator === 'ac') expect(seen.referenceAtLimit).toBeGreaterThan(10);
  },
);

const state = ({ buses, corridors }: Flows) => [
  ...buses.map((bus) => 100 * bus.vmPu),
  ...corridors.map((one) => one.pFromMw),
];
const like = (flows: Flows) => state(flows).map((value) => near(value, 3));

test.each(MODELS.flatMap((simulator) => ['DISTRIBUTED', 'REFERENCE'].map((balance) => [simulator, balance])))(
  'in %s under %s a case is the intact network without what it loses, whatever was solved before',
  async (simulator, balance) => {
    let compared = 0;
    for (const seed of SEEDS) {
      const network = connected(seed);
      const settings = { simulator, criteria: { ...STANDARD_CRITERIA, balance } };
      for await (const { result, flows, lost } of solvedCases(network, settings)) {
        const label = `seed ${seed}, ${result.contingency}`;
        const { overloadMva, unservedMw, lostLoadMw } = flows;
        expect(result, label).toMatchObject({
          overloadMva: near(overloadMva),
          unservedMw: near(unservedMw),
          lostLoadMw,
        });
        const left = network.generators.filter((_, k) => !lost[k]);
        // Where no unit takes part, what is uncovered has no place but the reference.
        if (left.every(({ participation }) => participation === 0)) continue;
        const reduced = {
          buses: network.buses.map((bus, k) => ({ ...bus, inService: flows.buses[k].energized })),
          generators: network.generators.map((unit, k) => ({ ...unit, inService: !lost[k] })),
          corridors: network.corridors.map((corridor, k) => ({ ...corridor, circuits: flows.corridors[k].circuits })),
        };
        // With every unit at a reactive limit the equations can have several solutions.
        if (simulator === 'ac' && balance === 'DISTRIBUTED' && lost[1]) continue;
        expect(state(await flowsOf(reduced, settings)), label).toEqual(like(flows));
        compared++;
      }
    }
    expect(compared).toBeGreaterThan(250);
  },
);

test.each(MODELS)('in %s the distributed balance does not depend on which bus is the reference', async (simulator) => {
  const settings = { simulator, criteria: STANDARD_CRITERIA };
  for (const seed of SEEDS) {
    const verdicts = async (unit: number) => {
      const network = connected(seed);
      network.buses.forEach((bus, k) =>
        Object.assign(bus, { reference: k === network.generators[unit].bus, pdMw: bus.pdMw + 2 ** k / 100 }),
      );
      for (const one of network.generators)
        Object.assign(one, { participation: one.participation || null, qmaxMvar: null, qminMvar: null });
      return (await judge(network, settings)).cases
        .map((one) => [one.overloadMva, one.unservedMw, one.lostLoadMw, one.minVmPu ?? 0])
        .flat();
    };
    expect(await verdicts(2), `seed ${seed}`).toEqual((await verdicts(0)).map((value) => near(value, 3)));
  }
});
