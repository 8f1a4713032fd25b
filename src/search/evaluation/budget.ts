import { setImmediate } from 'node:timers/promises';
import type { Settings } from '../../grid/settings.js';
import type { StopReason } from '../../grid/solution.js';
import type { SearchOptions } from '../problem.js';

const MS_BETWEEN_PAUSES = 10;
/** The first evaluation may go on this long after time is up, so that a small problem has a result however short its limit. */
const GRACE_MS = 1000;

/** Unwinds a search from wherever it is. */
export class SearchStopped extends Error {
  constructor(readonly reason: StopReason) {
    super(reason);
  }
}

/** The limits of one search. The clock decides only when it stops, never where it goes. */
export class Budget {
  private readonly deadline: number;
  private nextPause = 0;
  private graceEnds?: number;

  constructor(
    private readonly settings: Pick<Settings, 'maxSeconds' | 'maxEvaluations'>,
    private readonly signal: SearchOptions['signal'],
  ) {
    this.deadline = performance.now() + (settings.maxSeconds ?? Infinity) * 1000;
  }

  get secondsLeft(): number {
    return (this.deadline - performance.now()) / 1000;
  }

  get cancelled(): boolean {
    return this.signal?.aborted ?? false;
  }

  /**
   * Throws `SearchStopped` once time is up or the search is cancelled.
   * Now and then it returns a promise, so that the event loop gets a turn.
   */
  check(evaluations: number): Promise<void> | undefined {
    if (this.cancelled) throw new SearchStopped('CANCELLED');
    const now = performance.now();
    this.graceEnds ??= Math.max(now, this.deadline) + GRACE_MS;
    if (now >= (evaluations > 0 ? this.deadline : this.graceEnds)) throw new SearchStopped('MAX_SECONDS');
    if (now < this.nextPause) return undefined;
    this.nextPause = now + MS_BETWEEN_PAUSES;
    return setImmediate();
  }

  /** Throws `SearchStopped` if no further plan may be evaluated. */
  spend(evaluations: number): void {
    if (evaluations >= (this.settings.maxEvaluations ?? Infinity)) throw new SearchStopped('MAX_EVALUATIONS');
  }
}
