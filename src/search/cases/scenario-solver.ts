import type { DecisionIndex } from '../../grid/decisions.js';
import { withDeviceUnits } from '../../grid/device-units.js';
import { InService } from '../../grid/in-service.js';
import type { CaseName } from '../../grid/limit-check.js';
import type { Network } from '../../grid/network.js';
import { noViolations, OVERLOAD_TOLERANCE_MVA, type Violations, VOLTAGE_TOLERANCE_PU } from '../../grid/objective.js';
import { builtBy, type Plan } from '../../grid/plan.js';
import { type Rules, rulesOf } from '../../grid/rules.js';
import { applyScenario, type Scenario } from '../../grid/scenario.js';
import { type Schedule, withSchedule } from '../../grid/schedule.js';
import { voltageSetpointsPu } from '../../grid/topology.js';
import { periodOf, yearsOf } from '../../grid/years.js';
import { type Converged, simulatesInService, type Simulation, type Simulator } from '../../simulation/simulator.js';
import type { Dispatcher } from '../dispatch/dispatcher.js';
import type { Problem } from '../problem.js';
import { intactCase, type OutageCase } from './cases.js';
import { type Bounds, type ExistingViolations, Limits } from './limits.js';
import { PositionList } from './position-list.js';
import { outageFor, planFor, requireSchedules } from './simulator-needs.js';
import { UnservedPower } from './unserved-power.js';

/** A rating is tight above this loading, and a voltage this near to a limit. */
export const TIGHT_LOADING = 0.85;
export const TIGHT_PU = 0.01;

/** Under the setting `security`, every plan is solved in every case up to this many outages. */
const FEW_OUTAGES = 200;

const NOTHING: ReadonlySet<number> = new Set();

/** A network in one scenario, with its simulator. It measures that simulator's results against the limits. */
export class ScenarioSolver {
  /** These describe the case last simulated and measured. */
  current = intactCase(0);
  readonly inService: InService;
  readonly supply: UnservedPower;
  bounds: Bounds;
  /** By corridor: the circuits in service, and the MVA at the larger end. */
  readonly circuits: Int32Array;
  readonly flowMva: Float64Array;
  /** In order: the corridors whose rating is tight or broken, and the buses whose voltage is, or that are dead. */
  readonly tightCorridors: PositionList;
  readonly tightBuses: PositionList;
  /** The simulator's state in the intact case last measured, if that converged. */
  intactState: unknown;

  /** Null while the scenario's own holds. `network` has it in place. */
  schedule: Schedule | null = null;
  /** Under ECONOMIC dispatch. */
  dispatcher?: Dispatcher;

  /** Whether a contingency starts from the intact solution, and a search keeps to the cases that bind and sweeps the rest. */
  readonly swept: boolean;
  readonly decisions: DecisionIndex;
  readonly limits: Limits;
  /** By contingency, where the criteria tolerate them. */
  readonly existing = new Map<string, ExistingViolations>();
  /** By bus: the voltage that its generators try to hold, or 0. */
  readonly setpointPu: Float64Array;
  readonly incident: number[][];

  private readonly takesInService: boolean;
  private plan?: Plan;
  /** The last plan that was asked about, and what it has in service in this period. */
  private asked?: { plan: Plan; built: Plan };
  /** The plan of one year that was last solved intact, and whether that found a solution, which `intactVmPu` then holds. */
  private intactTried?: Plan;
  private intactSolved = false;
  /** A contingency then starts from where they stand in the intact network. */
  private readonly controlsMove: boolean;
  private readonly intactVmPu: Float64Array | null;

  constructor(
    public network: Network,
    readonly simulator: Simulator,
    readonly rules: Rules,
    readonly period = 0,
  ) {
    const outages = rules.contingencies.length > 0 ? (rules.outages ?? network.corridors).length : 0;
    this.swept = this.underCriteria || outages > FEW_OUTAGES;
    this.inService = new InService(network, rules);
    this.decisions = this.inService.decisions;
    this.supply = new UnservedPower(this.inService, rules);
    this.limits = new Limits(network, rules, simulator.modelsVoltage);
    this.bounds = this.limits.intact;
    this.circuits = this.inService.circuits;
    this.incident = this.inService.incident;
    this.flowMva = new Float64Array(network.corridors.length);
    this.tightCorridors = new PositionList(network.corridors.length);
    this.tightBuses = new PositionList(network.buses.length);
    this.setpointPu = voltageSetpointsPu(network);
    this.intactVmPu = this.limits.relative ? new Float64Array(network.buses.length) : null;
    this.controlsMove =
      rules.controls !== 'OFF' && Boolean(network.switchedShunts?.length || network.tapChangers?.length);
    this.takesInService = simulatesInService(simulator);
  }

