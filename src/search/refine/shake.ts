import type { PlanRules } from '../../grid/plan-rules.js';
import { type Plan, planCost } from '../../grid/plan.js';
import { otherEnd } from '../../grid/topology.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { Random } from '../random.js';

/** How often a shake also builds something unasked, which no relief would have suggested. */
const BUILD_CHANCE = 0.45;
/** How often it picks among circuits and projects alone, how often it empties a corridor, and how often it bars a way back. */
const CIRCUIT_CHANCE = 0.8;
const EMPTY_CHANCE = 0.15;
const BAR_CHANCE = 0.5;
/** With years: how often an addition is only put off, and how often what is built unasked is a later one brought forward. */
const PUT_OFF_CHANCE = 0.25;
const FORWARD_CHANCE = 0.3;
/** With sweeps plans hold many cheap additions, so this often the centre is picked by cost. */
const BY_COST_CHANCE = 0.5;
/** A change is taken to make room for savings up to this many corridors away. */
const NEAR_HOPS = 1;

/** Breaks part of a plan, around one of its additions, for a repair to rebuild in another way. */
export class PlanShaker {
  private readonly hops: Int32Array;
  /** The decisions that are open, and those of them that are not shunts. */
  private readonly candidates: number[];
  private readonly lines: number[];
  private readonly isLine: Uint8Array;
  /** Their variables. */
  private readonly open: number[];

  constructor(
    private readonly solver: ScenarioSolver,
    private readonly rules: PlanRules,
    private readonly random: Random,
    /** The variables that it may touch. All, by default. */
    within?: (variable: number) => boolean,
  ) {
    const open = rules.openVariables().map((one, variable) => one && Number(within?.(variable) ?? true));
    this.hops = new Int32Array(solver.network.buses.length);
    this.open = [...open.keys()].filter((variable) => open[variable]);
    this.candidates = [...rules.most.keys()].filter((decision) => open[this.inLastPeriod(decision)]);
    this.isLine = rules.most.map((_, decision) => Number(!solver.decisions.isShunt(decision)));
    this.lines = this.candidates.filter((decision) => this.isLine[decision]);
  }

  /** A copy of `original` with about `size` additions fewer. `barred` gets the steps that would simply undo this. */
  shake(original: Plan, size: number, barred: Int8Array, around?: number, builds = true): Plan {
    const { random, rules } = this;
    const plan = original.slice();
    const built = this.open.filter((variable) => plan[variable] > 0);
    const lines = built.filter((variable) => this.isLine[variable % rules.count]);
    const pool = (): number[] => (lines.length > 0 && random.uniform() < CIRCUIT_CHANCE ? lines : built);
    const byCost = this.solver.swept && built.length > 0 && random.uniform() < BY_COST_CHANCE;
    const centre = around ?? (byCost ? this.pickByCost(built) : random.pick(built.length > 0 ? pool() : this.open));
    this.measureHops([this.busOf(centre)]);

    barred.fill(0);
    for (let k = 0; k < size && built.length > 0; k++) {
      const variable = k === 0 ? centre : this.pickNear(pool());
      if (plan[variable] > 0) this.remove(plan, variable, barred);
    }
    if (built.length === 0 || (builds && random.uniform() < BUILD_CHANCE)) {
      const variable = this.pickUnasked(plan, Math.floor(centre / rules.count));
      const untouched = rules.inService(plan, variable) === rules.inService(original, variable);
      if (untouched && rules.allows(plan, variable, 1)) this.build(plan, variable, barred);
    }
    while (rules.maxCost < Infinity && !rules.affords(planCost(rules.costs, plan))) {
      const left = this.open.filter((variable) => plan[variable] > 0);
      const old = left.filter((variable) => barred[variable] !== -1);
      rules.step(plan, this.pickNear(old.length > 0 ? old : left), -1);
    }
    return plan;
  }

  /** Tells the variables that lie within a few corridors of any that two plans differ in. */
  nearChanges(before: Plan, after: Plan): (variable: number) => boolean {
    const { list } = this.solver.decisions;
    const hops = this.hopsFromChanges(before, after);
    return (variable) => list[variable % list.length].buses.some((bus) => hops[bus] <= NEAR_HOPS);
  }

  /** By bus: how many corridors away the nearest difference of two plans is. It holds until the next shake. */
  hopsFromChanges(before: Plan, after: Plan): Int32Array {
    const { list } = this.solver.decisions;
    const busesOf = (variable: number): number[] => list[variable % list.length].buses;
    const changed: number[] = [];
    for (let variable = 0; variable < after.length; variable++) {
      if (before[variable] !== after[variable]) changed.push(...busesOf(variable));
    }
    this.measureHops(changed);
    return this.hops;
  }

  private remove(plan: Plan, variable: number, barred: Int8Array): void {
    const { random, rules } = this;
    const decision = variable % rules.count;
    const last = this.inLastPeriod(decision);
    if (variable < last && random.uniform() < PUT_OFF_CHANCE) {
      rules.step(plan, variable, -1);
      this.bar(barred, variable);
      return;
    }
    if (random.uniform() < EMPTY_CHANCE) rules.step(plan, last, -rules.inService(plan, last));
    else plan.set(rules.without(plan, variable));
    if (random.uniform() < BAR_CHANCE) this.bar(barred, last);
    this.removeDeadEnds(plan, decision);
  }

