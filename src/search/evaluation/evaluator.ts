import { BufferPool } from '../../grid/buffer-pool.js';
import { compareObjectives, isFeasible, objectiveOf, totalCost } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import { finalDispatches } from '../dispatch/plan-dispatch.js';
import type { BindingCases } from './binding-cases.js';
import type { PlanCache } from './plan-cache.js';
import { cacheOf, type Extent, PlanSolver } from './plan-solver.js';
import type { SearchState } from './search-state.js';
import { SweepSchedule } from './sweep-schedule.js';
import type { Sweep } from './sweep.js';
import type { Outcome, PlanObserver, TreeNode } from './tree.js';

/** Under ECONOMIC dispatch, one in this many of the feasible plans that are not the best is dispatched cold, to be an alternative. */
const CONFIRMED_EVERY = 16;

/** A strategy's one door to the simulator. It reports every plan that it simulates. */
export class Evaluator<Observed> {
  bestNode: TreeNode<Observed> | null = null;
  readonly sweeps: SweepSchedule<Observed>;
  /** While this is set, plans are solved only in the urgent cases. One that passes those may yet fail in another. */
  urgentOnly = false;

  private readonly plans = new BufferPool();
  private readonly cache: PlanCache<Outcome<Observed>>;
  private readonly solver: PlanSolver<Observed>;

  /** A `trial` solves a few of the cases, so its solutions are partial and never the best. */
  constructor(
    readonly search: SearchState,
    readonly cases: BindingCases,
    private readonly observer: PlanObserver<Observed>,
    private readonly trial = false,
  ) {
    this.sweeps = new SweepSchedule(search, cases);
    this.solver = new PlanSolver(search, cases, observer);
    this.cache = cacheOf(search.costs.length, observer);
  }

  save(): object {
    return { bestNode: this.bestNode };
  }

  /** Whether the best plan is feasible, but for what is set aside. */
  get bestServes(): boolean {
    const { best } = this.search;
    return this.cases.swept ? this.sweeps.bestServes : best !== null && !this.trial && isFeasible(best);
  }

  /** The best plan, or a cheaper one that may yet become it. */
  get cheapest(): TreeNode<Observed> {
    return this.sweeps.waiting ?? this.bestNode!;
  }

  /** Sweeps the plan that waits for it, if it has waited long enough or `now`. False if none was swept. */
  async sweepWaiting(now: boolean): Promise<boolean> {
    const { waiting } = this.sweeps;
    if (!waiting || !(now || this.sweeps.waitedEnough)) return false;
    await this.restartAt(waiting.plan, waiting, true);
    return true;
  }

  /** Whether the binding cases have changed since the node was solved. */
  isOutdated({ outcome }: TreeNode<unknown>): boolean {
    return outcome.version !== this.cases.version;
  }

  /**
   * The node of `plan`, which is simulated unless it has been already. The caller must not change `plan` afterwards.
   * With sweeps, `inFull` has it solved in every case, and `suspects` only until it fails in one, these first.
   */
  async visit(
    plan: Plan,
    parent: TreeNode<unknown> | null,
    inFull = !parent,
    suspects?: Extent['suspects'],
  ): Promise<TreeNode<Observed>> {
    const { search, cases, trial, solver, urgentOnly } = this;
    const depth = parent ? parent.depth + 1 : 0;
    const key = this.cache.keyOf(plan);
    const known = this.cache.get(key);
    if (known && cases.stillHolds(known, urgentOnly) && !inFull) {
      if (++search.nodes % 256 === 0) await search.budget.check(search.evaluations);
      return { plan, outcome: known, depth, starts: parent?.starts ?? [] };
    }

    // A trial leaves an evaluation over, for a sweep of what has been mended so far.
    search.budget.spend(search.evaluations + Number(trial));
    const starts = parent ? [...parent.starts] : [];
    const lowered = cases.swept && parent ? this.beginStep(plan, parent, !suspects) : null;
    const { casesToSee } = this;
    let outcome = await solver.solve(plan, starts, { warm: parent !== null, casesToSee, urgentOnly, suspects });
    if (lowered?.length === 1 && solver.firstViolated) cases.noteNeed(lowered[0], solver.firstViolated);
    let swept: (Sweep & { improvement: boolean }) | undefined;
    let improvement = false;
    // A warm start can settle where a cold one does not. Only the cold result can be found again, so it has the last word.
    if (!cases.swept && !trial) {
      const warm = search.economic ? outcome.provisional : parent?.starts.some((start) => start !== undefined);
      const due = !search.economic || search.evaluations % CONFIRMED_EVERY === 0;
      if (warm && ((isFeasible(outcome) && due) || this.improves(plan, outcome)))
        outcome = await solver.solve(plan, starts, this.coldExtent);
      improvement = this.improves(plan, outcome);
    } else if (cases.swept && !urgentOnly && (inFull || this.sweeps.deserves(plan, outcome))) {
      swept = await this.sweeps.sweep(plan, outcome.cost, inFull || isFeasible(outcome));
      improvement = swept.improvement;
      if (
        outcome.provisional ||
        outcome.version !== cases.version ||
        isFeasible(outcome) !== (swept.violated.length === 0)
      )
        outcome = await solver.solve(plan, starts, this.coldExtent);
    }

    if (improvement && search.economic) await this.keepDispatch(plan);
    this.cache.set(key, outcome);
    const node = { plan, outcome, depth, starts };
    if (improvement) this.bestNode = node;
    if (cases.swept && !urgentOnly) this.sweeps.note(node, swept !== undefined, totalCost(this.bestNode!.outcome));
    const violations = swept?.total ?? outcome;
    const stored = search.report(
      Object.assign(objectiveOf(violations, outcome.cost, outcome.operatingCost), {
        sequence: outcome.sequence,
        parent: parent ? parent.outcome.sequence : null,
        restart: search.restart,
        depth,
        partial: swept?.partial ?? (outcome.partial || outcome.provisional || trial || urgentOnly || !cases.complete),
        improvement,
        plan,
      }),
    );
    if (stored) await stored;
    return node;
  }

