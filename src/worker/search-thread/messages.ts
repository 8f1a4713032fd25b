import type { Plan } from '../../grid/plan.js';
import type { RoundOutcome } from '../../grid/series/rounds.js';
import type { Checkpoint, Problem, SearchResult } from '../../search/problem.js';
import type { SimulatorModules } from '../../service/simulators.js';
import type { RoundInput } from '../../store/series/rounds.js';
import type { Sample } from '../../store/solutions/samples.js';

/** All that a search thread needs, as plain data. */
export interface SearchInput extends Omit<Problem, 'simulator'> {
  runId: number;
  startFrom: Plan | undefined;
  simulators: SimulatorModules;
  /** Empty for a run that has stored nothing. */
  samples: Sample[];
  /** Whether one search by this engine stored them all. */
  replayable: boolean;
  /** Where a replay begins. Without one, that is the start. */
  checkpoint: Checkpoint | undefined;
  workPerCheckpoint: number | undefined;
  /** How much more the run may store. */
  bytesLeft: number;
  /** Of a run in an hourly study. */
  round?: RoundInput | null;
}

export type SearchOutcome = Pick<SearchResult, 'stopReason' | 'nodes' | 'dcLowerBound' | 'dispatch' | 'unmendable'> & {
  round?: RoundOutcome;
};

export type ToThread = { kind: 'search'; input: SearchInput; memory: SharedArrayBuffer } | { kind: 'proceed' };

export type FromThread =
  /** What follows is new, and with `fromBest` is another search. The thread waits for `proceed`. */
  | { kind: 'caught-up'; fromBest: boolean }
  /** The solutions that it follows are in the channel. */
  | { kind: 'checkpoint'; checkpoint: Checkpoint }
  | { kind: 'finished'; outcome: SearchOutcome }
  /** The problem cannot be searched, so trying again is no use. */
  | { kind: 'refused'; cause: string };
