// The rounds of an hourly study, as plain data.
import type { Scenario } from '../scenario.js';
import type { Settings } from '../settings.js';
import type { CheckedRound, HourlyCheck, HourlyStopReason } from './check.js';

/** How many rounds it will take is not known, so a round's search gets this share of the budget that is left. */
export const SEARCH_SHARE = 1 / 3;

/** An hour that a round plans on. */
export interface PlannedHour {
  /** The scenario that it is laid over, by its position among the study's. */
  base: number;
  /** A position in the series. */
  hour: number;
}

/** The settings in which a round's run differs from its study. */
export type RoundSettings = Pick<Settings, 'strategy' | 'maxSeconds' | 'maxEvaluations'>;

/** It starts from the plan of the round before, and has that round's hours and these. */
export interface NextRound {
  added: (PlannedHour & { scenario: Scenario })[];
  settings: RoundSettings;
}

/** It has either `stopReason` or `next`. */
export interface RoundOutcome extends CheckedRound {
  checks: HourlyCheck[];
  stopReason: HourlyStopReason | null;
  next: NextRound | null;
}

/** Round 0 evaluates the starting plan and no other. */
export function firstRoundSettings({ maxSeconds }: Settings): RoundSettings {
  return { strategy: 'REFINE', maxEvaluations: 1, maxSeconds };
}

/** A round's part of what is left. The `last` gets all of it. */
export function roundLimits(
  left: { seconds: number; evaluations: number },
  last: boolean,
): Omit<RoundSettings, 'strategy'> {
  const part = (amount: number): number | null => (amount === Infinity ? null : amount * (last ? 1 : SEARCH_SHARE));
  const evaluations = part(left.evaluations);
  return { maxSeconds: part(left.seconds), maxEvaluations: evaluations && Math.ceil(evaluations) };
}
