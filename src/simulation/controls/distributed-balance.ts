import { UnitBalance } from '../../grid/balance.js';
import type { Islands } from '../../grid/islands.js';
import { BASE_MVA, type Network } from '../../grid/network.js';
import { Y_FROM_TO, Y_TO_FROM } from '../admittance.js';
import type { Equations } from '../newton.js';
import { CORRIDOR_SIZE, type KernelMemory } from '../kernel-memory.js';

type Layout = Pick<Islands, 'references' | 'circuits'>;

/** What a step needs of the border, as of one factoring. */
interface Border {
  /** A bus array: J⁻¹w. */
  response: Float64Array;
  /** By reference: its row as place and value in turn, and r·J⁻¹w − w₀. */
  rows: number[][];
  pivots: number[];
}

/**
 * The kernel's equations, with one more unknown for each island whose units share the balance: its losses L. The equation
 * that comes with it is the active power of the reference bus. The Jacobian J is bordered, not grown. With w the units'
 * parts of one more MW, r the reference's row and f the mismatches, the step is x = J⁻¹f + ΔL·J⁻¹w, and r·x = f₀ + ΔL·w₀
 * gives ΔL. Islands do not touch, so one substitution a factoring gives J⁻¹w for all of them.
 */
export class DistributedBalance implements Equations {
  readonly units: UnitBalance;

  /** Of the kernel's factors, and of those that are kept for contingencies. */
  private readonly border: Border;
  private readonly keptBorder: Border;
  /** Room to keep the mismatches while a border is found. */
  private readonly mismatches: Float64Array;
  /** By reference: f₀, and then ΔL. */
  private readonly errors: number[] = [];
  readonly steps: number[] = [];
  /** By generator: the position of its bus among those that have any. */
  private readonly unitBus: Int32Array;
  /** By such a bus: its place in a bus array and what its demand injects; its injection and its part of w at `sharedAtMw`. */
  private readonly busSlot: Int32Array;
  private readonly busDemandPu: Float64Array;
  private readonly busPu: Float64Array;
  private readonly busSlope: Float64Array;
  private sharedAtMw = 0;

  constructor(
    private readonly network: Network,
    private readonly workspace: KernelMemory,
  ) {
    this.units = new UnitBalance(network);
    const { length } = workspace.vector;
    [this.border, this.keptBorder] = [0, 0].map(() => ({ response: workspace.allocate(length), rows: [], pivots: [] }));
    this.mismatches = new Float64Array(length);
    const buses = [...new Set(network.generators.map(({ bus }) => bus))];
    const positions = new Map(buses.map((bus, position) => [bus, position]));
    this.unitBus = Int32Array.from(network.generators, ({ bus }) => positions.get(bus)!);
    this.busSlot = Int32Array.from(buses, (bus) => workspace.slot[bus]);
    this.busDemandPu = Float64Array.from(buses, (bus) => -network.buses[bus].pdMw / BASE_MVA);
    this.busPu = new Float64Array(buses.length);
    this.busSlope = new Float64Array(buses.length);
  }

  /** Takes in another demand and schedule. */
  reschedule(network: Network): void {
    this.units.network = network;
    network.generators.forEach(
      ({ bus }, k) => (this.busDemandPu[this.unitBus[k]] = -network.buses[bus].pdMw / BASE_MVA),
    );
  }

  mismatch(): number {
    const { units, busSlot, busPu, busSlope } = this;
    const { scheduled, power, slot, kernel, losses } = this.workspace;
    const { references } = units.islands;
    // Until a unit reaches or leaves a limit, each bus's output is linear in the losses.
    if (references.length > 1 || !(Math.abs(losses[0] - this.sharedAtMw) < units.steadyMw[0])) this.share();
    const morePu = (losses[0] - this.sharedAtMw) / BASE_MVA;
    for (let k = 0; k < busSlot.length; k++) scheduled[busSlot[k]] = busPu[k] + busSlope[k] * morePu;
    let worst = kernel.mismatch();
    for (let own = 0; own < references.length; own++) {
      const { bus, slack } = references[own];
      const madeUp = units.weightless(own) ? units.uncoveredMw[own] / BASE_MVA : 0;
      this.errors[own] = slack ? 0 : scheduled[slot[bus]] + madeUp - power[slot[bus]];
      worst = Math.max(worst, Math.abs(this.errors[own]));
    }
    return worst;
  }

