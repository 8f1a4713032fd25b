import type { Flows } from '../grid/flows.js';
import { assessPlan, justifyPlan, solveCase } from '../search/assess.js';
import type { Assessment, Justification, Review } from '../search/findings.js';
import type { Case } from '../search/problem.js';
import { reviewPlan } from '../search/review.js';
import { loadSimulator } from '../service/simulators.js';
import { answer, type Question } from './assessed-plan.js';
import type { TaskContext } from './task-context.js';

export function assess(context: TaskContext, question: Question): Promise<Assessment> {
  return answer(context, question, assessPlan);
}

export function justify(context: TaskContext, question: Question): Promise<Justification[]> {
  return answer(context, question, justifyPlan);
}

export async function review(context: TaskContext, question: Question): Promise<Review> {
  const ac = await loadSimulator('ac', context.simulators);
  return answer(context, question, (problem, plan) => reviewPlan(problem, plan, ac));
}

export function solve(context: TaskContext, { question, ...which }: Case & { question: Question }): Promise<Flows> {
  return answer(context, question, (problem, plan) => solveCase(problem, plan, which));
}