  /** The child of `parent` that has `step` more of a variable's decision in service in its year. */
  visitStep(parent: TreeNode<Observed>, variable: number, step: number): Promise<TreeNode<Observed>> {
    return this.visit(this.stepped(parent.plan, variable, step), parent);
  }

  /** The node of a plan that has passed the urgent cases, as it stands in all that bind. */
  visitInRest(node: TreeNode<Observed>): Promise<TreeNode<Observed>> {
    return this.visit(node.plan, node);
  }

  /** Begins a new tree. Its root is `plan`, derived from `origin`. */
  restartAt(plan: Plan, origin: TreeNode<unknown>, inFull = false): Promise<TreeNode<Observed>> {
    this.search.restart++;
    return this.visit(plan, { plan: origin.plan, outcome: origin.outcome, depth: -1, starts: origin.starts }, inFull);
  }

  /** The child of `parent` that has one fewer, for a caller that only asks whether it is any worse. */
  visitWithout(parent: TreeNode<Observed>, variable: number): Promise<TreeNode<Observed>> {
    const { cases } = this;
    const quick = cases.swept && this.bestServes && isFeasible(parent.outcome);
    return this.visit(
      this.stepped(parent.plan, variable, -1),
      parent,
      false,
      quick ? cases.needsOf(variable) : undefined,
    );
  }

  private async keepDispatch(plan: Plan): Promise<void> {
    const { search } = this;
    const dispatches = await finalDispatches(search.solvers, plan);
    search.bestDispatch = dispatches.every(({ cold }) => cold) ? dispatches.map(({ pgMw }) => pgMw) : null;
  }

  private get casesToSee(): number {
    return this.bestServes ? this.observer.casesToSee : Infinity;
  }

  private get coldExtent(): Extent {
    return { warm: false, casesToSee: this.casesToSee, urgentOnly: false, suspects: undefined };
  }

  /** Gives the variables where a plan lacks what its parent has. With `urging`, the cases that needed those become urgent. */
  private beginStep(plan: Plan, parent: TreeNode<unknown>, urging: boolean): number[] {
    const { cases } = this;
    const lowered = this.search.rules.lowered(parent.plan, plan);
    if (!this.urgentOnly && parent.plan !== plan && isFeasible(parent.outcome)) cases.clearUrgent();
    for (const variable of urging ? lowered : [])
      for (const one of cases.needsOf(variable)) cases.makeUrgentInAllYears(one);
    return lowered;
  }

  private stepped(from: Plan, variable: number, step: number): Plan {
    const offset = this.plans.take(from.length);
    const plan = new Uint8Array(this.plans.buffer, offset, from.length);
    plan.set(from);
    this.search.rules.step(plan, variable, step);
    return plan;
  }

  private improves(plan: Plan, outcome: Outcome<Observed>): boolean {
    const { search } = this;
    if (!search.best) return true;
    return outcome.converged && !outcome.partial && search.beatsBest(compareObjectives(outcome, search.best), plan);
  }
}
