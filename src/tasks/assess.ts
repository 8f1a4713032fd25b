import type { Flows } from '../grid/flows.js';
import { PlanRules } from '../grid/plan-rules.js';
import { horizonOf } from '../grid/years.js';
import { assessPlan, justifyPlan, solveCase } from '../search/assess.js';
import { type Benefit, benefitsOf } from '../search/dispatch/benefits.js';
import { dispatchPlan, type ScenarioDispatch } from '../search/dispatch/report.js';
import type { Assessment, Justification, Review } from '../search/findings.js';
import type { Case } from '../search/problem.js';
import { reviewPlan } from '../search/review.js';
import { loadSimulator } from '../service/simulators.js';
import { encodePlan } from '../store/solutions/plan-code.js';
import { type AssessedPlan, withProblem } from './assessed-plan.js';
import type { TaskContext } from './task-context.js';

export function assess(context: TaskContext, assessed: AssessedPlan): Promise<Assessment> {
  return withProblem(context, assessed, assessPlan);
}

/** `plan` is the stored form of the plan that `without` judges. */
export function justify(context: TaskContext, assessed: AssessedPlan): Promise<(Justification & { plan: string })[]> {
  return withProblem(context, assessed, async (problem, plan) => {
    const rules = new PlanRules(problem.network, horizonOf(problem));
    const justifications = await justifyPlan(problem, plan);
    return justifications.map((one) => ({ ...one, plan: encodePlan(rules.without(plan, one.variable)) }));
  });
}

export async function review(context: TaskContext, assessed: AssessedPlan): Promise<Review> {
  const ac = await loadSimulator('ac', context.simulators);
  return withProblem(context, assessed, (problem, plan) => reviewPlan(problem, plan, ac));
}

export function benefits(context: TaskContext, assessed: AssessedPlan): Promise<Benefit[]> {
  return withProblem(context, assessed, benefitsOf);
}

export function dispatch(
  context: TaskContext,
  { assessed, scenario }: { assessed: AssessedPlan; scenario: number },
): Promise<ScenarioDispatch> {
  return withProblem(context, assessed, (problem, plan) => dispatchPlan(problem, plan, scenario));
}

export function solve(context: TaskContext, { assessed, ...which }: Case & { assessed: AssessedPlan }): Promise<Flows> {
  return withProblem(context, assessed, (problem, plan) => solveCase(problem, plan, which));
}
