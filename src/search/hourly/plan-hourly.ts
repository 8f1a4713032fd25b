import type { Plan } from '../../grid/plan.js';
import type { Scenario } from '../../grid/scenario.js';
import { bestRound, type HourlyStopReason } from '../../grid/series/check.js';
import { requireFit } from '../../grid/series/hours.js';
import { firstRoundSettings, type NextRound, type RoundOutcome } from '../../grid/series/rounds.js';
import type { Series } from '../../grid/series/series.js';
import { type HourlySettingsInput, resolveHourlySettings, withHourlyDefaults } from '../../grid/series/settings.js';
import { resolveSettings, type SettingsInput } from '../../grid/settings.js';
import type { Solution } from '../../grid/solution.js';
import { optimize } from '../optimize.js';
import type { Problem, SearchOptions, SearchResult } from '../problem.js';
import { concludeRound } from './round.js';

/** Each scenario gets all the hours, so there is one, or one for each year. */
export interface HourlyRequest extends Omit<Problem, 'settings'>, HourlySettingsInput {
  series: Series;
  /** `maxSeconds` and `maxEvaluations` are for all rounds together. */
  settings?: SettingsInput;
}

export interface HourlyOptions extends Pick<SearchOptions, 'startFrom' | 'signal' | 'onSweep' | 'threads'> {
  /** Hears every solution of every round. */
  onSolution?: (solution: Solution, round: number) => void | Promise<void>;
  onRound?: (round: HourlyRound) => void | Promise<void>;
}

export interface HourlyRound extends Pick<RoundOutcome, 'checks' | 'totalCost'> {
  /** Round 0 checks the starting plan. */
  number: number;
  /** What it planned on. */
  scenarios: Scenario[];
  search: SearchResult;
}

export interface HourlyResult {
  stopReason: HourlyStopReason;
  rounds: HourlyRound[];
  /** The round whose plan to build. Null if none was checked. */
  best: HourlyRound | null;
}

/** Plans on a few hours, checks the plan in all, adds the worst that fail, and goes on until none is left to mend. */
export async function planHourly(request: HourlyRequest, options: HourlyOptions = {}): Promise<HourlyResult> {
  const { network, scenarios: bases, simulator, series } = request;
  const { onSolution, onRound, startFrom: start, ...common } = options;
  const hourly = resolveHourlySettings(request, bases);
  const settings = resolveSettings(network, withHourlyDefaults(network, request.settings ?? {}));
  requireFit(network, series.profiles);
  const problem = { network, scenarios: bases, settings, simulator, series, hourly };

  const began = performance.now();
  const seconds = (): number => (performance.now() - began) / 1000;
  const rounds: HourlyRound[] = [];
  const planned: NextRound['added'] = [];
  let startFrom: Plan | undefined = start;
  for (let number = 0, evaluations = 0, own = firstRoundSettings(settings); ; number++) {
    const scenarios = number === 0 ? bases : planned.map(({ scenario }) => scenario);
    const search = await optimize(
      { network, scenarios, settings: { ...settings, ...own }, simulator },
      { ...common, startFrom, onSolution: onSolution && ((solution) => onSolution(solution, number)) },
    );
    evaluations += search.evaluations;
    const { checks, totalCost, stopReason, next } = await concludeRound(
      problem,
      { ...search, number, planned, evaluations, seconds },
      common,
    );
    rounds.push({ number, scenarios, search, checks, totalCost });
    await onRound?.(rounds[number]);
    if (!next) return { stopReason: stopReason!, rounds, best: bestRound(rounds) ?? null };
    planned.push(...next.added);
    [startFrom, own] = [search.best!.plan, next.settings];
  }
}
