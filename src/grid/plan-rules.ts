import { decisionCount } from './decisions.js';
import type { Network } from './network.js';
import { builtBy, fullPlan, type Plan, planCost, unitCosts } from './plan.js';
import { rivalsOf, withPrerequisites } from './projects.js';
import type { Settings } from './settings.js';
import { type Horizon, periodCount, periodOf } from './years.js';

const NONE: readonly number[] = [];

/** Which plans a run allows, and the steps that lead from one of them to another. */
export class PlanRules {
  /** A plan has `count` decisions in each of its `periods`. */
  readonly count: number;
  readonly periods: number;
  /** By variable: the present value of one addition. */
  readonly costs: Float64Array;
  /** By decision: how many may be built in all. A search lowers it for what is of no use. */
  readonly most: Uint8Array;
  /** By decision: the first period that it and its prerequisites allow. It may lie beyond the last. */
  readonly firstPeriod: Int32Array;
  /** By decision: 1 for a project that every plan has, from its first period on. */
  readonly committed: Uint8Array;
  readonly maxCost: number;

  /** By decision, as decisions: all that it requires, all that require it, and those that cannot be built beside it. */
  readonly prerequisites: (readonly number[])[];
  readonly dependants: (readonly number[])[];
  readonly rivals: (readonly number[])[];
  private readonly firstProject: number;

  constructor(
    private readonly network: Network,
    private readonly horizon: Horizon,
    choices: Pick<Settings, 'committed' | 'ruledOut' | 'maxCost'> = {},
  ) {
    const { projects = [] } = network;
    const count = (this.count = decisionCount(network));
    const first = (this.firstProject = count - projects.length);
    this.periods = periodCount(horizon.years);
    this.costs = unitCosts(network, horizon);
    this.most = fullPlan(network);
    this.firstPeriod = new Int32Array(count);
    this.committed = new Uint8Array(count);
    this.maxCost = choices.maxCost ?? Infinity;
    [this.prerequisites, this.dependants, this.rivals] = [0, 0, 0].map(() => Array.from(this.most, () => NONE));

    const rivals = rivalsOf(projects);
    const [committed, ruledOut] = [new Set(choices.committed), new Set(choices.ruledOut)];
    projects.forEach(({ key }, project) => {
      const decision = first + project;
      const needed = withPrerequisites(projects, project);
      this.prerequisites[decision] = needed.slice(1).map((one) => first + one);
      this.rivals[decision] = [...new Set(needed.flatMap((one) => rivals[one]))].map((one) => first + one);
      this.firstPeriod[decision] = Math.max(
        ...needed.map((one) => periodOf(horizon.years, projects[one].earliestYear)),
      );
      for (const one of this.prerequisites[decision]) this.dependants[one] = [...this.dependants[one], decision];
      if (committed.has(key)) for (const one of needed) this.committed[first + one] = 1;
      if (needed.some((one) => ruledOut.has(projects[one].key))) this.most[decision] = 0;
    });
    for (let decision = first; decision < count; decision++) {
      const beaten = this.rivals[decision].some((rival) => this.committed[rival]);
      if (beaten || this.firstPeriod[decision] >= this.periods) this.most[decision] = 0;
    }
  }

  /** By variable: 1 where there is something to decide. */
  openVariables(): Uint8Array {
    return Uint8Array.from(this.costs, (_, variable) => {
      const decision = variable % this.count;
      return Number(
        this.most[decision] > this.committed[decision] && variable >= this.firstPeriod[decision] * this.count,
      );
    });
  }

  /** Whether anything is left to decide. */
  get hasChoice(): boolean {
    return this.most.some((most, decision) => most > this.committed[decision]);
  }

  /** What the plan has in service in a period, as a plan of one year. */
  builtBy(plan: Plan, period = Infinity): Plan {
    return builtBy(plan, this.count, period);
  }

