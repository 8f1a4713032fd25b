import { type Plan, planCost } from '../../grid/plan.js';
import type { OutageCase } from '../cases/cases.js';
import { SearchStopped } from '../evaluation/budget.js';
import type { Evaluator } from '../evaluation/evaluator.js';
import { reportPartial } from '../evaluation/partial-solution.js';
import type { SearchState } from '../evaluation/search-state.js';
import { type Sweep, sweep, SWEPT_SOLVE } from '../evaluation/sweep.js';
import type { TreeNode } from '../evaluation/tree.js';
import type { Random } from '../random.js';
import type { CaseMender } from '../refine/mend.js';
import type { Relief } from '../refine/relief.js';
import { batchSize, MergedPlan, runTrials } from './batches.js';
import type { AreaResult, AreaTask } from './change-area.js';
import { changedVariables, Nearby } from './nearby.js';
import { firstPlace, type Place } from './place.js';
import { type LeftOut, type Trouble, troubleKey, troublesApart, troublesOf, withTroubles } from './troubles.js';

/** From this many buses on, most changes are far from most limits. */
export const LARGE_BUSES = 1000;
/** How often a trouble is tried by a trial before it is left to the mending of one case at a time. */
const ATTEMPTS = 4;
/** How many cases are remembered for each addition. */
const NEEDS = 4;
/** A round shakes out up to this many additions. */
const MAX_SHAKEN = 4;
/** Savings are looked for until they have taken this many times the work of a sweep, and are then checked. */
const SWEEP_SPACING = 5;
/** They are checked sooner once they are this share of the best plan's cost, and a batch adds less than this share to them. */
const SAVED = { ofBest: 0.1, byBatch: 0.02 };
/** After a change, the additions within this many corridors are tried for removal again. */
const RETRY_HOPS = 2;
/** Savings that broke what could not be mended are taken back within this many corridors. */
const UNDONE_HOPS = 5;
/** A search without limits ends after this many rounds without a better plan, for each addition of the plan. */
const PATIENCE = 10;

/**
 * REFINE on a large network with many cases. Trials mend or cheapen distant areas side by side, each in the few cases near it,
 * and their changes are merged. The merged plan is screened in the cases that were tight, and then swept.
 */
export class AreaSearch {
  private readonly search: SearchState;
  private readonly nearby: Nearby;
  private readonly at: Place;

  constructor(
    private readonly evaluator: Evaluator<Relief>,
    root: TreeNode<Relief>,
    private readonly random: Random,
    private readonly mender: CaseMender,
  ) {
    const { search, cases, sweeps } = evaluator;
    this.search = search;
    this.nearby = new Nearby(search.solvers[0], cases.planned);
    this.at = search.checkpoints.keep('areas', firstPlace(root, this.removable(root.plan)));
    if (this.at.checked === null) this.takeIn(sweeps.last!, 'SWEPT');
  }

  /** False if it found no plan within `maxCost` that serves. */
  async run(): Promise<boolean> {
    const { at, search, evaluator } = this;
    try {
      for (;;) {
        search.checkpoints.takeIfDue();
        if (at.troubles.length > 0) await this.mendApart();
        else if (at.saving) await this.lookForSavings();
        else if (at.checked === 'NOT') await this.screen();
        else if (at.checked === 'SCREENED') await this.sweep(at.node.plan);
        else if (at.stuck.length > 0 || !evaluator.bestServes) {
          if (!evaluator.bestServes && search.rules.maxCost < Infinity) return false;
          await this.settleStuck();
        } else if (this.done) return true;
        else [at.saving, at.setbacks, at.attempts] = [true, 0, new Map()];
      }
    } catch (error) {
      const spent = error instanceof SearchStopped && error.reason === 'MAX_EVALUATIONS';
      if (spent && at.checked !== 'SWEPT') await this.sweep(at.node.plan);
      throw error;
    }
  }

  private get done(): boolean {
    const { maxEvaluations, maxSeconds } = this.search.problem.settings;
    const additions = this.removable(this.at.node.plan).length;
    const unlimited = maxEvaluations === null && maxSeconds === null;
    return additions === 0 || (unlimited && this.at.roundsSinceBest > PATIENCE * additions);
  }

