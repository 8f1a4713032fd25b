import type { InService } from '../../grid/in-service.js';
import type { KernelMemory } from '../kernel-memory.js';
import { AndersonAcceleration } from './anderson.js';
import { AT_MAX, REGULATING, type Regulators } from './regulators.js';

/** The longest step of a regulator's own voltage. */
const MAX_STEP_PU = 0.05;
/** A unit that is this far beyond a limit, and is asked for still more, need not be followed further. */
const CLEAR_BREACH_PU = 0.01;

/** The regulators that hold one bus, of which at least one does so from another. */
interface Group {
  bus: number;
  setpoint: number;
  members: number[];
}

/**
 * Holds buses from afar. Newton sees each such regulator as a PV bus, and this moves its voltage until the regulated bus is
 * at its setpoint and those that hold it together give reactive power by their shares.
 */
export class RemoteRegulation {
  /** By regulator. */
  private groupOf = new Map<number, Group>();
  private groups: Group[] = [];
  /** The regulators whose voltages are being moved, and by how much each should be, roughly. */
  private moving: number[] = [];
  private residuals: number[] = [];
  private readonly anderson = new AndersonAcceleration();

  constructor(
    private readonly regulators: Regulators,
    private readonly workspace: KernelMemory,
  ) {}

  /** A regulator that the case parts from its regulated bus holds its own. */
  arrange({ island }: InService): void {
    const { list, byBus } = this.regulators;
    const groups = new Map<number, Group>();
    list.forEach((regulator, k) => {
      const { bus, regulatedBus, setpoint } = regulator;
      regulator.remote =
        regulatedBus !== bus && setpoint !== 0 && island[bus] >= 0 && island[bus] === island[regulatedBus];
      if (!regulator.remote) return;
      groups.set(regulatedBus, {
        bus: regulatedBus,
        setpoint,
        members: [...(groups.get(regulatedBus)?.members ?? []), k],
      });
    });
    for (const group of groups.values()) {
      const own = byBus.get(group.bus);
      if (own === undefined || list[own].remote || list[own].setpoint === 0) continue;
      group.members.push(own);
      group.setpoint = list[own].setpoint;
    }
    this.groups = [...groups.values()];
    this.groupOf = new Map(this.groups.flatMap((group) => group.members.map((k) => [k, group])));
  }

  /** To be called when any regulator has reached or left a limit. */
  restart(): void {
    this.anderson.reset();
  }

  /** How far the present state is from the rule, in pu of voltage. */
  measure(): number {
    const { list, limits } = this.regulators;
    const { polar, slot, selfAdmittance } = this.workspace;
    [this.moving, this.residuals] = [[], []];
    let largest = 0;
    for (const group of this.groups) {
      const free = group.members.filter((k) => limits[k] === REGULATING);
      const perShare = this.outputPerShare(free);
      const stiffness = Math.max(...free.map((k) => Math.abs(selfAdmittance[slot[list[k].bus] + 1])), 1);
      for (const k of free.filter((one) => list[one].remote)) {
        const unfair = free.length > 1 ? list[k].share * perShare - this.output(k) : 0;
        const residual = group.setpoint - polar[slot[group.bus] + 1] + unfair / stiffness;
        this.moving.push(k);
        this.residuals.push(residual);
        largest = Math.max(largest, Math.abs(residual));
      }
    }
    return largest;
  }

  /** Whether a regulator must go to a limit before there is any use in going on. */
  get breached(): boolean {
    const { power, slot } = this.workspace;
    return this.moving.some((k, place) => {
      const { bus, min, max } = this.regulators.list[k];
      const reactive = power[slot[bus] + 1];
      return (this.residuals[place] > 0 ? reactive - max : min - reactive) > CLEAR_BREACH_PU;
    });
  }

  /** Moves the voltages, after `measure`. */
  step(): void {
    const { workspace, moving } = this;
    const buses = moving.map((k) => this.regulators.list[k].bus);
    const voltages = Float64Array.from(buses, (bus) => workspace.polar[workspace.slot[bus] + 1]);
    const change = this.anderson.step(voltages, Float64Array.from(this.residuals));
    const shorten = Math.max(1, change.reduce((longest, pu) => Math.max(longest, Math.abs(pu)), 0) / MAX_STEP_PU);
    buses.forEach((bus, place) => workspace.setMagnitude(bus, voltages[place] + change[place] / shorten));
  }

  /** For a regulator at a limit: positive, in pu, if it should regulate again. Null if it holds its own bus alone. */
  eagerness(k: number): number | null {
    const group = this.groupOf.get(k);
    if (!group) return null;
    const { list, limits } = this.regulators;
    const free = group.members.filter((other) => limits[other] === REGULATING);
    const sign = limits[k] === AT_MAX ? 1 : -1;
    if (free.length > 0) return 0.1 * sign * (this.output(k) - list[k].share * this.outputPerShare(free));
    return sign * (this.workspace.polar[this.workspace.slot[group.bus] + 1] - group.setpoint);
  }

  private output(k: number): number {
    const { bus, fixed } = this.regulators.list[k];
    return this.workspace.power[this.workspace.slot[bus] + 1] - fixed;
  }

  private outputPerShare(members: number[]): number {
    const shares = members.reduce((sum, k) => sum + this.regulators.list[k].share, 0);
    return shares > 0 ? members.reduce((sum, k) => sum + this.output(k), 0) / shares : 0;
  }
}
