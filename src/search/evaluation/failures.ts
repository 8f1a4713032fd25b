import type { LimitCheck } from '../../grid/limit-check.js';
import type { OutageCase } from '../cases/cases.js';
import { contingencyKey } from '../cases/scenario-solver.js';

/** A limit that the intact network breaks, or a contingency that breaks any other. */
export interface FailedCheck {
  /** The same for the same failure under any plan. */
  key: string;
  which: OutageCase;
  /** The number of the limit: for a contingency, of its worst. */
  limit: number;
  check: LimitCheck;
}

export function failedCheckOf(which: OutageCase, limit: number, check: LimitCheck): FailedCheck {
  return { key: `${which.scenario} ${which.kind === 'INTACT' ? limit : contingencyKey(which)}`, which, limit, check };
}

/** Negative if `a` leaves less to explain: fewer intact cases without a solution, limits broken in them, and contingencies. */
export function compareFailures(a: FailedCheck[], b: FailedCheck[]): number {
  const unsolved = ({ which, check }: FailedCheck): boolean => which.kind === 'INTACT' && check.limit === 'CONVERGENCE';
  const intact = ({ which }: FailedCheck): boolean => which.kind === 'INTACT';
  const more = (counts: (failure: FailedCheck) => boolean): number => a.filter(counts).length - b.filter(counts).length;
  return more(unsolved) || more(intact) || a.length - b.length;
}

/** No solution, or too little generation: the failures that building a little more does not lessen. */
export function isAllOrNothing({ check }: FailedCheck): boolean {
  return check.limit === 'CONVERGENCE' || check.limit === 'BALANCE';
}
