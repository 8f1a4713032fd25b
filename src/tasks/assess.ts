import type { Flows } from '../grid/flows.js';
import { assessPlan, justifyPlan, solveCase } from '../search/assess.js';
import type { Assessment, Justification, Review } from '../search/findings.js';
import type { Case } from '../search/problem.js';
import { reviewPlan } from '../search/review.js';
import { loadSimulator } from '../service/simulators.js';
import { type AssessedPlan, withProblem } from './assessed-plan.js';
import type { TaskContext } from './task-context.js';

export function assess(context: TaskContext, assessed: AssessedPlan): Promise<Assessment> {
  return withProblem(context, assessed, assessPlan);
}

export function justify(context: TaskContext, assessed: AssessedPlan): Promise<Justification[]> {
  return withProblem(context, assessed, justifyPlan);
}

export async function review(context: TaskContext, assessed: AssessedPlan): Promise<Review> {
  const ac = await loadSimulator('ac', context.simulators);
  return withProblem(context, assessed, (problem, plan) => reviewPlan(problem, plan, ac));
}

export function solve(context: TaskContext, { assessed, ...which }: Case & { assessed: AssessedPlan }): Promise<Flows> {
  return withProblem(context, assessed, (problem, plan) => solveCase(problem, plan, which));
}
