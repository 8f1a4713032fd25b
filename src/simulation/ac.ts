import { isDevice } from '../grid/device-units.js';
import type { InService } from '../grid/in-service.js';
import type { Generator, Network } from '../grid/network.js';
import type { FailureReason } from '../grid/objective.js';
import { BufferPool } from '../grid/buffer-pool.js';
import { voltageSetpointsPu } from '../grid/topology.js';
import { AcSensitivities } from './ac-sensitivities.js';
import { AdmittanceMatrix } from './admittance.js';
import { BorderedFactors } from './contingency/bordered-factors.js';
import { Broyden } from './contingency/broyden.js';
import { IntactJacobian } from './contingency/intact-jacobian.js';
import { AcStepping } from './controls/ac-stepping.js';
import { ContinuousControls } from './controls/continuous.js';
import { DistributedBalance } from './controls/distributed-balance.js';
import { VoltageDependentLoads } from './controls/loads.js';
import { ReactiveLimitLoop } from './controls/reactive-limits.js';
import { Regulators } from './controls/regulators.js';
import { RemoteRegulation } from './controls/remote-regulation.js';
import { SteppingControls } from './controls/stepping.js';
import { DcSimulator } from './dc.js';
import { ScheduledInjections } from './injections.js';
import { Newton } from './newton.js';
import { analysePattern } from './pattern.js';
import {
  type Converged,
  InServiceSimulator,
  type Sensitivities,
  type Simulation,
  type SimulatorOptions,
} from './simulator.js';
import { KernelMemory } from './kernel-memory.js';
import { UprateTracker } from './uprates.js';

/** How many Newton steps may fail to shrink the mismatch. Near a solution, even a second one means divergence. */
const WARM_PATIENCE = 1;
const COLD_PATIENCE = 3;

/** The equations also have low-voltage solutions. One with a bus below this is kept only if no start finds better. */
const COLLAPSED_PU = 0.6;

/** Where factoring takes fewer updates than this, a contingency is solved as quickly by factoring anew. */
const MANY_UPDATES = 300;

/** The kernel's iterate, followed by the limit that each regulator is at, and the position of each stepping device. */
export type AcState = Float64Array;

/** The full AC power flow, by Newton-Raphson in polar form. Each kind of control is a loop around that. */
export class AcSimulator extends InServiceSimulator<AcState> {
  readonly modelsVoltage = true;
  readonly followsSchedule = true;
  hasty = false;

  private readonly workspace: KernelMemory;
  private readonly admittances: AdmittanceMatrix;
  private readonly newton: Newton;
  private readonly loads: VoltageDependentLoads;
  private readonly injections: ScheduledInjections;
  private readonly regulators: Regulators;
  private readonly remote: RemoteRegulation | null;
  private readonly limitLoop: ReactiveLimitLoop;
  private readonly steppingModel: AcStepping;
  private readonly stepping: SteppingControls;
  private readonly balance: DistributedBalance;
  private readonly linear: AcSensitivities;
  private readonly busResults: Float64Array;
  private readonly flowResults: Float64Array;
  private readonly result: Converged;
  private readonly uprates = new UprateTracker();
  private readonly states = new BufferPool();
  /** The voltages that came with the network. */
  private readonly given: Float64Array;
  private dc?: DcSimulator;
  private readonly broyden: Broyden | null;
  /** The state of the last intact solve: while the workspace still holds it, and once its Jacobian is kept. */
  private justSaved?: AcState;
  private kept?: AcState;
  private solvedIntact = false;
  /** That of the last solve, and the lists in it that the schedule was made for. */
  private inService!: InService;
  private scheduledFor: Partial<Pick<InService, 'references' | 'lostGenerators' | 'scheduled'>> = { scheduled: null };

