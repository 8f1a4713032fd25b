import type { Limit } from '../../grid/limit-check.js';
import { addViolations, compareViolations, noViolations, type Violations } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import type { OutageCase } from '../cases/cases.js';
import { type BrokenLimit, compareBroken, worstOf } from '../cases/checks.js';
import { sweepInParts } from '../threads/sweep-in-parts.js';
import type { BindingCases } from './binding-cases.js';
import { compareFailures, type FailedCheck } from './failures.js';
import type { JudgedCases, ViolatedCase } from './judge-cases.js';
import type { SearchState } from './search-state.js';
import { type WorstCase, WorstCases } from './worst-cases.js';

/** For `SearchState.solves`: a case takes this share of the time in a sweep that it takes with its sensitivities. */
export const SWEPT_SOLVE = 0.3;

/** A plan, solved cold in every case that is not waived. */
export interface Sweep {
  total: Violations;
  /** The same, of the cases that have a solution, and without any shortage of generation. */
  gradual: Violations;
  /** An intact case had no solution, so its contingencies were skipped. */
  partial: boolean;
  failures: FailedCheck[];
  /** Of the cases that are not set aside, worst first: all that are violated, and the worst for each limit. */
  violated: OutageCase[];
  worstForLimits: OutageCase[];
  /** The limits that those break, worst first, each with its worst case. */
  worstLimits: (BrokenLimit & { which: OutageCase })[];
  worstCases: WorstCase[];
}

/** Negative if `a` has fewer failures that are all or nothing, or else less of the other violations. */
export function compareTotals(a: Pick<Sweep, 'failures' | 'gradual'>, b: Pick<Sweep, 'failures' | 'gradual'>): number {
  const fewer = (limit: Limit): number => {
    const [ofA, ofB] = [a, b].map(({ failures }) => failures.filter(({ check }) => check.limit === limit));
    return compareFailures(ofA, ofB);
  };
  return fewer('CONVERGENCE') || fewer('BALANCE') || compareViolations(a.gradual, b.gradual);
}

/** With `only`, it is a screening, which proves nothing of the other cases. */
export async function sweep(
  search: SearchState,
  cases: BindingCases,
  plan: Plan,
  only = cases.planned,
): Promise<Sweep> {
  const worst = new WorstCases(search.solvers.length);
  const found: ViolatedCase[] = [];
  let partial = false;
  function take(part: JudgedCases): void {
    found.push(...part.violated);
    worst.add(part.worstCases);
    partial ||= part.partial;
  }
  await sweepInParts(search.crew, 'judgeCases', plan, only, take, search.options.onSweep);
  search.solves += SWEPT_SOLVE * only.length;
  return { ...totalsOf(found), ...openIn(found, cases), worstCases: worst.list, partial };
}

function totalsOf(found: ViolatedCase[]): Pick<Sweep, 'total' | 'gradual' | 'failures'> {
  const [total, gradual] = [noViolations(), noViolations()];
  for (const { violations, shortageMw } of found) {
    addViolations(total, violations);
    const unservedMw = Math.max(violations.unservedMw - shortageMw, 0);
    if (violations.converged) addViolations(gradual, { ...violations, unservedMw });
  }
  return { total, gradual, failures: found.flatMap(({ failures }) => failures) };
}

function openIn(
  found: ViolatedCase[],
  cases: BindingCases,
): Pick<Sweep, 'violated' | 'worstForLimits' | 'worstLimits'> {
  const violated = new Map<OutageCase, BrokenLimit>();
  const worstByLimit = new Map<string | OutageCase, BrokenLimit & { which: OutageCase }>();
  for (const { which, broken, violations } of found) {
    const open = cases.isSetAside(which) ? [] : broken.filter(({ limit }) => !cases.ignored[which.scenario].has(limit));
    if (open.length > 0) violated.set(which, worstOf(open)!);
    for (const one of open) {
      const key = violations.converged ? `${which.scenario} ${one.limit}` : which;
      if (!worstByLimit.has(key) || one.amount > worstByLimit.get(key)!.amount)
        worstByLimit.set(key, { ...one, which });
    }
  }
  const ordered = [...violated.keys()].sort((a, b) => compareBroken(violated.get(b)!, violated.get(a)!));
  const worst = new Set([...worstByLimit.values()].map(({ which }) => which));
  return {
    violated: ordered,
    worstForLimits: ordered.filter((one) => worst.has(one)),
    worstLimits: [...worstByLimit.values()].sort((a, b) => compareBroken(b, a)),
  };
}
