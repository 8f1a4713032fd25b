import { makeGenerator, type Network } from '../../src/grid/network.js';
import { chooser } from '../criteria/random-problems.js';
import { grid } from './tiny-grid.js';

/**
 * A square of `side` × `side` buses, each joined to its neighbours, with a spur here and there. Every third bus of every
 * third row has a unit with little reactive range, and some corridors are rated too low for an outage beside them.
 */
export function meshedGrid(side: number, seed: number): Network {
  const { pick, below } = chooser(seed);
  const buses: Parameters<typeof grid>[0] = {};
  const corridors: Parameters<typeof grid>[1] = {};
  const name = (row: number, column: number) => `r${row}c${column}`;
  const line = () => ({
    ...{ circuits: 1, maxAdd: 2, cost: 5 + below(40), rPu: 0.01, xPu: pick(0.04, 0.06, 0.09), bPu: 0.02 },
    ...{ ratingMva: pick(55, 70, 90, 90, 120, 120), tap: pick(1, 1, 1, 1, 0.99), shiftDeg: pick(0, 0, 0, 0, 0, 0.3) },
  });
  const sites: string[] = [];
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      const bus = name(row, column);
      buses[bus] = { pdMw: pick(10, 15, 20), qdMvar: pick(2, 5, 8), shuntMvar: 10, shuntMaxAdd: 2, shuntCost: 1 };
      if (row > 0) corridors[`${name(row - 1, column)}-${bus}`] = line();
      if (column > 0) corridors[`${name(row, column - 1)}-${bus}`] = line();
      if (row % 3 === 1 && column % 3 === 1) sites.push(bus);
      if (below(8) > 0) continue;
      buses[`${bus}s`] = { pdMw: 5, qdMvar: 1 };
      corridors[`${bus}-${bus}s`] = line();
    }
  }
  const network = grid(buses, corridors);
  const pgMw = network.buses.reduce((sum, { pdMw }) => sum + pdMw, 0) / sites.length;
  network.generators = sites.map((site, k) => {
    const bus = network.buses.findIndex(({ key }) => key === site);
    const limits = { pmaxMw: pgMw * pick(1.05, 1.5), qminMvar: pick(-20, 5), qmaxMvar: pick(8, 12, 16, 20, 90) };
    return makeGenerator({ key: `g${k}`, bus, pgMw, vsetPu: pick(1.02, 1.03), ...limits });
  });
  network.buses.forEach((bus, k) => (bus.reference = k === network.generators[0].bus));
  return network;
}
