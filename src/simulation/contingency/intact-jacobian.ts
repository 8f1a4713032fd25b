import type { InService } from '../../grid/in-service.js';
import type { Reference } from '../../grid/islands.js';
import { Y_FROM_FROM, Y_FROM_TO, Y_TO_FROM, Y_TO_TO } from '../admittance.js';
import type { Regulator } from '../controls/regulators.js';
import { CORRIDOR_SIZE, type KernelMemory } from '../kernel-memory.js';
import { type Border, BorderedFactors } from './bordered-factors.js';

/**
 * The Jacobian at the intact network's voltages, factored once, as a contingency changes it. Each change is a border: two
 * for each end of a corridor that loses a circuit, and one for each bus that switches between PV and PQ. A piece that is
 * cut off keeps its own rows, so it hangs on the rest without acting on it.
 */
export class IntactJacobian {
  private readonly factors: BorderedFactors;
  private inService!: InService;
  /** Of the intact network. The voltages are a bus array. */
  private references: readonly Reference[] = [];
  private readonly voltage: Float64Array;
  private readonly circuits: Int32Array;
  /** Four numbers a regulator: whether its magnitude is unknown, ∂P and ∂Q by that magnitude, and ∂Q by its angle. */
  private readonly ofRegulator: Float64Array;
  /** The numbers of the borders of the outage, and by regulator of its switch or -1. */
  private ofOutage: number[] = [];
  private readonly ofSwitch: Int32Array;

  constructor(
    private readonly workspace: KernelMemory,
    private readonly regulators: readonly Regulator[],
    pairs: number,
  ) {
    this.factors = new BorderedFactors(workspace, pairs);
    this.voltage = new Float64Array(workspace.voltage.length);
    this.circuits = new Int32Array(workspace.corridorLink.length);
    this.ofRegulator = new Float64Array(4 * regulators.length);
    this.ofSwitch = new Int32Array(regulators.length);
  }

  /** Takes the solution in the workspace as that of the intact network, with these circuits. False if it is singular. */
  keep(circuits: Int32Array, references: readonly Reference[]): boolean {
    const { kernel, voltage, polar, power, selfAdmittance, free, slot } = this.workspace;
    if (!kernel.refactor()) return false;
    kernel.keepFactors();
    this.references = references;
    this.voltage.set(voltage);
    this.circuits.set(circuits);
    const { regulators, ofRegulator } = this;
    for (let k = 0; k < regulators.length; k++) {
      const at = slot[regulators[k].bus];
      const squared = polar[at + 1] ** 2;
      ofRegulator[4 * k] = free[at + 1];
      ofRegulator[4 * k + 1] = power[at] + selfAdmittance[at] * squared;
      ofRegulator[4 * k + 2] = power[at + 1] - selfAdmittance[at + 1] * squared;
      ofRegulator[4 * k + 3] = power[at] - selfAdmittance[at] * squared;
    }
    return true;
  }

  /** Takes in a contingency. False if it changes too much. */
  lose(inService: InService): boolean {
    const { circuits, island, references, network } = (this.inService = inService);
    if (references !== this.references) return false;
    this.factors.clear();
    this.ofSwitch.fill(-1);
    this.ofOutage = [];
    for (let corridor = 0; corridor < circuits.length; corridor++) {
      const change = circuits[corridor] - this.circuits[corridor];
      if (change === 0) continue;
      const { fromBus, toBus } = network.corridors[corridor];
      for (const bus of [fromBus, toBus]) {
        if (island[bus] < 0) continue;
        for (const border of this.bordersOfEnd(corridor, bus, change)) this.ofOutage.push(this.factors.add(border));
      }
    }
    return !this.ofOutage.includes(-1);
  }

  /** Takes in which buses hold their voltage now. False if too many have switched. */
  follow(): boolean {
    const { regulators, ofRegulator, ofSwitch } = this;
    const { free, slot } = this.workspace;
    const numbers = [...this.ofOutage];
    for (let k = 0; k < regulators.length; k++) {
      const { bus } = regulators[k];
      if (free[slot[bus] + 1] === ofRegulator[4 * k] || this.inService.island[bus] < 0) continue;
      if (ofSwitch[k] < 0) ofSwitch[k] = this.factors.add(ofRegulator[4 * k] ? this.holding(k) : this.releasing(k));
      if (ofSwitch[k] < 0) return false;
      numbers.push(ofSwitch[k]);
    }
    return this.factors.use(numbers);
  }

  solve(): void {
    this.factors.solve();
  }

  /** The unknowns are the changes in P and Q that the circuits would have taken in at this end. */
  private bordersOfEnd(corridor: number, bus: number, circuits: number): Border[] {
    const { slot } = this.workspace;
    const { fromBus, toBus } = this.inService.network.corridors[corridor];
    const [near, far] = [slot[bus], slot[fromBus + toBus - bus]];
    const own = this.term(corridor, bus === fromBus ? Y_FROM_FROM : Y_TO_TO, near, near, circuits);
    const across = this.term(corridor, bus === fromBus ? Y_FROM_TO : Y_TO_FROM, near, far, circuits);
    return [0, 1].map((part) => {
      const byAngle = part === 0 ? across[1] : -across[0];
      const row = [near, -byAngle, far, byAngle, near + 1, 2 * own[part] + across[part], far + 1, across[part]];
      return { column: [near + part, 1], row, position: -1, diagonal: -1 };
    });
  }

  /** From PQ to PV: the unknown is the reactive power that keeps the magnitude where it is. */
  private holding(regulator: number): Border {
    const magnitude = this.workspace.slot[this.regulators[regulator].bus] + 1;
    return { column: [magnitude, 1], row: [magnitude, 1], position: -1, diagonal: 0 };
  }

  /** From PV to PQ: the magnitude's column and the reactive power's row of the intact Jacobian. */
  private releasing(regulator: number): Border {
    const { slot } = this.workspace;
    const { bus } = this.regulators[regulator];
    const near = slot[bus];
    const [, activeByMagnitude, reactiveByMagnitude, reactiveByAngle] = this.ofRegulator.subarray(4 * regulator);
    const column = [near, activeByMagnitude, near + 1, reactiveByMagnitude];
    const row = [near, reactiveByAngle, near + 1, reactiveByMagnitude];
    for (const corridor of this.inService.incident[bus]) {
      const { fromBus, toBus } = this.inService.network.corridors[corridor];
      const far = slot[fromBus + toBus - bus];
      const circuits = this.circuits[corridor];
      const out = this.term(corridor, bus === fromBus ? Y_FROM_TO : Y_TO_FROM, near, far, circuits);
      const back = this.term(corridor, bus === fromBus ? Y_TO_FROM : Y_FROM_TO, far, near, circuits);
      row.push(far, -out[0], far + 1, out[1]);
      column.push(far, back[0], far + 1, back[1]);
    }
    return { column, row, position: near + 1, diagonal: 0 };
  }

  /** Vᵢ conj(Y Vₖ), real and imaginary, for one admittance of a corridor's circuits. The buses are given by their slots. */
  private term(corridor: number, admittance: number, i: number, k: number, circuits: number): [number, number] {
    const { voltage: v } = this;
    const { corridors: records } = this.workspace;
    const y = CORRIDOR_SIZE * corridor + admittance;
    const real = circuits * (records[y] * v[k] - records[y + 1] * v[k + 1]);
    const imaginary = circuits * (records[y] * v[k + 1] + records[y + 1] * v[k]);
    return [v[i] * real + v[i + 1] * imaginary, v[i + 1] * real - v[i] * imaginary];
  }
}
