import { isUsable, type Network } from '../grid/network.js';
import { OVERLOAD_TOLERANCE_MVA, type Violations, VOLTAGE_TOLERANCE_PU } from '../grid/objective.js';
import type { Plan } from '../grid/plan.js';
import { applyScenario } from '../grid/scenario.js';
import { corridorsByBus, netInjectionsMw, voltageSetpointsPu } from '../grid/topology.js';
import { type Converged, INTACT, type Simulation, type Simulator } from '../simulation/simulator.js';
import type { Case, Problem } from './problem.js';

export function noViolations(): Violations {
  return { converged: true, failure: null, unservedMw: 0, overloadMva: 0, voltageDepressionPu: 0, voltageExcessPu: 0 };
}

export function addViolations(total: Violations, part: Violations): void {
  total.converged &&= part.converged;
  total.failure ??= part.failure;
  total.unservedMw += part.unservedMw;
  total.overloadMva += part.overloadMva;
  total.voltageDepressionPu += part.voltageDepressionPu;
  total.voltageExcessPu += part.voltageExcessPu;
}

/** A network in one scenario, with its simulator. It measures that simulator's results against the limits. */
export class Condition {
  /** By corridor, as of the last `measure`: the circuits in service, and the MVA at the larger end. */
  readonly circuits: Int32Array;
  readonly flowMva: Float64Array;
  /** By bus. Without a limit, or in a model without voltages, these are infinite. */
  readonly vminPu: Float64Array;
  readonly vmaxPu: Float64Array;
  /** By bus: the voltage that its generators try to hold, or 0. */
  readonly setpointPu: Float64Array;
  readonly injectionMw: Float64Array;
  readonly incident: number[][];

  /** By corridor. An unusable one has -Infinity existing circuits, so that no plan gives it any. */
  private readonly existing: Float64Array;
  private readonly normalRatingMva: Float64Array;
  private ratingFactor = 1;

  constructor(
    readonly network: Network,
    readonly simulator: Simulator,
    private readonly emergencyRatingFactor: number,
  ) {
    const { buses, corridors } = network;
    const { modelsVoltage } = simulator;
    this.circuits = new Int32Array(corridors.length);
    this.flowMva = new Float64Array(corridors.length);
    this.existing = Float64Array.from(corridors, (one) => (isUsable(network, one) ? one.circuits : -Infinity));
    this.normalRatingMva = Float64Array.from(corridors, (corridor) => corridor.ratingMva || Infinity);
    this.vminPu = Float64Array.from(buses, (bus) => (modelsVoltage ? bus.vminPu : null) ?? -Infinity);
    this.vmaxPu = Float64Array.from(buses, (bus) => (modelsVoltage ? bus.vmaxPu : null) ?? Infinity);
    this.setpointPu = voltageSetpointsPu(network);
    this.injectionMw = netInjectionsMw(network);
    this.incident = corridorsByBus(network);
  }

  /** The condition of the problem's scenario at this position, with every load and generator scaled by `load`. */
  static async open(problem: Problem, position: number, load = 1): Promise<Condition> {
    const { settings } = problem;
    const network = applyScenario(problem.network, problem.scenarios[position]);
    for (const bus of network.buses) Object.assign(bus, { pdMw: bus.pdMw * load, qdMvar: bus.qdMvar * load });
    for (const unit of network.generators) unit.pgMw *= load;
    const simulator = await problem.simulator(network, { reactiveLimits: settings.reactiveLimits });
    return new Condition(network, simulator, settings.emergencyRatingFactor);
  }

  /** False for an outage of a corridor that has no circuit to lose. */
  applies(plan: Plan, outage: number): boolean {
    return outage === INTACT || this.existing[outage] + plan[outage] > 0;
  }

  usable(corridor: number): boolean {
    return this.existing[corridor] >= 0;
  }

  measure(plan: Plan, outage: number, simulation: Simulation): Violations {
    const violations = noViolations();
    if (!simulation.converged) return { ...violations, converged: false, failure: simulation.failure ?? 'OTHER' };
    const { pFromMw, qFromMvar, pToMw, qToMvar, vmPu } = simulation;
    const { circuits, flowMva, existing } = this;
    this.ratingFactor = outage === INTACT ? 1 : this.emergencyRatingFactor;
    let total = 0;
    for (let k = 0; k < circuits.length; k++) {
      const atFrom = pFromMw[k] * pFromMw[k] + qFromMvar[k] * qFromMvar[k];
      const atTo = pToMw[k] * pToMw[k] + qToMvar[k] * qToMvar[k];
      const count = existing[k] + plan[k] - (k === outage ? 1 : 0);
      circuits[k] = count > 0 ? count : 0;
      flowMva[k] = Math.sqrt(atFrom > atTo ? atFrom : atTo);
      violations.overloadMva += this.overloadMva(k);
      total += atFrom + atTo;
    }
    for (let bus = 0; bus < this.vminPu.length; bus++) {
      violations.unservedMw += this.unservedMw(simulation, bus);
      violations.voltageDepressionPu += this.depressionPu(simulation, bus);
      violations.voltageExcessPu += this.excessPu(simulation, bus);
      total += vmPu[bus];
    }
    // NaN is beyond no limit, and would pass for feasible.
    if (!Number.isFinite(total))
      throw new Error('The simulator converged, but left a flow or voltage without a number.');
    return violations;
  }

  /** Of one circuit, in the case last measured. Infinite if unlimited. */
  ratingMva(corridor: number): number {
    return this.normalRatingMva[corridor] * this.ratingFactor;
  }

  /** Flow over capacity in the case last measured; 0 if unlimited or empty. */
  loading(corridor: number): number {
    const circuits = this.circuits[corridor];
    return circuits === 0 ? 0 : this.flowMva[corridor] / (circuits * this.ratingMva(corridor));
  }

  overloadMva(corridor: number): number {
    const excess = this.flowMva[corridor] - this.circuits[corridor] * this.ratingMva(corridor);
    return excess > OVERLOAD_TOLERANCE_MVA ? excess : 0;
  }

  unservedMw({ vmPu }: Converged, bus: number): number {
    const lost = vmPu[bus] === 0 ? Math.abs(this.injectionMw[bus]) : 0;
    return lost > 1e-9 ? lost : 0;
  }

  depressionPu({ vmPu }: Converged, bus: number): number {
    const shortfall = this.vminPu[bus] - vmPu[bus];
    return shortfall > VOLTAGE_TOLERANCE_PU && vmPu[bus] !== 0 ? shortfall : 0;
  }

  excessPu({ vmPu }: Converged, bus: number): number {
    const excess = vmPu[bus] - this.vmaxPu[bus];
    return excess > VOLTAGE_TOLERANCE_PU ? excess : 0;
  }
}

export async function openConditions(problem: Problem): Promise<Condition[]> {
  const conditions: Condition[] = [];
  for (const position of problem.scenarios.keys()) conditions.push(await Condition.open(problem, position));
  return conditions;
}

/** Each scenario intact and then, under N-1, with each outage in turn. */
export function casesOf({ network, scenarios, settings }: Problem): Case[] {
  const listed = settings.outages && new Set(settings.outages);
  const lost = network.corridors.flatMap((corridor, position) =>
    settings.security === 'N_MINUS_1' && (listed?.has(corridor.key) ?? true) ? [position] : [],
  );
  return [INTACT, ...lost].flatMap((outage) => scenarios.map((_, scenario) => ({ scenario, outage })));
}
