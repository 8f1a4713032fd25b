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
  /** Under criteria: what the best plan leaves in violation because no candidate was found to mend it. */
  unmendable: UnmendableCase[];
}
