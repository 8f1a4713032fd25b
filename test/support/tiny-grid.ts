import fc from 'fast-check';
import { makeBus, makeCorridor, makeGenerator, type Network } from '../../src/grid/network.js';
import { makeScenario } from '../../src/grid/scenario.js';
import { resolveSettings, type SettingsInput } from '../../src/grid/settings.js';
import { optimize } from '../../src/search/optimize.js';
import { BUILT_IN_SIMULATORS } from '../../src/simulation/built-in.js';

/**
 * A network from a sketch. The first bus is the reference. A bus with `pgMw` has a generator, which takes the
 * generator's fields. A corridor's key, such as "A-B" or "A-B 2", names its ends.
 */
export function grid(buses: Record<string, any>, corridors: Record<string, any>): Network {
  const keys = Object.keys(buses);
  return {
    buses: keys.map((key, position) => makeBus({ key, reference: position === 0, ...buses[key] })),
    generators: keys.flatMap((key, bus) => ('pgMw' in buses[key] ? [makeGenerator({ key, bus, ...buses[key] })] : [])),
    corridors: Object.entries(corridors).map(([key, fields]) => {
      const [fromBus, toBus] = key.split(/[- ]/).map((end) => keys.indexOf(end));
      return makeCorridor({ key, fromBus, toBus, xPu: 0.1, ...fields });
    }),
  };
}

export function problemOf(network: Network, input: SettingsInput = {}, scenarios = [makeScenario({ name: 'base' })]) {
  const settings = resolveSettings(network, input);
  return { network, scenarios, settings, simulator: BUILT_IN_SIMULATORS.get(settings.simulator)! };
}

/** Runs a search, and keeps its solutions. */
export async function search(problem, options = {}) {
  const solutions: any[] = [];
  const result = await optimize(problem, { onSolution: (solution) => void solutions.push(solution), ...options });
  return { ...result, best: result.best!, solutions };
}

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 100 }).map((k) => min + ((max - min) * k) / 100);

/** Small random networks with taps, shifts, parallel and empty corridors, and buses that may be cut off. */
export function randomGrids({ buses, corridors, maxAdd }: { buses: number; corridors: number; maxAdd: number }) {
  const bus = fc.record({
    pdMw: fc.constantFrom(0, 20, 45, 70),
    qdMvar: between(-5, 25),
    gsMw: fc.constantFrom(0, 0, 2),
    unit: fc.option(
      fc.record({
        pgMw: between(0, 70),
        vsetPu: between(0.98, 1.04),
        qminMvar: between(-30, 0),
        qmaxMvar: between(0, 30),
      }),
      { freq: 2 },
    ),
  });
  const corridor = fc.record({
    from: fc.nat(buses - 1),
    offset: fc.integer({ min: 1, max: buses - 1 }),
    circuits: fc.constantFrom(0, 1, 1, 2),
    rPu: between(0, 0.02),
    xPu: between(0.04, 0.2),
    bPu: between(0, 0.05),
    tap: fc.constantFrom(1, 1, 0.97, 1.02),
    shiftDeg: fc.constantFrom(0, 0, 0, 2),
    ratingMva: fc.constantFrom(30, 50, 80, null),
    cost: fc.integer({ min: 1, max: 40 }),
  });
  const exactly = (item, count: number) => fc.array<any>(item, { minLength: count, maxLength: count });
  return fc
    .tuple(exactly(bus, buses), exactly(corridor, corridors))
    .map(([busList, corridorList]) =>
      grid(
        Object.fromEntries(
          busList.map(({ unit, ...fields }, k) => [`b${k}`, { ...fields, ...unit, shuntMvar: 10, shuntMaxAdd: 1 }]),
        ),
        Object.fromEntries(
          corridorList.map(({ from, offset, ...fields }, k) => [
            `b${from}-b${(from + offset) % buses} ${k}`,
            { ...fields, maxAdd },
          ]),
        ),
      ),
    );
}