  /** By decision: how many may be in service in a period. */
  mostIn(period: number): Plan {
    return this.most.map((most, decision) => (period < this.firstPeriod[decision] ? 0 : most));
  }

  /** How many of a variable's decision are in service in its period. */
  inService(plan: Plan, variable: number): number {
    let built = 0;
    for (let at = variable; at >= 0; at -= this.count) built += plan[at];
    return built;
  }

  /** The variables of the decisions and periods that `after` has fewer of in service. */
  lowered(before: Plan, after: Plan): number[] {
    const lowered: number[] = [];
    for (let decision = 0; decision < this.count; decision++) {
      for (let variable = decision, more = 0; variable < after.length; variable += this.count) {
        more += after[variable] - before[variable];
        if (more < 0) lowered.push(variable);
      }
    }
    return lowered;
  }

  /** The variable of the first addition of the same decision after this period, or -1. */
  later(plan: Plan, variable: number): number {
    for (let at = variable + this.count; at < plan.length; at += this.count) if (plan[at] > 0) return at;
    return -1;
  }

  /** Whether a step of 1 or -1 keeps the rules, whatever it costs. */
  allows(plan: Plan, variable: number, step: number): boolean {
    const decision = variable % this.count;
    const built = this.inService(plan, variable);
    if (step < 0) return built > 0 && !this.committed[decision];
    return built < this.most[decision] && variable >= this.firstPeriod[decision] * this.count;
  }

  /**
   * Puts `step` more of a decision in service in a variable's period, where `allows` says so. One more is
   * brought forward if the plan has it later, brings its prerequisites, and takes the place of its rivals. One fewer is
   * put off until the next period, or dropped after the last, and so are the projects that require it.
   */
  step(plan: Plan, variable: number, step: number): void {
    for (let left = Math.abs(step); left > 0; left--) this.stepOnce(plan, variable, step);
  }

  private stepOnce(plan: Plan, variable: number, step: number): void {
    const { count } = this;
    const decision = variable % count;
    let start = variable - decision;
    if (step < 0) {
      this.putOff(plan, variable);
      for (const one of this.dependants[decision]) this.putOff(plan, start + one);
      return;
    }
    for (const rival of this.rivals[decision]) {
      // The years that needed the rival would otherwise have neither.
      const since = this.lastAddition(plan, start + rival);
      if (since >= 0) start = Math.max(since - rival, this.firstPeriod[decision] * count);
    }
    for (const rival of this.rivals[decision]) {
      for (const one of [rival, ...this.dependants[rival]]) this.putOff(plan, plan.length - count + one);
    }
    this.bringForward(plan, start + decision);
    for (const one of this.prerequisites[decision]) {
      if (this.inService(plan, start + one) === 0) this.bringForward(plan, start + one);
    }
  }

  /** Whether one more here would replace a rival that is in service before this decision may be. */
  leavesGap(plan: Plan, variable: number): boolean {
    const decision = variable % this.count;
    const before = (this.firstPeriod[decision] - 1) * this.count;
    return before >= 0 && this.rivals[decision].some((rival) => this.inService(plan, before + rival) > 0);
  }

  /** A copy of the plan with one addition fewer for a variable, and without the projects that require it. */
  without(plan: Plan, variable: number): Plan {
    const fewer = plan.with(variable, plan[variable] - 1);
    for (const one of this.dependants[variable % this.count]) {
      for (let at = one; at < plan.length; at += this.count) fewer[at] = 0;
    }
    return fewer;
  }

  /** What a step adds to the plan's cost. */
  costOfStep(plan: Plan, variable: number, step: number): number {
    const { costs, count } = this;
    const decision = variable % count;
    if (decision >= this.firstProject && this.takesOthersAlong(plan, decision, step)) {
      const stepped = plan.slice();
      this.step(stepped, variable, step);
      return planCost(costs, stepped) - planCost(costs, plan);
    }
    if (step < 0)
      return (variable + count < plan.length ? costs[variable + count] : 0) - costs[this.lastAddition(plan, variable)];
    const later = this.later(plan, variable);
    return later < 0 ? costs[variable] : costs[variable] - costs[later];
  }

