import { makeContingency, makeGenerator, type Network } from '../../src/grid/network.js';
import { grid } from '../support/tiny-grid.js';

/** A seeded source of choices: the generator of Park and Miller. */
export function chooser(seed: number) {
  let state = (seed * 7919 + 104729) % 2147483647;
  const below = (count: number) => (state = (state * 48271) % 2147483647) % count;
  const pick = <T>(...choices: T[]) => choices[below(choices.length)];
  return { below, pick };
}

/** A small network with spurs, empty buses and corridors, phase shifters, two areas and levels, and listed contingencies. */
export function randomNetwork(seed: number, busCount: number, corridorCount: number): Network {
  const { below, pick } = chooser(seed);
  const buses = Array.from({ length: busCount }, (_, k) => ({
    pdMw: pick(0, 0, 20, 20, 45, 70),
    qdMvar: pick(0, 0, 5, 12),
    gsMw: pick(0, 0, 0, 0, 2),
    area: k % 2 ? 'east' : 'west',
    baseKv: Math.max(pick(138, 230), k === 0 ? 230 : 0),
  }));
  const corridors = Array.from({ length: corridorCount }, (_, k) => {
    const from = k < busCount - 1 ? k + 1 : below(busCount);
    const to = k < busCount - 1 ? below(from) : (from + 1 + below(busCount - 1)) % busCount;
    const fields = {
      ...{ circuits: pick(0, 1, 1, 1, 2), maxAdd: pick(0, 1, 2, 2), cost: 1 + below(40) },
      ...{ rPu: pick(0, 0.01, 0.02), xPu: pick(0.04, 0.07, 0.1), bPu: pick(0, 0.03) },
      ...{ tap: pick(1, 1, 1, 0.98), shiftDeg: pick(0, 0, 0, 0, 0, 3) },
      ...{ ratingMva: pick(30, 50, 80, null), emergencyRatingMva: pick(null, null, 40, 65, 100) },
    };
    return [`b${from}-b${to} ${k}`, fields];
  });
  const network = grid(Object.fromEntries(buses.map((bus, k) => [`b${k}`, bus])), Object.fromEntries(corridors));
  network.generators = [pick(0, 0, 0, 1), below(busCount), below(busCount)].map((bus, k) =>
    makeGenerator({
      ...{ key: `g${k}`, bus, pgMw: pick(0, 20, 40, 60) + k, vsetPu: 1 + 0.005 * bus },
      ...{
        pminMw: pick(null, null, 10),
        pmaxMw: pick(null, 70, 120, 200),
        participation: pick(null, null, null, 0, 50),
      },
      ...{ qminMvar: pick(null, -40, -5), qmaxMvar: pick(null, 80, 15) },
    }),
  );
  network.contingencies = [
    makeContingency({ key: 'tower', corridors: [below(corridorCount), below(corridorCount)] }),
    makeContingency({ key: 'breaker', corridors: [below(corridorCount)], generators: [below(3)] }),
    makeContingency({ key: 'busbar', buses: [below(busCount)] }),
  ];
  return network;
}
