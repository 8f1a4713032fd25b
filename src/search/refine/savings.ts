import type { PlanRules } from '../../grid/plan-rules.js';
import type { Plan } from '../../grid/plan.js';
import type { Converged, Response, Sensitivities } from '../../simulation/simulator.js';
import { isRating } from '../cases/limit-numbers.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import { connections } from '../connect.js';
import { excessOf, type Limit, responseOf, sideOfFlow } from '../dispatch/responses.js';
import { ProjectSteps } from './project-steps.js';
import { addStep, removeStep, StepInjections } from './step-injections.js';

/** Of the corridors that do not bind, this many are watched in a case: the most loaded, less this much for each hop from the last change. */
const WATCHED = 12;
const LEAST_LOADING = 0.55;
const LOADING_PER_HOP = 0.08;

/** A limit with what a MW of it is worth to the plan, in the unit of capital. */
export interface PricedLimit extends Limit {
  price: number;
  /** The same for it under any plan. */
  key: number;
  /** Room beyond this many MW is worth nothing. */
  mostMw: number;
}

/** What one case says of prices. */
export interface CasePrices {
  binding: PricedLimit[];
  /** What a MW beyond the rating of a corridor that does not bind is likely to cost. */
  ofOverload(corridor: number): number;
  ofUnserved: number;
}

/**
 * Estimates what each change by one would save in running one year of a plan. A step acts on the rest of the network as
 * injections at its ends, so it saves each binding limit's price on the room that it makes there, and costs what it overloads.
 */
export class SavingsEstimator {
  /** By step: the saving, its largest part, and the key of the limit that gives that. */
  readonly saving: Float64Array;
  readonly largest: Float64Array;
  readonly largestAt: Float64Array;

  private plan: Plan;
  private readonly most: Plan;
  private readonly steps: StepInjections;
  private readonly projects: ProjectSteps;
  /** The steps that are open, but for those of projects. */
  private listed: Int32Array = new Int32Array(0);

  constructor(solver: ScenarioSolver, rules: PlanRules) {
    this.plan = this.most = rules.mostIn(solver.period);
    this.steps = new StepInjections(solver.network, solver.decisions);
    this.projects = new ProjectSteps(solver, rules, this.most);
    [this.saving, this.largest, this.largestAt] = [0, 0, 0].map(() => new Float64Array(2 * this.most.length));
  }

  begin(built: Plan, projects: number): void {
    const { most } = this;
    this.plan = built;
    this.saving.fill(0);
    this.largest.fill(0);
    this.projects.begin(built);
    const listed = new Int32Array(2 * most.length);
    let count = 0;
    for (let decision = 0; decision < most.length - projects; decision++) {
      if (built[decision] < most[decision]) listed[count++] = addStep(decision);
      if (built[decision] > 0) listed[count++] = removeStep(decision);
    }
    this.listed = listed.subarray(0, count);
  }

  /** Takes in the case that `solver` has just measured. `hops` gives each bus's distance from the last change, if there is one. */
  see(solver: ScenarioSolver, flow: Converged, prices: CasePrices, hops: Int32Array | null): void {
    const linear = solver.simulator.sensitivities!(true);
    this.steps.read(solver, flow, this.plan, linear.theveninReactancePu);
    this.projects.read(solver, this.steps);
    const binding = new Set(prices.binding.map(({ limit }) => limit));
    for (const one of prices.binding) this.creditBinding(solver, linear, one);
    if (prices.ofUnserved > 0) this.creditConnections(solver, flow, prices.ofUnserved);

    const hopeful = this.listed.filter((step) => step & 1 || this.saving[step] > 0);
    this.chargeOwn(solver, hopeful, binding, prices);
    for (const corridor of this.watched(solver, binding, hops)) {
      const excess = excessOf(solver, flow, {
        which: solver.current,
        limit: corridor,
        side: sideOfFlow(flow, corridor),
      });
      const price = prices.ofOverload(corridor);
      this.forEachChange(solver, hopeful, corridor, linear.ofFlow(corridor), (step, change, own) => {
        if (!own && excess + change > 0) this.saving[step] -= price * (excess + change - Math.max(excess, 0));
      });
    }
  }

  /** Credits a step with a saving that does not come from the flows. */
  credit(step: number, saving: number, key: number): void {
    this.saving[step] += saving;
    if (saving > this.largest[step]) [this.largest[step], this.largestAt[step]] = [saving, key];
  }

