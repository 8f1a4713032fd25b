// The dispatches of one plan in all its scenarios.
import type { Plan } from '../../grid/plan.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { Dispatch } from './dispatcher.js';

/**
 * By scenario: a dispatch whose verdict and cost any later assessment will find again. Each solver is left with its own.
 * Empty under FIXED dispatch.
 */
export async function finalDispatches(solvers: readonly ScenarioSolver[], plan: Plan): Promise<Dispatch[]> {
  const dispatches: Dispatch[] = [];
  for (const [scenario, solver] of solvers.entries()) {
    if (solver?.dispatcher) dispatches[scenario] = await solver.dispatcher.confirm(solver.builtBy(plan));
  }
  return dispatches;
}

export function operatingCostOf(solvers: readonly ScenarioSolver[], dispatches: readonly Dispatch[]): number {
  return dispatches.reduce((sum, { costPerHour }, k) => sum + solvers[k].dispatcher!.weight * costPerHour, 0);
}