  /** Brings the units' outputs up to date with the losses. */
  share(): void {
    const { units, unitBus, busPu, busSlope } = this;
    const { pgMw, slope } = units;
    units.share(this.workspace.losses);
    this.sharedAtMw = this.workspace.losses[0];
    busPu.set(this.busDemandPu);
    busSlope.fill(0);
    for (let k = 0; k < unitBus.length; k++) {
      busPu[unitBus[k]] += pgMw[k] / BASE_MVA;
      busSlope[unitBus[k]] += slope[k];
    }
  }

  refactor(): number {
    if (!this.workspace.kernel.refactor()) return 0;
    this.findBorder(this.border, this.units.islands);
    return 1;
  }

  /** To be called when the kernel's factors are kept, with the network that they are of: `units` may have moved on. */
  keepBorder(intact: Layout): void {
    this.findBorder(this.keptBorder, intact);
  }

  private findBorder({ response, rows, pivots }: Border, { references, circuits }: Layout): void {
    const { units, busSlot, busSlope, mismatches } = this;
    const { kernel, vector, slot } = this.workspace;
    mismatches.set(vector);
    vector.fill(0);
    for (let k = 0; k < busSlot.length; k++) vector[busSlot[k]] = busSlope[k];
    references.forEach(({ bus }, own) => (pivots[own] = units.weightless(own) ? -1 : -vector[slot[bus]]));
    kernel.solve();
    references.forEach(({ bus }, own) => {
      rows[own] = this.rowOf(bus, circuits);
      pivots[own] += this.timesRow(rows[own]);
    });
    response.set(vector);
    vector.set(mismatches);
  }

  /** By the kernel's factors, or by the `kept` ones. */
  solve(kept?: Pick<Equations, 'solve'>): void {
    const { steps } = this;
    const { response, rows, pivots } = kept ? this.keptBorder : this.border;
    const { kernel, vector, slot } = this.workspace;
    const { references, island } = this.units.islands;
    (kept ?? kernel).solve();
    for (let own = 0; own < references.length; own++) {
      steps[own] = references[own].slack ? 0 : (this.errors[own] - this.timesRow(rows[own])) / pivots[own];
    }
    if (references.length === 1) return kernel.addToVector(response.byteOffset, steps[0]);
    for (let bus = 0; bus < island.length; bus++) {
      if (island[bus] < 0) continue;
      vector[slot[bus]] += steps[island[bus]] * response[slot[bus]];
      vector[slot[bus] + 1] += steps[island[bus]] * response[slot[bus] + 1];
    }
  }

  advance(): number {
    const { kernel, losses } = this.workspace;
    const length = kernel.advance();
    for (let own = 0; own < this.units.islands.references.length; own++) {
      losses[own] += length * this.steps[own] * BASE_MVA;
    }
    return length;
  }

  /** With T = Vᵢ conj(Yᵢₖ Vₖ), Pᵢ grows by Im T with the angle at k, and by Re T with the relative magnitude. */
  private rowOf(bus: number, circuits: Int32Array): number[] {
    const { voltage, polar, power, selfAdmittance, corridors: records, slot } = this.workspace;
    const { incident } = this.units.islands;
    const at = slot[bus];
    const row = [at + 1, power[at] + selfAdmittance[at] * polar[at + 1] ** 2];
    for (const corridor of incident[bus]) {
      const { fromBus, toBus } = this.network.corridors[corridor];
      const far = slot[fromBus + toBus - bus];
      const y = CORRIDOR_SIZE * corridor + (fromBus === bus ? Y_FROM_TO : Y_TO_FROM);
      const real = circuits[corridor] * (records[y] * voltage[far] - records[y + 1] * voltage[far + 1]);
      const imaginary = circuits[corridor] * (records[y] * voltage[far + 1] + records[y + 1] * voltage[far]);
      row.push(far, voltage[at + 1] * real - voltage[at] * imaginary);
      row.push(far + 1, voltage[at] * real + voltage[at + 1] * imaginary);
    }
    return row;
  }

  private timesRow(row: number[]): number {
    let sum = 0;
    for (let k = 0; k < row.length; k += 2) sum += this.workspace.vector[row[k]] * row[k + 1];
    return sum;
  }
}
