// The measures of a plan, and their arithmetic. Storage, filters, exports and labels follow from `MEASURES`.

/** An excess up to this much on a corridor is none: optimal plans sit at exactly 100%. */
export const OVERLOAD_TOLERANCE_MVA = 1e-4;

/** A bus this close to its voltage limit is within it. */
export const VOLTAGE_TOLERANCE_PU = 1e-6;

/** The units cover an imbalance if they come this close to it. */
export const BALANCE_TOLERANCE_MW = 1e-4;

/** Why a simulation found no solution. Stored by position, so only append. */
export const FAILURE_REASONS = ['DIVERGED', 'ITERATION_LIMIT', 'SINGULAR', 'REACTIVE_LIMITS', 'OTHER'] as const;
export type FailureReason = (typeof FAILURE_REASONS)[number];

export interface MeasureDeclaration {
  label: string;
  /** Null for the network's cost unit. */
  unit: string | null;
  /** How many are worth printing. */
  decimals: number;
  help: string;
  /** A violation adds up over a plan's cases, means nothing unless they converged, and is 0 in a feasible plan. */
  violation: boolean;
  /**
   * The type of its column in `solutions`. A measure has either this or `sumOf`. `text` is for one that is 0 in most
   * runs: it is empty then, where a double or a null would take 8 bytes of every row.
   */
  column?: 'real' | 'double' | 'text';
  sumOf?: readonly string[];
  /** Plans rank by the measures that have this. Differences up to it, the solver's own noise, are ties. */
  tie?: { absolute: number } | { relative: number };
  /** Its value in GraphQL's `ViolationMeasure`, by which a Pareto front can be drawn. */
  paretoAxis?: string;
  /** Whether solutions can be filtered by an upper limit on it. */
  filter?: true;
}

/** In the order in which they rank plans. */
export const MEASURES = {
  unservedMw: {
    label: 'Unserved',
    unit: 'MW',
    decimals: 2,
    help:
      'Under criteria: demand that is cut off, beyond any lost load allowed, and what the units cannot cover. ' +
      'Otherwise the sum of |generation − demand| over buses cut off from every reference bus.',
    violation: true,
    column: 'real',
    tie: { absolute: 1e-9 },
    paretoAxis: 'UNSERVED',
  },
  /** The paper's η. */
  overloadMva: {
    label: 'Overload',
    unit: 'MVA',
    decimals: 2,
    help: 'The sum of flows beyond their ratings.',
    violation: true,
    column: 'double',
    tie: { absolute: OVERLOAD_TOLERANCE_MVA / 10 },
    paretoAxis: 'OVERLOAD',
    filter: true,
  },
  voltageViolationPu: {
    label: 'Voltage violation',
    unit: 'pu',
    decimals: 4,
    help: 'The sum of voltages beyond their limits, either way.',
    violation: true,
    sumOf: ['voltageDepressionPu', 'voltageExcessPu'],
    tie: { absolute: VOLTAGE_TOLERANCE_PU / 10 },
    paretoAxis: 'VOLTAGE',
  },
  /** The paper's ν. */
  voltageDepressionPu: {
    label: 'Voltage depression',
    unit: 'pu',
    decimals: 4,
    help: 'The sum of shortfalls below the lowest voltages allowed.',
    violation: true,
    column: 'real',
  },
  voltageExcessPu: {
    label: 'Voltage excess',
    unit: 'pu',
    decimals: 4,
    help: 'The sum of excesses above the highest voltages allowed.',
    violation: true,
    column: 'real',
  },
  cost: {
    label: 'Cost',
    unit: null,
    decimals: 2,
    help: 'The cost of all that the plan builds.',
    violation: false,
    column: 'double',
  },
  operatingCost: {
    label: 'Operating cost',
    unit: null,
    decimals: 2,
    help: 'Under ECONOMIC dispatch: what generation and shed load cost in all scenarios and years. Otherwise 0.',
    violation: false,
    column: 'text',
  },
  totalCost: {
    label: 'Total cost',
    unit: null,
    decimals: 2,
    help: 'The cost of building plus the operating cost.',
    violation: false,
    sumOf: ['cost', 'operatingCost'],
    tie: { relative: 1e-12 },
  },
} as const satisfies Record<string, MeasureDeclaration>;

