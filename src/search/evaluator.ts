import { compareObjectives, isFeasible, type Objective, type Violations } from '../grid/objective.js';
import { type Plan, planCost, unitCosts } from '../grid/plan.js';
import { Slab } from '../grid/slab.js';
import type { Solution } from '../grid/solution.js';
import { type Converged, INTACT } from '../simulation/simulator.js';
import { Budget } from './budget.js';
import { addViolations, casesOf, type Condition } from './condition.js';
import { Memo } from './memo.js';
import type { Case, Problem, SearchOptions } from './problem.js';

const MEMO_BYTES = 160e6;
const MEMO_BYTES_PER_PLAN = 300;

/** Reads the cases of one plan as they are simulated, and notes what a strategy needs to branch from that plan. */
export interface Guide<Notes> {
  /**
   * Once a feasible plan is known, a plan is dropped after this many cases with violations. Until then every case counts:
   * a plan that was cut short would look better than its parent, and lead the search away.
   */
  readonly casesToSee: number;
  begin(plan: Plan): void;
  /** `condition` has just measured `flow`. */
  see(condition: Condition, flow: Converged, violations: Violations): void;
  end(): Notes;
  /** About how much memory they take. */
  bytesOf(notes: Notes): number;
}

/** What the simulator said of a plan. */
export interface Outcome<Notes> extends Objective {
  sequence: number;
  partial: boolean;
  /** Null unless it converged. */
  notes: Notes | null;
}

/** A node of a search tree. */
export interface TreeNode<Notes> {
  plan: Plan;
  outcome: Outcome<Notes>;
  depth: number;
  /** By scenario: the simulator's state here, or at the nearest ancestor that has one. */
  starts: readonly unknown[];
}

/** The search's one door to the simulator. It reports every plan that it simulates, and keeps the best. */
export class Evaluator<Notes> {
  evaluations = 0;
  nodes = 0;
  best: Solution | null = null;
  bestNode: TreeNode<Notes> | null = null;
  readonly costs: Float64Array;
  readonly budget: Budget;
  /** Those that failed last come first. */
  readonly cases: Case[];

  private restart = 0;
  private readonly plans = new Slab();
  private readonly memo: Memo<Outcome<Notes>>;

  constructor(
    readonly problem: Problem,
    readonly conditions: Condition[],
    private readonly guide: Guide<Notes>,
    private readonly options: SearchOptions,
  ) {
    this.costs = unitCosts(problem.network);
    this.budget = new Budget(problem.settings, options.signal);
    this.cases = casesOf(problem);
    this.memo = new Memo(
      this.costs.length,
      MEMO_BYTES,
      ({ notes }) => MEMO_BYTES_PER_PLAN + (notes ? guide.bytesOf(notes) : 0),
    );
  }

  /** The node of `plan`, which is simulated unless it has been already. The caller must not change `plan` afterwards. */
  async visit(plan: Plan, parent: TreeNode<Notes> | null): Promise<TreeNode<Notes>> {
    const depth = parent ? parent.depth + 1 : 0;
    const key = this.memo.keyOf(plan);
    const known = this.memo.get(key);
    if (known) {
      if (++this.nodes % 256 === 0) await this.budget.check(this.evaluations);
      return { plan, outcome: known, depth, starts: parent?.starts ?? [] };
    }

    this.budget.spend(this.evaluations);
    const starts = parent ? [...parent.starts] : [];
    let outcome = await this.simulate(plan, starts, parent !== null);
    // A warm start can settle where a cold one does not. Only the cold result can be found again, so it has the last word.
    const warm = parent?.starts.some((start) => start !== undefined);
    if (warm && (isFeasible(outcome) || this.improves(plan, outcome)))
      outcome = await this.simulate(plan, starts, false);

    this.nodes++;
    this.evaluations++;
    this.memo.set(key, outcome);
    const node = { plan, outcome, depth, starts };
    const solution = this.solutionOf(node, parent);
    if (solution.improvement) [this.best, this.bestNode] = [solution, node];
    const stored = this.options.onSolution?.(solution);
    if (stored) await stored;
    return node;
  }

  /** The child of `parent` that has `step` more of one variable. */
  visitStep(parent: TreeNode<Notes>, variable: number, step: number): Promise<TreeNode<Notes>> {
    const offset = this.plans.take(parent.plan.length);
    const plan = new Uint8Array(this.plans.buffer, offset, parent.plan.length);
    plan.set(parent.plan);
    plan[variable] += step;
    return this.visit(plan, parent);
  }

  /** Begins a new tree. Its root is `plan`, derived from `origin`. */
  restartAt(plan: Plan, origin: TreeNode<Notes>): Promise<TreeNode<Notes>> {
    this.restart++;
    return this.visit(plan, { plan: origin.plan, outcome: origin.outcome, depth: -1, starts: origin.starts });
  }

  /** Simulates the cases in turn, and leaves the states of the intact ones in `starts`. */
  private async simulate(plan: Plan, starts: unknown[], warm: boolean): Promise<Outcome<Notes>> {
    const { cases, guide, best } = this;
    const casesToSee = best && isFeasible(best) ? guide.casesToSee : Infinity;
    const outcome: Outcome<Notes> = {
      converged: true,
      failure: null,
      unservedMw: 0,
      overloadMva: 0,
      voltageDepressionPu: 0,
      voltageExcessPu: 0,
      cost: planCost(this.costs, plan),
      sequence: this.evaluations + 1,
      partial: false,
      notes: null,
    };
    guide.begin(plan);
    for (let k = 0, violated = 0; k < cases.length; k++) {
      const { scenario, outage } = cases[k];
      const condition = this.conditions[scenario];
      if (!condition.applies(plan, outage)) continue;
      if (!outcome.converged || violated >= casesToSee) {
        outcome.partial = true;
        break;
      }
      const pause = this.budget.check(this.evaluations);
      if (pause) await pause;
      const pending = condition.simulator.simulate(plan, outage, warm ? starts[scenario] : undefined);
      const flow = 'then' in pending ? await pending : pending;
      const violations = condition.measure(plan, outage, flow);
      addViolations(outcome, violations);
      if (flow.converged && outage === INTACT) starts[scenario] = condition.simulator.save?.();
      if (flow.converged) guide.see(condition, flow, violations);
      if (isFeasible(violations)) continue;
      if (k > 0) cases.unshift(...cases.splice(k, 1));
      violated++;
    }
    if (outcome.converged) outcome.notes = guide.end();
    return outcome;
  }

  private improves(plan: Plan, outcome: Outcome<Notes>): boolean {
    const { best } = this;
    if (!best) return true;
    if (!outcome.converged || outcome.partial) return false;
    const order = compareObjectives(outcome, best);
    // At equal cost, only dropping additions that are free counts.
    const lacks = (a: Plan, b: Plan): boolean => a.some((added, variable) => added < b[variable]);
    return order < 0 || (order === 0 && lacks(plan, best.plan) && !lacks(best.plan, plan));
  }

  private solutionOf({ plan, outcome, depth }: TreeNode<Notes>, parent: TreeNode<Notes> | null): Solution {
    return {
      sequence: outcome.sequence,
      parent: parent ? parent.outcome.sequence : null,
      restart: this.restart,
      depth,
      converged: outcome.converged,
      failure: outcome.failure,
      unservedMw: outcome.unservedMw,
      overloadMva: outcome.overloadMva,
      voltageDepressionPu: outcome.voltageDepressionPu,
      voltageExcessPu: outcome.voltageExcessPu,
      cost: outcome.cost,
      partial: outcome.partial,
      improvement: this.improves(plan, outcome),
      plan,
    };
  }
}
