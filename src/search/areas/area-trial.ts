import { isFeasible } from '../../grid/objective.js';
import { type Plan, planCost } from '../../grid/plan.js';
import type { OutageCase } from '../cases/cases.js';
import { ConvergenceRepair } from '../convergence-repair.js';
import { BindingCases } from '../evaluation/binding-cases.js';
import { Evaluator } from '../evaluation/evaluator.js';
import type { SearchState } from '../evaluation/search-state.js';
import type { TreeNode } from '../evaluation/tree.js';
import type { WorstCase } from '../evaluation/worst-cases.js';
import type { Random } from '../random.js';
import { prune } from '../refine/prune.js';
import { ReliefObserver } from '../refine/relief-over-years.js';
import type { Relief } from '../refine/relief.js';
import { repair } from '../refine/repair.js';
import { COVER_CHANCE, PRUNE_THRESHOLD, RefineRounds, typicalCost } from '../refine/rounds.js';
import { PlanShaker } from '../refine/shake.js';
import { changedVariables, type Nearby } from './nearby.js';
import { PlanCheck } from './plan-check.js';
import type { LeftOut, Trouble } from './troubles.js';

type Origin = TreeNode<unknown>;

/** In corridors from a change: the contingencies that it is tried in, and the limits and additions whose cases it is tried in. */
const HOPS = { outages: 1, limits: 2, additions: 2 };
/** In corridors from the centre: what a round may shake, and the limits that steer a repair although they hold. */
const AREA_HOPS = { shaken: 3, watched: 4 };
/** A change is taken to move a limit in its worst contingency by up to this many times as much as in the intact network. */
const AMPLIFICATION = 3;
/** How often a trial goes back to mend the cases that its plan then fails in, and how many of them join each time. */
const PASSES = 5;
const JOINING = 2;
/** The δ and the nodes of a repair that looks for a saving. */
const DISCREPANCIES = 2;
const MAX_NODES = 12;
/** A repair may overspend by up to this fraction of what was shaken out, in the hope that more can then be removed. */
const OVERSPEND = 0.5;
/** How many neighbours of a new addition are tried for removal. */
const NEIGHBOURS = 4;

/** What all trials of a batch start from. */
export interface Ground {
  origin: Origin;
  /** Its intact cases. */
  check: PlanCheck;
  nearby: Nearby;
  worstCases: WorstCase[];
  /** By decision: the cases that last failed without it, the latest first. */
  needs: ReadonlyMap<number, OutageCase[]>;
}

/** Changes a plan in one area, repairing it in a few cases and then checking it in those that the change can reach. */
export class AreaTrial {
  /** Decisions, each with a case that it was found to be needed for. */
  readonly needs: [number, OutageCase][] = [];
  /** The cases that the repairs solve, beside their intact ones. */
  private few: OutageCase[] = [];
  private readonly before: Plan;

  constructor(
    private readonly search: SearchState,
    private readonly ground: Ground,
    private readonly leftOut: LeftOut,
    private readonly random: Random,
  ) {
    this.before = ground.origin.plan;
  }

  /** The plan with a trouble mended at any cost, or null. With `removing`, what does harm may be taken away. */
  async mend({ which, buses }: Trouble, removing: boolean): Promise<Plan | null> {
    this.few = [which];
    const evaluator = this.evaluatorAround(buses, this.before, removing);
    const rounds = new RefineRounds(evaluator, this.random);
    const mended = await this.settle(evaluator, this.before, (node) => rounds.build(node));
    return mended?.plan ?? null;
  }

  /** The plan with one addition fewer or put off, or null if that breaks something. */
  async remove(variable: number): Promise<Plan | null> {
    return (await this.without({ ...this.ground.origin, depth: -1 }, variable))?.plan ?? null;
  }

  /** A cheaper plan, in which about `size` additions around `centre` were shaken out and the gap repaired. Or null. */
  async cheapen(centre: number, size: number): Promise<Plan | null> {
    const { search, random, before } = this;
    const { nearby } = this.ground;
    const area = nearby.around(nearby.busesOf(centre), AREA_HOPS.shaken);
    const shaker = new PlanShaker(search.solvers[0], search.rules, random, (one) => nearby.touches(one, area));
    const barred = new Int8Array(before.length);
    const shaken = shaker.shake(before, size, barred, centre);
    const removed = search.rules.lowered(before, shaken);
    const cost = planCost(search.costs, before);
    const remaining = shaken.map((added, variable) => Math.min(added, before[variable]));
    const freed = cost - planCost(search.costs, remaining);
    const maxCost = cost + OVERSPEND * freed * random.uniform();
    if (planCost(search.costs, shaken) > maxCost + freed) return null;

    this.few = this.judged(removed.flatMap((variable) => this.needsOf(variable).slice(0, 2)));
    const evaluator = this.evaluatorAround(nearby.busesOfChanges(before, shaken), remaining, false);
    const terms = {
      ...{ discrepancies: DISCREPANCIES, maxNodes: MAX_NODES, maxCost, goal: 0, barred },
      unitCost: typicalCost(
        search.costs,
        before.map((added, variable) => added - remaining[variable]),
      ),
      convergence: new ConvergenceRepair(evaluator, barred),
      byCovers: random.uniform() < COVER_CHANCE,
    };
    const found = await this.settle(evaluator, shaken, async (node) => {
      const repaired = await repair(evaluator, random, node, terms);
      if (!isFeasible(repaired.outcome)) return null;
      const pruned = await prune(evaluator, repaired, PRUNE_THRESHOLD);
      const hopeful = pruned.outcome.cost - this.spareCost(pruned.plan) < cost;
      return hopeful && changedVariables(before, pruned.plan).length > 0 ? pruned : null;
    });
    const leaner = found && (await this.withoutNeighbours(found));
    return leaner && leaner.outcome.cost < cost * (1 - 1e-12) ? leaner.plan : null;
  }

