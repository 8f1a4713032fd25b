// What a plan does in every hour of a series. Plain data, shared by the search, the store, the API and the commands.
import { describeCase, describeLimit, type LimitCheck, UNMENDABLE_REASONS } from '../limit-check.js';

/** A duration curve has a point at each whole percent of the hours. */
export const CURVE_POINTS = 101;

/** A corridor is congested from this share of its rating. A dispatch stays a little below it. */
export const CONGESTED_LOADING = 0.99;

/** Why no candidate mends an hour. SHORTAGE: the units could not cover the demand on any network. */
export const HOUR_CAUSES = ['SHORTAGE', ...UNMENDABLE_REASONS] as const;
export type HourCause = (typeof HOUR_CAUSES)[number];

export type HourLimit = Omit<LimitCheck, 'scenario' | 'violated'>;

/** An hour in which a plan fails, with the limit that it breaks worst. Each violation is that of its worst case. */
export interface FailingHour extends HourLimit {
  /** A position in the series. */
  hour: number;
  name: string;
  failingCases: number;
  unservedMw: number;
  overloadMva: number;
  voltageViolationPu: number;
  /** Null while planning for the hour may yet mend it. */
  cause: HourCause | null;
  /** Where the hour was not planned for itself: one that was, and that fails in the same limit for this cause. */
  sameAs: string | null;
}

export interface DurationCurve {
  /** A position in the network. */
  corridor: number;
  /** The normal rating of all its circuits. Null is unlimited. */
  capacityMva: number | null;
  /** The flow in the intact network that is reached or passed in 0%, 1% and so on to 100% of the solved hours. */
  flowMva: number[];
  /** These three count contingencies too, each at the rating that applies. */
  maxLoading: number | null;
  congestedHours: number;
  overloadedHours: number;
}

/** Sums over the hours that were checked. An hour without a solution adds only to the demand and to `failingHours`. */
export interface HourlyTotals {
  hours: number;
  /** Fewer than `hours` if the check was stopped. */
  checkedHours: number;
  failingHours: number;
  /** The failing hours that have a cause. */
  unmendableHours: number;
  demandMwh: number;
  lossesMwh: number;
  unservedMwh: number;
  overloadMvah: number;
  /** What the dispatch gives up at the value of lost load. That is a cost, and no violation. */
  shedMwh: number;
  /** What the renewable units could have produced, and the part of it that they did not. */
  renewableMwh: number;
  curtailedMwh: number;
  /** In the network's cost unit, and not discounted. Null under FIXED dispatch. */
  operatingCost: number | null;
  /** The part of it that the units cost at 0 MW. */
  noLoadCost: number | null;
}

/** A plan in every hour of a series, laid over one scenario. */
export interface HourlyCheck extends HourlyTotals {
  /** A position among the study's scenarios. */
  scenario: number;
  /** In the order of time. */
  failing: FailingHour[];
  /** Of each corridor that has a circuit, the most congested first. */
  curves: DurationCurve[];
}

/**
 * Why a study ended. HOLDS: no hour fails. UNMENDABLE: no candidate mends those that do. CHECKED: it was only to check.
 * STALLED: the search ended by itself without mending the hours that it planned for, or naming a cause. STORAGE: a
 * run could store no more solutions.
 */
export const HOURLY_STOP_REASONS = [
  ...['HOLDS', 'UNMENDABLE', 'CHECKED', 'STALLED'],
  ...['MAX_ROUNDS', 'MAX_EVALUATIONS', 'MAX_SECONDS', 'STORAGE', 'CANCELLED'],
] as const;
export type HourlyStopReason = (typeof HOURLY_STOP_REASONS)[number];

/** What a round's plan came to. */
export interface CheckedRound {
  /** By scenario. Empty until the plan has been checked. */
  checks: readonly HourlyTotals[];
  /** The plan's cost and the operating cost of all hours, as a present value. Null unless all were checked. */
  totalCost: number | null;
}

export function holdsInEveryHour({ checks }: Pick<CheckedRound, 'checks'>): boolean {
  return checks.length > 0 && checks.every((one) => one.checkedHours === one.hours && one.failingHours === 0);
}

/**
 * The round whose plan to build: that with the fewest hours that fail or are unchecked, then with the fewest failures
 * that have no cause, and then the cheapest. Of equals it is the latest.
 */
export function bestRound<Round extends CheckedRound>(rounds: readonly Round[]): Round | undefined {
  const sum = ({ checks }: Round, count: (one: HourlyTotals) => number): number =>
    checks.reduce((total, one) => total + count(one), 0);
  const keys = (round: Round): number[] => [
    sum(round, (one) => one.failingHours + one.hours - one.checkedHours),
    sum(round, (one) => one.failingHours - one.unmendableHours),
    round.totalCost ?? Number.MAX_VALUE,
  ];
  const compare = (a: Round, b: Round): number => keys(a).reduce((order, key, k) => order || key - keys(b)[k], 0);
  return rounds
    .filter(({ checks }) => checks.length > 0)
    .reverse()
    .sort(compare)[0];
}

const WHY: Record<HourCause, string> = {
  SHORTAGE: 'There is too little generation, which no circuit mends',
  NO_CANDIDATE: 'No candidate helps',
  NOT_ENOUGH: 'All the candidates that help are not enough',
  CONFLICT: 'No plan was found that mends it and keeps the other limits',
  MAX_COST: 'No plan within the cost limit was found that mends it',
  EARLIEST_YEAR: 'The projects that mend it may not be in service by then',
};

/** Such as "2020-07-27 19:00: generation 40 MW short in the intact network. There is too little generation, ...". */
export function describeFailingHour(failing: FailingHour): string {
  const { name, cause, sameAs } = failing;
  const why = cause ? ` ${WHY[cause]}${sameAs ? `, as was found at ${sameAs}` : ''}.` : '';
  return `${name}: ${describeLimit({ ...failing, violated: true })} ${describeCase(failing)}.${why}`;
}
