import type { SweepWatch } from '../cases/prepare.js';
import type { SearchOptions } from '../problem.js';
import { Budget } from './budget.js';

/** How a caller stops, follows and speeds up the sweeps of a plan outside a search. */
export type SweepOptions = Pick<SearchOptions, 'signal' | 'onSweep' | 'threads'>;

/** The same, as the sweeps take it. */
export interface SweepTerms extends Pick<SearchOptions, 'threads'> {
  /** It throws `SearchStopped` once the caller's signal aborts. */
  watch?: SweepWatch;
}

export function termsOf({ signal, onSweep, threads }: SweepOptions): SweepTerms {
  if (!signal && !onSweep) return { threads };
  const budget = new Budget({ maxSeconds: null, maxEvaluations: null }, signal);
  return { threads, watch: (progress) => (onSweep?.(progress), budget.check(0)) };
}
