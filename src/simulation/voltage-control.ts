import type { InService } from '../grid/in-service.js';
import { BASE_MVA, type Network } from '../grid/network.js';
import type { FailureReason } from '../grid/objective.js';
import type { ReactiveLimits } from '../grid/settings.js';
import { voltageSetpointsPu } from '../grid/topology.js';
import { type Newton, TOLERANCE_PU } from './newton.js';
import type { Workspace } from './workspace.js';

/** MATPOWER's 5e-6 Mvar. */
const REACTIVE_TOLERANCE_PU = 5e-8;
const SETPOINT_TOLERANCE_PU = 1e-8;

/** Clear breaches are switched at this accuracy, which saves polishing a state that will not last. */
const ROUGH_TOLERANCE_PU = 1e-3;
const ROUGH_MARGIN = 1e5;

/** After this many rounds only the worst bus is switched in each, which breaks cycles. */
const ROUNDS_TOGETHER = 12;
const MAX_ROUNDS = 60;

const REGULATING = 0;
const AT_MAX = 1;
const AT_MIN = -1;

/** A bus whose generators hold its voltage. Reactive power is in pu, net of the bus's demand. */
interface Regulator {
  bus: number;
  /** 0 while all its units are lost. */
  setpoint: number;
  min: number;
  max: number;
}

/** The loop around Newton that keeps generator buses within their reactive limits. */
export class VoltageControl {
  /** By regulator: REGULATING, AT_MAX or AT_MIN. */
  readonly limits: Int8Array;
  /** By bus: the voltage that its generators hold, or 0. */
  setpoints: Float64Array;

  private readonly regulators: Regulator[];
  private readonly byBus: Map<number, Regulator>;
  private readonly lastLimits: Int8Array;
  private readonly lastIterate: Float64Array;
  /** How many buses the last round switched. */
  private switched = 0;

  constructor(
    private readonly network: Network,
    private readonly mode: ReactiveLimits,
    private readonly workspace: Workspace,
    private readonly newton: Newton,
  ) {
    this.setpoints = voltageSetpointsPu(network);
    const buses = [...this.setpoints.keys()].filter((bus) => this.setpoints[bus] !== 0);
    this.regulators = buses.map((bus) => ({ bus, setpoint: 0, min: 0, max: 0 }));
    this.byBus = new Map(this.regulators.map((regulator) => [regulator.bus, regulator]));
    this.limits = new Int8Array(this.regulators.length);
    this.lastLimits = new Int8Array(this.regulators.length);
    this.lastIterate = new Float64Array(workspace.iterate.length);
  }

  /** Takes in which units are left, once `scheduled` holds the buses' fixed reactive power. A slack bus has no limits. */
  arrange({ lostGenerators, references }: InService): void {
    const { scheduled, slot } = this.workspace;
    this.setpoints = voltageSetpointsPu(this.network, lostGenerators);
    for (const regulator of this.regulators) {
      regulator.setpoint = this.setpoints[regulator.bus];
      regulator.min = regulator.max = scheduled[slot[regulator.bus] + 1];
    }
    this.network.generators.forEach(({ bus, inService, regulating, qminMvar, qmaxMvar }, k) => {
      const regulator = inService && regulating && !lostGenerators.includes(k) && this.byBus.get(bus);
      if (!regulator) return;
      regulator.min += (qminMvar ?? -Infinity) / BASE_MVA;
      regulator.max += (qmaxMvar ?? Infinity) / BASE_MVA;
    });
    for (const { bus, slack } of references) {
      if (slack) Object.assign(this.byBus.get(bus) ?? {}, { min: -Infinity, max: Infinity });
    }
  }

  /** Solves from the present voltages and `limits`. Null on success. */
  solve(patience: number): FailureReason | null {
    this.impose();
    if (this.mode === 'SWITCHING') return this.solveSwitching(patience);
    for (;;) {
      const failure = this.newton.solve(TOLERANCE_PU, patience);
      if (failure || this.mode === 'OFF' || !this.switchBuses(1, false)) return failure;
    }
  }

  private solveSwitching(patience: number): FailureReason | null {
    const { newton, limits, lastLimits, lastIterate } = this;
    const { iterate } = this.workspace;
    let singly = false;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const failure = newton.solve(ROUGH_TOLERANCE_PU, patience);
      if (failure && round === 0) return failure;
      if (failure) {
        // Switching many buses together can overshoot: go back, and take them one at a time.
        if (singly || this.switched === 1) break;
        singly = true;
        iterate.set(lastIterate);
        limits.set(lastLimits);
        this.impose();
        newton.equations.mismatch();
      }
      singly ||= round >= ROUNDS_TOGETHER;
      lastIterate.set(iterate);
      lastLimits.set(limits);
      if (this.switchBuses(ROUGH_MARGIN, singly)) continue;
      if (newton.solve(TOLERANCE_PU, patience)) return round === 0 ? 'DIVERGED' : 'REACTIVE_LIMITS';
      if (!this.switchBuses(1, singly)) return null;
    }
    return 'REACTIVE_LIMITS';
  }

  /** Switches the buses that are wrong by more than `margin` tolerances, or only the worst. False if there are none. */
  private switchBuses(margin: number, singly: boolean): boolean {
    const { regulators, limits } = this;
    const { slot, polar, power } = this.workspace;
    let worst = -1;
    let worstLimit = REGULATING;
    this.switched = 0;
    for (let k = 0; k < regulators.length; k++) {
      const { bus, setpoint, min, max } = regulators[k];
      const magnitude = polar[slot[bus] + 1];
      const reactive = power[slot[bus] + 1];
      if (magnitude === 0 || setpoint === 0 || (limits[k] !== REGULATING && this.mode === 'ONE_WAY')) continue;
      const error =
        limits[k] === REGULATING
          ? Math.max(reactive - max, min - reactive) / REACTIVE_TOLERANCE_PU
          : (limits[k] * (magnitude - setpoint)) / SETPOINT_TOLERANCE_PU;
      if (error <= margin) continue;
      const limit = limits[k] !== REGULATING ? REGULATING : reactive > max ? AT_MAX : AT_MIN;
      if (singly) {
        worst = k;
        worstLimit = limit;
        margin = error;
      } else {
        limits[k] = limit;
        this.switched++;
      }
    }
    if (worst >= 0) {
      limits[worst] = worstLimit;
      this.switched = 1;
    }
    if (this.switched > 0) this.impose();
    return this.switched > 0;
  }

  /** Makes each regulator's bus PV or PQ, as `limits` says. */
  private impose(): void {
    const { regulators, limits } = this;
    const { slot, voltage, polar, free, scheduled } = this.workspace;
    for (let k = 0; k < regulators.length; k++) {
      const { bus, setpoint, min, max } = regulators[k];
      const at = slot[bus];
      if (polar[at + 1] === 0 || setpoint === 0) continue;
      if (Math.abs(limits[k] === AT_MAX ? max : min) === Infinity) limits[k] = REGULATING;
      free[at + 1] = limits[k] === REGULATING ? 0 : 1;
      if (limits[k] !== REGULATING) scheduled[at + 1] = limits[k] === AT_MAX ? max : min;
      else if (polar[at + 1] !== setpoint) {
        voltage[at] *= setpoint / polar[at + 1];
        voltage[at + 1] *= setpoint / polar[at + 1];
        polar[at + 1] = setpoint;
      }
    }
    this.newton.factored = false;
  }
}
