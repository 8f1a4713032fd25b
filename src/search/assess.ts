import { addViolations, compareViolations, isFeasible, noViolations } from '../grid/objective.js';
import { PlanRules } from '../grid/plan-rules.js';
import { type Plan, planCost, unitCosts } from '../grid/plan.js';
import { horizonOf } from '../grid/years.js';
import { worstFirst } from './case-order.js';
import { finalDispatches, operatingCostOf } from './dispatch/plan-dispatch.js';
import type { Assessment, Justification } from './findings.js';
import { type AssessedCases, worstBusViolations, worstOverloads } from './findings/assess-cases.js';
import { Margins } from './findings/margins.js';
import type { Problem, SweepOptions } from './problem.js';
import type { Crew } from './threads/crew.js';
import { sweepInParts } from './threads/sweep-in-parts.js';
import { withCrew } from './threads/with-crew.js';

export { solveCase } from './flows.js';

/** Solves a plan cold in every case, and says where it falls short. It rejects if `options.signal` aborts. */
export async function assessPlan(problem: Problem, plan: Plan, options: SweepOptions = {}): Promise<Assessment> {
  return withCrew(problem, options, (crew) => assess(crew, plan, options.onSweep));
}

/** For each of a plan's additions, year by year: what happens with one fewer, and without the projects that require it. */
export async function justifyPlan(problem: Problem, plan: Plan, options: SweepOptions = {}): Promise<Justification[]> {
  const rules = new PlanRules(problem.network, horizonOf(problem));
  const failing = ({ cases }: Assessment): number => cases.filter((one) => !one.waived && !isFeasible(one)).length;
  return withCrew(problem, options, async (crew) => {
    const whole = await assess(crew, plan, options.onSweep);
    const justifications: Justification[] = [];
    for (const [variable, added] of plan.entries()) {
      if (added === 0) continue;
      const without = await assess(crew, rules.without(plan, variable), options.onSweep);
      // Where both fail to converge, their sums say nothing.
      const worse = whole.converged ? compareViolations(without, whole) : failing(without) - failing(whole);
      justifications.push({ variable, added, needed: worse > 0, without });
    }
    return justifications;
  });
}

export async function assess(
  crew: Crew,
  plan: Plan,
  onSweep: SweepOptions['onSweep'],
  margins = new Margins(crew.site),
): Promise<Assessment> {
  const { problem, solvers } = crew.site;
  const operatingCost = operatingCostOf(solvers, await finalDispatches(solvers, plan));
  const parts: AssessedCases[] = [];
  function take(part: AssessedCases): void {
    parts.push(part);
    margins.take(part.margins);
  }
  await sweepInParts(crew, 'assessCases', plan, crew.site.cases, take, onSweep);
  const cases = parts.flatMap((part) => part.cases);
  const total = noViolations();
  for (const one of cases) if (!one.waived) addViolations(total, one);
  return {
    ...total,
    cost: planCost(unitCosts(problem.network, horizonOf(problem)), plan),
    operatingCost,
    cases,
    binding: cases.reduce((worst, other) => (!other.waived && worstFirst(other, worst) < 0 ? other : worst)),
    overloads: worstOverloads(parts.flatMap((part) => part.overloads)),
    busViolations: worstBusViolations(parts.flatMap((part) => part.busViolations)),
    margins: margins.tightest(),
  };
}
