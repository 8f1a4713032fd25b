import type { Plan } from '../../grid/plan.js';
import { otherEnd } from '../../grid/topology.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { Random } from '../random.js';

/** How often a shake also builds something unasked, which no relief would have suggested. */
const BUILD_CHANCE = 0.45;
/** How often it picks among the circuits alone, how often it empties a corridor, and how often it bars a way back. */
const CIRCUIT_CHANCE = 0.8;
const EMPTY_CHANCE = 0.15;
const BAR_CHANCE = 0.5;

/** Breaks part of a plan, around one of its additions, for a repair to rebuild in another way. */
export class PlanShaker {
  private readonly hops: Int32Array;
  /** The variables that may be built, and those of them that add circuits. */
  private readonly corridors: number[];
  private readonly candidates: number[];

  constructor(
    private readonly solver: ScenarioSolver,
    private readonly most: Plan,
    private readonly random: Random,
  ) {
    this.hops = new Int32Array(solver.network.buses.length);
    this.candidates = [...most.keys()].filter((variable) => most[variable] > 0);
    this.corridors = this.candidates.filter((variable) => solver.decisions.addsCircuit(variable));
  }

  /** A copy of `original` with about `size` additions fewer. `barred` gets the steps that would simply undo this. */
  shake(original: Plan, size: number, barred: Int8Array, around?: number): Plan {
    const { random } = this;
    const plan = original.slice();
    const built = this.candidates.filter((variable) => plan[variable] > 0);
    const circuits = this.corridors.filter((variable) => plan[variable] > 0);
    const pool = (): number[] => (circuits.length > 0 && random.uniform() < CIRCUIT_CHANCE ? circuits : built);
    const centre = around ?? random.pick(built.length > 0 ? pool() : this.candidates);
    this.measureHops(this.busOf(centre));

    barred.fill(0);
    for (let k = 0; k < size && built.length > 0; k++) {
      const variable = k === 0 ? centre : this.pickNear(pool());
      if (plan[variable] === 0) continue;
      plan[variable] = random.uniform() < EMPTY_CHANCE ? 0 : plan[variable] - 1;
      if (random.uniform() < BAR_CHANCE) barred[variable] = 1;
      this.removeDeadEnds(plan, variable);
    }
    if (built.length === 0 || random.uniform() < BUILD_CHANCE) {
      const variable = this.pickNear(this.corridors.length > 0 ? this.corridors : this.candidates);
      if (plan[variable] === original[variable] && plan[variable] < this.most[variable])
        this.build(plan, variable, barred);
    }
    return plan;
  }

  /**
   * A circuit that ends at a bare bus carries nothing, so it is continued at random until it meets the network again.
   * Each part of such a route then gets enough circuits for a common capacity.
   */
  private build(plan: Plan, first: number, barred: Int8Array): void {
    const { network, decisions } = this.solver;
    const route = [first];
    plan[first]++;
    for (const variable of route) {
      barred[variable] = -1;
      for (const bus of this.deadEnds(plan, variable)) {
        const far = (k: number): number => otherEnd(network, decisions.corridor[k], bus);
        const onward = this.circuitsAt(bus).filter((k) => plan[k] < this.most[k] && far(k) !== far(variable));
        if (onward.length === 0) continue;
        route.push(this.random.pick(onward));
        plan[route[route.length - 1]]++;
      }
    }
    if (route.length === 1) return;
    const ratings = route.map((variable) => network.corridors[decisions.corridor[variable]].ratingMva ?? 0);
    const capacity = Math.max(...ratings) * this.random.uniform();
    route.forEach((variable, k) => {
      if (ratings[k] > 0)
        plan[variable] = Math.min(this.most[variable], Math.max(plan[variable], Math.ceil(capacity / ratings[k])));
    });
  }

  /** Removes the rest of a route that has lost the circuit of `variable`. */
  private removeDeadEnds(plan: Plan, variable: number): void {
    for (const bus of this.deadEnds(plan, variable)) {
      const [rest] = this.liveCorridors(plan, bus);
      if (rest === variable || !plan[rest]) continue;
      plan[rest] = 0;
      this.removeDeadEnds(plan, rest);
    }
  }

  /** The ends of a corridor that have no power of their own, and circuits in one corridor only. */
  private deadEnds(plan: Plan, variable: number): number[] {
    const { decisions, supply } = this.solver;
    const ends = decisions.addsCircuit(variable) ? decisions.list[variable].buses : [];
    return ends.filter((bus) => supply.injectionMw[bus] === 0 && this.liveCorridors(plan, bus).length === 1);
  }

  /** The variables of the corridors at a bus. */
  private circuitsAt(bus: number): number[] {
    const { incident, decisions } = this.solver;
    return incident[bus].map((corridor) => decisions.ofCorridor[corridor]);
  }

  /** Those of them whose corridors have circuits. */
  private liveCorridors(plan: Plan, bus: number): number[] {
    const { inService, decisions } = this.solver;
    return this.circuitsAt(bus).filter((variable) => inService.planned(plan, decisions.corridor[variable]) > 0);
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
    return this.solver.decisions.list[variable].buses[0];
  }

  private measureHops(centre: number): void {
    const { network, incident } = this.solver;
    const unreached = this.hops.length;
    this.hops.fill(unreached)[centre] = 0;
    const queue = [centre];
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
