import type { Outage } from '../../grid/in-service.js';
import { BASE_MVA, isUsable, type Network } from '../../grid/network.js';
import { reactancePu } from '../circuit-flow.js';
import { distances } from './distances.js';
import type { IntegerProgram, Term } from './program.js';

/** Angles are in radians times the power base, so that angle over reactance is in MW. */
const PER_DEGREE = (BASE_MVA * Math.PI) / 180;

/** What the cases of one scenario share. */
export interface Grid {
  program: IntegerProgram;
  /** By corridor: one binary for each new circuit that may be in service in this scenario's year. They fill in order. */
  built: number[][];
  network: Network;
  incident: number[][];
  references: number[];
  /** By corridor: the rating of one circuit in the intact network. */
  intactMva: ArrayLike<number>;
  /** More than any circuit can carry. */
  unlimitedMw: number;
  /** Whether demand may be shed, so that no bus is sure to be needed. */
  sheds?: boolean;
}

/** What an outage leaves of a corridor. */
export interface Circuits {
  existing: number;
  /** The binaries of the new circuits that are left. */
  candidates: number[];
}

/** An outage takes existing circuits first, and then the first that are built. */
export function circuitsAfter({ network, built }: Grid, lost: Outage): Circuits[] {
  return network.corridors.map((corridor, k) => {
    const severed = lost.buses.includes(corridor.fromBus) || lost.buses.includes(corridor.toBus);
    if (severed || !isUsable(network, corridor)) return { existing: 0, candidates: [] };
    const left = corridor.circuits - lost.corridors.filter((other) => other === k).length;
    return { existing: Math.max(left, 0), candidates: built[k].slice(Math.max(-left, 0)) };
  });
}

/** Ohm's law and the ratings in one case, in the disjunctive form of Bahiense, Oliveira, Pereira and Granville (2001). */
export class CaseFlows {
  readonly circuits: Circuits[];
  /** By corridor: the most that the angles at its ends can differ. Infinite where no existing circuit is left. */
  readonly standing: number[];
  /** No two angles need be further apart than this. */
  readonly widest: number;
  /** By bus: the column of its angle, and the power that its corridors bring. */
  readonly angle: number[];
  readonly inflow: Term[][];

  /** By corridor: what a circuit may carry whether or not the case happens. */
  private readonly loosestMw: number[];
  private idleColumn?: number;

  /**
   * The buses in `fixed` hold their own angles. An `optional` case finds nothing to take out unless the plan builds it.
   * Its flows are then those of the intact network, and its own ratings do not count.
   */
  constructor(
    private readonly grid: Grid,
    private readonly lost: Outage,
    private readonly ratingMva: ArrayLike<number>,
    private readonly optional: boolean,
    fixed: number[],
  ) {
    const { program, network, references, intactMva, unlimitedMw } = grid;
    const { buses, corridors } = network;
    this.circuits = circuitsAfter(grid, lost);
    this.loosestMw = corridors.map((_, k) => {
      const mva = Math.max(ratingMva[k], optional ? intactMva[k] : 0);
      return mva === Infinity ? unlimitedMw : mva;
    });
    const spans = corridors.map(
      (corridor, k) => this.loosestMw[k] * Math.abs(reactancePu(corridor)) + Math.abs(corridor.shiftDeg * PER_DEGREE),
    );
    this.standing = spans.map((span, k) => (this.circuits[k].existing > 0 ? span : Infinity));
    // No path has more corridors than there are buses.
    const longest = spans.sort((a, b) => b - a).slice(0, buses.length - 1);
    this.widest =
      longest.reduce((a, b) => a + b, 0) + 2 * Math.max(0, ...references.map((bus) => Math.abs(this.ownAngle(bus))));
    this.angle = buses.map((_, bus) =>
      fixed.includes(bus) ? program.continuous(this.ownAngle(bus), this.ownAngle(bus)) : program.continuous(),
    );
    this.inflow = buses.map((): Term[] => []);
  }

  /** The angle that a bus holds as a reference. */
  ownAngle(bus: number): number {
    return this.grid.network.buses[bus].vaDeg * PER_DEGREE;
  }