  private async mendApart(): Promise<void> {
    const { at, search, nearby } = this;
    const { network } = search.problem;
    const apart = troublesApart(at.troubles, nearby, batchSize(search));
    const attempts = (trouble: Trouble): number => at.attempts.get(troubleKey(network, trouble)) ?? 0;
    const removing = (trouble: Trouble): boolean => attempts(trouble) > 0 || trouble.which.kind === 'INTACT';
    const results = await this.trials(apart.map((trouble) => ({ kind: 'mend', trouble, removing: removing(trouble) })));
    const merged = new MergedPlan(search, nearby, at.node.plan);
    for (const [k, { plan }] of results.entries()) {
      const trouble = apart[k];
      const clashed = plan !== null && !merged.take(plan);
      if (clashed && merged.plan !== at.node.plan) continue;
      at.attempts.set(troubleKey(network, trouble), attempts(trouble) + 1);
      at.troubles = at.troubles.filter((other) => other !== trouble);
      // Its neighbours go first, since what is built for them may mend it.
      if (!plan || clashed) at[attempts(trouble) < ATTEMPTS ? 'troubles' : 'stuck'].push(trouble);
    }
    await this.moveTo(merged.plan);
  }

  private async lookForSavings(): Promise<void> {
    const { at, search, nearby, random } = this;
    const { plan, outcome } = at.node;
    const built = this.removable(plan);
    const untried = built.filter((variable) => at.untried.has(variable));
    untried.sort((a, b) => search.costs[b] - search.costs[a]);
    const removals = untried.slice(0, batchSize(search));
    const rounds = Array.from({ length: built.length > 0 ? batchSize(search) - removals.length : 0 }, () => ({
      kind: 'cheapen' as const,
      centre: this.pickCentre(built),
      size: 1 + random.below(MAX_SHAKEN),
    }));
    // The longest go first, so that no thread waits long for the last.
    rounds.sort((a, b) => b.size - a.size);
    const results = await this.trials([
      ...rounds,
      ...removals.map((variable) => ({ kind: 'remove' as const, variable })),
    ]);
    for (const variable of removals) at.untried.delete(variable);
    at.roundsSinceBest += rounds.length;
    const merged = new MergedPlan(search, nearby, plan);
    const cheaper = results.flatMap((result) => (result.plan ? [result.plan] : []));
    cheaper.sort((a, b) => planCost(search.costs, a) - planCost(search.costs, b));
    for (const one of cheaper) if (!merged.take(one)) this.retryAround(plan, one);
    await this.moveTo(merged.plan);
    const enough = search.solvesSinceSweep >= SWEEP_SPACING * SWEPT_SOLVE * this.evaluator.cases.planned.length;
    const bestCost = search.best!.cost;
    const [saved, byBatch] = [bestCost - at.node.outcome.cost, outcome.cost - at.node.outcome.cost];
    const levelling = saved > SAVED.ofBest * bestCost && byBatch < SAVED.byBatch * saved;
    if (enough || levelling || this.done) at.saving = false;
  }

  /** Dear additions are the likelier, but cheap ones are not left out. */
  private pickCentre(built: number[]): number {
    const scores = built.map(
      (variable) => Math.sqrt(Math.max(this.search.costs[variable], 0)) / this.random.exponential(),
    );
    return built[scores.indexOf(Math.max(...scores))];
  }

  private async trials(tasks: AreaTask[]): Promise<AreaResult[]> {
    const { node, worstCases, needs } = this.at;
    const batch = { origin: node, worstCases, needs, leftOut: this.leftOut };
    const results = await runTrials(this.search, this.random, batch, tasks);
    for (const [decision, which] of results.flatMap((result) => result.needs))
      needs.set(decision, [...new Set([which, ...(needs.get(decision) ?? [])])].slice(0, NEEDS));
    return results;
  }

  /** What is set aside, and the troubles that are known. */
  private get leftOut(): LeftOut {
    const { cases } = this.evaluator;
    const aside = { limits: cases.ignored, cases: new Set(cases.planned.filter((one) => cases.isSetAside(one))) };
    return withTroubles(this.search.problem.network, aside, [...this.at.troubles, ...this.at.stuck]);
  }

