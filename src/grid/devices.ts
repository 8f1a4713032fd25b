// What a network may have beside buses, generators and corridors. Buses are positions in `Network.buses`.

import type { Corridor } from './network.js';

/** When switched shunts, tap changers and phase shifters move: never, in the intact network, or after a contingency too. */
export const CONTROLS = ['OFF', 'ON', 'ALWAYS'] as const;
export type Controls = (typeof CONTROLS)[number];

/** One end of an HVDC link. Its power is what it injects, so that of a rectifier is negative. */
export interface Converter {
  bus: number;
  pMw: number;
  /** Holds `regulatedBus` at `vsetPu`. Otherwise it injects `qMvar`. */
  regulating: boolean;
  qMvar: number;
  vsetPu: number;
  /** Null is its own bus. */
  regulatedBus: number | null;
  qminMvar: number | null;
  qmaxMvar: number | null;
}

/** An HVDC link at its schedule. It loses what its two ends' powers differ by, and stops if either end is dead. */
export interface Link {
  key: string;
  inService: boolean;
  from: Converter;
  to: Converter;
}

/** A static var compensator or a STATCOM. Like a generator, it regulates in every case. */
export interface Compensator {
  key: string;
  bus: number;
  inService: boolean;
  vsetPu: number;
  /** Null is its own bus. */
  regulatedBus: number | null;
  /** Its range at 1 pu. That of an SVC goes with the square of the voltage, and that of a STATCOM with the voltage. */
  minMvar: number;
  maxMvar: number;
  kind: 'SVC' | 'STATCOM';
}

/** A shunt that switches to keep a voltage within a band. Its bus's `bsMvar` includes `initialMvar`. */
export interface SwitchedShunt {
  key: string;
  bus: number;
  initialMvar: number;
  /** All that it can be set to, as Mvar at 1 pu, in ascending order. */
  stepsMvar: number[];
  /** It may also be anywhere between the steps. */
  continuous: boolean;
  regulatedBus: number;
  vminPu: number;
  vmaxPu: number;
}

/** A transformer that moves its ratio or its phase shift to keep a quantity within a band. All its circuits move alike. */
export interface TapChanger {
  /** A position in `Network.corridors`. */
  corridor: number;
  /** VOLTAGE and MVAR move the corridor's `tap`, and MW its `shiftDeg`. */
  regulates: 'VOLTAGE' | 'MVAR' | 'MW';
  /** For VOLTAGE. The others regulate the power into one circuit at its from bus. */
  regulatedBus: number | null;
  /** The band, in pu, Mvar or MW. */
  min: number;
  max: number;
  /** The range of the corridor's `tap` or `shiftDeg`. */
  lowest: number;
  highest: number;
  /** How many even positions that range has. 0 is any value in it. */
  positions: number;
  /**
   * An impedance correction table: a `tap` or `shiftDeg` and its factor, ascending, linear between and level beyond. The
   * corridor's `rPu` and `xPu` include the factor of the position that it is in.
   */
  correction: [position: number, factor: number][];
}

export function makeConverter(given: Pick<Converter, 'bus' | 'pMw'> & Partial<Converter>): Converter {
  const { bus, pMw, regulating = false, qMvar = 0, vsetPu = 1 } = given;
  const { regulatedBus = null, qminMvar = null, qmaxMvar = null } = given;
  return { bus, pMw, regulating, qMvar, vsetPu, regulatedBus, qminMvar, qmaxMvar };
}

/** A transformer with its tap changer in another position. */
export function corridorAt(corridor: Corridor, { regulates, correction }: TapChanger, position: number): Corridor {
  const field = regulates === 'MW' ? 'shiftDeg' : 'tap';
  const factor = correctionAt(correction, position) / correctionAt(correction, corridor[field]);
  return { ...corridor, [field]: position, rPu: corridor.rPu * factor, xPu: corridor.xPu * factor };
}

/** The factor of an impedance correction table at a position. 1 without a table. */
export function correctionAt(table: TapChanger['correction'], position: number): number {
  const next = table.findIndex(([at]) => at >= position);
  if (next <= 0) return table.at(next)?.[1] ?? 1;
  const [[before, low], [after, high]] = [table[next - 1], table[next]];
  return low + ((high - low) * (position - before)) / (after - before);
}
