import { scenarioWeights } from '../../grid/operating-cost.js';
import { emptyPlan } from '../../grid/plan.js';
import { makeScenario } from '../../grid/scenario.js';
import { isEconomic } from '../../grid/settings.js';
import { Dispatcher } from '../dispatch/dispatcher.js';
import { casesOf, type OutageCase } from './cases.js';
import { ScenarioSolver, contingencyKey } from './scenario-solver.js';
import type { ExistingViolations } from './limits.js';
import type { Problem, SweepProgress } from '../problem.js';

/** A problem made ready to be solved. */
export interface SolvableCases {
  /** By scenario. */
  solvers: ScenarioSolver[];
  /** The intact ones come first. */
  cases: OutageCase[];
}

/** Is told before each case of a sweep, and after the last. It may throw to end the sweep, or give a promise to wait for. */
export type SweepWatch = (progress: SweepProgress) => void | Promise<void>;

/**
 * Opens the simulators of the scenarios that these cases are in, or of all, and finds what the criteria tolerate in each.
 * Under ECONOMIC dispatch each solver gets its dispatcher.
 */
export async function prepareCases(
  problem: Problem,
  wanted?: OutageCase[],
  watch?: SweepWatch,
): Promise<SolvableCases> {
  const cases = wanted ?? casesOf(problem);
  const solvers = await openSolvers(problem, cases);

  // One dispatch serves all the cases of a scenario, whichever are wanted.
  const needed = wanted && isEconomic(problem.settings) ? casesOf(problem) : cases;
  if (isEconomic(problem.settings)) addDispatchers(problem, solvers, needed, watch);

  const baseline = problem.settings.criteria?.tolerateExisting;
  if (!baseline) return { solvers, cases };
  const base = baseline === 'BASE' && (await ScenarioSolver.open(problem, makeScenario({ name: 'base' })));
  const unexpanded = emptyPlan(problem.network);
  let solved = 0;
  for (const [scenario, solver] of solvers.entries()) {
    if (!solver) continue;
    const found = new Map<string, ExistingViolations>();
    const before = base || solver;
    for (const one of [...new Set([...needed, ...cases])].filter((other) => other.scenario === scenario)) {
      await watch?.({ solved: solved++, total: cases.length });
      const flow = await before.simulate(unexpanded, one);
      const { unservedMw } = before.measure(flow);
      // No plan can make a contingency worse that has no solution.
      if (!flow.converged) one.waived ||= one.kind !== 'INTACT';
      if (!flow.converged) continue;
      const { buses, corridors } = before.network;
      const loading = entries(corridors.length, (k) => before.overloadMva(k) && before.loading(k));
      const depressionPu = entries(buses.length, (bus) => before.depressionPu(flow, bus));
      const excessPu = entries(buses.length, (bus) => before.excessPu(flow, bus));
      if (unservedMw + loading.size + depressionPu.size + excessPu.size === 0) continue;
      found.set(contingencyKey(one), { loading, depressionPu, excessPu, unservedMw });
    }
    found.forEach((violations, key) => solver.existing.set(key, violations));
    solver.dispatcher?.forget();
  }
  await watch?.({ solved, total: solved });
  return { solvers, cases };
}

/** By scenario, for those that these cases are in. */
export async function openSolvers(problem: Problem, cases: OutageCase[]): Promise<ScenarioSolver[]> {
  const solvers: ScenarioSolver[] = [];
  for (const { scenario } of cases)
    solvers[scenario] ??= await ScenarioSolver.open(problem, problem.scenarios[scenario]);
  return solvers;
}

function addDispatchers(problem: Problem, solvers: ScenarioSolver[], cases: OutageCase[], watch?: SweepWatch): void {
  const weights = scenarioWeights(problem);
  solvers.forEach((solver, scenario) => {
    const own = cases.filter((one) => one.scenario === scenario);
    solver.dispatcher = new Dispatcher(solver, own, weights[scenario], problem.settings.valueOfLostLoad ?? null);
    solver.dispatcher.beforeSolve = () => watch?.({ solved: 0, total: cases.length }) ?? undefined;
  });
}

/** The positions whose value is not 0. */
function entries(count: number, value: (position: number) => number): Map<number, number> {
  const found = new Map<number, number>();
  for (let position = 0; position < count; position++) if (value(position) !== 0) found.set(position, value(position));
  return found;
}