  /** Whether a cost is within `maxCost`, but for rounding. */
  affords(cost: number): boolean {
    return cost <= this.maxCost * (1 + 1e-12);
  }

  affordsSteps(plan: Plan, variable: number, step: number): boolean {
    if (this.maxCost === Infinity) return true;
    const stepped = plan.slice();
    this.step(stepped, variable, step);
    return this.affords(planCost(this.costs, stepped));
  }

  /** The plan for all periods, with the committed projects in it. */
  withCommitted(given: Plan): Plan {
    const plan = new Uint8Array(this.costs.length);
    plan.set(given);
    this.committed.forEach((committed, decision) => {
      const variable = this.firstPeriod[decision] * this.count + decision;
      if (committed && variable < plan.length && this.inService(plan, variable) === 0)
        this.bringForward(plan, variable);
    });
    return plan;
  }

  /** Whether a plan for all periods is one that the run may choose. */
  admits(plan: Plan): boolean {
    const whole = this.builtBy(plan);
    const kept = (most: number, decision: number): boolean =>
      whole[decision] <= most &&
      (!this.committed[decision] || plan[this.firstPeriod[decision] * this.count + decision] > 0);
    return this.most.every(kept) && this.faultsOf(plan).length === 0 && this.affords(planCost(this.costs, plan));
  }

  /** Where a plan for all periods breaks the rules of projects. */
  faultsOf(plan: Plan): { decision: number; message: string }[] {
    const { count, firstProject, horizon, network } = this;
    const name = (decision: number): string => `"${network.projects![decision - firstProject].key}"`;
    const whole = this.builtBy(plan);
    const faults: { decision: number; message: string }[] = [];
    for (let decision = firstProject; decision < count; decision++) {
      if (!whole[decision]) continue;
      const variable = this.lastAddition(plan, plan.length - count + decision);
      const period = Math.floor(variable / count);
      const missing = this.prerequisites[decision].find((one) => !this.inService(plan, period * count + one));
      const rival = this.rivals[decision].find((one) => whole[one] && one < decision);
      const [project, year] = [`The project ${name(decision)}`, horizon.years.at(period)];
      const fault = (message: string): number => faults.push({ decision, message });
      if (missing !== undefined)
        fault(`${project} requires ${name(missing)}${year === undefined ? '' : ` by ${year}`}.`);
      else if (rival !== undefined)
        fault(`${project} cannot be built beside ${name(rival)}, which is in the same group.`);
      else if (period < this.firstPeriod[decision]) fault(`${project} cannot be in service as early as ${year}.`);
      else if (this.most[decision] === 0 && !this.committed[decision]) fault(`${project} is ruled out for this run.`);
    }
    return faults;
  }

  /** The variable of the last addition of the same decision up to this period, or -1. */
  lastAddition(plan: Plan, variable: number): number {
    let at = variable;
    while (at >= 0 && plan[at] === 0) at -= this.count;
    return Math.max(at, -1);
  }

  private takesOthersAlong(plan: Plan, decision: number, step: number): boolean {
    const built = (one: number): boolean => this.inService(plan, plan.length - this.count + one) > 0;
    if (step < 0) return this.dependants[decision].some(built);
    return this.prerequisites[decision].length > 0 || this.rivals[decision].some(built);
  }

  private bringForward(plan: Plan, variable: number): void {
    const later = this.later(plan, variable);
    if (later >= 0) plan[later]--;
    plan[variable]++;
  }

  private putOff(plan: Plan, variable: number): void {
    const last = this.lastAddition(plan, variable);
    if (last < 0) return;
    plan[last]--;
    if (variable + this.count < plan.length) plan[variable + this.count]++;
  }
}
