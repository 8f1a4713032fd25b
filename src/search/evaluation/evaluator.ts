import { BufferPool } from '../../grid/buffer-pool.js';
import { addViolations, compareObjectives, isFeasible, noViolations, objectiveOf } from '../../grid/objective.js';
import { type Plan, planCost } from '../../grid/plan.js';
import type { OutageCase } from '../cases/cases.js';
import type { BindingCases } from './binding-cases.js';
import { PlanCache } from './plan-cache.js';
import type { SearchState } from './search-state.js';
import { SweepSchedule } from './sweep-schedule.js';
import type { Sweep } from './sweep.js';
import type { CaseObserver, Outcome, TreeNode } from './tree.js';

const CACHE_BYTES = 160e6;
const CACHE_BYTES_PER_PLAN = 300;

/** A strategy's one door to the simulator. It reports every plan that it simulates. */
export class Evaluator<Observed> {
  bestNode: TreeNode<Observed> | null = null;
  readonly sweeps: SweepSchedule<Observed>;

  private firstViolated: OutageCase | null = null;
  private readonly plans = new BufferPool();
  private readonly cache: PlanCache<Outcome<Observed>>;

  /** A `trial` solves a few of the cases, so its solutions are partial and never the best. */
  constructor(
    readonly search: SearchState,
    readonly cases: BindingCases,
    private readonly observer: CaseObserver<Observed>,
    private readonly trial = false,
  ) {
    this.sweeps = new SweepSchedule(search, cases);
    this.cache = new PlanCache(
      search.costs.length,
      CACHE_BYTES,
      ({ observed }) => CACHE_BYTES_PER_PLAN + (observed ? observer.bytesOf(observed) : 0),
    );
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
    if (!waiting || !(now || this.sweeps.waited())) return false;
    await this.restartAt(waiting.plan, waiting, true);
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
    let swept: (Sweep & { improvement: boolean }) | undefined;
    let improvement = false;
    // A warm start can settle where a cold one does not. Only the cold result can be found again, so it has the last word.
    if (!cases.swept && !trial) {
      const warm = parent?.starts.some((start) => start !== undefined);
      if (warm && (isFeasible(outcome) || this.improves(plan, outcome)))
        outcome = await this.simulate(plan, starts, false);
      improvement = this.improves(plan, outcome);
    } else if (cases.swept && (inFull || this.sweeps.deserves(plan, outcome))) {
      swept = await this.sweeps.sweep(plan, outcome.cost, inFull || isFeasible(outcome));
      improvement = swept.improvement;
      if (outcome.version !== cases.version || isFeasible(outcome) !== (swept.violated.length === 0))
        outcome = await this.simulate(plan, starts, false);
    }

    this.cache.set(key, outcome);
    const node = { plan, outcome, depth, starts };
    if (improvement) this.bestNode = node;
    if (cases.swept) this.sweeps.note(node, swept !== undefined, this.bestNode!.outcome.cost);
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

  private improves(plan: Plan, outcome: Outcome<Observed>): boolean {
    const { search } = this;
    if (!search.best) return true;
    return outcome.converged && !outcome.partial && search.beatsBest(compareObjectives(outcome, search.best), plan);
  }
}
