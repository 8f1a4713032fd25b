import type { CaseKind } from '../grid/criteria.js';
import type { UnmendableCase } from '../grid/limit-check.js';
import type { Network } from '../grid/network.js';
import type { Plan } from '../grid/plan.js';
import type { Scenario } from '../grid/scenario.js';
import type { Settings } from '../grid/settings.js';
import type { Solution, StopReason } from '../grid/solution.js';
import type { SimulatorFactory } from '../simulation/simulator.js';

/** What a plan is judged against. */
export interface Problem {
  network: Network;
  /** One plan must serve them all. */
  scenarios: Scenario[];
  settings: Settings;
  simulator: SimulatorFactory;
}

/** One condition that a plan must withstand. */
export interface Case {
  /** A position in `Problem.scenarios`. */
  scenario: number;
  /** The position of the corridor that loses a circuit in a case of the kind CIRCUITS. Otherwise `INTACT`. */
  outage: number;
  /** Where this is left out, `outage` alone says what is lost. */
  kind?: CaseKind;
  /** The key of the corridor, the generator or the listed contingency. Null for the intact network. */
  contingency?: string | null;
}

/** All that a search needs to go on, but for its problem and its starting plan. Only the same version can read it. */
export interface Checkpoint {
  /** It follows the solution of this sequence. */
  evaluations: number;
  nodes: number;
  state: Uint8Array;
}

/** How far a sweep of all cases has come. It has ended when the two are equal. */
export interface SweepProgress {
  solved: number;
  total: number;
}

export interface SearchOptions {
  /** The unexpanded grid by default. */
  startFrom?: Plan;
  /** Hears every solution, in order. The search waits for a returned promise. A solution is never changed later. */
  onSolution?: (solution: Solution) => void | Promise<void>;
  /** An `AbortSignal`, or any object with such a property. It is polled. */
  signal?: { readonly aborted: boolean };
  /** Hears each checkpoint after the solutions that it follows, and `resumeFrom` once it is read. The search waits for a returned promise. */
  onCheckpoint?: (checkpoint: Checkpoint) => void | Promise<void>;
  /** Gives the solutions that followed this checkpoint, and the same result. `maxSeconds` counts from now. */
  resumeFrom?: Checkpoint;
  /** For tests: the work between checkpoints, in solves times buses. Another value gives other solutions. */
  workPerCheckpoint?: number;
  /** For tests: from how many buses on REFINE works area by area. */
  largeBuses?: number;
  /** Hears often while every case of a plan is being solved, so it must be quick. */
  onSweep?: (progress: SweepProgress) => void;
  /** How many threads the search may use, if its simulator has a `source`. One by default. It is polled, and never changes a result. */
  threads?: { readonly count: number };
}

/** How a caller stops, follows and speeds up the sweeps of a plan outside a search. */
export type SweepOptions = Pick<SearchOptions, 'signal' | 'onSweep' | 'threads'>;

export interface SearchResult {
  /** Null if the search was cancelled, or its time ran out, before it had checked one plan in full. */
  best: Solution | null;
  stopReason: StopReason;
  evaluations: number;
  /** The tree nodes visited. A plan that is met again is a node, but no new evaluation. */
  nodes: number;
  /** From EXACT: no plan that is feasible in the DC model costs less. It says nothing about AC. */
  dcLowerBound: number | null;
  /** From EXACT with redispatch: the MW of each generator under the best plan, by scenario. */
  dispatch: number[][] | null;
  /** With sweeps: what the best plan leaves in violation because no candidate was found to mend it. */
  unmendable: UnmendableCase[];
}
