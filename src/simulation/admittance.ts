import type { InService } from '../grid/in-service.js';
import { BASE_MVA, type Corridor, isUsable, type Network } from '../grid/network.js';
import { corridorsByBus } from '../grid/topology.js';
import { CORRIDOR_SIZE, LINK_SIZE, type KernelMemory } from './kernel-memory.js';

/** Where a corridor's record keeps its weight and the admittances of one circuit. */
const WEIGHT = 1;
export const Y_FROM_FROM = 2;
export const Y_FROM_TO = 4;
export const Y_TO_FROM = 6;
export const Y_TO_TO = 8;

/**
 * Keeps the kernel's bus admittance matrix up to date with what is in service. A changed entry is summed afresh, never adjusted,
 * so that it does not depend on the plans that came before.
 */
export class AdmittanceMatrix {
  /** What the matrix holds now: by corridor, and by bus. */
  readonly circuits: Int32Array;
  private readonly addedMvar: Float64Array;
  /** Three numbers a bus, in pu: its load's conductance and susceptance, and that of what is switched in. */
  private readonly controlled: Float64Array;
  private readonly incident: number[][];
  private readonly changed: Int32Array;

  constructor(
    private readonly network: Network,
    private readonly workspace: KernelMemory,
  ) {
    this.circuits = new Int32Array(network.corridors.length);
    this.changed = new Int32Array(network.corridors.length);
    this.addedMvar = new Float64Array(network.buses.length);
    this.incident = corridorsByBus(network);
    this.controlled = new Float64Array(3 * network.buses.length);
    network.corridors.forEach((corridor, position) => isUsable(network, corridor) && this.describe(position, corridor));
    network.buses.forEach((_, bus) => this.sumBus(bus));
  }

  /** Gives a corridor another ratio, shift or impedance. */
  setCorridor(position: number, corridor: Corridor): void {
    this.describe(position, corridor);
    this.sumBus(corridor.fromBus);
    this.sumBus(corridor.toBus);
    this.sumLink(position);
  }

  /** Sets the admittance that stands for part of a bus's load, and gives the change, all in pu. */
  setLoad(bus: number, g: number, b: number): number {
    const { controlled } = this;
    const change = Math.max(Math.abs(g - controlled[3 * bus]), Math.abs(b - controlled[3 * bus + 1]));
    controlled[3 * bus] = g;
    controlled[3 * bus + 1] = b;
    if (change > 0) this.sumBus(bus);
    return change;
  }

  setSwitched(bus: number, mvar: number): void {
    this.controlled[3 * bus + 2] = mvar / BASE_MVA;
    this.sumBus(bus);
  }

  /** The MW and Mvar into one circuit at its from bus, at the present voltages. */
  powerInto(corridor: number): [number, number] {
    const { corridors: records, voltage: v, slot } = this.workspace;
    const { fromBus, toBus } = this.network.corridors[corridor];
    const [from, to] = [slot[fromBus], slot[toBus]];
    const [own, across] = [CORRIDOR_SIZE * corridor + Y_FROM_FROM, CORRIDOR_SIZE * corridor + Y_FROM_TO];
    const real = (y: number, at: number): number => records[y] * v[at] - records[y + 1] * v[at + 1];
    const imaginary = (y: number, at: number): number => records[y] * v[at + 1] + records[y + 1] * v[at];
    const current = [real(own, from) + real(across, to), imaginary(own, from) + imaginary(across, to)];
    return [
      BASE_MVA * (v[from] * current[0] + v[from + 1] * current[1]),
      BASE_MVA * (v[from + 1] * current[0] - v[from] * current[1]),
    ];
  }

  /** True if any corridor's circuits changed. */
  update(inService: InService): boolean {
    const { circuits, changed, addedMvar } = this;
    const { circuits: nextCircuits, addedMvar: nextMvar } = inService;
    const { corridors } = this.network;
    let count = 0;
    for (let corridor = 0; corridor < circuits.length; corridor++) {
      if (circuits[corridor] === nextCircuits[corridor]) continue;
      circuits[corridor] = nextCircuits[corridor];
      changed[count++] = corridor;
    }
    for (let k = 0; k < count; k++) {
      const corridor = changed[k];
      this.workspace.corridors[CORRIDOR_SIZE * corridor + WEIGHT] = circuits[corridor] * BASE_MVA;
      this.sumBus(corridors[corridor].fromBus);
      this.sumBus(corridors[corridor].toBus);
      this.sumLink(corridor);
    }
    for (let bus = 0; bus < addedMvar.length; bus++) {
      if (addedMvar[bus] === nextMvar[bus]) continue;
      addedMvar[bus] = nextMvar[bus];
      this.sumBus(bus);
    }
    return count > 0;
  }

  /** MATPOWER's branch model: a pi section behind an ideal phase-shifting transformer at the from end. */
  private describe(position: number, { key, rPu, xPu, bPu, tap, shiftDeg }: Corridor): void {
    const { corridors: records } = this.workspace;
    const squared = rPu * rPu + xPu * xPu;
    if (squared === 0) throw new Error(`Corridor "${key}" has no impedance.`);
    const [g, b] = [rPu / squared, -xPu / squared];
    const [cos, sin] = [Math.cos((shiftDeg * Math.PI) / 180) / tap, Math.sin((shiftDeg * Math.PI) / 180) / tap];
    const at = CORRIDOR_SIZE * position;
    records.set([g / tap ** 2, (b + bPu / 2) / tap ** 2], at + Y_FROM_FROM);
    records.set([b * sin - g * cos, -g * sin - b * cos], at + Y_FROM_TO);
    records.set([-b * sin - g * cos, g * sin - b * cos], at + Y_TO_FROM);
    records.set([g, b + bPu / 2], at + Y_TO_TO);
  }

  private sumBus(bus: number): void {
    const { corridors: records, selfAdmittance, slot } = this.workspace;
    const { circuits, incident } = this;
    const { gsMw, bsMvar } = this.network.buses[bus];
    let g = gsMw / BASE_MVA + this.controlled[3 * bus];
    let b = (bsMvar + this.addedMvar[bus]) / BASE_MVA + this.controlled[3 * bus + 1] + this.controlled[3 * bus + 2];
    for (const corridor of incident[bus]) {
      const at = CORRIDOR_SIZE * corridor + (this.network.corridors[corridor].fromBus === bus ? Y_FROM_FROM : Y_TO_TO);
      g += circuits[corridor] * records[at];
      b += circuits[corridor] * records[at + 1];
    }
    selfAdmittance[slot[bus]] = g;
    selfAdmittance[slot[bus] + 1] = b;
  }

  private sumLink(member: number): void {
    const { corridors: records, corridorLink, links, slot } = this.workspace;
    const { circuits, incident } = this;
    const below = LINK_SIZE * corridorLink[member] + 2;
    const above = below + 2;
    links[below] = links[below + 1] = links[above] = links[above + 1] = 0;
    for (const corridor of incident[this.network.corridors[member].fromBus]) {
      if (corridorLink[corridor] !== corridorLink[member]) continue;
      const { fromBus, toBus } = this.network.corridors[corridor];
      const fromTo = slot[fromBus] > slot[toBus] ? below : above;
      const toFrom = below + above - fromTo;
      for (let part = 0; part < 2; part++) {
        links[fromTo + part] += circuits[corridor] * records[CORRIDOR_SIZE * corridor + Y_FROM_TO + part];
        links[toFrom + part] += circuits[corridor] * records[CORRIDOR_SIZE * corridor + Y_TO_FROM + part];
      }
    }
  }
}
