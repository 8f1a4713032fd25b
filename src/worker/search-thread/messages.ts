import type { Plan } from '../../grid/plan.js';
import type { Problem, SearchResult } from '../../search/problem.js';
import type { SimulatorModules } from '../../service/simulators.js';
import type { Checkpoint } from '../../store/solutions/checkpoints.js';

/** All that a search thread needs, as plain data. */
export interface SearchInput extends Omit<Problem, 'simulator'> {
  runId: number;
  startFrom: Plan | undefined;
  simulators: SimulatorModules;
  /** Empty for a run that has stored nothing. */
  checkpoints: Checkpoint[];
  /** Whether one search by this engine stored them all. */
  replayable: boolean;
}

export type SearchOutcome = Pick<SearchResult, 'stopReason' | 'nodes' | 'dcLowerBound' | 'dispatch' | 'unmendable'>;

export type ToThread = { kind: 'search'; input: SearchInput; memory: SharedArrayBuffer } | { kind: 'proceed' };

export type FromThread =
  /** What follows is new, and with `fromBest` is another search. The thread waits for `proceed`. */
  | { kind: 'caught-up'; fromBest: boolean }
  | { kind: 'finished'; outcome: SearchOutcome }
  /** The problem cannot be searched, so trying again is no use. */
  | { kind: 'refused'; cause: string };