  /** Has `build` make the plan pass the few cases, checks it in those near, and goes on with the worst that it fails in. */
  private async settle(
    evaluator: Evaluator<Relief>,
    start: Plan,
    build: (node: TreeNode<Relief>) => Promise<TreeNode<Relief> | null>,
  ): Promise<Origin | null> {
    const { search, before } = this;
    let [plan, origin] = [start, this.ground.origin];
    for (let pass = 0; pass < PASSES; pass++) {
      evaluator.cases.add(this.withIntact(this.few));
      const node = await build(await evaluator.restartAt(plan, origin));
      if (!node || !isFeasible(node.outcome)) return null;
      const check = await this.checkNear(node.plan, node, Infinity);
      [plan, origin] = [node.plan, await check.report(node)];
      const failing = check.failing.slice(0, JOINING);
      if (failing.length === 0) {
        for (const variable of search.rules.lowered(plan, before))
          for (const which of this.few.toReversed()) this.noteNeed(variable, which);
        return origin;
      }
      this.few.push(...failing);
    }
    return null;
  }

  /** What a new addition has made spare goes, the dearest first. */
  private async withoutNeighbours(start: Origin): Promise<Origin> {
    let node = start;
    for (const variable of this.neighbours(start.plan)) {
      if (node.outcome.cost - this.spareCost(node.plan, variable) >= this.ground.origin.outcome.cost) break;
      if (node.plan[variable] > 0) node = (await this.without(node, variable)) ?? node;
    }
    return node;
  }

  /** The older additions beside those that are new in a plan, the dearest first. */
  private neighbours(plan: Plan): number[] {
    const { search, before } = this;
    const { nearby } = this.ground;
    const added = search.rules.lowered(plan, before).flatMap((variable) => nearby.busesOf(variable));
    return nearby
      .builtIn(plan, nearby.around(added, HOPS.outages))
      .filter((variable) => plan[variable] <= before[variable] && search.rules.allows(plan, variable, -1))
      .sort((a, b) => search.costs[b] - search.costs[a])
      .slice(0, NEIGHBOURS);
  }

  /** The most that removing the neighbours could save, from the one that is `first` on. */
  private spareCost(plan: Plan, first?: number): number {
    const neighbours = this.neighbours(plan);
    const left = neighbours.slice(Math.max(neighbours.indexOf(first ?? -1), 0));
    return left.reduce((sum, variable) => sum + this.search.costs[variable], 0);
  }

  private async without(node: Origin, variable: number): Promise<Origin | null> {
    const plan = node.plan.slice();
    this.search.rules.step(plan, variable, -1);
    const check = await this.checkNear(plan, node, 1, this.needsOf(variable));
    const child = await check.report(node);
    const [failed] = check.failing;
    if (failed) this.noteNeed(variable, failed);
    return failed ? null : child;
  }

  /** Solves a plan in the cases that its differences from the batch's plan can reach, the likeliest to fail first. */
  private async checkNear(plan: Plan, from: Origin, enough: number, first: OutageCase[] = []): Promise<PlanCheck> {
    const { search, before } = this;
    const { nearby, worstCases, check: original } = this.ground;
    search.budget.spend(search.evaluations + 1);
    const check = new PlanCheck(search, plan, this.leftOut.limits, from.starts);
    await check.solve(this.judged([...first, ...search.crew.site.cases.slice(0, search.solvers.length)]), enough);

    const changed = nearby.busesOfChanges(before, plan);
    const area = nearby.around(changed, HOPS.limits);
    const reached = worstCases.filter(
      ({ which, limit, margin }) =>
        AMPLIFICATION * check.shiftFrom(original, which.scenario, limit) > Math.abs(margin) ||
        nearby.busesOfLimit(which, limit).some((bus) => area.has(bus)),
    );
    const needing = nearby.builtIn(before, nearby.around(changed, HOPS.additions)).flatMap((one) => this.needsOf(one));
    const outages = nearby.casesIn(nearby.around(changed, HOPS.outages));
    await check.solve(this.judged([...this.few, ...needing, ...reached.map(({ which }) => which), ...outages]), enough);
    return check;
  }

  /** Of the additions in `kept`, it removes none, or with `removing` those that do harm. */
  private evaluatorAround(buses: number[], kept: Plan, removing: boolean): Evaluator<Relief> {
    const { search } = this;
    const watched = buses.length > 0 ? this.ground.nearby.around(buses, AREA_HOPS.watched) : undefined;
    const observer = new ReliefObserver(search, { plan: kept, unlessHarmful: removing }, watched);
    return new Evaluator(search, new BindingCases([], false, this.leftOut.limits), observer, true);
  }

  /** Without any case to go by, the repair has the intact ones. */
  private withIntact(cases: OutageCase[]): OutageCase[] {
    const { crew, solvers } = this.search;
    const scenarios = cases.length > 0 ? cases.map(({ scenario }) => scenario) : [...solvers.keys()];
    return [...this.judged(scenarios.map((scenario) => crew.site.cases[scenario])), ...cases];
  }

  private judged(cases: OutageCase[]): OutageCase[] {
    const { cases: skipped } = this.leftOut;
    const all = this.search.crew.site.cases;
    return [...new Set(cases)].filter((one) => !skipped.has(one) && !skipped.has(all[one.scenario]));
  }

  private needsOf(variable: number): OutageCase[] {
    return this.ground.needs.get(variable % this.search.rules.count) ?? [];
  }

  private noteNeed(variable: number, which: OutageCase): void {
    this.needs.push([variable % this.search.rules.count, which]);
  }
}
