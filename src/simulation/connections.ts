import { isUsable, type Network } from '../grid/network.js';
import type { Plan } from '../grid/plan.js';
import { corridorsByBus, referenceBuses } from '../grid/topology.js';
import { INTACT } from './simulator.js';

/** The circuits in service under the current plan and outage, and the buses that they energize. */
export class Connections {
  readonly references: number[];
  readonly incident: number[][];
  /** By corridor. */
  readonly circuits: Int32Array;
  /** By bus: the neighbour that it is reached from. A reference has itself, and a dead bus -1. */
  readonly feeder: Int32Array;
  /** The first `energizedCount` entries are the energized buses, each after its feeder. */
  readonly energized: Int32Array;
  energizedCount = 0;
  /** The first `changedCount` entries are the corridors whose circuits the last `update` changed. */
  readonly changed: Int32Array;
  changedCount = 0;

  private readonly existing: Int32Array;
  private readonly usable: Uint8Array;
  /** The sum of a corridor's two buses, so that one gives the other. */
  private readonly ends: Int32Array;

  constructor(network: Network) {
    const { buses, corridors } = network;
    this.references = referenceBuses(network);
    this.incident = corridorsByBus(network);
    this.existing = Int32Array.from(corridors, (corridor) => corridor.circuits);
    this.usable = Uint8Array.from(corridors, (corridor) => Number(isUsable(network, corridor)));
    this.ends = Int32Array.from(corridors, (corridor) => corridor.fromBus + corridor.toBus);
    this.circuits = new Int32Array(corridors.length);
    this.changed = new Int32Array(corridors.length);
    this.feeder = new Int32Array(buses.length);
    this.energized = new Int32Array(buses.length);
    this.energize();
  }

  update(plan: Plan, outage: number = INTACT): void {
    const { circuits, existing, usable, changed } = this;
    let count = 0;
    let switched = false;
    for (let corridor = 0; corridor < circuits.length; corridor++) {
      let now = existing[corridor] + plan[corridor];
      if (corridor === outage && now > 0) now--;
      if (now === circuits[corridor] || !usable[corridor]) continue;
      switched ||= now === 0 || circuits[corridor] === 0;
      circuits[corridor] = now;
      changed[count++] = corridor;
    }
    this.changedCount = count;
    if (switched) this.energize();
  }

  private energize(): void {
    const { circuits, ends, feeder, energized } = this;
    let count = 0;
    feeder.fill(-1);
    for (const bus of this.references) energized[count++] = feeder[bus] = bus;
    for (let next = 0; next < count; next++) {
      const bus = energized[next];
      const incident = this.incident[bus];
      for (let k = 0; k < incident.length; k++) {
        const neighbour = ends[incident[k]] - bus;
        if (circuits[incident[k]] === 0 || feeder[neighbour] >= 0) continue;
        feeder[neighbour] = bus;
        energized[count++] = neighbour;
      }
    }
    this.energizedCount = count;
  }
}