  constructor(
    given: Network,
    private readonly options: SimulatorOptions,
  ) {
    super(given);
    const { network } = this;
    const n = network.buses.length;
    const m = network.corridors.length;
    const pattern = analysePattern(network);
    const pairs = pattern.pairRow.length;
    const large = pattern.updates.length >= MANY_UPDATES;
    const spare = 8 * n + 4 * m + (large ? BorderedFactors.numbersFor(n, pairs) + Broyden.numbersFor(n) : 0);
    const workspace = (this.workspace = new KernelMemory(network, pattern, spare));
    this.admittances = new AdmittanceMatrix(network, workspace);
    this.newton = new Newton(workspace.kernel);
    const { admittances, newton } = this;
    const loads = (this.loads = new VoltageDependentLoads(network, workspace, admittances));
    this.injections = new ScheduledInjections(workspace);
    const regulators = (this.regulators = new Regulators(network, workspace));
    const plain = loads.buses.length === 0 && network.generators.every((unit) => isPlain(unit));
    this.remote = plain ? null : new RemoteRegulation(regulators, workspace);
    const limited = options.reactiveLimits !== 'OFF';
    const continuous = this.remote && new ContinuousControls(newton, loads, regulators, this.remote, limited);
    this.limitLoop = new ReactiveLimitLoop(regulators, options.reactiveLimits, workspace, newton, continuous);
    this.steppingModel = new AcStepping(network, workspace, admittances, newton, this.limitLoop);
    this.stepping = new SteppingControls(network, options.controls ?? 'OFF', true, this.steppingModel);
    this.balance = new DistributedBalance(loads.constant, workspace);
    this.broyden = large ? new Broyden(workspace, new IntactJacobian(workspace, regulators.list, pairs), plain) : null;
    const setpoints = voltageSetpointsPu(network);
    network.buses.forEach(({ vmPu, vaDeg }, bus) => {
      workspace.setVoltage(bus, setpoints[bus] || vmPu || 1, (vaDeg * Math.PI) / 180);
    });
    this.given = workspace.iterate.slice();

    const buses = (this.busResults = workspace.allocate(2 * n));
    const flows = (this.flowResults = workspace.allocate(4 * m));
    this.result = {
      converged: true,
      iterations: 0,
      vaRad: buses.subarray(0, n),
      vmPu: buses.subarray(n),
      pFromMw: flows.subarray(0, m),
      qFromMvar: flows.subarray(m, 2 * m),
      pToMw: flows.subarray(2 * m, 3 * m),
      qToMvar: flows.subarray(3 * m),
      pgMw: undefined,
      uncoveredMw: undefined,
      moved: this.stepping.devices.length > 0 ? this.steppingModel : undefined,
    };
    this.linear = new AcSensitivities(network, pattern, this.admittances.circuits, workspace, this.result);
  }

  simulateInService(inService: InService, start?: AcState): Simulation {
    const { workspace, newton, result, balance, stepping, scheduledFor } = this;
    const { references, lostGenerators } = (this.inService = this.steppingModel.inService = inService);
    const broyden = this.broydenFrom(start);
    const uprated = this.uprates.changed(inService);
    if (this.admittances.update(inService) || uprated.length > 0) this.linear.outdated = true;
    for (const corridor of uprated) this.admittances.setCorridor(corridor, inService.corridors[corridor]);
    if (uprated.length > 0) stepping.placeAgain();
    const rescheduled = inService.scheduled !== scheduledFor.scheduled;
    if (rescheduled) {
      this.loads.reschedule(inService.scheduled ?? this.network);
      balance.reschedule(this.loads.constant);
    }
    if (rescheduled || references !== scheduledFor.references || lostGenerators !== scheduledFor.lostGenerators) {
      this.schedule(inService);
    }
    const shared = balance.units.arrange(inService);
    newton.equations = shared ? balance : workspace.kernel;
    newton.iterations = 0;
    this.remote?.arrange(inService);
    if (stepping.devices.length > 0) stepping.begin(inService, start?.subarray(-stepping.devices.length));
    newton.shortcut = broyden?.begin(inService, shared ? balance : null) ? broyden : null;
    const hasty = (this.limitLoop.hasty = this.hasty && start !== undefined && !inService.intact);
    let solvedWarm = newton.shortcut !== null && this.solveWarm(start!);
    newton.shortcut = null;
    solvedWarm ||= start !== undefined && this.solveWarm(start);
    let failure: FailureReason | null = solvedWarm ? null : hasty ? 'DIVERGED' : this.solveCold();
    const moves = stepping.moveIn(inService);
    if (failure && moves && stepping.switchAllIn()) failure = this.solveCold();
    if (failure) return { converged: false, iterations: newton.iterations, failure };
    if (moves) stepping.settle();
    if (shared) balance.share();

    workspace.gather(workspace.polar, this.busResults);
    workspace.kernel.flows(this.network.corridors.length, workspace.corridors.byteOffset, this.flowResults.byteOffset);
    result.iterations = newton.iterations;
    result.pgMw = shared ? balance.units.pgMw : undefined;
    result.uncoveredMw = shared ? balance.units.uncoveredMw : undefined;
    return result;
  }

  save(): AcState {
    const { iterate } = this.workspace;
    const { limits } = this.regulators;
    const { positions } = this.stepping;
    const length = iterate.length + limits.length + positions.length;
    const offset = this.states.take(8 * length);
    const state = new Float64Array(this.states.buffer, offset, length);
    state.set(iterate);
    for (let k = 0; k < limits.length; k++) state[iterate.length + k] = limits[k];
    if (positions.length > 0) state.set(positions, length - positions.length);
    if (this.solvedIntact) this.justSaved = state;
    return state;
  }

