import { compareViolations, isFeasible, totalCost } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import { finalDispatches, operatingCostOf } from '../dispatch/plan-dispatch.js';
import type { BindingCases } from './binding-cases.js';
import type { SearchState } from './search-state.js';
import { compareFailures, isAllOrNothing } from './failures.js';
import { compareTotals, type Sweep, sweep } from './sweep.js';
import type { Outcome, TreeNode } from './tree.js';

/** A sweep that nothing calls for waits until the search has solved this many times as many cases: before a plan serves, and after. */
const SPACING = { before: 2, after: 8 };
/** Such a sweep is spent on a plan that costs at most this much more than the best, and so is an alternative to it. */
const NEAR_BEST = 0.05;
/** This near to its limit of evaluations, a search lets no sweep wait. */
const LAST_EVALUATIONS = 300;

/** Which plans are solved in every case, and what follows from it for the best plan and the binding cases. */
export class SweepSchedule<Observed> {
  last: (Sweep & { plan: Plan }) | null = null;
  /**
   * A plan that passes the binding cases for less than the best. Early in a search nearly every round saves something, and
   * a sweep for each would take most of the time, so it waits until twice as many cases were solved as a sweep takes.
   */
  waiting: TreeNode<Observed> | null = null;
  private ofBest: Sweep | null = null;
  /** While no plan serves: the outcome nearest to it that was swept. */
  private nearest: Outcome<Observed> | null = null;

  constructor(
    private readonly search: SearchState,
    private readonly cases: BindingCases,
  ) {}

  save(): object {
    const { last, waiting, ofBest, nearest } = this;
    return { last, waiting, ofBest, nearest };
  }

  /** Whether the best plan is feasible, but for what is set aside. */
  get bestServes(): boolean {
    return this.search.best !== null && this.cases.excuses(this.search.bestFailures);
  }

  get due(): boolean {
    return this.waited(SPACING[this.bestServes ? 'after' : 'before']);
  }

  /** Whether a plan that is `waiting` should be swept now. */
  get waitedEnough(): boolean {
    return this.waited(SPACING.before);
  }

  /** Whether the search has solved this many times the cases of a sweep since the last. */
  private waited(times: number): boolean {
    return this.search.solvesSinceSweep >= times * this.cases.planned.length;
  }

  deserves(plan: Plan, outcome: Outcome<Observed>): boolean {
    const { search, nearest } = this;
    if (outcome.partial) return false;
    if (!isFeasible(outcome) && search.ranksByViolations) {
      const order = compareViolations(outcome, this.ofBest!.gradual) || totalCost(outcome) - totalCost(search.best!);
      // It may mend what is set aside, which only a sweep shows.
      return search.beatsBest(order, plan, totalCost(outcome)) || (this.cases.setAsideCount > 0 && this.waited(1 / 2));
    }
    if (!isFeasible(outcome)) {
      const nearer = nearest?.version !== outcome.version || compareViolations(outcome, nearest) < 0;
      if (!nearer || !this.due || this.bestServes) return false;
      this.nearest = outcome;
      return true;
    }
    if (!this.bestServes || (this.cases.complete && !outcome.provisional)) return true;

    const [cost, bestCost] = [totalCost(outcome), totalCost(search.best!)];
    if (!search.beatsBest(cost - bestCost, plan, cost)) return this.due && cost <= (1 + NEAR_BEST) * bestCost;
    const ending = search.evaluations + LAST_EVALUATIONS > (search.problem.settings.maxEvaluations ?? Infinity);
    return (
      ending || cost >= bestCost || (this.waitedEnough && (!this.waiting || cost <= totalCost(this.waiting.outcome)))
    );
  }

  /** Plans rank by what they leave in violation, and then by cost: less of a violation is no reason to build, unless `maxCost` says how much to spend on it. */
  async sweep(plan: Plan, capital: number, binds: boolean): Promise<Sweep & { improvement: boolean }> {
    const { search, cases } = this;
    const solves = search.solves;
    const dispatches = await finalDispatches(search.solvers, plan);
    const cost = capital + operatingCostOf(search.solvers, dispatches);
    const dispatchSolves = search.solves - solves;
    const swept = await sweep(search, cases, plan);
    const { best, bestFailures } = search;
    let order = best ? compareFailures(swept.failures, bestFailures) : -1;
    if (search.ranksByViolations) order = compareTotals(swept, this.ofBest!);
    const improvement = order < 0 || (order === 0 && search.beatsBest(cost - totalCost(best!), plan, cost));
    search.solvesSinceSweep = -dispatchSolves;
    // A case that limits the dispatch has no violation to show for it.
    cases.bind(dispatches.flatMap(({ basis }) => basis.binding.map(({ which }) => which)));
    if (improvement) [search.bestFailures, this.ofBest] = [swept.failures, swept];
    if (search.ranksByViolations) {
      if (improvement) cases.setAsideOnly(swept.failures.filter(isAllOrNothing));
      cases.bind(swept.violated);
    } else {
      if (improvement && swept.violated.length === 0) cases.setAsideOnly(swept.failures);
      if (binds) cases.bind(swept.worstForLimits);
    }
    this.last = { ...swept, plan };
    return { ...swept, improvement };
  }

  /** Takes in each new node, and what the best plan costs after it. */
  note(node: TreeNode<Observed>, swept: boolean, bestCost: number): void {
    const { outcome, plan } = node;
    if (
      !swept &&
      isFeasible(outcome) &&
      totalCost(outcome) < (this.waiting ? totalCost(this.waiting.outcome) : bestCost)
    )
      this.waiting = node;
    const { waiting } = this;
    if (!waiting) return;
    const overtaken = totalCost(waiting.outcome) >= bestCost || waiting.outcome.version !== this.cases.version;
    if (overtaken || (swept && waiting.plan === plan)) this.waiting = null;
  }
}
