import type { Objective, Violations } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import type { Converged } from '../../simulation/simulator.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';

/** Reads the cases of one year of a plan as they are simulated, and notes what a strategy needs to branch from there. */
export interface CaseObserver<Observed> {
  /** `built` is all that is in service in that year. */
  begin(built: Plan): void;
  /** `solver` has just measured `flow`. */
  see(solver: ScenarioSolver, flow: Converged, violations: Violations): void;
  end(): Observed | null;
}

export interface PlanObserver<Observed> {
  /**
   * Once a feasible plan is known, a plan is dropped after this many cases with violations. Until then every case counts:
   * a plan that was cut short would look better than its parent, and lead the search away.
   */
  readonly casesToSee: number;
  readonly periods: CaseObserver<Observed>[];
  /** What was noted of the whole plan. */
  combine(plan: Plan, parts: PeriodOutcome<Observed>[]): Observed;
  /** About how much memory they take. */
  bytesOf(observed: Observed): number;
}

/** Which cases an outcome is of. */
export interface Versions {
  /** That of the binding cases. */
  version: number;
  /** Where it rests on the urgent cases alone, their version. Else -1. */
  passedUrgent: number;
}

/** What the simulator said of one year of a plan, in that year's binding cases. */
export interface PeriodOutcome<Observed> extends Violations, Versions {
  /** Whether its solves started from the states of another plan. */
  warm: boolean;
  operatingCost: number;
  provisional: boolean;
  observed: Observed | null;
}

/** What the simulator said of a plan, in the binding cases. */
export interface Outcome<Observed> extends Objective, Versions {
  sequence: number;
  /** Some of them were skipped. */
  partial: boolean;
  /** A dispatch came from another plan's, so an assessment may find another cost or verdict. */
  provisional: boolean;
  /** How many of them were urgent. Violations compare only where as many were. */
  urgent: number;
  /** Null unless it converged, or was solved only in the urgent cases. */
  observed: Observed | null;
}

/** A node of a search tree. */
export interface TreeNode<Observed> {
  plan: Plan;
  outcome: Outcome<Observed>;
  depth: number;
  /** By scenario: the simulator's state here, or at the nearest ancestor that has one. Under ECONOMIC dispatch, the `Dispatch`. */
  starts: readonly unknown[];
}
