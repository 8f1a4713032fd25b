/** An excess up to this much on a corridor is none: optimal plans sit at exactly 100%. */
export const OVERLOAD_TOLERANCE_MVA = 1e-4;

/** A bus this close to its voltage limit is within it. */
export const VOLTAGE_TOLERANCE_PU = 1e-6;

/** The units cover an imbalance if they come this close to it. */
export const BALANCE_TOLERANCE_MW = 1e-4;

/** Why a simulation found no solution. Stored by position, so only append. */
export const FAILURE_REASONS = ['DIVERGED', 'ITERATION_LIMIT', 'SINGULAR', 'REACTIVE_LIMITS', 'OTHER'] as const;
export type FailureReason = (typeof FAILURE_REASONS)[number];

/** How far a plan is from feasible, summed over its cases. The figures mean nothing unless it converged. */
export interface Violations {
  converged: boolean;
  failure: FailureReason | null;
  /**
   * Under criteria: demand that is cut off, beyond any lost load allowed, and what the units cannot cover. Otherwise
   * the sum of |generation − demand| over buses cut off from every reference bus.
   */
  unservedMw: number;
  /** The paper's η. */
  overloadMva: number;
  /** The paper's ν: the sum of shortfalls below `vminPu`. */
  voltageDepressionPu: number;
  /** The sum of excesses above `vmaxPu`. */
  voltageExcessPu: number;
}

/** The paper's f(σ). */
export interface Objective extends Violations {
  cost: number;
}

export function voltageViolation(violations: Violations): number {
  return violations.voltageDepressionPu + violations.voltageExcessPu;
}

/** A `partial` solution never is, since some of its cases were not solved. */
export function isFeasible(violations: Violations & { partial?: boolean }): boolean {
  const { converged, unservedMw, overloadMva, partial } = violations;
  return converged && !partial && unservedMw === 0 && overloadMva === 0 && voltageViolation(violations) === 0;
}

/** Negative if `a` is nearer to feasible. Differences within the solver's own noise are ties. */
export function compareViolations(a: Violations, b: Violations): number {
  if (!a.converged || !b.converged) return Number(b.converged) - Number(a.converged);
  return (
    beyond(a.unservedMw - b.unservedMw, 1e-9) ||
    beyond(a.overloadMva - b.overloadMva, OVERLOAD_TOLERANCE_MVA / 10) ||
    beyond(voltageViolation(a) - voltageViolation(b), VOLTAGE_TOLERANCE_PU / 10)
  );
}

/** Negative if `a` ranks first: converged, then unserved power, overload, voltage violation and cost. */
export function compareObjectives(a: Objective, b: Objective): number {
  return compareViolations(a, b) || beyond(a.cost - b.cost, 1e-12 * Math.max(a.cost, b.cost));
}

function beyond(difference: number, tolerance: number): number {
  return Math.abs(difference) > tolerance ? difference : 0;
}