  sensitivities(exact = false): Sensitivities {
    if (exact) this.newton.factored = false;
    this.newton.factored ||= this.workspace.kernel.refactor() !== 0;
    return this.linear.refresh(this.inService);
  }

  /** Null unless the case is a contingency that starts from the last intact solve. Nothing may have changed since that. */
  private broydenFrom(start: AcState | undefined): Broyden | null {
    const { broyden, justSaved } = this;
    this.solvedIntact = this.inService.intact;
    this.justSaved = undefined;
    if (this.solvedIntact) this.kept = undefined;
    if (!broyden || !start || this.solvedIntact) return null;
    const [circuits, references] = [this.admittances.circuits, this.scheduledFor.references!];
    if (start === justSaved && broyden.jacobian.keep(circuits, references)) {
      if (this.newton.equations === this.balance) this.balance.keepBorder({ circuits, references });
      this.kept = start;
    }
    return start === this.kept ? broyden : null;
  }

  /** Sets what each bus injects, and who holds which voltage. */
  private schedule(inService: InService): void {
    const { references, lostGenerators } = inService;
    this.injections.write(this.loads.constant, lostGenerators);
    this.regulators.arrange(inService);
    this.scheduledFor = { references, lostGenerators, scheduled: inService.scheduled };
    this.linear.outdated = true;
  }

  private solveWarm(start: AcState): boolean {
    const { iterate } = this.workspace;
    const { limits } = this.regulators;
    iterate.set(start.subarray(0, iterate.length));
    // Under the one-way rule a limit is never released, so it must not be inherited either.
    const inherits = this.options.reactiveLimits === 'SWITCHING';
    for (let k = 0; k < limits.length; k++) limits[k] = inherits ? start[iterate.length + k] : 0;
    return !this.solve(WARM_PATIENCE) && !this.collapsed();
  }

  /** Starts from the network's own voltages and, if they lead nowhere or to a collapsed state, from the DC angles at 1 pu. */
  private solveCold(): FailureReason | null {
    const { workspace, regulators, network } = this;
    workspace.iterate.set(this.given);
    regulators.limits.fill(0);
    const failure = this.solve(COLD_PATIENCE);
    if (failure ? failure === 'REACTIVE_LIMITS' : !this.collapsed()) return failure;

    this.dc ??= new DcSimulator({
      ...network,
      corridors: network.corridors.map((c) => ({ ...c, xPu: c.xPu || c.rPu })),
    });
    const estimate = this.dc.simulateInService(this.inService);
    if (!estimate.converged) return failure;
    const setpoints = voltageSetpointsPu(network, this.inService.lostGenerators);
    network.buses.forEach(({ vmPu }, bus) => {
      const held = setpoints[bus] || (this.inService.feeder[bus] === bus ? vmPu : 0);
      workspace.setVoltage(bus, held || 1, estimate.vaRad[bus]);
    });
    workspace.losses.fill(0);
    regulators.limits.fill(0);
    return this.solve(COLD_PATIENCE);
  }

  private collapsed(): boolean {
    const { polar } = this.workspace;
    for (let at = 1; at < polar.length; at += 2) if (polar[at] < COLLAPSED_PU && polar[at] !== 0) return true;
    return false;
  }

  /** Zeroes the dead buses, starts newly energized ones from a neighbour, and solves. */
  private solve(patience: number): FailureReason | null {
    const { workspace } = this;
    const { slot, free, polar, voltage } = workspace;
    const { feeder, energized, energizedCount, references } = this.inService;
    free.fill(1);
    for (const { bus, slack } of references) {
      free[slot[bus]] = 0;
      if (slack) free[slot[bus] + 1] = 0;
    }
    // A contingency can energize nothing that the intact network leaves dead.
    for (let k = 0; k < energizedCount && !this.newton.shortcut; k++) {
      const bus = energized[k];
      if (polar[slot[bus] + 1] === 0) workspace.setVoltage(bus, polar[slot[feeder[bus]] + 1], polar[slot[feeder[bus]]]);
    }
    for (let bus = 0; energizedCount < slot.length && bus < slot.length; bus++) {
      if (feeder[bus] >= 0) continue;
      const at = slot[bus];
      free[at] = free[at + 1] = polar[at] = polar[at + 1] = voltage[at] = voltage[at + 1] = 0;
    }
    return this.limitLoop.solve(patience);
  }
}

/** Whether a unit has fixed limits, and holds no bus but its own. */
function isPlain(unit: Generator): boolean {
  return (unit.regulatedBus ?? unit.bus) === unit.bus && !(isDevice(unit) && unit.voltageExponent > 0);
}
