import type { Scenario } from '../grid/scenario.js';
import { periodOf, yearsOf } from '../grid/years.js';
import { refusal } from '../service/input-checks.js';

export interface ExportChoice {
  /** A position among the run's scenarios. By default the first of the year's. */
  scenario?: number | null;
  /** The file has what is in service in it. By default that of `scenario`, or else the run's last. */
  year?: number | null;
}

/** The scenario and the period that an export shows. A year between two of the run's is as the earlier. */
export function exportedState(
  scenarios: readonly Pick<Scenario, 'year'>[],
  { scenario, year }: ExportChoice,
): { scenario: number; period: number } {
  const years = yearsOf(scenarios);
  if (year != null && years.length === 0) throw refusal('The run has no years.', 'year');
  if (year != null && year < years[0]) throw refusal(`The run's first year is ${years[0]}, not ${year}.`, 'year');
  const periods = scenarios.map((one) => periodOf(years, one.year));
  const byDefault = scenario == null ? Math.max(...periods) : periods[scenario];
  const period = year == null ? byDefault : years.findLastIndex((one) => one <= year);
  return { scenario: scenario ?? periods.indexOf(period), period };
}
