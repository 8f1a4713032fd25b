import type { UnmendableCase, UnmendableReason } from '../../grid/limit-check.js';
import { isFeasible } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import { BindingCases } from '../evaluation/binding-cases.js';
import { SearchStopped } from '../evaluation/budget.js';
import type { OutageCase } from '../cases/cases.js';
import { type BrokenLimit, brokenLimits, checkOf, compareBroken } from '../cases/checks.js';
import { Evaluator } from '../evaluation/evaluator.js';
import type { SweepSchedule } from '../evaluation/sweep-schedule.js';
import type { TreeNode } from '../evaluation/tree.js';
import { convergenceLimit } from '../cases/limit-numbers.js';
import type { Random } from '../random.js';
import { type FailedCheck, failedCheckOf, isAllOrNothing } from '../evaluation/failures.js';
import { ReliefObserver } from './relief-over-years.js';
import type { KeptAdditions, Relief } from './relief.js';
import { severityOf } from './repair.js';
import { RefineRounds } from './rounds.js';

/** How many times a case is shaken and rebuilt at the least effort: at first, and if each of its limits can be kept alone. */
const ROUNDS_ALONE = 4;
const ROUNDS_IN_CONFLICT = 40;

type Origin = TreeNode<unknown>;

interface AttemptTerms {
  kept?: KeptAdditions;
  rounds?: number;
  /** By scenario: the limits that do not count. Those that are set aside, by default. */
  ignored?: Set<number>[];
}

/** Mends the violated cases of a plan one at a time, which is quick, and so finds those that cannot be mended. */
export class CaseMender {
  /** Multiplies the rounds that are spent on a case. */
  effort = 1;
  /** How many cases of the last `mendEach` could be mended only alone. */
  conflicts = 0;
  /** The starting plan with its intact cases mended. It gives a case a fresh start, free of what was built for others. */
  private base?: Origin;
  /** Whether `maxCost` stood in the way of mending. */
  private shortOfFunds = false;
  private readonly givenUp = new Map<string, UnmendableCase>();

  constructor(
    private readonly evaluator: Pick<Evaluator<unknown>, 'search' | 'cases' | 'restartAt'> & {
      sweeps: Pick<SweepSchedule<unknown>, 'last' | 'due'>;
    },
    private readonly random: Random,
  ) {}

  save(): object {
    const { effort, conflicts, base, shortOfFunds, givenUp } = this;
    return { effort, conflicts, base, shortOfFunds, givenUp };
  }

  /** What the best plan leaves in violation because it was given up. */
  unmendable(): UnmendableCase[] {
    const { bestFailures, ranksByViolations } = this.evaluator.search;
    return bestFailures.flatMap((failure): UnmendableCase | [] => {
      const found = this.givenUp.get(failure.key);
      if (!ranksByViolations && !found) return [];
      // A conflict can be settled either way, so only the best plan's own check says what remains.
      const check = ranksByViolations || found!.reason === 'CONFLICT' ? failure.check : found!;
      if (this.shortOfFunds) return { ...check, reason: 'MAX_COST' };
      return { ...check, reason: this.comesTooEarly(failure) ? 'EARLIEST_YEAR' : (found?.reason ?? 'CONFLICT') };
    });
  }

  private comesTooEarly({ which, limit }: FailedCheck): boolean {
    const { best, bestFailures, rules, solvers } = this.evaluator.search;
    const lasts = (other: FailedCheck): boolean =>
      solvers[other.which.scenario].period === rules.periods - 1 &&
      other.which.lost === which.lost &&
      (which.kind !== 'INTACT' || other.limit === limit);
    const { period } = solvers[which.scenario];
    const heldBack = rules
      .builtBy(best!.plan)
      .some((built, decision) => built > 0 && rules.firstPeriod[decision] > period);
    return heldBack && !bestFailures.some(lasts);
  }

  /**
   * Where `maxCost` is set and the best plan has violations, all of them count from now on, so that the search leaves the
   * least. Only those that are all or nothing stay aside. False if that is not so.
   */
  settleForLeast(): boolean {
    const { search, cases } = this.evaluator;
    if (search.rules.maxCost === Infinity || search.bestFailures.length === 0) return false;
    this.shortOfFunds = search.shortOfFunds;
    search.ranksByViolations = true;
    cases.setAsideOnly(search.bestFailures.filter(isAllOrNothing));
    cases.relist();
    return true;
  }

  /** Gives up all that the best plan fails in. */
  giveUpRest(): void {
    const { search, cases } = this.evaluator;
    for (const { key, check } of search.bestFailures) {
      if (!this.givenUp.has(key)) this.givenUp.set(key, { ...check, reason: 'CONFLICT' });
    }
    cases.setAsideOnly(search.bestFailures);
  }

  /**
   * Builds on the plan of the last sweep for each case that it violated, and sets aside the rest. Mending one case may
   * break another. With `keep`, the plan is swept now and then, so that a search that stops here has it.
   */
  async mendEach(from: Origin, keep: boolean): Promise<Origin> {
    const { evaluator } = this;
    const { violated, worstForLimits } = evaluator.sweeps.last!;
    const intact = violated.filter(({ kind }) => kind === 'INTACT');
    const first = !this.base;
    let node = from;
    this.base ??= from;
    this.conflicts = 0;
    try {
      for (const which of new Set([...intact, ...worstForLimits, ...violated])) {
        const before = node;
        node = await this.mend(which, node, this.base);
        if (first && which.kind === 'INTACT') this.base = node;
        if (keep && node !== before && evaluator.sweeps.due) node = await evaluator.restartAt(node.plan, node, true);
      }
    } catch (error) {
      const evaluationLeft = error instanceof SearchStopped && error.reason === 'MAX_EVALUATIONS';
      if (evaluationLeft) await evaluator.restartAt(node.plan, node, true);
      throw error;
    }
    return node;
  }

