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
}

/** The paper's black box S, for one network in one scenario. Calls never overlap. */
export interface Simulator<State = unknown> {
  /** False for a model without voltage magnitudes, such as DC: voltage limits and shunts are then ignored. */
  readonly modelsVoltage: boolean;

  /**
   * Solves the network with `plan` built and one circuit of the corridor at position `outage` lost.
   * Without `start` the solve is cold: its result must depend on the plan and the outage alone.
   * A failure to converge is a result. An exception ends the search.
   */
  simulate(plan: Plan, outage: number, start?: State): Simulation | Promise<Simulation>;

  /** The state of the last solve, which converged, for similar plans to start from. */
  save?(): State;

  /** The sensitivities of the last solve, which converged. Without them, REFINE guesses from the flows. */
  sensitivities?(): Sensitivities;
}

export interface SimulatorOptions {
  reactiveLimits: ReactiveLimits;
}

/** Makes the simulator of a network that has its scenario applied. A simulator module's default export is one. */
export type SimulatorFactory = (network: Network, options: SimulatorOptions) => Simulator | Promise<Simulator>;
