import { prepareCases } from '../cases/prepare.js';
import { Budget } from '../evaluation/budget.js';
import type { Problem, SweepOptions } from '../problem.js';
import { Crew } from './crew.js';

/** Opens a problem for the sweeps of a plan outside a search. They throw `SearchStopped` once `signal` aborts. */
export async function withCrew<Result>(
  problem: Problem,
  { signal, onSweep, threads }: SweepOptions,
  use: (crew: Crew) => Promise<Result>,
): Promise<Result> {
  const budget = new Budget({ maxSeconds: null, maxEvaluations: null }, signal);
  const check = (): void | Promise<void> => budget.check(0);
  const open = await prepareCases(problem, undefined, (progress) => (onSweep?.(progress), check()));
  const crew = new Crew({ problem, ...open, check }, threads);
  try {
    return await use(crew);
  } finally {
    crew.close();
  }
}