  /** Columns whose sum can be above 0 only if the case finds nothing to take out. */
  idle(): number[] {
    const { program, network, built } = this.grid;
    if (!this.optional) return [];
    if (this.idleColumn === undefined) {
      this.idleColumn = program.continuous(0, 1);
      for (const k of this.lost.corridors) {
        if (!isUsable(network, network.corridors[k]) || built[k].length === 0) continue;
        program.require(
          -Infinity,
          [
            [this.idleColumn, 1],
            [built[k][0], 1],
          ],
          1,
        );
      }
    }
    return [this.idleColumn];
  }

  /** False if no circuit can be left there. `energized` is a column that is 0 where a phase shift drives nothing. */
  addCorridor(k: number, energized?: number): boolean {
    const { program, network, incident } = this.grid;
    const { existing, candidates } = this.circuits[k];
    if (existing + candidates.length === 0) return false;
    const { fromBus, toBus, shiftDeg } = network.corridors[k];
    const [rating, shift, xPu] = [this.loosestMw[k], shiftDeg * PER_DEGREE, reactancePu(network.corridors[k])];
    if (program.relaxed) this.addFreeFlow(k, candidates);
    if (program.relaxed && existing === 0) return true;
    const apart = existing > 0 ? 0 : distances(network, incident, this.standing, [fromBus], toBus).get(toBus);
    const big = existing > 0 ? rating : ((apart ?? this.widest) + Math.abs(shift)) / Math.abs(xPu);
    // What Ohm's law makes one circuit carry, whether or not there is one.
    const natural = program.continuous(-big, big);
    const across: Term[] = [
      [this.angle[fromBus], 1],
      [this.angle[toBus], -1],
      [natural, -xPu],
    ];
    if (energized === undefined) program.require(shift, across, shift);
    else program.require(0, [...across, [energized, -shift]], 0);
    if (existing > 0) this.carry(k, natural, existing);
    for (const built of program.relaxed ? [] : candidates) {
      const flow = program.continuous(-rating, rating);
      this.carry(k, flow, 1);
      for (const sign of [1, -1]) {
        program.require(
          -Infinity,
          [
            [flow, sign],
            [built, -rating],
          ],
          0,
        );
        program.require(
          -Infinity,
          [
            [flow, sign],
            [natural, -sign],
            [built, big],
          ],
          big,
        );
      }
    }
    return true;
  }

  /**
   * The new circuits of a corridor without Ohm's law, which is known as the hybrid model. With
   * fractions of circuits that law binds little, while its rows make the program twenty times as slow.
   */
  private addFreeFlow(k: number, candidates: number[]): void {
    if (candidates.length === 0) return;
    const { program, network } = this.grid;
    const { fromBus, toBus } = network.corridors[k];
    const ways = [1, -1].map((sign): Term => [program.continuous(0, Infinity), sign]);
    this.inflow[toBus].push(...ways);
    this.inflow[fromBus].push(...ways.map(([column, sign]): Term => [column, -sign]));
    const capacity = candidates.map((built): Term => [built, -this.loosestMw[k]]);
    program.require(-Infinity, [...ways.map(([column]): Term => [column, 1]), ...capacity], 0);
  }

  private carry(k: number, flow: number, circuits: number): void {
    const { program, network } = this.grid;
    this.inflow[network.corridors[k].fromBus].push([flow, -circuits]);
    this.inflow[network.corridors[k].toBus].push([flow, circuits]);
    const spare = this.loosestMw[k] - this.ratingMva[k];
    for (const sign of spare > 0 ? [1, -1] : []) {
      program.require(
        -Infinity,
        [
          [flow, sign],
          [this.idle()[0], -spare],
        ],
        this.ratingMva[k],
      );
    }
  }
}

/**
 * More than any circuit can carry: `transferMw`, plus what phase shifts and the references' angles drive around loops.
 * Negative reactances can magnify flows, so with them it is ten times as much.
 */
export function flowBound(network: Network, built: number[][], references: number[], transferMw: number): number {
  const { buses, corridors } = network;
  const spread = 2 * Math.max(0, ...references.map((bus) => Math.abs(buses[bus].vaDeg - buses[references[0]].vaDeg)));
  let bound = transferMw;
  for (const [k, corridor] of corridors.entries()) {
    if (!isUsable(network, corridor)) continue;
    const most = corridor.circuits + built[k].length;
    bound += (most * (Math.abs(corridor.shiftDeg) + spread) * PER_DEGREE) / Math.abs(reactancePu(corridor));
  }
  return corridors.some((corridor) => corridor.xPu < 0) ? 10 * bound : bound;
}