  /** The solver of a scenario, with every load and generator scaled by `load`. */
  static async open(problem: Problem, scenario: Scenario, load = 1): Promise<ScenarioSolver> {
    const { settings } = problem;
    const network = withDeviceUnits(applyScenario(problem.network, scenario));
    for (const bus of network.buses) Object.assign(bus, { pdMw: bus.pdMw * load, qdMvar: bus.qdMvar * load });
    for (const unit of network.generators) unit.pgMw *= load;
    const rules = rulesOf(settings);
    const simulator = await problem.simulator(network, {
      reactiveLimits: settings.reactiveLimits,
      controls: rules.controls,
    });
    return new ScenarioSolver(network, simulator, rules, periodOf(yearsOf(problem.scenarios), scenario.year));
  }

  get underCriteria(): boolean {
    return this.rules.survivor === 'MOST_DEMAND';
  }

  /** The variable of a decision in this period. */
  variableOf(decision: number): number {
    return this.period * this.decisions.list.length + decision;
  }

  /** What a plan has in service in this period. The plan must not change afterwards. */
  builtBy(plan: Plan): Plan {
    const count = this.decisions.list.length;
    if (plan.length <= count) return plan;
    if (this.asked?.plan !== plan) this.asked = { plan, built: builtBy(plan, count, this.period) };
    return this.asked.built;
  }

  /** False for a contingency that finds nothing to take out. */
  applies(plan: Plan, { kind, lost }: OutageCase): boolean {
    return kind === 'INTACT' || this.inService.affects(this.builtBy(plan), lost);
  }

  /** Makes the next contingency follow from a cold solve of the intact network, whatever was solved before. */
  forget(): void {
    this.intactTried = undefined;
  }

  usable(corridor: number): boolean {
    return this.inService.usable(corridor);
  }

  /**
   * Solves all cases under this schedule from now on. `conditions` is the solver's network, or a copy with another demand
   * and other active limits of its units. Throws an `InputError` if the simulator cannot follow.
   */
  reschedule(schedule: Schedule | null, conditions = this.inService.network): void {
    requireSchedules(this.simulator);
    this.schedule = schedule;
    this.network = this.inService.scheduled = schedule ? withSchedule(conditions, schedule) : conditions;
    this.supply.reschedule(this.network, schedule?.uncoveredMw ?? 0);
    this.intactTried = undefined;
  }

  /** Solves a case under the plan's own dispatch, where that is ECONOMIC. */
  simulate(whole: Plan, which: OutageCase, start?: unknown): Simulation | Promise<Simulation> {
    const dispatching = this.dispatcher?.follow(this.builtBy(whole));
    if (dispatching) return dispatching.then(() => this.simulateAsScheduled(whole, which, start));
    return this.simulateAsScheduled(whole, which, start);
  }

  simulateAsScheduled(whole: Plan, which: OutageCase, start?: unknown): Simulation | Promise<Simulation> {
    const { simulator, inService } = this;
    const plan = this.builtBy(whole);
    // Such a contingency follows from the intact network under the same plan.
    const follows = which.kind !== 'INTACT' && (this.swept || this.controlsMove);
    if (follows && this.intactTried !== plan) return this.simulateAfterIntact(plan, which);
    if (follows && this.plan === plan) inService.lose(which.lost);
    else inService.set(plan, which.lost);
    this.current = which;
    this.plan = plan;
    if (follows) start = this.intactState;
    this.limits.follow(inService.corridors);
    if (this.takesInService) return simulator.simulateInService!(inService, start);
    return simulator.simulate(planFor(plan, inService), outageFor(which, inService), start);
  }

  private async simulateAfterIntact(plan: Plan, which: OutageCase): Promise<Simulation> {
    this.measure(await this.simulateAsScheduled(plan, intactCase(which.scenario)));
    return this.simulateAsScheduled(plan, which);
  }

