import type { InService } from '../grid/in-service.js';
import { BASE_MVA, isUsable, type Network } from '../grid/network.js';
import { corridorsByBus } from '../grid/topology.js';
import { CORRIDOR_SIZE, LINK_SIZE, type Workspace } from './workspace.js';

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
  private readonly incident: number[][];
  private readonly changed: Int32Array;

  constructor(
    private readonly network: Network,
    private readonly workspace: Workspace,
  ) {
    this.circuits = new Int32Array(network.corridors.length);
    this.changed = new Int32Array(network.corridors.length);
    this.addedMvar = new Float64Array(network.buses.length);
    this.incident = corridorsByBus(network);
    network.corridors.forEach((corridor, position) => {
      if (!isUsable(network, corridor)) return;
      // MATPOWER's branch model: a pi section behind an ideal phase-shifting transformer at the from end.
      const { rPu, xPu, bPu, tap, shiftDeg } = corridor;
      const squared = rPu * rPu + xPu * xPu;
      if (squared === 0) throw new Error(`Corridor "${corridor.key}" has no impedance.`);
      const [g, b] = [rPu / squared, -xPu / squared];
      const [cos, sin] = [Math.cos((shiftDeg * Math.PI) / 180) / tap, Math.sin((shiftDeg * Math.PI) / 180) / tap];
      const at = CORRIDOR_SIZE * position;
      workspace.corridors.set([g / tap ** 2, (b + bPu / 2) / tap ** 2], at + Y_FROM_FROM);
      workspace.corridors.set([b * sin - g * cos, -g * sin - b * cos], at + Y_FROM_TO);
      workspace.corridors.set([-b * sin - g * cos, g * sin - b * cos], at + Y_TO_FROM);
      workspace.corridors.set([g, b + bPu / 2], at + Y_TO_TO);
    });
    network.buses.forEach((_, bus) => this.sumBus(bus));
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

  private sumBus(bus: number): void {
    const { corridors: records, selfAdmittance, slot } = this.workspace;
    const { circuits, incident } = this;
    const { gsMw, bsMvar } = this.network.buses[bus];
    let g = gsMw / BASE_MVA;
    let b = (bsMvar + this.addedMvar[bus]) / BASE_MVA;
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
