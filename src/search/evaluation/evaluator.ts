import { BufferPool } from '../../grid/buffer-pool.js';
import {
  addViolations,
  compareObjectives,
  compareViolations,
  isFeasible,
  noViolations,
  type Objective,
  objectiveOf,
  type Violations,
} from '../../grid/objective.js';
import { type Plan, planCost } from '../../grid/plan.js';
import type { Converged } from '../../simulation/simulator.js';
import type { OutageCase } from '../cases/cases.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { BindingCases } from './binding-cases.js';
import { PlanCache } from './plan-cache.js';
import type { SearchState } from './search-state.js';
import { compareFailures, type Sweep, sweep } from './sweep.js';

const CACHE_BYTES = 160e6;
const CACHE_BYTES_PER_PLAN = 300;

/** A sweep that nothing calls for waits until the search has solved this many times as many cases: before a plan serves, and after. */
const SWEEP_SPACING = { before: 2, after: 8 };
/** Such a sweep is spent on a plan that costs at most this much more than the best, and so is an alternative to it. */
const NEAR_BEST = 0.05;
/** This near to its limit of evaluations, a search lets no sweep wait. */
const LAST_EVALUATIONS = 300;

/** Reads the cases of one plan as they are simulated, and notes what a strategy needs to branch from that plan. */
export interface CaseObserver<Observed> {
  /**
   * Once a feasible plan is known, a plan is dropped after this many cases with violations. Until then every case counts:
   * a plan that was cut short would look better than its parent, and lead the search away.
   */
  readonly casesToSee: number;
  begin(plan: Plan): void;
  /** `solver` has just measured `flow`. */
  see(solver: ScenarioSolver, flow: Converged, violations: Violations): void;
  end(): Observed;
  /** About how much memory they take. */
  bytesOf(observed: Observed): number;
}

/** What the simulator said of a plan, in the binding cases. */
export interface Outcome<Observed> extends Objective {
  sequence: number;
  /** Some of them were skipped. */
  partial: boolean;
  /** That of the binding cases. */
  version: number;
  /** How many of them were urgent. Violations compare only where as many were. */
  urgent: number;
  /** Null unless it converged. */
  observed: Observed | null;
}

/** A node of a search tree. */
export interface TreeNode<Observed> {
  plan: Plan;
  outcome: Outcome<Observed>;
  depth: number;
  /** By scenario: the simulator's state here, or at the nearest ancestor that has one. */
  starts: readonly unknown[];
}

/** A strategy's one door to the simulator. It reports every plan that it simulates. */
export class Evaluator<Observed> {
  bestNode: TreeNode<Observed> | null = null;
  lastSweep: (Sweep & { plan: Plan; version: number }) | null = null;

  private firstViolated: OutageCase | null = null;
  /** A plan that passes the binding cases for less than the best, and waits for its sweep. */
  private unswept: TreeNode<Observed> | null = null;
  private readonly plans = new BufferPool();
  private readonly cache: PlanCache<Outcome<Observed>>;
  /** Under criteria, while no plan serves: the outcome nearest to that which was swept. */
  private nearest: Outcome<Observed> | null = null;

  /** A `trial` solves a few of the cases, so its solutions are partial and never the best. */
  constructor(
    readonly search: SearchState,
    readonly cases: BindingCases,
    private readonly observer: CaseObserver<Observed>,
    private readonly trial = false,
  ) {
    this.cache = new PlanCache(
      search.costs.length,
      CACHE_BYTES,
      ({ observed }) => CACHE_BYTES_PER_PLAN + (observed ? observer.bytesOf(observed) : 0),
    );
  }

  get sweepIsDue(): boolean {
    return (
      this.search.solvesSinceSweep >= SWEEP_SPACING[this.bestServes ? 'after' : 'before'] * this.cases.planned.length
    );
  }

  /** Whether the best plan is feasible, but for what is set aside. */
  get bestServes(): boolean {
    const { best, bestFailures } = this.search;
    return best !== null && !this.trial && (this.cases.swept ? this.cases.excuses(bestFailures) : isFeasible(best));
  }

  /** The best plan, or a cheaper one that may yet become it. */
  get cheapest(): TreeNode<Observed> {
    return this.unswept ?? this.bestNode!;
  }

  /**
   * Early in a search nearly every round saves something, and a sweep for each would take most of the time. So they wait
   * until as many cases were solved as a sweep takes, or until `now`. True if this made one.
   */
  async sweepWaiting(now: boolean): Promise<boolean> {
    const { unswept } = this;
    if (!unswept || !(now || this.search.solvesSinceSweep >= this.cases.planned.length)) return false;
    await this.restartAt(unswept.plan, unswept, true);
    return true;
  }

