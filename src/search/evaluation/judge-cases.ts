import { isFeasible, type Violations } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import type { OutageCase } from '../cases/cases.js';
import { type BrokenLimit, brokenLimits, checkOf, worstOf } from '../cases/checks.js';
import type { Job } from '../threads/job.js';
import { type FailedCheck, failedCheckOf } from './failures.js';
import { type WorstCase, WorstCases } from './worst-cases.js';

/** A case that a plan does not serve. */
export interface ViolatedCase {
  which: OutageCase;
  violations: Violations;
  /** The part of the unserved power that is a shortage of generation. */
  shortageMw: number;
  broken: BrokenLimit[];
  /** For a contingency: none if it breaks only what the intact network breaks. */
  failures: FailedCheck[];
}

export interface JudgedCases {
  violated: ViolatedCase[];
  worstCases: WorstCase[];
  /** Whether contingencies were skipped, because their intact case has no solution. */
  partial: boolean;
}

/** Solves cases of a plan cold. */
export const judgeCases: Job<Plan, OutageCase[], JudgedCases> = (site, plan) => {
  /** By scenario, once it is solved. */
  const intact: (ViolatedCase | null)[] = [];

  async function judge(which: OutageCase, worst: WorstCases): Promise<ViolatedCase | null> {
    const solver = site.solvers[which.scenario];
    await site.check();
    const flow = await solver.simulate(plan, which);
    const violations = solver.measure(flow);
    if (flow.converged && which.kind !== 'INTACT') worst.see(solver, flow);
    if (isFeasible(violations)) return null;
    const broken = brokenLimits(solver, flow);
    const before = new Set(intact[which.scenario]?.broken.map(({ limit }) => limit));
    const own = broken.filter(({ limit }) => !before.has(limit));
    const named = which.kind === 'INTACT' || own.length === 0 ? own : [worstOf(own)!];
    const failures = named.map(({ limit }) => failedCheckOf(which, limit, checkOf(solver, flow, limit)));
    return { which, violations, shortageMw: Math.abs(solver.supply.uncoveredMw), broken, failures };
  }

  return async (cases) => {
    const violated: ViolatedCase[] = [];
    const worst = new WorstCases(site.solvers.length);
    let partial = false;
    for (const which of cases) {
      const { scenario, kind } = which;
      if (!site.solvers[scenario].applies(plan, which)) continue;
      if (intact[scenario] === undefined) intact[scenario] = await judge(site.cases[scenario], worst);
      const skipped = kind !== 'INTACT' && intact[scenario]?.violations.converged === false;
      const found = kind === 'INTACT' ? intact[scenario] : skipped ? null : await judge(which, worst);
      if (found) violated.push(found);
      partial ||= skipped;
    }
    return { violated, worstCases: worst.list, partial };
  };
};