type Declared = typeof MEASURES;
export type MeasureName = keyof Declared;

/** A number for each measure whose declaration has these traits. */
export type MeasuresWith<Traits> = {
  -readonly [Name in keyof Declared as Declared[Name] extends Traits ? Name : never]: number;
};

/** How far a plan is from feasible, summed over its cases. The figures mean nothing unless it converged. */
export interface Violations extends MeasuresWith<{ violation: true; column: string }> {
  converged: boolean;
  failure: FailureReason | null;
}

/** The paper's f(σ). */
export interface Objective extends Violations, MeasuresWith<{ violation: false; column: string }> {}

// The search calls what follows for every case and plan, so it names each measure instead of looping over `MEASURES`.
// A test holds the two to each other.

export function noViolations(): Violations {
  return { converged: true, failure: null, unservedMw: 0, overloadMva: 0, voltageDepressionPu: 0, voltageExcessPu: 0 };
}

export function clearViolations(violations: Violations): void {
  violations.converged = true;
  violations.failure = null;
  violations.unservedMw = violations.overloadMva = violations.voltageDepressionPu = violations.voltageExcessPu = 0;
}

export function addViolations(total: Violations, part: Violations): void {
  total.converged &&= part.converged;
  total.failure ??= part.failure;
  total.unservedMw += part.unservedMw;
  total.overloadMva += part.overloadMva;
  total.voltageDepressionPu += part.voltageDepressionPu;
  total.voltageExcessPu += part.voltageExcessPu;
}

/** A new objective, with nothing else that `violations` holds. */
export function objectiveOf(violations: Violations, cost: number, operatingCost = 0): Objective {
  const { converged, failure, unservedMw, overloadMva, voltageDepressionPu, voltageExcessPu } = violations;
  return { converged, failure, unservedMw, overloadMva, voltageDepressionPu, voltageExcessPu, cost, operatingCost };
}

export function totalCost({ cost, operatingCost = 0 }: { cost: number; operatingCost?: number }): number {
  return cost + operatingCost;
}

export function voltageViolation(violations: Violations): number {
  return violations.voltageDepressionPu + violations.voltageExcessPu;
}

/** A `partial` solution never is, since some of its cases were not solved. */
export function isFeasible(violations: Violations & { partial?: boolean }): boolean {
  const { converged, unservedMw, overloadMva, partial } = violations;
  return converged && !partial && unservedMw === 0 && overloadMva === 0 && voltageViolation(violations) === 0;
}

/** Negative if `a` is nearer to feasible. */
export function compareViolations(a: Violations, b: Violations): number {
  if (!a.converged || !b.converged) return Number(b.converged) - Number(a.converged);
  return (
    beyond(a.unservedMw - b.unservedMw, MEASURES.unservedMw.tie.absolute) ||
    beyond(a.overloadMva - b.overloadMva, MEASURES.overloadMva.tie.absolute) ||
    beyond(voltageViolation(a) - voltageViolation(b), MEASURES.voltageViolationPu.tie.absolute)
  );
}

/** Negative if `a` ranks first: converged, then unserved power, overload, voltage violation and total cost. */
export function compareObjectives(a: Objective, b: Objective): number {
  return compareViolations(a, b) || compareCosts(totalCost(a), totalCost(b));
}

function compareCosts(a: number, b: number): number {
  return beyond(a - b, MEASURES.totalCost.tie.relative * Math.max(Math.abs(a), Math.abs(b)));
}

function beyond(difference: number, tolerance: number): number {
  return Math.abs(difference) > tolerance ? difference : 0;
}
