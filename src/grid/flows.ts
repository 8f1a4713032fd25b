import type { Violations } from './objective.js';

export interface BusFlow {
  /** False where the bus is out of service or cut off from every reference bus. Its voltage is then 0. */
  energized: boolean;
  vmPu: number;
  vaDeg: number;
  /** What the bus generates. At a reference bus this includes the losses and the imbalance. */
  pgMw: number;
  qgMvar: number;
  /** What its switched shunts have gained from the positions that they came with, as Mvar at 1 pu. */
  switchedMvar: number;
  unservedMw: number;
  voltageDepressionPu: number;
  voltageExcessPu: number;
}

/** Flows are into the corridor at each end, over all its circuits. */
export interface CorridorFlow {
  /** The circuits in service: existing and added, less any outage. */
  circuits: number;
  /** Where any control has left them. */
  tap: number;
  shiftDeg: number;
  pFromMw: number;
  qFromMvar: number;
  pToMw: number;
  qToMvar: number;
  /** The larger of the two ends. */
  flowMva: number;
  /** The rating that applies in this case, times circuits. Null is unlimited. */
  capacityMva: number | null;
  /** Flow over capacity: 1 is fully loaded. Null where unlimited or empty. */
  loading: number | null;
  /** Whether the criteria judge its loading. */
  monitored: boolean;
  overloadMva: number;
}

export interface GeneratorFlow {
  pgMw: number;
  qgMvar: number;
}

/** As for a corridor, flows are into the link at each end. All are 0 where it has stopped. */
export type LinkFlow = Pick<CorridorFlow, 'pFromMw' | 'qFromMvar' | 'pToMw' | 'qToMvar'>;

export interface CompensatorFlow {
  /** What it injects. */
  qMvar: number;
}

/** One solved case, element by element in the network's order. The lists are empty unless it converged. */
export interface Flows extends Violations {
  iterations: number;
  lossesMw: number;
  /** The demand that the contingency cuts off. */
  lostLoadMw: number;
  buses: BusFlow[];
  generators: GeneratorFlow[];
  corridors: CorridorFlow[];
  links: LinkFlow[];
  compensators: CompensatorFlow[];
}
