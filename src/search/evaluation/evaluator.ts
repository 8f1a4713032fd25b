import { BufferPool } from '../../grid/buffer-pool.js';
import { addViolations, compareObjectives, isFeasible, noViolations, objectiveOf } from '../../grid/objective.js';
import { type Plan, planCost } from '../../grid/plan.js';
import type { OutageCase } from '../cases/cases.js';
import type { BindingCases } from './binding-cases.js';
import { PlanCache } from './plan-cache.js';
import type { SearchState } from './search-state.js';
import { SweepSchedule } from './sweep-schedule.js';
import type { Sweep } from './sweep.js';
import type { Outcome, PeriodOutcome, PlanObserver, TreeNode } from './tree.js';

const CACHE_BYTES = 160e6;
const CACHE_BYTES_PER_PLAN = 300;

/** One year of the plan that is being simulated. */
interface Period<Observed> {
  built: Plan;
  key: number;
  part: PeriodOutcome<Observed>;
  known: boolean;
  cutShort: boolean;
}

/** A strategy's one door to the simulator. It reports every plan that it simulates. */
export class Evaluator<Observed> {
  bestNode: TreeNode<Observed> | null = null;
  readonly sweeps: SweepSchedule<Observed>;

  private firstViolated: OutageCase | null = null;
  private readonly plans = new BufferPool();
  private readonly cache: PlanCache<Outcome<Observed>>;
  /** By period, where there are several. Most steps change what is in service in only some years, and the rest is known. */
  private readonly periodCaches: PlanCache<PeriodOutcome<Observed>>[];

  /** A `trial` solves a few of the cases, so its solutions are partial and never the best. */
  constructor(
    readonly search: SearchState,
    readonly cases: BindingCases,
    private readonly observer: PlanObserver<Observed>,
    private readonly trial = false,
  ) {
    this.sweeps = new SweepSchedule(search, cases);
    const { count, periods } = search.rules;
    const bytesOf = ({ observed }: { observed: Observed | null }): number =>
      CACHE_BYTES_PER_PLAN + (observed ? observer.bytesOf(observed) : 0);
    this.cache = new PlanCache<Outcome<Observed>>(count * periods, CACHE_BYTES, bytesOf);
    this.periodCaches = Array.from(
      { length: periods > 1 ? periods : 0 },
      () => new PlanCache<PeriodOutcome<Observed>>(count, CACHE_BYTES / periods, bytesOf),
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

  /** The child of `parent` that has `step` more of a variable's decision in service in its year. */
  visitStep(parent: TreeNode<Observed>, variable: number, step: number): Promise<TreeNode<Observed>> {
    const offset = this.plans.take(parent.plan.length);
    const plan = new Uint8Array(this.plans.buffer, offset, parent.plan.length);
    plan.set(parent.plan);
    this.search.rules.step(plan, variable, step);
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
    const { count } = this.search.rules;
    const lowered: number[] = [];
    for (let decision = 0; decision < count; decision++) {
      for (let variable = decision, more = 0; variable < plan.length; variable += count) {
        more += plan[variable] - parent.plan[variable];
        if (more < 0) lowered.push(variable);
      }
    }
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
    const periods = observer.periods.map((_, period) => this.beginPeriod(plan, period, warm, casesToSee));
    for (let k = 0, violated = 0; k < list.length; k++) {
      const which = list[k];
      const solver = search.solvers[which.scenario];
      const { built, part, known } = periods[solver.period];
      if (k === urgent && violated > 0) violated = casesToSee;
      if (known || !solver.applies(built, which)) continue;
      if (!outcome.converged || (violated >= casesToSee && !(cases.swept && k < urgent))) {
        outcome.partial = true;
        if (periods.length === 1) break;
        periods[solver.period].cutShort = true;
        continue;
      }
      const pause = search.budget.check(search.evaluations);
      if (pause) await pause;
      const pending = solver.simulate(built, which, warm ? starts[which.scenario] : undefined);
      const flow = 'then' in pending ? await pending : pending;
      const violations = solver.measure(flow, ignored[which.scenario]);
      search.solvesSinceSweep++;
      addViolations(part, violations);
      outcome.converged &&= violations.converged;
      if (flow.converged && which.kind === 'INTACT') starts[which.scenario] = solver.intactState;
      if (flow.converged) observer.periods[solver.period].see(solver, flow, violations);
      if (isFeasible(violations)) continue;
      this.firstViolated ??= which;
      if (solver.underCriteria) cases.makeUrgent(which);
      else if (k > 0) list.unshift(...list.splice(k, 1));
      violated++;
    }
    if (urgent < Infinity) outcome.urgent = cases.urgent;
    periods.forEach(({ part, key, known, cutShort }, period) => {
      addViolations(outcome, part);
      if (known || !outcome.converged || list.length === 0) return;
      part.observed = observer.periods[period].end();
      if (!cutShort) this.periodCaches.at(period)?.set(key, part);
    });
    const parts = periods.map(({ part }) => part);
    if (outcome.converged && list.length > 0) outcome.observed = observer.combine(plan, parts);
    return outcome;
  }

  /** A year that is known is not solved again, unless its violations must be met in turn to find where to stop. */
  private beginPeriod(plan: Plan, period: number, warm: boolean, casesToSee: number): Period<Observed> {
    const { version } = this.cases;
    const built = this.search.rules.builtBy(plan, period);
    const cache = this.periodCaches.at(period);
    const key = cache?.keyOf(built) ?? 0;
    const part = cache?.get(key);
    if (part?.version === version && (warm || !part.warm) && (casesToSee === Infinity || isFeasible(part)))
      return { built, key, part, known: true, cutShort: false };
    this.observer.periods[period].begin(built);
    const fresh = Object.assign(noViolations(), { version, warm, observed: null });
    return { built, key, part: fresh, known: false, cutShort: false };
  }

  private improves(plan: Plan, outcome: Outcome<Observed>): boolean {
    const { search } = this;
    if (!search.best) return true;
    return outcome.converged && !outcome.partial && search.beatsBest(compareObjectives(outcome, search.best), plan);
  }
}
