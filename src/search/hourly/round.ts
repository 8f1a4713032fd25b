// What follows the search of each round: its plan is checked in every hour, and the study goes on or ends.
import { decisionCount } from '../../grid/decisions.js';
import { costsAreCounts, scenarioWeights, toCostUnit } from '../../grid/operating-cost.js';
import { builtBy } from '../../grid/plan.js';
import type { Scenario } from '../../grid/scenario.js';
import { holdsInEveryHour, type HourlyCheck, type HourlyStopReason } from '../../grid/series/check.js';
import { Hours } from '../../grid/series/hours.js';
import {
  type NextRound,
  type PlannedHour,
  type RoundOutcome,
  roundLimits,
  SEARCH_SHARE,
} from '../../grid/series/rounds.js';
import type { Series } from '../../grid/series/series.js';
import type { HourlySettings } from '../../grid/series/settings.js';
import type { Solution, StopReason } from '../../grid/solution.js';
import { periodOf, yearsOf } from '../../grid/years.js';
import type { Problem, SearchOptions, SearchResult } from '../problem.js';
import { solveHours, summarizeHours } from './check-hours.js';
import { chooseHours } from './choose-hours.js';
import { FailingHours, isShort } from './failing-hours.js';

/** Each scenario gets all the hours. `maxSeconds` and `maxEvaluations` are for all rounds together. */
export interface HourlyProblem extends Problem {
  series: Series;
  hourly: HourlySettings;
}

/** A round whose search has ended. Round 0 has only evaluated the starting plan. */
export interface SearchedRound extends Pick<SearchResult, 'stopReason' | 'unmendable'> {
  number: number;
  /** In the order of its run's scenarios. Empty in round 0. */
  planned: readonly PlannedHour[];
  best: Pick<Solution, 'plan' | 'cost'> | null;
  /** These two are of the whole study so far. */
  evaluations: number;
  seconds: () => number;
}

const OUT_OF_ROOM: StopReason[] = ['MAX_STORAGE', 'LOW_DISK_SPACE', 'MAX_SEQUENCE'];

export async function concludeRound(
  problem: HourlyProblem,
  round: SearchedRound,
  { signal, ...options }: Pick<SearchOptions, 'signal' | 'onSweep' | 'threads'> = {},
): Promise<RoundOutcome> {
  const { network, scenarios, settings, series, hourly } = problem;
  const { number, planned, best } = round;
  const ending = (stopReason: HourlyStopReason): RoundOutcome => ({
    checks: [],
    totalCost: null,
    stopReason,
    next: null,
  });
  if (signal?.aborted) return ending('CANCELLED');
  if (!best && OUT_OF_ROOM.includes(round.stopReason)) return ending('STORAGE');
  if (!best) return ending(round.stopReason === 'MAX_SECONDS' ? 'MAX_SECONDS' : 'STALLED');

  // The first check must leave time to plan.
  const began = round.seconds();
  const deadline = (settings.maxSeconds ?? Infinity) * (number === 0 && hourly.maxRounds > 0 ? SEARCH_SHARE : 1);
  const years = yearsOf(scenarios);
  // Against a year of fuel, a circuit that costs 1 would always pay. The plan then only has to keep the limits.
  const priced = Number(!costsAreCounts(network));
  const checks: HourlyCheck[] = [];
  const added: NextRound['added'] = [];
  for (const [base, scenario] of scenarios.entries()) {
    const hours = new Hours(network, series, scenario, hourly.demandScale);
    const plan = builtBy(best.plan, decisionCount(network), periodOf(years, scenario.year));
    const until = number === 0 ? (deadline * (base + 1)) / scenarios.length : deadline;
    const stop = Object.defineProperty({ aborted: false }, 'aborted', {
      get: () => signal?.aborted || round.seconds() > until,
    });
    const all = await solveHours(problem, hours, plan, { ...options, signal: stop });

    const own = planned.filter((one) => one.base === base);
    const givenUp = round.unmendable.flatMap((one) =>
      planned[one.scenario]?.base === base ? { ...one, hour: planned[one.scenario].hour } : [],
    );
    const failing = new FailingHours(all.solved, givenUp);
    checks.push({
      scenario: base,
      ...summarizeHours(
        problem,
        hours,
        all,
        failing.list((hour) => hours.nameOf(hour)),
      ),
    });
    if (number >= hourly.maxRounds || signal?.aborted) continue;

    const first =
      own.length === 0 ? chooseHours(hours, hourly, new Set(all.solved.filter(isShort).map(({ hour }) => hour))) : [];
    const known = new Set([...own, ...first].map(({ hour }) => hour));
    // A typical hour stands for these already, so they weigh nothing.
    const worst = failing.worst(hourly.addedHours, known).map((hour) => ({ hour, hours: 0 }));
    for (const { hour, hours: weight } of [...first, ...worst]) {
      added.push({
        base,
        hour,
        scenario: named(hours.scenarioOf(hour, priced * weight), scenarios.length > 1 ? scenario.name : null),
      });
    }
  }

  const complete = checks.every((one) => one.checkedHours === one.hours);
  const weights = scenarioWeights({ ...problem, scenarios: scenarios.map(({ year }) => ({ year, hours: 1 })) });
  const operatingCost = checks.reduce(
    (sum, one, k) => sum + (weights[k] * (one.operatingCost ?? 0)) / toCostUnit(network),
    0,
  );
  const checked = { checks, totalCost: complete ? best.cost + priced * operatingCost : null };

  // The next check will take as long as this one. After one that was cut short, it gets what the search leaves.
  const secondsLeft = (settings.maxSeconds ?? Infinity) - round.seconds() - (complete ? round.seconds() - began : 0);
  const evaluationsLeft = (settings.maxEvaluations ?? Infinity) - round.evaluations;
  function stopReason(): HourlyStopReason | null {
    const mendable = checks.some((one) => one.failingHours > one.unmendableHours);
    if (signal?.aborted) return 'CANCELLED';
    if (hourly.maxRounds === 0) return complete ? 'CHECKED' : 'MAX_SECONDS';
    if (number > 0 && !complete) return 'MAX_SECONDS';
    if (number > 0 && holdsInEveryHour(checked)) return 'HOLDS';
    if (number > 0 && !mendable) return 'UNMENDABLE';
    // A scenario whose every hour is short of generation leaves nothing to plan on in its year.
    if (number === 0 && new Set(added.map(({ base }) => base)).size < scenarios.length)
      return mendable ? 'STALLED' : 'UNMENDABLE';
    if (OUT_OF_ROOM.includes(round.stopReason)) return 'STORAGE';
    if (number >= hourly.maxRounds) return 'MAX_ROUNDS';
    if (secondsLeft <= 0) return 'MAX_SECONDS';
    if (evaluationsLeft <= 0) return 'MAX_EVALUATIONS';
    return added.length > 0 || round.stopReason.startsWith('MAX_') ? null : 'STALLED';
  }
  const reason = stopReason();
  if (reason) return { ...checked, stopReason: reason, next: null };
  const limits = roundLimits(
    { seconds: secondsLeft, evaluations: evaluationsLeft },
    complete && number + 1 === hourly.maxRounds,
  );
  return { ...checked, stopReason: null, next: { added, settings: { strategy: settings.strategy, ...limits } } };
}

function named(hour: Scenario, base: string | null): Scenario {
  return base === null ? hour : { ...hour, name: `${base}: ${hour.name}` };
}
