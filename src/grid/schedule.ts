import type { Network } from './network.js';

/** What the units are told to produce in one scenario, and the demand that is given up. Plain data. */
export interface Schedule {
  /** By generator. */
  pgMw: number[];
  /** By bus. Null where none is shed. */
  shedMw: number[] | null;
  /** What the slack buses must produce beyond the limits of their units. It counts as unserved. Negative if too much. */
  uncoveredMw: number;
}

/** The network under a schedule. Demand is shed at its power factor, and a unit with a fixed power factor keeps that. */
export function withSchedule(network: Network, { pgMw, shedMw }: Schedule): Network {
  const generators = network.generators.map((unit, k) => {
    if (k >= pgMw.length || unit.pgMw === pgMw[k]) return unit;
    const follows = unit.mvarPerMw != null && unit.qgMvar === unit.mvarPerMw * unit.pgMw;
    return { ...unit, pgMw: pgMw[k], qgMvar: follows ? unit.mvarPerMw! * pgMw[k] : unit.qgMvar };
  });
  const buses = shedMw
    ? network.buses.map((bus, k) =>
        shedMw[k] ? { ...bus, pdMw: bus.pdMw - shedMw[k], qdMvar: bus.qdMvar * (1 - shedMw[k] / bus.pdMw) } : bus,
      )
    : network.buses;
  return { ...network, generators, buses };
}
