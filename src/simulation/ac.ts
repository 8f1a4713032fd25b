import { BASE_MVA, type Network } from '../grid/network.js';
import type { FailureReason } from '../grid/objective.js';
import type { Plan } from '../grid/plan.js';
import { Slab } from '../grid/slab.js';
import { netInjectionsMw } from '../grid/topology.js';
import { AcSensitivities } from './ac-sensitivities.js';
import { AdmittanceMatrix } from './admittance.js';
import { Connections } from './connections.js';
import { DcSimulator } from './dc.js';
import { Newton } from './newton.js';
import { analysePattern } from './pattern.js';
import type { Converged, Sensitivities, Simulation, Simulator, SimulatorOptions } from './simulator.js';
import { VoltageControl } from './voltage-control.js';
import { Workspace } from './workspace.js';

/** How many Newton steps may fail to shrink the mismatch. Near a solution, even a second one means divergence. */
const WARM_PATIENCE = 1;
const COLD_PATIENCE = 3;

/** The equations also have low-voltage solutions. One with a bus below this is kept only if no start finds better. */
const COLLAPSED_PU = 0.6;

/** The kernel's iterate, followed by the limit that each regulator is at. */
export type AcState = Float64Array;

/** The full AC power flow, by Newton-Raphson in polar form. */
export class AcSimulator implements Simulator<AcState> {
  readonly modelsVoltage = true;

  private readonly connections: Connections;
  private readonly workspace: Workspace;
  private readonly admittances: AdmittanceMatrix;
  private readonly newton: Newton;
  private readonly control: VoltageControl;
  private readonly linear: AcSensitivities;
  private readonly busResults: Float64Array;
  private readonly flowResults: Float64Array;
  private readonly result: Converged;
  private readonly states = new Slab();
  /** The voltages that came with the network. */
  private readonly given: Float64Array;
  private dc?: DcSimulator;

  constructor(
    private readonly network: Network,
    private readonly options: SimulatorOptions,
  ) {
    const n = network.buses.length;
    const m = network.corridors.length;
    const pattern = analysePattern(network);
    const workspace = (this.workspace = new Workspace(network, pattern, 4 * (n + m)));
    const { slot, scheduled } = workspace;
    netInjectionsMw(network).forEach((mw, bus) =>
      scheduled.set([mw / BASE_MVA, -network.buses[bus].qdMvar / BASE_MVA], slot[bus]),
    );
    for (const unit of network.generators) {
      if (unit.inService && !unit.regulating) scheduled[slot[unit.bus] + 1] += unit.qgMvar / BASE_MVA;
    }
    this.connections = new Connections(network);
    this.admittances = new AdmittanceMatrix(network, workspace, this.connections);
    this.newton = new Newton(workspace.kernel);
    this.control = new VoltageControl(
      network,
      this.connections.references,
      options.reactiveLimits,
      workspace,
      this.newton,
    );
    network.buses.forEach(({ vmPu, vaDeg }, bus) => {
      workspace.setVoltage(bus, this.control.setpoints[bus] || vmPu || 1, (vaDeg * Math.PI) / 180);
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
    };
    this.linear = new AcSensitivities(network, pattern, this.connections, workspace, this.result);
  }

  simulate(plan: Plan, outage: number, start?: AcState): Simulation {
    const { workspace, newton, result } = this;
    this.connections.update(plan, outage);
    this.admittances.update(plan);
    this.linear.outdated ||= this.connections.changedCount > 0;
    newton.iterations = 0;
    const solvedWarm = start !== undefined && !this.solveWarm(start) && !this.collapsed();
    const failure = solvedWarm ? null : this.solveCold(plan, outage);
    if (failure) return { converged: false, iterations: newton.iterations, failure };

    workspace.gather(workspace.polar, this.busResults);
    workspace.kernel.flows(this.network.corridors.length, workspace.corridors.byteOffset, this.flowResults.byteOffset);
    result.iterations = newton.iterations;
    return result;
  }

  save(): AcState {
    const { iterate } = this.workspace;
    const { limits } = this.control;
    const length = iterate.length + limits.length;
    const offset = this.states.take(8 * length);
    const state = new Float64Array(this.states.buffer, offset, length);
    state.set(iterate);
    for (let k = 0; k < limits.length; k++) state[iterate.length + k] = limits[k];
    return state;
  }

  sensitivities(): Sensitivities {
    this.newton.factored ||= this.workspace.kernel.refactor() !== 0;
    return this.linear.refresh();
  }

  private solveWarm(start: AcState): FailureReason | null {
    const { iterate } = this.workspace;
    const { limits } = this.control;
    iterate.set(start.subarray(0, iterate.length));
    // Under the one-way rule a limit is never released, so it must not be inherited either.
    const inherits = this.options.reactiveLimits === 'SWITCHING';
    for (let k = 0; k < limits.length; k++) limits[k] = inherits ? start[iterate.length + k] : 0;
    return this.solve(WARM_PATIENCE);
  }

  /** Starts from the network's own voltages and, if they lead nowhere or to a collapsed state, from the DC angles at 1 pu. */
  private solveCold(plan: Plan, outage: number): FailureReason | null {
    const { workspace, control, network } = this;
    workspace.iterate.set(this.given);
    control.limits.fill(0);
    const failure = this.solve(COLD_PATIENCE);
    if (failure ? failure === 'REACTIVE_LIMITS' : !this.collapsed()) return failure;

    this.dc ??= new DcSimulator({
      ...network,
      corridors: network.corridors.map((c) => ({ ...c, xPu: c.xPu || c.rPu })),
    });
    const estimate = this.dc.simulate(plan, outage);
    if (!estimate.converged) return failure;
    network.buses.forEach(({ vmPu }, bus) => {
      const held = control.setpoints[bus] || (this.connections.feeder[bus] === bus ? vmPu : 0);
      workspace.setVoltage(bus, held || 1, estimate.vaRad[bus]);
    });
    control.limits.fill(0);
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
    const { feeder, energized, energizedCount, references } = this.connections;
    free.fill(1);
    for (const bus of references) free[slot[bus]] = free[slot[bus] + 1] = 0;
    for (let k = 0; k < energizedCount; k++) {
      const bus = energized[k];
      if (polar[slot[bus] + 1] === 0) workspace.setVoltage(bus, polar[slot[feeder[bus]] + 1], polar[slot[feeder[bus]]]);
    }
    for (let bus = 0; energizedCount < slot.length && bus < slot.length; bus++) {
      if (feeder[bus] >= 0) continue;
      const at = slot[bus];
      free[at] = free[at + 1] = polar[at] = polar[at + 1] = voltage[at] = voltage[at + 1] = 0;
    }
    return this.control.solve(patience);
  }
}