  private creditBinding(solver: ScenarioSolver, linear: Sensitivities, one: PricedLimit): void {
    const { scale, ...response } = responseOf(solver, linear, one);
    const { price, mostMw, key } = one;
    const corridor = isRating(solver.network, one.limit) ? one.limit : -1;
    this.forEachChange(solver, this.listed, corridor, response, (step, change) =>
      this.credit(step, price * Math.min(-scale * change, mostMw), key),
    );
  }

  /** Tells by how much each step moves a quantity, which is the flow beyond the rating of `corridor` unless that is -1. */
  private forEachChange(
    solver: ScenarioSolver,
    listed: Int32Array,
    corridor: number,
    response: Response,
    tell: (step: number, change: number, own: boolean) => void,
  ): void {
    const { buses, injections } = this.steps;
    const { perMw, perMvar } = response;
    const own = corridor < 0 ? -1 : solver.decisions.ofCorridor[corridor];
    const reactive = solver.simulator.modelsVoltage;
    for (let k = 0; k < listed.length; k++) {
      const step = listed[k];
      const first = buses[step & ~1];
      const second = buses[step | 1];
      const at = 4 * step;
      let change = perMw[first] * injections[at] + perMw[second] * injections[at + 1];
      if (reactive) change += perMvar[first] * injections[at + 2] + perMvar[second] * injections[at + 3];
      // A corridor's limit goes with its last circuit.
      if (step === removeStep(own) && solver.circuits[corridor] === 1) change = -solver.flowMva[corridor] / 10;
      if (change > 1e-6 || change < -1e-6) tell(step, change, step >> 1 === own);
    }
    const excess = corridor < 0 ? 0 : solver.flowMva[corridor] - solver.circuits[corridor] * solver.ratingMva(corridor);
    for (const one of this.projects.list) {
      const after = this.projects.ownExcess(solver, one, corridor);
      if (after === null) tell(one.step, this.projects.effect(one, response), false);
      else tell(one.step, Math.max(after - excess, -solver.flowMva[corridor]), true);
    }
  }

  /** Charges each step for overloading its own corridors, where their limits have no price yet. */
  private chargeOwn(solver: ScenarioSolver, listed: Int32Array, binding: Set<number>, prices: CasePrices): void {
    for (const step of listed) {
      const corridor = solver.decisions.corridor[step >> 1];
      if (corridor < 0) continue;
      const circuits = solver.circuits[corridor] + (step & 1 ? -1 : 1);
      const overloadMva = circuits * (this.steps.ownFlowMva(step) - solver.ratingMva(corridor));
      if (circuits > 0 && overloadMva > 0 && !binding.has(corridor))
        this.saving[step] -= prices.ofOverload(corridor) * overloadMva;
    }
    for (const one of this.projects.list) {
      for (const { corridor } of one.corridors) {
        const overloadMva = this.projects.ownExcess(solver, one, corridor)!;
        if (overloadMva > 0 && !binding.has(corridor))
          this.saving[one.step] -= prices.ofOverload(corridor) * overloadMva;
      }
    }
  }

  private creditConnections(solver: ScenarioSolver, flow: Converged, price: number): void {
    for (const { decisions, unservedMw } of connections(solver, flow, this.plan, this.most))
      this.credit(addStep(decisions[0]), price * unservedMw, -1 - decisions[0]);
  }

  private watched(solver: ScenarioSolver, binding: Set<number>, hops: Int32Array | null): number[] {
    const { circuits, flowMva, bounds, network } = solver;
    const found: { corridor: number; score: number }[] = [];
    for (let corridor = 0; corridor < circuits.length; corridor++) {
      let score = flowMva[corridor] / (circuits[corridor] * bounds.ratingMva[corridor]);
      if (!(score > LEAST_LOADING) || binding.has(corridor)) continue;
      const { fromBus, toBus } = network.corridors[corridor];
      if (hops) score -= LOADING_PER_HOP * Math.min(hops[fromBus], hops[toBus]);
      if (score > LEAST_LOADING) found.push({ corridor, score });
    }
    return found
      .sort((a, b) => b.score - a.score)
      .slice(0, WATCHED)
      .map(({ corridor }) => corridor);
  }
}
