import { isDevice } from '../../grid/device-units.js';
import type { InService } from '../../grid/in-service.js';
import { BASE_MVA, type Network } from '../../grid/network.js';
import type { KernelMemory } from '../kernel-memory.js';

export const REGULATING = 0;
export const AT_MAX = 1;
export const AT_MIN = -1;

/** A bus whose units hold a voltage. Reactive power is in pu, net of the bus's demand. */
export interface Regulator {
  bus: number;
  /** The bus that it is to hold, and at what: 0 while all its units are lost. The last unit decides, as in MATPOWER. */
  regulatedBus: number;
  setpoint: number;
  /** What the bus injects without its regulating units, and with them at their limits. */
  fixed: number;
  min: number;
  max: number;
  /** Its weight among those that hold one bus. */
  share: number;
  /** Whether it holds another bus in this case. Its own voltage is then whatever that takes. */
  remote: boolean;
}

/** The regulators of a network, in the order of their buses, with the units that a case leaves them. */
export class Regulators {
  readonly list: Regulator[];
  /** By regulator: REGULATING, AT_MAX or AT_MIN. */
  readonly limits: Int8Array;
  readonly byBus: Map<number, number>;
  /** The regulators with compensators: their limits without those, and each compensator's at 1 pu. */
  private varying: { k: number; min: number; max: number; units: { min: number; max: number; exponent: number }[] }[] =
    [];

  constructor(
    private readonly network: Network,
    private readonly workspace: KernelMemory,
  ) {
    const buses = new Set(network.generators.flatMap((unit) => (unit.inService && unit.regulating ? unit.bus : [])));
    this.list = [...buses]
      .sort((a, b) => a - b)
      .map((bus) => ({ bus, regulatedBus: bus, setpoint: 0, fixed: 0, min: 0, max: 0, share: 0, remote: false }));
    this.byBus = new Map(this.list.map(({ bus }, k) => [bus, k]));
    this.limits = new Int8Array(this.list.length);
  }

  /** Takes in which units are left, once `scheduled` holds the buses' fixed reactive power. A slack bus has no limits. */
  arrange({ lostGenerators, references }: InService): void {
    const { scheduled, slot } = this.workspace;
    const varying = new Map<number, Regulators['varying'][number]['units']>();
    for (const regulator of this.list) {
      regulator.setpoint = regulator.share = 0;
      regulator.fixed = regulator.min = regulator.max = scheduled[slot[regulator.bus] + 1];
    }
    this.network.generators.forEach((unit, position) => {
      if (!unit.inService || !unit.regulating || lostGenerators.includes(position)) return;
      const k = this.byBus.get(unit.bus)!;
      const regulator = this.list[k];
      const [min, max] = [(unit.qminMvar ?? -Infinity) / BASE_MVA, (unit.qmaxMvar ?? Infinity) / BASE_MVA];
      regulator.regulatedBus = unit.regulatedBus ?? unit.bus;
      regulator.setpoint = unit.vsetPu;
      regulator.share += unit.reactiveShare ?? BASE_MVA * (max - min < Infinity ? max - min : 1);
      const exponent = isDevice(unit) ? unit.voltageExponent : 0;
      if (exponent > 0) varying.set(k, [...(varying.get(k) ?? []), { min, max, exponent }]);
      else [regulator.min, regulator.max] = [regulator.min + min, regulator.max + max];
    });
    for (const { bus, slack } of references) {
      const k = this.byBus.get(bus);
      if (slack && k !== undefined) Object.assign(this.list[k], { regulatedBus: bus, min: -Infinity, max: Infinity });
    }
    this.varying = [...varying].map(([k, units]) => ({ k, min: this.list[k].min, max: this.list[k].max, units }));
  }

  /** Makes the compensators' limits right for the present voltages, and gives the largest change in what is injected. */
  adjust(): number {
    const { polar, slot, scheduled } = this.workspace;
    let largest = 0;
    for (const { k, min, max, units } of this.varying) {
      const regulator = this.list[k];
      const at = slot[regulator.bus] + 1;
      regulator.min = units.reduce((sum, unit) => sum + unit.min * polar[at] ** unit.exponent, min);
      regulator.max = units.reduce((sum, unit) => sum + unit.max * polar[at] ** unit.exponent, max);
      if (this.limits[k] === REGULATING || polar[at] === 0) continue;
      const injected = this.limits[k] === AT_MAX ? regulator.max : regulator.min;
      largest = Math.max(largest, Math.abs(injected - scheduled[at]));
      scheduled[at] = injected;
    }
    return largest;
  }
}