  private async mend(which: OutageCase, node: Origin, base: Origin): Promise<Origin> {
    const { cases } = this.evaluator;
    while (!cases.isSetAside(which)) {
      const before = await this.brokenUnder(node.plan, which);
      if (before.length === 0) break;
      let onTop = await this.attempt(which, node, { kept: { plan: node.plan, unlessHarmful: false } });
      if (!isFeasible(onTop.outcome) && onTop.outcome.converged && node.plan.some(Boolean)) {
        onTop = await this.attempt(which, node, { kept: { plan: node.plan, unlessHarmful: true } });
      }
      let alone = isFeasible(onTop.outcome) ? onTop : await this.attempt(which, base, { rounds: ROUNDS_ALONE });
      if (!isFeasible(alone.outcome)) {
        if (await this.giveUpHopeless(which, alone, before)) continue;
        alone = await this.attempt(which, alone, { rounds: ROUNDS_IN_CONFLICT });
      }
      const [left] = isFeasible(alone.outcome) ? [] : await this.brokenUnder(alone.plan, which);
      if (left) {
        this.giveUp(left, 'CONFLICT');
        continue;
      }
      for (const { key } of before) this.givenUp.delete(key);
      cases.bind([which]);
      if (alone !== onTop) this.conflicts++;
      return alone === onTop || which.kind === 'INTACT' ? alone : node;
    }
    return node;
  }

  /** Gives up the limits that an attempt left broken, and that cannot be kept even if no other counts. False if none is. */
  private async giveUpHopeless(which: OutageCase, attempt: Origin, before: BrokenLimit[]): Promise<boolean> {
    const { search, cases } = this.evaluator;
    const version = cases.version;
    const kept = { plan: attempt.plan, unlessHarmful: true };
    const every = Array.from({ length: convergenceLimit(search.problem.network) }, (_, limit) => limit);
    for (const broken of await this.brokenUnder(attempt.plan, which)) {
      if (cases.isSetAside(which)) break;
      const brokenIfBare = (): Promise<(FailedCheck & BrokenLimit)[]> =>
        this.brokenUnder(new Uint8Array(attempt.plan.length), which);
      if (broken.check.limit === 'CONVERGENCE') {
        // Too much charging can cost a case the solution that it had.
        const hadOne = which.kind === 'INTACT' && (await brokenIfBare()).every(({ limit }) => limit !== broken.limit);
        this.giveUp(broken, hadOne ? 'CONFLICT' : search.rules.hasChoice ? 'NOT_ENOUGH' : 'NO_CANDIDATE');
        break;
      }
      const others = new Set(every.filter((limit) => limit !== broken.limit));
      const only = await this.attempt(which, attempt, { kept, ignored: cases.ignored.map(() => others), rounds: 1 });
      const left = (await this.brokenUnder(only.plan, which)).find(({ limit }) => limit === broken.limit);
      if (!left) continue;
      // The plan may have come with all that helps.
      const bare = await brokenIfBare();
      const amountIn = (list: BrokenLimit[]): number | undefined =>
        list.find(({ limit }) => limit === broken.limit)?.amount;
      const amount = Math.max(amountIn(before) ?? broken.amount, amountIn(bare) ?? 0);
      this.giveUp(left, left.amount < 0.999 * amount && left.check.limit !== 'BALANCE' ? 'NOT_ENOUGH' : 'NO_CANDIDATE');
    }
    return cases.version !== version;
  }

  private giveUp(failure: FailedCheck, reason: UnmendableReason): void {
    this.givenUp.set(failure.key, { ...failure.check, reason });
    this.evaluator.cases.setAside(failure);
  }

  /** Builds for one case and the intact one that it follows from, and gives the node nearest to feasible. */
  private async attempt(which: OutageCase, from: Origin, terms: AttemptTerms): Promise<TreeNode<Relief>> {
    const { search, cases } = this.evaluator;
    const { kept, rounds = 0, ignored = cases.ignored } = terms;
    const few = new BindingCases(this.withIntact(which), false, ignored);
    const trial = new Evaluator(search, few, new ReliefObserver(search, kept), true);
    const play = new RefineRounds(trial, this.random);
    let current = await play.build(await trial.restartAt(from.plan, from));
    let nearest = current;
    // Each round of a case without a solution builds all over the network.
    const count = this.effort * (current.outcome.converged ? rounds : Math.min(rounds, 1));
    for (let round = 0; round < count && !isFeasible(nearest.outcome) && search.rules.hasChoice; round++) {
      current = await play.relieve(current, 1 + this.random.below(3));
      if (severityOf(current) < 0.999 * severityOf(nearest)) nearest = current;
    }
    return nearest;
  }

  /** The limits that a plan breaks in one case and that are not set aside, worst first. */
  private async brokenUnder(plan: Plan, which: OutageCase): Promise<(FailedCheck & BrokenLimit)[]> {
    const { search, cases } = this.evaluator;
    const solver = search.solvers[which.scenario];
    if (!solver.applies(plan, which)) return [];
    await search.budget.check(search.evaluations);
    const flow = await solver.simulate(plan, which);
    solver.measure(flow, cases.ignored[which.scenario]);
    return brokenLimits(solver, flow)
      .sort((a, b) => compareBroken(b, a))
      .map((broken) => ({ ...broken, ...failedCheckOf(which, broken.limit, checkOf(solver, flow, broken.limit)) }));
  }

  private withIntact(which: OutageCase): OutageCase[] {
    return [...new Set([this.evaluator.cases.planned[which.scenario], which])];
  }
}
