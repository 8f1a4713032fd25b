import type { Limit, LimitCheck } from '../../grid/limit-check.js';
import { addViolations, compareViolations, isFeasible, noViolations, type Violations } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import type { OutageCase } from '../cases/cases.js';
import { type BrokenLimit, brokenLimits, checkOf, compareBroken, worstOf } from '../cases/checks.js';
import { contingencyKey } from '../cases/scenario-solver.js';
import type { BindingCases } from './binding-cases.js';
import type { SearchState } from './search-state.js';

/** A limit that the intact network breaks, or a contingency that breaks any other. */
export interface FailedCheck {
  /** The same for the same failure under any plan. */
  key: string;
  which: OutageCase;
  /** The number of the limit: for a contingency, of its worst. */
  limit: number;
  check: LimitCheck;
}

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

/** Negative if `a` has fewer failures that are all or nothing, or else less of the other violations. */
export function compareTotals(a: Pick<Sweep, 'failures' | 'gradual'>, b: Pick<Sweep, 'failures' | 'gradual'>): number {
  const fewer = (limit: Limit): number => {
    const [ofA, ofB] = [a, b].map(({ failures }) => failures.filter(({ check }) => check.limit === limit));
    return compareFailures(ofA, ofB);
  };
  return fewer('CONVERGENCE') || fewer('BALANCE') || compareViolations(a.gradual, b.gradual);
}

export async function sweep(search: SearchState, cases: BindingCases, plan: Plan): Promise<Sweep> {
  const [total, gradual, failures] = [noViolations(), noViolations(), [] as FailedCheck[]];
  const violated = new Map<OutageCase, BrokenLimit>();
  const worstByLimit = new Map<string | OutageCase, BrokenLimit & { which: OutageCase }>();
  /** By scenario. Null where it has no solution. */
  const brokenIntact: (Set<number> | null)[] = [];
  let partial = false;
  for (const [solved, which] of cases.planned.entries()) {
    search.options.onSweep?.({ solved, total: cases.planned.length });
    const solver = search.solvers[which.scenario];
    if (!solver.applies(plan, which)) continue;
    partial ||= brokenIntact[which.scenario] === null;
    if (brokenIntact[which.scenario] === null) continue;
    await search.budget.check(search.evaluations);
    const flow = await solver.simulate(plan, which);
    const violations = solver.measure(flow);
    addViolations(total, violations);
    if (isFeasible(violations)) continue;
    const unservedMw = Math.max(violations.unservedMw - Math.abs(solver.supply.uncoveredMw), 0);
    if (flow.converged) addViolations(gradual, { ...violations, unservedMw });

    const broken = brokenLimits(solver, flow);
    const own = broken.filter(({ limit }) => !brokenIntact[which.scenario]?.has(limit));
    if (which.kind === 'INTACT')
      brokenIntact[which.scenario] = flow.converged ? new Set(own.map((one) => one.limit)) : null;
    for (const { limit } of which.kind === 'INTACT' || own.length === 0 ? own : [worstOf(own)!]) {
      failures.push(failedCheckOf(which, limit, checkOf(solver, flow, limit)));
    }

    const open = cases.isSetAside(which) ? [] : broken.filter(({ limit }) => !cases.ignored[which.scenario].has(limit));
    if (open.length > 0) violated.set(which, worstOf(open)!);
    for (const one of open) {
      const key = flow.converged ? `${which.scenario} ${one.limit}` : which;
      if (!worstByLimit.has(key) || one.amount > worstByLimit.get(key)!.amount)
        worstByLimit.set(key, { ...one, which });
    }
  }
  search.options.onSweep?.({ solved: cases.planned.length, total: cases.planned.length });
  const ordered = [...violated.keys()].sort((a, b) => compareBroken(violated.get(b)!, violated.get(a)!));
  const worst = new Set([...worstByLimit.values()].map(({ which }) => which));
  return {
    total,
    gradual,
    partial,
    failures,
    violated: ordered,
    worstForLimits: ordered.filter((one) => worst.has(one)),
  };
}