  /** Changes that each keep the intact network within its limits may break one together. That comes before all else. */
  private async moveTo(plan: Plan): Promise<void> {
    const { at, search, leftOut } = this;
    if (plan === at.node.plan) return;
    const { total, worstLimits } = await sweep(search, this.evaluator.cases, plan, this.intactCases);
    const unknown = worstLimits.filter(
      ({ which, limit }) => !leftOut.cases.has(which) && !leftOut.limits[which.scenario].has(limit),
    );
    this.retryAround(at.node.plan, plan);
    search.restart++;
    at.node = await reportPartial(search, plan, total, { ...at.node, depth: -1 });
    at.checked = 'NOT';
    at.troubles.unshift(...troublesOf(unknown, this.nearby));
    if (unknown.length > 0) at.saving = false;
  }

  private retryAround(before: Plan, after: Plan): void {
    const { nearby, at } = this;
    const area = nearby.around(nearby.busesOfChanges(before, after), RETRY_HOPS);
    for (const plan of [before, after]) for (const variable of nearby.builtIn(plan, area)) at.untried.add(variable);
  }

  private async screen(): Promise<void> {
    const { at, search, evaluator } = this;
    const { planned } = evaluator.cases;
    const few = at.violated.length < planned.length / 4 ? at.violated : [];
    const worst = at.worstCases.map(({ which }) => which);
    const likely = new Set([...this.intactCases, ...few, ...worst, ...[...at.needs.values()].flat()]);
    for (const { which } of at.stuck) likely.add(which);
    at.checked = 'SCREENED';
    if (likely.size > planned.length / 2) return;
    search.budget.spend(search.evaluations + 1);
    const found = await sweep(
      search,
      evaluator.cases,
      at.node.plan,
      planned.filter((one) => likely.has(one)),
    );
    at.node = await reportPartial(search, at.node.plan, found.total, at.node);
    this.takeIn(found, 'SCREENED');
  }

  private async sweep(plan: Plan): Promise<void> {
    const { at, evaluator } = this;
    evaluator.cases.narrowTo([]);
    at.node = await evaluator.restartAt(plan, at.node, true);
    if (at.node === evaluator.bestNode) at.roundsSinceBest = 0;
    this.takeIn(evaluator.sweeps.last!, 'SWEPT');
  }

  private takeIn({ worstCases, worstLimits, violated }: Sweep, checked: Place['checked']): void {
    const { at } = this;
    const troubles = troublesOf(worstLimits, this.nearby);
    const isStuck = (one: Trouble): boolean =>
      (at.attempts.get(troubleKey(this.search.problem.network, one)) ?? 0) >= ATTEMPTS;
    Object.assign(at, { worstCases, violated, checked });
    at.troubles = troubles.filter((one) => !isStuck(one));
    at.stuck = troubles.filter(isStuck);
  }

  /**
   * Where a plan has served, the savings near what is stuck are taken back, and then all of them. Otherwise each stuck case
   * is mended alone, which shows why it cannot be, and in the end what remains is set aside.
   */
  private async settleStuck(): Promise<void> {
    const { at, evaluator, mender, nearby } = this;
    const first = at.setbacks++ === 0;
    if (!evaluator.bestServes && at.setbacks <= 2 && at.stuck.length > 0) {
      const mended = await mender.mendEach(at.node, true);
      this.retryAround(at.node.plan, mended.plan);
      return this.sweep(mended.plan);
    }
    if (!evaluator.bestServes) mender.giveUpRest();
    const best = evaluator.bestNode!.plan;
    const area = nearby.around(
      at.stuck.flatMap(({ buses }) => buses),
      UNDONE_HOPS,
    );
    const undone = at.node.plan.slice();
    for (const variable of changedVariables(undone, best))
      if (nearby.touches(variable, area)) undone[variable] = best[variable];
    await this.sweep(first && this.search.rules.admits(undone) ? undone : best);
  }

  private get intactCases(): OutageCase[] {
    return this.evaluator.cases.planned.slice(0, this.search.solvers.length);
  }

  private removable(plan: Plan): number[] {
    return [...plan.keys()].filter((variable) => plan[variable] > 0 && this.search.rules.allows(plan, variable, -1));
  }
}