  /** Bars one more of a decision up to the variable's year. */
  private bar(barred: Int8Array, variable: number): void {
    for (let at = variable; at >= 0; at -= this.rules.count) barred[at] = 1;
  }

  /** A variable near the centre, in the given period if it may be. */
  private pickUnasked(plan: Plan, period: number): number {
    const { count, firstPeriod } = this.rules;
    const later = (this.rules.periods > 1 ? this.open : []).filter(
      (at) => plan[at] > 0 && Math.floor(at / count) > firstPeriod[at % count],
    );
    if (later.length > 0 && this.random.uniform() < FORWARD_CHANCE) {
      const variable = this.pickNear(later);
      const earlier = Math.min(period, Math.floor(variable / count) - 1);
      return Math.max(earlier, firstPeriod[variable % count]) * count + (variable % count);
    }
    const decision = this.pickNear(this.lines.length > 0 ? this.lines : this.candidates);
    return Math.max(period, firstPeriod[decision]) * count + decision;
  }

  /**
   * A circuit that ends at a bare bus carries nothing, so it is continued at random until it meets the network again.
   * Each part of such a route then gets enough circuits for a common capacity.
   */
  private build(plan: Plan, first: number, barred: Int8Array): void {
    const { rules } = this;
    const { network, decisions } = this.solver;
    const start = first - (first % rules.count);
    const route = [first - start];
    rules.step(plan, first, 1);
    for (const rival of rules.rivals[route[0]]) this.bar(barred, this.inLastPeriod(rival));
    for (const decision of route) {
      barred[start + decision] = -1;
      for (const bus of this.deadEnds(plan, decision)) {
        const far = (k: number): number => otherEnd(network, decisions.corridor[k], bus);
        const onward = this.circuitsAt(bus).filter((k) => rules.allows(plan, start + k, 1) && far(k) !== far(decision));
        if (onward.length === 0) continue;
        route.push(this.random.pick(onward));
        rules.step(plan, start + route[route.length - 1], 1);
      }
    }
    if (route.length === 1) return;
    const ratings = route.map((decision) => network.corridors[decisions.corridor[decision]].ratingMva ?? 0);
    const capacity = Math.max(...ratings) * this.random.uniform();
    route.forEach((decision, k) => {
      const wanted = ratings[k] > 0 ? Math.min(rules.most[decision], Math.ceil(capacity / ratings[k])) : 0;
      rules.step(plan, start + decision, Math.max(wanted - rules.inService(plan, start + decision), 0));
    });
  }

  /** Removes the rest of a route that has lost the circuit of `decision`. */
  private removeDeadEnds(plan: Plan, decision: number): void {
    for (const bus of this.deadEnds(plan, decision)) {
      const [rest] = this.liveCorridors(plan, bus);
      const built = this.rules.inService(plan, this.inLastPeriod(rest));
      if (rest === decision || built === 0) continue;
      this.rules.step(plan, this.inLastPeriod(rest), -built);
      this.removeDeadEnds(plan, rest);
    }
  }

  /** The ends of a corridor that have no power of their own, and in the end circuits in one corridor only. */
  private deadEnds(plan: Plan, decision: number): number[] {
    const { decisions, supply } = this.solver;
    const ends = decisions.addsCircuit(decision) ? decisions.list[decision].buses : [];
    return ends.filter((bus) => supply.injectionMw[bus] === 0 && this.liveCorridors(plan, bus).length === 1);
  }

  /** The decisions of the corridors at a bus. */
  private circuitsAt(bus: number): number[] {
    const { incident, decisions } = this.solver;
    return incident[bus].map((corridor) => decisions.ofCorridor[corridor]);
  }

  /** Those of them whose corridors have circuits in the end. */
  private liveCorridors(plan: Plan, bus: number): number[] {
    const { inService, decisions } = this.solver;
    const built = this.rules.builtBy(plan);
    return this.circuitsAt(bus).filter((decision) => inService.planned(built, decisions.corridor[decision]) > 0);
  }

  private inLastPeriod(decision: number): number {
    return (this.rules.periods - 1) * this.rules.count + decision;
  }

  /** One of `variables`, the likelier the dearer. */
  private pickByCost(variables: number[]): number {
    const scores = variables.map((variable) => this.rules.costs[variable] / this.random.exponential());
    return variables[scores.indexOf(scores.reduce((a, b) => Math.max(a, b)))] ?? variables[0];
  }

  /** One of `variables`, the likelier the nearer it is to the centre. */
  private pickNear(variables: number[]): number {
    let nearest = variables[0];
    let least = Infinity;
    for (const variable of variables) {
      const distance = this.hops[this.busOf(variable)] + Math.log(this.random.exponential());
      if (distance < least) [nearest, least] = [variable, distance];
    }
    return nearest;
  }

  private busOf(variable: number): number {
    return this.solver.decisions.list[variable % this.rules.count].buses[0];
  }

  private measureHops(centres: number[]): void {
    const { network, incident } = this.solver;
    const unreached = this.hops.length;
    const queue = [...new Set(centres)];
    this.hops.fill(unreached);
    for (const bus of queue) this.hops[bus] = 0;
    for (const bus of queue) {
      for (const corridor of incident[bus]) {
        const next = otherEnd(network, corridor, bus);
        if (this.hops[next] < unreached) continue;
        this.hops[next] = this.hops[bus] + 1;
        queue.push(next);
      }
    }
  }
}
