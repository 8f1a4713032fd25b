import type { LimitCheck } from '../grid/limit-check.js';
import type { Objective, Violations } from '../grid/objective.js';
import type { Case } from './problem.js';

/** A corridor above its capacity. */
export interface Overload extends Required<Case> {
  corridor: number;
  overloadMva: number;
  /** Flow over capacity. */
  loading: number;
}

/** A bus outside its voltage limits, or cut off with power to serve. */
export interface BusViolation extends Required<Case> {
  bus: number;
  vmPu: number;
  voltageDepressionPu: number;
  voltageExcessPu: number;
  unservedMw: number;
}

export interface CaseResult extends Required<Case>, Violations {
  /** It is solved and reported, but counts in no total. */
  waived: boolean;
  /** The demand that the contingency cuts off. Only the part beyond `maxLostLoadMw` is unserved too. */
  lostLoadMw: number;
  /** The highest flow over capacity among the monitored corridors. Null if it failed, or if none is rated. */
  maxLoading: number | null;
  /** The lowest and highest voltage among the monitored buses that are energized. Null if it failed, or there is none. */
  minVmPu: number | null;
  maxVmPu: number | null;
  /** Its worst violation or, where there is none, its most loaded corridor. */
  worst: LimitCheck | null;
  /** Under the REFERENCE balance: a reference bus whose output is beyond its units' limits, and the limit that it passes. */
  referenceExcess: { bus: number; pgMw: number; limitMw: number } | null;
}

/** A plan, solved cold in every case of its problem. */
export interface Assessment extends Objective {
  cases: CaseResult[];
  /** The case with the worst violations or, where there are none, with the highest loading. It is never a waived one. */
  binding: CaseResult;
  /** Each corridor in violation once, in its worst case. The worst comes first. */
  overloads: Overload[];
  /** Each bus in violation once, in its worst case. The worst comes first. */
  busViolations: BusViolation[];
  /** The ten tightest ratings that hold, and then the ten tightest voltage limits. Each element is in its tightest case. */
  margins: LimitCheck[];
}

/** Why a plan has an addition: what happens with one circuit or shunt fewer there, or without the project. */
export interface Justification {
  /** A position in the plan. `buildsOf` says what it stands for. */
  variable: number;
  added: number;
  /** The plan's violations are worse without it. */
  needed: boolean;
  without: Assessment;
}

/** A case and a limit that need an addition. It is found far sooner than a whole `Justification`. */
export interface Reason {
  variable: number;
  added: number;
  /** A limit that breaks, or gets worse, with one fewer, in the first year that any does. Null if none does. */
  need: LimitCheck | null;
  /** That year. It comes before the addition's own if the plan leaves the same limit broken until then. */
  needYear: number | null;
}

export const PLAN_WARNINGS = [
  'REFERENCE_BEYOND_LIMITS',
  'RADIAL_BACKUP',
  'MOSTLY_UNRATED',
  'FAILS_IN_AC',
  'COSTS_ARE_COUNTS',
] as const;

/** Why a verdict may mislead. */
export interface PlanWarning {
  kind: (typeof PLAN_WARNINGS)[number];
  message: string;
}

/** All that a planner should read beside a plan. */
export interface Review {
  assessment: Assessment;
  reasons: Reason[];
  warnings: PlanWarning[];
  /** What it was stopped before finishing: the reasons of some additions, and the check of a DC plan in AC. */
  leftOut: ('REASONS' | 'AC_CHECK')[];
}
