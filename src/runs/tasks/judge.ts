import type { Flows } from '../../grid/flows.js';
import { assessPlan, justifyPlan, solveCase } from '../../search/assess.js';
import type { Assessment, Justification, Review } from '../../search/findings.js';
import type { Case } from '../../search/problem.js';
import { reviewPlan } from '../../search/review.js';
import { loadSimulator } from '../simulators.js';
import { answer, type Question } from './question.js';
import type { Workbench } from './workbench.js';

export function assess(workbench: Workbench, question: Question): Promise<Assessment> {
  return answer(workbench, question, assessPlan);
}

export function justify(workbench: Workbench, question: Question): Promise<Justification[]> {
  return answer(workbench, question, justifyPlan);
}

export async function review(workbench: Workbench, question: Question): Promise<Review> {
  const ac = await loadSimulator('ac', workbench.simulators);
  return answer(workbench, question, (problem, plan) => reviewPlan(problem, plan, ac));
}

export function solve(workbench: Workbench, { question, ...which }: Case & { question: Question }): Promise<Flows> {
  return answer(workbench, question, (problem, plan) => solveCase(problem, plan, which));
}