  /** Whether the binding cases have changed since the node was solved. */
  isOutdated({ outcome }: TreeNode<unknown>): boolean {
    return outcome.version !== this.cases.version;
  }

  /**
   * The node of `plan`, which is simulated unless it has been already. The caller must not change `plan` afterwards.
   * Under criteria, `inFull` has it solved in every case.
   */
  async visit(plan: Plan, parent: TreeNode<unknown> | null, inFull = !parent): Promise<TreeNode<Observed>> {
    const { search, cases, trial } = this;
    const depth = parent ? parent.depth + 1 : 0;
    const key = this.cache.keyOf(plan);
    const known = this.cache.get(key);
    if (known?.version === cases.version && !inFull) {
      if (++search.nodes % 256 === 0) await search.budget.check(search.evaluations);
      return { plan, outcome: known, depth, starts: parent?.starts ?? [] };
    }

    // A trial leaves an evaluation over, for a sweep of what has been mended so far.
    search.budget.spend(search.evaluations + Number(trial));
    const starts = parent ? [...parent.starts] : [];
    const lowered = cases.swept && parent ? this.beginStep(plan, parent) : [];
    let outcome = await this.simulate(plan, starts, parent !== null);
    if (lowered.length === 1 && this.firstViolated) cases.needs[lowered[0]] = this.firstViolated;
    let swept: Sweep | undefined;
    let improvement = false;
    // A warm start can settle where a cold one does not. Only the cold result can be found again, so it has the last word.
    if (!cases.swept && !trial) {
      const warm = parent?.starts.some((start) => start !== undefined);
      if (warm && (isFeasible(outcome) || this.improves(plan, outcome)))
        outcome = await this.simulate(plan, starts, false);
      improvement = this.improves(plan, outcome);
    } else if (cases.swept && (inFull || this.deservesSweep(plan, outcome))) {
      ({ swept, improvement } = await this.sweep(plan, outcome, inFull || isFeasible(outcome)));
      if (outcome.version !== cases.version || isFeasible(outcome) !== (swept.violated.length === 0))
        outcome = await this.simulate(plan, starts, false);
    }

    this.cache.set(key, outcome);
    const node = { plan, outcome, depth, starts };
    if (improvement) this.bestNode = node;
    else if (cases.swept && !swept && isFeasible(outcome) && outcome.cost < this.cheapest.outcome.cost)
      this.unswept = node;
    if (
      this.unswept &&
      (this.isOutdated(this.unswept) ||
        (swept && this.unswept.plan === plan) ||
        (this.unswept.outcome.cost >= search.best!.cost && this.bestServes))
    )
      this.unswept = null;
    const violations = swept?.total ?? outcome;
    const stored = search.report(
      Object.assign(objectiveOf(violations, outcome.cost), {
        sequence: outcome.sequence,
        parent: parent ? parent.outcome.sequence : null,
        restart: search.restart,
        depth,
        partial: swept?.partial ?? (outcome.partial || trial || !cases.complete),
        improvement,
        plan,
      }),
    );
    if (stored) await stored;
    return node;
  }

  /** The child of `parent` that has `step` more of one variable. */
  visitStep(parent: TreeNode<Observed>, variable: number, step: number): Promise<TreeNode<Observed>> {
    const offset = this.plans.take(parent.plan.length);
    const plan = new Uint8Array(this.plans.buffer, offset, parent.plan.length);
    plan.set(parent.plan);
    plan[variable] += step;
    return this.visit(plan, parent);
  }

  /** Begins a new tree. Its root is `plan`, derived from `origin`. */
  restartAt(plan: Plan, origin: TreeNode<unknown>, inFull = false): Promise<TreeNode<Observed>> {
    this.search.restart++;
    return this.visit(plan, { plan: origin.plan, outcome: origin.outcome, depth: -1, starts: origin.starts }, inFull);
  }

  /** Puts first the cases that needed what this plan lacks of its parent's. Gives the variables where it does. */
  private beginStep(plan: Plan, parent: TreeNode<unknown>): number[] {
    const { cases } = this;
    const lowered: number[] = [];
    for (let variable = 0; variable < plan.length; variable++)
      if (plan[variable] < parent.plan[variable]) lowered.push(variable);
    if (isFeasible(parent.outcome)) cases.clearUrgent();
    for (const variable of lowered) if (cases.needs[variable]) cases.makeUrgent(cases.needs[variable]);
    return lowered;
  }

