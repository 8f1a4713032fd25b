import { corridorAt } from '../../grid/devices.js';
import type { InService } from '../../grid/in-service.js';
import type { Network } from '../../grid/network.js';
import type { AdmittanceMatrix } from '../admittance.js';
import type { Newton } from '../newton.js';
import type { KernelMemory } from '../kernel-memory.js';
import type { ReactiveLimitLoop } from './reactive-limits.js';
import type { SteppingDevice, SteppingModel } from './stepping.js';

const PATIENCE = 3;

/** Switched shunts, tap changers and phase shifters in the AC power flow. */
export class AcStepping implements SteppingModel {
  inService!: InService;
  /** By bus: the Mvar at 1 pu that its shunts have switched in, beyond those that it came with. */
  readonly switchedMvar: Float64Array;
  /** By corridor. */
  readonly tap: Float64Array;
  readonly shiftDeg: Float64Array;
  /** By bus, and then by shunt. */
  private readonly switched = new Map<number, Map<SteppingDevice, number>>();

  constructor(
    private readonly network: Network,
    private readonly workspace: KernelMemory,
    private readonly admittances: AdmittanceMatrix,
    private readonly newton: Newton,
    private readonly limitLoop: ReactiveLimitLoop,
  ) {
    this.switchedMvar = new Float64Array(network.buses.length);
    this.tap = Float64Array.from(network.corridors, ({ tap }) => tap);
    this.shiftDeg = Float64Array.from(network.corridors, ({ shiftDeg }) => shiftDeg);
  }

  place(device: SteppingDevice, position: number): void {
    const { source } = device;
    if ('corridor' in source) {
      const corridor = corridorAt(this.inService.corridors[source.corridor], source, position);
      [this.tap[source.corridor], this.shiftDeg[source.corridor]] = [corridor.tap, corridor.shiftDeg];
      return this.admittances.setCorridor(source.corridor, corridor);
    }
    // Summed afresh and in a fixed order, so that the result does not depend on earlier positions.
    const atBus = (this.switched.get(source.bus) ?? new Map()).set(device, position - device.initial);
    this.switched.set(source.bus, atBus);
    this.switchedMvar[source.bus] = [...atBus.values()].sort((a, b) => a - b).reduce((a, b) => a + b);
    this.admittances.setSwitched(source.bus, this.switchedMvar[source.bus]);
  }

  read({ source }: SteppingDevice): number | null {
    const { polar, slot } = this.workspace;
    const { island, circuits } = this.inService;
    const own = 'corridor' in source ? this.network.corridors[source.corridor].fromBus : source.bus;
    if (island[own] < 0 || ('corridor' in source && circuits[source.corridor] === 0)) return null;
    if (!('corridor' in source) || source.regulates === 'VOLTAGE') {
      const bus = source.regulatedBus!;
      return island[bus] === island[own] ? polar[slot[bus] + 1] : null;
    }
    return this.admittances.powerInto(source.corridor)[source.regulates === 'MW' ? 0 : 1];
  }

  /** One Newton step on the factors at hand. */
  estimate(device: SteppingDevice, from: number, to: number): number {
    const { newton, workspace } = this;
    const { equations } = newton;
    const before = workspace.iterate.slice();
    if (!newton.factored) {
      equations.mismatch();
      newton.factored = equations.refactor() !== 0;
    }
    this.place(device, to);
    equations.mismatch();
    equations.solve();
    equations.advance();
    const value = this.read(device)!;
    this.place(device, from);
    workspace.iterate.set(before);
    equations.mismatch();
    return value;
  }

  solveAfter(move: () => void): boolean {
    const { iterate } = this.workspace;
    const { limits } = this.limitLoop.regulators;
    const before = [iterate.slice(), limits.slice()];
    move();
    if (!this.limitLoop.solve(PATIENCE)) return true;
    iterate.set(before[0]);
    limits.set(before[1]);
    return false;
  }
}
