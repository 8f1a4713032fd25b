import { DecisionIndex } from '../../grid/decisions.js';
import { InputError } from '../../grid/fault.js';
import type { PlanRules } from '../../grid/plan-rules.js';
import { circuitChange } from '../../grid/projects.js';
import { periodOf, yearsOf } from '../../grid/years.js';
import { casesOf, type OutageCase } from '../cases/cases.js';
import type { Problem } from '../problem.js';

/** Cases times circuits. A larger model would not fit in the solver's memory, let alone be solved. */
const MAX_SIZE = 500_000;

type Sized = Omit<Problem, 'simulator'>;

/** The corridors, and the circuits that they may gain, over all these cases. */
export function sizeOf({ network, scenarios }: Sized, rules: PlanRules, cases: readonly OutageCase[]): number {
  const { ofCorridor, projectsAtCorridor } = new DecisionIndex(network);
  const years = yearsOf(scenarios);
  const circuits = scenarios.map(({ year }) => {
    const most = rules.mostIn(periodOf(years, year));
    const ofProjects = projectsAtCorridor
      .flat()
      .reduce((sum, { decision, work }) => sum + most[decision] * circuitChange(work), 0);
    return network.corridors.reduce((sum, _, k) => sum + 1 + most[ofCorridor[k]], ofProjects);
  });
  return cases.reduce((sum, { scenario }) => sum + circuits[scenario], 0);
}

/** Throws an `InputError` for a model that is too large for EXACT. */
export function checkModelSize(
  problem: Sized,
  rules: PlanRules,
  cases = casesOf(problem).filter(({ waived }) => !waived),
): void {
  const size = sizeOf(problem, rules, cases);
  if (size <= MAX_SIZE) return;
  const message = `EXACT takes up to ${MAX_SIZE} circuits over all cases, not ${size}. List fewer outages, or use REFINE.`;
  throw new InputError([{ message, field: ['settings', 'strategy'] }]);
}
