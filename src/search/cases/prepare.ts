import { emptyPlan } from '../../grid/plan.js';
import { makeScenario } from '../../grid/scenario.js';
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

/** Opens the simulators of the scenarios that these cases are in, and finds what the criteria tolerate in each. */
export async function prepareCases(
  problem: Problem,
  cases = casesOf(problem),
  watch?: SweepWatch,
): Promise<SolvableCases> {
  const solvers: ScenarioSolver[] = [];
  for (const { scenario } of cases)
    solvers[scenario] ??= await ScenarioSolver.open(problem, problem.scenarios[scenario]);

  const baseline = problem.settings.criteria?.tolerateExisting;
  if (!baseline) return { solvers, cases };
  const base = baseline === 'BASE' && (await ScenarioSolver.open(problem, makeScenario({ name: 'base' })));
  const unexpanded = emptyPlan(problem.network);
  let solved = 0;
  for (const [scenario, solver] of solvers.entries()) {
    if (!solver) continue;
    const found = new Map<string, ExistingViolations>();
    const before = base || solver;
    for (const one of cases.filter((other) => other.scenario === scenario)) {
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
  }
  await watch?.({ solved, total: solved });
  return { solvers, cases };
}

/** The positions whose value is not 0. */
function entries(count: number, value: (position: number) => number): Map<number, number> {
  const found = new Map<number, number>();
  for (let position = 0; position < count; position++) if (value(position) !== 0) found.set(position, value(position));
  return found;
}
