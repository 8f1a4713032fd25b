import type { FailureReason } from '../../grid/objective.js';
import type { ReactiveLimits } from '../../grid/settings.js';
import { type Newton, TOLERANCE_PU } from '../newton.js';
import type { KernelMemory } from '../kernel-memory.js';
import type { ContinuousControls } from './continuous.js';
import { AT_MAX, AT_MIN, REGULATING, type Regulators } from './regulators.js';

/** MATPOWER's 5e-6 Mvar. */
const REACTIVE_TOLERANCE_PU = 5e-8;
const SETPOINT_TOLERANCE_PU = 1e-8;

/** Clear breaches are switched at this accuracy, which saves polishing a state that will not last. */
const ROUGH_TOLERANCE_PU = 1e-3;
const ROUGH_MARGIN = 1e5;

/** After this many rounds only the worst bus is switched in each, which breaks cycles. */
const ROUNDS_TOGETHER = 12;
const MAX_ROUNDS = 60;
const HASTY_ROUNDS = 14;

/** The loop around Newton that keeps generator buses within their reactive limits. */
export class ReactiveLimitLoop {
  /** Whether to give up after fewer rounds. */
  hasty = false;
  private readonly lastLimits: Int8Array;
  private readonly lastIterate: Float64Array;
  /** How many buses the last round switched. */
  private switched = 0;

  /** `continuous` is null for a network without such controls, which then costs nothing. */
  constructor(
    readonly regulators: Regulators,
    private readonly mode: ReactiveLimits,
    private readonly workspace: KernelMemory,
    private readonly newton: Newton,
    private readonly continuous: ContinuousControls | null,
  ) {
    this.lastLimits = new Int8Array(regulators.limits.length);
    this.lastIterate = new Float64Array(workspace.iterate.length);
  }

  /** Solves from the present voltages and `limits`. Null on success. */
  solve(patience: number): FailureReason | null {
    this.regulators.adjust();
    this.impose();
    if (this.mode === 'SWITCHING') return this.solveSwitching(patience);
    for (;;) {
      const failure = (this.continuous ?? this.newton).solve(TOLERANCE_PU, patience);
      if (failure || this.mode === 'OFF' || !this.switchBuses(1, false)) return failure;
    }
  }

  private solveSwitching(patience: number): FailureReason | null {
    const { newton, lastLimits, lastIterate } = this;
    const { limits } = this.regulators;
    const inner = this.continuous ?? newton;
    const { iterate } = this.workspace;
    let singly = false;
    for (let round = 0; round < (this.hasty ? HASTY_ROUNDS : MAX_ROUNDS); round++) {
      const failure = inner.solve(ROUGH_TOLERANCE_PU, patience);
      if (failure && (round === 0 || newton.shortcut)) return failure;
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
      if (!newton.shortcut) lastIterate.set(iterate);
      lastLimits.set(limits);
      if (this.switchBuses(ROUGH_MARGIN, singly)) continue;
      if (inner.solve(TOLERANCE_PU, patience)) return round === 0 ? 'DIVERGED' : 'REACTIVE_LIMITS';
      if (!this.switchBuses(1, singly)) return null;
    }
    return 'REACTIVE_LIMITS';
  }

  /** Switches the buses that are wrong by more than `margin` tolerances, or only the worst. False if there are none. */
  private switchBuses(margin: number, singly: boolean): boolean {
    const { list: regulators, limits } = this.regulators;
    const { slot, polar, power } = this.workspace;
    let worst = -1;
    let worstLimit = REGULATING;
    this.switched = 0;
    for (let k = 0; k < regulators.length; k++) {
      const { bus, setpoint, min, max } = regulators[k];
      const magnitude = polar[slot[bus] + 1];
      const reactive = power[slot[bus] + 1];
      const stays = limits[k] !== REGULATING && (this.mode === 'ONE_WAY' || min === max);
      if (magnitude === 0 || setpoint === 0 || stays) continue;
      const error =
        limits[k] === REGULATING
          ? Math.max(reactive - max, min - reactive) / REACTIVE_TOLERANCE_PU
          : (this.continuous?.remote.eagerness(k) ?? limits[k] * (magnitude - setpoint)) / SETPOINT_TOLERANCE_PU;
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
    const { list: regulators, limits } = this.regulators;
    const { slot, polar, free, scheduled } = this.workspace;
    for (let k = 0; k < regulators.length; k++) {
      const { bus, setpoint, min, max, remote } = regulators[k];
      const at = slot[bus];
      if (polar[at + 1] === 0 || setpoint === 0) continue;
      if (Math.abs(limits[k] === AT_MAX ? max : min) === Infinity) limits[k] = REGULATING;
      // Units without a reactive range cannot hold a voltage, and trying to may leave no solution.
      else if (min === max && limits[k] === REGULATING && this.mode === 'SWITCHING') limits[k] = AT_MAX;
      free[at + 1] = limits[k] === REGULATING ? 0 : 1;
      if (limits[k] !== REGULATING) scheduled[at + 1] = limits[k] === AT_MAX ? max : min;
      else if (polar[at + 1] !== setpoint && !remote) this.workspace.setMagnitude(bus, setpoint);
    }
    this.continuous?.remote.restart();
    this.newton.switchTypes();
  }
}
