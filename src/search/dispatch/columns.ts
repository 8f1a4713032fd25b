import { NEAR_MW, type Range, type Sources } from './sources.js';

/** One straight piece of a source's cost, as a change of its output between `lower` and `upper`. */
export interface Column {
  source: number;
  price: number;
  lower: number;
  upper: number;
}

/**
 * Hands out the pieces of the sources' costs, outwards from their outputs. Most sources are at a limit and far from the
 * price at their bus, so a program needs only the pieces that are near it.
 */
export class Columns {
  /** By source: the outputs that the pieces handed out so far reach to. */
  private readonly top: Float64Array;
  private readonly bottom: Float64Array;
  private readonly gaps: Float64Array;

  constructor(
    private readonly sources: Sources,
    private readonly range: Range,
    private readonly mw: Float64Array,
  ) {
    [this.top, this.bottom, this.gaps] = [mw.slice(), mw.slice(), new Float64Array(mw.length)];
  }

  /**
   * The pieces of about `count` sources that would gain most or lose least where a MW is `worth` this much, and of all
   * that are `wanted`. None unless one gains more than `least` a MW.
   */
  next(worth: Float64Array, count: number, least: number, wanted?: Uint8Array): Column[] {
    const { gaps } = this;
    for (let j = 0; j < gaps.length; j++) gaps[j] = Math.min(this.gap(j, 1, worth[j]), this.gap(j, -1, worth[j]));
    const sorted = gaps.slice().sort();
    if (!(sorted[0] < -least)) return [];
    const cut = Math.min(sorted[Math.min(count, sorted.length) - 1], Number.MAX_VALUE);
    const width = Math.max(Math.min(cut, this.sources.dearest), 0);
    const columns: Column[] = [];
    for (let j = 0; j < gaps.length; j++) {
      if (!(gaps[j] <= Math.min(cut, width)) && !wanted?.[j]) continue;
      const first = columns.length;
      for (const way of [1, -1]) {
        const reach = wanted?.[j] ? Math.max(width, gaps[j]) : width;
        while (this.gap(j, way, worth[j]) <= Math.min(reach, Number.MAX_VALUE)) this.extend(j, way, columns, first);
      }
    }
    return columns;
  }

  /** What the next piece in one direction loses on each MW. */
  private gap(j: number, way: number, worth: number): number {
    const from = (way > 0 ? this.top : this.bottom)[j];
    const end = this.end(j, way, from);
    return way * (end - from) > NEAR_MW ? way * (this.sources.priceAt(j, (from + end) / 2) - worth) : Infinity;
  }

  private end(j: number, way: number, from: number): number {
    const end = this.sources.pieceEnd(j, from, way, this.mw[j]);
    return way > 0 ? Math.min(end, this.range.high[j]) : Math.max(end, this.range.low[j]);
  }

  /** The source's columns begin at `first`. A piece that the output lies within is one column. */
  private extend(j: number, way: number, columns: Column[], first: number): void {
    const reached = way > 0 ? this.top : this.bottom;
    const [from, end] = [reached[j], this.end(j, way, reached[j])];
    const price = this.sources.priceAt(j, (from + end) / 2);
    reached[j] = end;
    if (way < 0 && columns[first]?.price === price) columns[first].lower += end - from;
    else columns.push({ source: j, price, lower: Math.min(end - from, 0), upper: Math.max(end - from, 0) });
  }
}
