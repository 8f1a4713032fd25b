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
  /** The position of the corridor that loses a circuit, or `INTACT`. */
  outage: number;
}

export interface SearchOptions {
  /** The unexpanded grid by default. */
  startFrom?: Plan;
  /** Hears every solution, in order. The search waits for a returned promise. A solution is never changed later. */
  onSolution?: (solution: Solution) => void | Promise<void>;
  /** An `AbortSignal`, or any object with such a property. It is polled. */
  signal?: { readonly aborted: boolean };
}

export interface SearchResult {
  /** Null only if the search was cancelled before its first evaluation. */
  best: Solution | null;
  stopReason: StopReason;
  evaluations: number;
  /** The tree nodes visited. A plan that is met again is a node, but no new evaluation. */
  nodes: number;
  /** From EXACT: no plan that is feasible in the DC model costs less. It says nothing about AC. */
  dcLowerBound: number | null;
  /** From EXACT with redispatch: the MW of each generator under the best plan, by scenario. */
  dispatch: number[][] | null;
}
