import type { Scenario } from '../queries/runs.js';
import type { Problem } from '../queries/subject.js';
import type { Addition } from '../queries/solutions.js';

/** The year that a scenario counts in. Null in a run without years. */
export function yearOf(scenario: Scenario, { years }: Problem): number | null {
  return scenario.year ?? years.at(0) ?? null;
}

/** The scenarios that count in a year, those that name it first. In a run without years, all. */
export function scenariosIn(year: number | null, problem: Problem): Scenario[] {
  const scenarios = problem.scenarios.filter((scenario) => yearOf(scenario, problem) === year);
  return scenarios.sort((a, b) => Number(a.year === null) - Number(b.year === null));
}

export function inServiceBy(year: number | null, additions: Addition[]): Addition[] {
  return additions.filter((addition) => (addition.year ?? 0) <= (year ?? Infinity));
}

export function totalOf(additions: Addition[], figure: 'added' | 'cost' | 'presentValue'): number {
  return additions.reduce((sum, addition) => sum + addition[figure], 0);
}
