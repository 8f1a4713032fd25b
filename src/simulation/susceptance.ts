import type { InService } from '../grid/in-service.js';
import type { Corridor, Network } from '../grid/network.js';
import type { SparsityPattern } from './pattern.js';
import { UprateTracker } from './uprates.js';

/** A pivot this small beside its bus's susceptances is raised to that size, and refinement makes up the difference. */
const PIVOT_FLOOR = 1e-7;

/**
 * The DC model's matrix B, factored as L D Lᵀ. Vectors are indexed by rank. A reference or dead bus has an inverse
 * pivot of 0, which leaves its row and column out.
 */
export class SusceptanceMatrix {
  /** By corridor: 1 / (x × tap) of one circuit. */
  readonly susceptance: Float64Array;
  /** By corridor: the ranks of its buses. */
  readonly from: Int32Array;
  readonly to: Int32Array;

  private readonly uprates = new UprateTracker();
  private readonly inversePivot: Float64Array;
  private readonly scale: Float64Array;
  private readonly lower: Float64Array;
  private readonly inverseDiagonal: Float64Array;
  private readonly inverseLower: Float64Array;
  private readonly reactance: Float64Array;

  constructor(
    network: Network,
    private readonly pattern: SparsityPattern,
  ) {
    const { corridors, buses } = network;
    this.susceptance = Float64Array.from(corridors, susceptanceOf);
    this.from = Int32Array.from(corridors, (corridor) => pattern.rank[corridor.fromBus]);
    this.to = Int32Array.from(corridors, (corridor) => pattern.rank[corridor.toBus]);
    this.inversePivot = new Float64Array(buses.length);
    this.scale = new Float64Array(buses.length);
    this.inverseDiagonal = new Float64Array(buses.length);
    this.lower = new Float64Array(pattern.pairRow.length);
    this.inverseLower = new Float64Array(pattern.pairRow.length);
    this.reactance = new Float64Array(corridors.length);
  }

  /** Takes in the impedances that are in service. True if any has changed. */
  follow(inService: InService): boolean {
    const changed = this.uprates.changed(inService);
    for (const corridor of changed) this.susceptance[corridor] = susceptanceOf(inService.corridors[corridor]);
    return changed.length > 0;
  }

  /** Factors the matrix of the circuits now in service. */
  factor({ circuits, feeder }: InService): void {
    const { rank, columnStart, pairRow, corridorPair, updates } = this.pattern;
    const { inversePivot: pivot, scale, lower, from, to, susceptance } = this;
    pivot.fill(0);
    scale.fill(0);
    lower.fill(0);
    for (let corridor = 0; corridor < circuits.length; corridor++) {
      if (circuits[corridor] === 0) continue;
      const b = circuits[corridor] * susceptance[corridor];
      pivot[from[corridor]] += b;
      pivot[to[corridor]] += b;
      scale[from[corridor]] += Math.abs(b);
      scale[to[corridor]] += Math.abs(b);
      lower[corridorPair[corridor]] -= b;
    }
    for (let bus = 0; bus < rank.length; bus++) if (feeder[bus] < 0 || feeder[bus] === bus) scale[rank[bus]] = 0;

    for (let column = 0, update = 0; column < rank.length; column++) {
      const floor = PIVOT_FLOOR * scale[column];
      const inverse = floor === 0 ? 0 : 1 / (Math.abs(pivot[column]) < floor ? floor : pivot[column]);
      pivot[column] = inverse;
      for (let p = columnStart[column], end = columnStart[column + 1]; p < end; p++) {
        const multiplier = lower[p] * inverse;
        pivot[pairRow[p]] -= multiplier * lower[p];
        for (let q = p + 1; q < end; q++) lower[updates[update++]] -= multiplier * lower[q];
        lower[p] = multiplier;
      }
    }
  }

  /** Replaces injections with the angles that they cause. */
  solve(vector: Float64Array): void {
    const { pairRow, pairColumn } = this.pattern;
    const { lower, inversePivot } = this;
    for (let p = 0; p < lower.length; p++) vector[pairRow[p]] -= lower[p] * vector[pairColumn[p]];
    for (let column = 0; column < vector.length; column++) vector[column] *= inversePivot[column];
    for (let p = lower.length - 1; p >= 0; p--) vector[pairColumn[p]] -= lower[p] * vector[pairRow[p]];
  }

  /** The reactance that the network shows between each corridor's ends, by Takahashi's sparse inverse. */
  theveninReactances(): Float64Array {
    const { columnStart, pairRow, corridorPair, updates } = this.pattern;
    const { lower, inverseDiagonal: diagonal, inverseLower: inverse, reactance, from, to } = this;
    inverse.fill(0);
    for (let column = diagonal.length - 1, update = updates.length; column >= 0; column--) {
      const start = columnStart[column];
      const end = columnStart[column + 1];
      for (let p = end - 1; p >= start; p--) {
        inverse[p] -= lower[p] * diagonal[pairRow[p]];
        for (let q = end - 1; q > p; q--) {
          const shared = inverse[updates[--update]];
          inverse[p] -= lower[q] * shared;
          inverse[q] -= lower[p] * shared;
        }
      }
      let sum = this.inversePivot[column];
      for (let p = start; p < end; p++) sum -= lower[p] * inverse[p];
      diagonal[column] = sum;
    }
    for (let corridor = 0; corridor < reactance.length; corridor++) {
      const pair = corridorPair[corridor];
      if (pair >= 0) reactance[corridor] = diagonal[from[corridor]] + diagonal[to[corridor]] - 2 * inverse[pair];
    }
    return reactance;
  }
}

function susceptanceOf({ xPu, rPu, tap }: Corridor): number {
  return 1 / ((xPu || rPu) * tap);
}
