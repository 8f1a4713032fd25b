import type { Addition } from '../queries/solutions.js';
import { totalOf } from '../plan/years.js';

/** One project, corridor or bus that either of two plans builds. */
export interface AdditionComparison {
  subject: Addition;
  /** What each plan builds there, by year. */
  a: Addition[];
  b: Addition[];
  /** How many more B adds than A. */
  more: number;
  /** Where both add as many, in other years: how many years later B adds each. Otherwise empty. */
  delays: number[];
}

/** Matches by key, so the plans may be of two versions of a network. Differences come first, then moves in time. */
export function compareAdditions(planA: Addition[], planB: Addition[]): AdditionComparison[] {
  const idOf = ({ kind, key }: Addition): string => `${kind} ${key}`;
  const rank = ({ more, delays }: AdditionComparison): number => (more ? 0 : delays.length > 0 ? 1 : 2);
  const weight = ({ a, b, more }: AdditionComparison): number =>
    Math.abs(totalOf(a, 'cost') - (more ? totalOf(b, 'cost') : 0));
  return [...new Map([...planA, ...planB].map((one) => [idOf(one), one]))]
    .map(([id, subject]) => {
      const [a, b] = [planA, planB].map((plan) => plan.filter((one) => idOf(one) === id));
      const more = totalOf(b, 'added') - totalOf(a, 'added');
      return { subject, a, b, more, delays: more ? [] : delaysOf(a, b) };
    })
    .sort((x, y) => rank(x) - rank(y) || weight(y) - weight(x));
}

/** A plan without years has no time to differ in. */
function delaysOf(a: Addition[], b: Addition[]): number[] {
  const [yearsA, yearsB] = [a, b].map((additions) =>
    additions.flatMap(({ year, added }) => (year === null ? [] : Array<number>(added).fill(year))),
  );
  if (yearsA.length !== yearsB.length) return [];
  return yearsB.map((year, index) => year - yearsA[index]).filter((delay) => delay !== 0);
}
