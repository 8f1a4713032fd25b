import { withDeviceUnits } from '../grid/device-units.js';
import type { Controls } from '../grid/devices.js';
import { circuitOutage, InService, NO_OUTAGE } from '../grid/in-service.js';
import type { Network } from '../grid/network.js';
import type { FailureReason } from '../grid/objective.js';
import type { Plan } from '../grid/plan.js';
import type { ReactiveLimits } from '../grid/settings.js';

/** The `outage` of the intact network. */
export const INTACT = -1;

/** A solved power flow. The arrays need only hold until the next call of the simulator. */
export interface Converged {
  converged: true;
  iterations: number;
  /** By bus. 0 marks a bus that is out of service or cut off from every reference bus. */
  vmPu: ArrayLike<number>;
  vaRad: ArrayLike<number>;
  /** By corridor: the power into it at each end, over all its circuits. */
  pFromMw: ArrayLike<number>;
  qFromMvar: ArrayLike<number>;
  pToMw: ArrayLike<number>;
  qToMvar: ArrayLike<number>;
  /** Where the units share the balance: each one's output, and by reference what they cannot cover (negative if too much). */
  pgMw?: ArrayLike<number>;
  uncoveredMw?: ArrayLike<number>;
  /** Where controls may move: the Mvar at 1 pu that each bus's shunts have gained, and each corridor's ratio and shift. */
  moved?: Record<'switchedMvar' | 'tap' | 'shiftDeg', ArrayLike<number>>;
}

export interface Failed {
  converged: false;
  iterations: number;
  failure: FailureReason;
}

export type Simulation = Converged | Failed;

/** How one quantity changes, by bus, for each MW and Mvar more that is injected there and balanced at the reference. */
export interface Response {
  perMw: ArrayLike<number>;
  perMvar: ArrayLike<number>;
}

/** Linear estimates around a solved power flow. A `Response` need only hold until the next is asked for. */
export interface Sensitivities {
  /** By corridor, built or not: the reactance that the whole network shows between its ends. */
  theveninReactancePu: ArrayLike<number>;
  /** Of the corridor's flow in MVA, at the end where it is larger. */
  ofFlow(corridor: number): Response;
  /** Of the bus's voltage in pu. */
  ofVoltage?(bus: number): Response;
  /** Of the MW that a reference bus has to make up: -1 for each MW in its island, but for the losses. */
  ofReference?(bus: number): Response;
}

/** The paper's black box S, for one network in one scenario. Calls never overlap. */
export interface Simulator<State = unknown> {
  /** False for a model without voltage magnitudes, such as DC: voltage limits and shunts are then ignored. */
  readonly modelsVoltage: boolean;
  /** True if `simulateInService` takes demand and generation from `inService.scheduled`. ECONOMIC dispatch needs that. */
  readonly followsSchedule?: boolean;
  /** Where it has this, the search sets it while a failure would only reject a saving. A contingency may then be given up sooner. */
  hasty?: boolean;

  /**
   * Solves the network with `plan`, which is of one year, built and one circuit of the corridor at position `outage` lost.
   * Without `start` the solve is cold: its result must depend on the plan and the outage alone.
   * A failure to converge is a result. An exception ends the search.
   */
  simulate(plan: Plan, outage: number, start?: State): Simulation | Promise<Simulation>;

  /**
   * Solves the network as it is in service. Where a simulator has this, it is called in place of `simulate`. Criteria
   * need it for all that is more than the loss of one circuit, balanced at the network's own reference, and projects
   * for all that is more than new circuits and ratings.
   */
  simulateInService?(inService: InService, start?: State): Simulation | Promise<Simulation>;

  /** The state of the last solve, which converged, for similar plans to start from. */
  save?(): State;

  /**
   * The sensitivities of the last solve, which converged. Without them, REFINE guesses from the flows. Unless `exact`, they
   * may be those of a point on the way to it.
   */
  sensitivities?(exact?: boolean): Sensitivities;
}

/** A simulator that knows only networks in service, and so has `simulate` made for it. */
export abstract class InServiceSimulator<State> implements Simulator<State> {
  abstract readonly modelsVoltage: boolean;
  private planned?: InService;
  protected readonly network: Network;

  constructor(network: Network) {
    this.network = withDeviceUnits(network);
  }

  abstract simulateInService(inService: InService, start?: State): Simulation;

  simulate(plan: Plan, outage: number, start?: State): Simulation {
    this.planned ??= new InService(this.network, { survivor: 'REFERENCE', balance: 'REFERENCE' });
    return this.simulateInService(this.planned.set(plan, outage === INTACT ? NO_OUTAGE : circuitOutage(outage)), start);
  }
}

/** False too where a user has taken a built-in simulator and replaced its `simulate`, which must then be called. */
export function simulatesInService(simulator: Simulator): boolean {
  if (simulator instanceof InServiceSimulator) return simulator.simulate === InServiceSimulator.prototype.simulate;
  return simulator.simulateInService !== undefined;
}

export interface SimulatorOptions {
  reactiveLimits: ReactiveLimits;
  /** OFF if it is left out. */
  controls?: Controls;
}

/** Makes the simulator of a network that has its scenario applied. A simulator module's default export is one. */
export interface SimulatorFactory {
  (network: Network, options: SimulatorOptions): Simulator | Promise<Simulator>;
  /** With this, a search may make simulators in other threads too, and call them at the same time. */
  source?: SimulatorSource;
}

/** Where a thread finds a factory: the URL of a JavaScript module, and the name of its export. */
export interface SimulatorSource {
  url: string;
  name: string;
}