  /** Judges the result of the last `simulate`. The limits with the numbers in `ignored` are left out. */
  measure(simulation: Simulation, ignored = NOTHING): Violations {
    const { current, tightCorridors, tightBuses } = this;
    const violations = noViolations();
    const intact = current.kind === 'INTACT';
    if (intact) this.keepIntact(simulation);
    if (!simulation.converged) return { ...violations, converged: false, failure: simulation.failure ?? 'OTHER' };

    const existing = this.existing.size > 0 ? this.existing.get(contingencyKey(current)) : undefined;
    this.bounds = this.limits.of(intact, this.intactSolved ? this.intactVmPu : null, existing, ignored);
    const total = this.findTightCorridors(simulation) + this.findTightBuses(simulation);
    for (let k = 0; k < tightCorridors.count; k++) violations.overloadMva += this.overloadMva(tightCorridors.at[k]);
    for (let k = 0; k < tightBuses.count; k++) {
      violations.voltageDepressionPu += this.depressionPu(simulation, tightBuses.at[k]);
      violations.voltageExcessPu += this.excessPu(simulation, tightBuses.at[k]);
    }
    violations.unservedMw = this.supply.measure(simulation, tightBuses, ignored, existing?.unservedMw ?? 0);
    // NaN is beyond no limit, and would pass for feasible.
    if (!Number.isFinite(total + violations.unservedMw))
      throw new Error('The simulator converged, but left a flow or voltage without a number.');
    return violations;
  }

  /** What one circuit may carry in the case last measured. Infinite if it is unlimited or not monitored. */
  ratingMva(corridor: number): number {
    return this.bounds.ratingMva[corridor];
  }

  /** The rating of one circuit in the case last measured, whatever is monitored or tolerated. */
  nameplateMva(corridor: number): number {
    return this.nameplatesMva[corridor];
  }

  get nameplatesMva(): Float64Array {
    const { intact, contingency } = this.limits.nameplateMva;
    return this.current.kind === 'INTACT' ? intact : contingency;
  }

  /** Flow over capacity in the case last measured; 0 if unlimited or empty. */
  loading(corridor: number): number {
    const circuits = this.circuits[corridor];
    return circuits === 0 ? 0 : this.flowMva[corridor] / (circuits * this.nameplateMva(corridor));
  }

  overloadMva(corridor: number): number {
    const excess = this.flowMva[corridor] - this.circuits[corridor] * this.bounds.ratingMva[corridor];
    return excess > OVERLOAD_TOLERANCE_MVA ? excess : 0;
  }

  depressionPu({ vmPu }: Converged, bus: number): number {
    const shortfall = this.bounds.vminPu[bus] - vmPu[bus];
    return shortfall > VOLTAGE_TOLERANCE_PU && vmPu[bus] !== 0 ? shortfall : 0;
  }

  excessPu({ vmPu }: Converged, bus: number): number {
    const excess = vmPu[bus] - this.bounds.vmaxPu[bus];
    return excess > VOLTAGE_TOLERANCE_PU ? excess : 0;
  }

  /** Sets `flowMva` too. These two give a sum of all that they have read. */
  private findTightCorridors({ pFromMw, qFromMvar, pToMw, qToMvar }: Converged): number {
    const { circuits, flowMva } = this;
    const { ratingMva } = this.bounds;
    const { at } = this.tightCorridors;
    let [total, count] = [0, 0];
    for (let k = 0; k < circuits.length; k++) {
      const atFrom = pFromMw[k] * pFromMw[k] + qFromMvar[k] * qFromMvar[k];
      const atTo = pToMw[k] * pToMw[k] + qToMvar[k] * qToMvar[k];
      const mva = (flowMva[k] = Math.sqrt(atFrom > atTo ? atFrom : atTo));
      if (mva > TIGHT_LOADING * circuits[k] * ratingMva[k]) at[count++] = k;
      total += atFrom + atTo;
    }
    this.tightCorridors.count = count;
    return total;
  }

  private findTightBuses({ vmPu }: Converged): number {
    const { vminPu, vmaxPu } = this.bounds;
    const { at } = this.tightBuses;
    let [total, count] = [0, 0];
    for (let bus = 0; bus < vminPu.length; bus++) {
      const pu = vmPu[bus];
      if (vminPu[bus] - pu > -TIGHT_PU || pu - vmaxPu[bus] > -TIGHT_PU || pu === 0) at[count++] = bus;
      total += pu;
    }
    this.tightBuses.count = count;
    return total;
  }

  private keepIntact(simulation: Simulation): void {
    this.intactTried = this.plan;
    this.intactSolved = simulation.converged;
    this.intactState = simulation.converged ? this.simulator.save?.() : undefined;
    if (simulation.converged) this.intactVmPu?.set(simulation.vmPu);
  }
}

/** Tells a contingency from the others of its scenario. */
export function contingencyKey({ kind, contingency }: CaseName): string {
  return `${kind} ${contingency}`;
}
