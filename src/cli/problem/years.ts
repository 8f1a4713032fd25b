// What a user should know about the years of the scenarios that a command was given.
import { formatCount } from '../../formats/report.js';
import { PlanRules } from '../../grid/plan-rules.js';
import type { Scenario } from '../../grid/scenario.js';
import { horizonOf, yearsOf } from '../../grid/years.js';
import type { Problem } from '../../search/problem.js';

const NAMED = 5;

export interface Note {
  message: string;
}

/** Such as "2030, 2035, 2040", or "21 years from 2030 to 2050". */
export function describeYears(years: readonly number[]): string {
  return years.length > NAMED ? `${years.length} years from ${years[0]} to ${years.at(-1)}` : years.join(', ');
}

/** For a command that was given no scenario, and so takes the first of `all`. */
export function yearsLeftOut([first, ...others]: readonly Scenario[], remedy: string): Note[] {
  const years = yearsOf(others);
  if (years.length === 0) return [];
  return [{ message: `There are scenarios for ${describeYears(years)}, but only ${first.name} is used. ${remedy}` }];
}

/** Where the projects' earliest years keep them out of a run, or mean nothing to it. */
export function earliestYearNotes(problem: Omit<Problem, 'simulator'>): Note[] {
  const { projects = [] } = problem.network;
  if (projects.every(({ earliestYear }) => earliestYear === null)) return [];
  const horizon = horizonOf(problem);
  if (horizon.years.length === 0)
    return [{ message: "The run has no years, so the projects' earliest years do not apply." }];
  const { firstPeriod, periods } = new PlanRules(problem.network, horizon);
  const first = firstPeriod.length - projects.length;
  const late = projects.filter((_, project) => firstPeriod[first + project] >= periods).map(({ key }) => `"${key}"`);
  if (late.length === 0) return [];
  const names = late.slice(0, NAMED).join(', ');
  const more = late.length > NAMED ? ` and ${formatCount(late.length - NAMED)} more` : '';
  const message = `These projects cannot be in service by ${horizon.years.at(-1)}, the run's last year, and are left out`;
  return [{ message: `${message}: ${names}${more}.` }];
}
