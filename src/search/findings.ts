import type { Objective, Violations } from '../grid/objective.js';
import type { Case } from './problem.js';

/** A corridor above its capacity. */
export interface Overload extends Case {
  corridor: number;
  overloadMva: number;
  /** Flow over capacity. */
  loading: number;
}

/** A bus outside its voltage limits, or cut off with power to serve. */
export interface BusViolation extends Case {
  bus: number;
  vmPu: number;
  voltageDepressionPu: number;
  voltageExcessPu: number;
  unservedMw: number;
}

export interface CaseResult extends Case, Violations {
  /** The highest flow over capacity. Null if it failed, or if no corridor is rated. */
  maxLoading: number | null;
}

/** A plan, solved cold in every case of its problem. */
export interface Assessment extends Objective {
  cases: CaseResult[];
  /** The case with the worst violations or, where there are none, with the highest loading. */
  binding: CaseResult;
  /** Each corridor in violation once, in its worst case. The worst comes first. */
  overloads: Overload[];
  /** Each bus in violation once, in its worst case. The worst comes first. */
  busViolations: BusViolation[];
}

/** Why a plan has an addition: what happens with one circuit or shunt fewer there. */
export interface Justification {
  /** The plan's variable: a corridor, or a bus after the corridors. */
  variable: number;
  added: number;
  /** The plan's violations are worse without it. */
  needed: boolean;
  without: Assessment;
}