  /** Simulates the binding cases in turn, and leaves the states of the intact ones in `starts`. */
  private async simulate(plan: Plan, starts: unknown[], warm: boolean): Promise<Outcome<Observed>> {
    const { search, observer, cases } = this;
    const { list, ignored, version } = cases;
    const casesToSee = this.bestServes ? observer.casesToSee : Infinity;
    const outcome: Outcome<Observed> = Object.assign(objectiveOf(noViolations(), planCost(search.costs, plan)), {
      sequence: search.evaluations + 1,
      partial: false,
      version,
      urgent: 0,
      observed: null,
    });
    const urgent = cases.swept && casesToSee < Infinity ? cases.urgent : Infinity;
    this.firstViolated = null;
    observer.begin(plan);
    for (let k = 0, violated = 0; k < list.length; k++) {
      const which = list[k];
      const solver = search.solvers[which.scenario];
      if (k === urgent && violated > 0) violated = casesToSee;
      if (!solver.applies(plan, which)) continue;
      if (!outcome.converged || (violated >= casesToSee && !(cases.swept && k < urgent))) {
        outcome.partial = true;
        break;
      }
      const pause = search.budget.check(search.evaluations);
      if (pause) await pause;
      const pending = solver.simulate(plan, which, warm ? starts[which.scenario] : undefined);
      const flow = 'then' in pending ? await pending : pending;
      const violations = solver.measure(flow, ignored[which.scenario]);
      search.solvesSinceSweep++;
      addViolations(outcome, violations);
      if (flow.converged && which.kind === 'INTACT') starts[which.scenario] = solver.intactState;
      if (flow.converged) observer.see(solver, flow, violations);
      if (isFeasible(violations)) continue;
      this.firstViolated ??= which;
      if (solver.underCriteria) cases.makeUrgent(which);
      else if (k > 0) list.unshift(...list.splice(k, 1));
      violated++;
    }
    if (urgent < Infinity) outcome.urgent = cases.urgent;
    if (outcome.converged && list.length > 0) outcome.observed = observer.end();
    return outcome;
  }

  private deservesSweep(plan: Plan, outcome: Outcome<Observed>): boolean {
    if (outcome.partial) return false;
    const { best } = this.search;
    if (!isFeasible(outcome)) {
      const nearer = this.nearest?.version !== outcome.version || compareViolations(outcome, this.nearest) < 0;
      if (!nearer || !this.sweepIsDue || this.bestServes) return false;
      this.nearest = outcome;
      return true;
    }
    if (!this.bestServes || this.cases.complete) return true;
    if (this.wins(outcome.cost - best!.cost, plan, outcome.cost)) {
      const { solvesSinceSweep, evaluations, problem } = this.search;
      const waited =
        solvesSinceSweep >= this.cases.planned.length && outcome.cost <= (this.unswept?.outcome.cost ?? Infinity);
      return (
        waited ||
        outcome.cost >= best!.cost ||
        evaluations + LAST_EVALUATIONS > (problem.settings.maxEvaluations ?? Infinity)
      );
    }
    return this.sweepIsDue && outcome.cost <= (1 + NEAR_BEST) * best!.cost;
  }

  /** Under criteria, plans rank by what they leave in violation, and then by cost: less of a violation is no reason to build. */
  private async sweep(
    plan: Plan,
    { cost }: Objective,
    binds: boolean,
  ): Promise<{ swept: Sweep; improvement: boolean }> {
    const { search, cases } = this;
    const swept = await sweep(search, cases, plan);
    const { best, bestFailures } = search;
    const order = best ? compareFailures(swept.failures, bestFailures) : -1;
    const improvement = order < 0 || (order === 0 && this.wins(cost - best!.cost, plan, cost));
    search.solvesSinceSweep = 0;
    if (improvement) search.bestFailures = swept.failures;
    if (improvement && swept.violated.length === 0) cases.setAsideOnly(swept.failures);
    if (binds) cases.bind(swept.worstForLimits);
    this.lastSweep = { ...swept, plan, version: cases.version };
    return { swept, improvement };
  }

  private improves(plan: Plan, outcome: Outcome<Observed>): boolean {
    const { best } = this.search;
    if (!best) return true;
    return outcome.converged && !outcome.partial && this.wins(compareObjectives(outcome, best), plan);
  }

  /** `order` is negative if the plan ranks before the best. On a tie, only dropping additions that are free counts. */
  private wins(order: number, plan: Plan, cost = 0): boolean {
    const best = this.search.best!.plan;
    const lacks = (a: Plan, b: Plan): boolean => a.some((added, variable) => added < b[variable]);
    return Math.abs(order) > 1e-12 * cost ? order < 0 : lacks(plan, best) && !lacks(best, plan);
  }
}
