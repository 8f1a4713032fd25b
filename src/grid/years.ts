import type { Scenario } from './scenario.js';

/** The years that a plan is made for. A period is a position among them. A run without years has one period. */
export interface Horizon {
  /** Ascending. */
  years: readonly number[];
  /** A fraction a year. */
  discountRate: number;
}

export const NO_YEARS: Horizon = { years: [], discountRate: 0 };

export function yearsOf(scenarios: readonly Pick<Scenario, 'year'>[]): number[] {
  return [...new Set(scenarios.flatMap(({ year }) => year ?? []))].sort((a, b) => a - b);
}

export function horizonOf(problem: {
  scenarios: readonly Pick<Scenario, 'year'>[];
  settings: { discountRate?: number | null };
}): Horizon {
  return { years: yearsOf(problem.scenarios), discountRate: problem.settings.discountRate ?? 0 };
}

export function periodCount(years: readonly number[]): number {
  return Math.max(years.length, 1);
}

/** The first period in or after `year`, or the number of periods if there is none. Without a year, the first period. */
export function periodOf(years: readonly number[], year: number | null | undefined): number {
  return year == null ? 0 : years.filter((other) => other < year).length;
}

/** What a cost of 1 in this period is worth in the first. */
export function discountFactor({ years, discountRate }: Horizon, period: number): number {
  return period === 0 ? 1 : 1 / (1 + discountRate) ** (years[period] - years[0]);
}
