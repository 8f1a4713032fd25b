import type { ModelData } from 'highs';

/** A coefficient on a column. */
export type Term = [column: number, coefficient: number];

export type Range = [least: number, most: number];

/** A mixed-integer linear program, built up one column and one row at a time. */
export class IntegerProgram {
  private readonly columns: { lower: number; upper: number; cost: number; binary: boolean }[] = [];
  private readonly rows: { lower: number; upper: number; terms: Map<number, number> }[] = [];

  constructor(
    /** Multiplies the objective that HiGHS sees, whose tolerances would swallow costs as small as $/MWh in M$. */
    public scale = 1,
    /** Its binaries may be fractions, so that it only gives a bound. */
    readonly relaxed = false,
  ) {}

  /** No value of the objective is below this. */
  get least(): number {
    return this.rangeOf(this.objective())[0];
  }

  continuous(lower = -Infinity, upper = Infinity, cost = 0): number {
    return this.columns.push({ lower, upper, cost, binary: false }) - 1;
  }

  binary(cost: number): number {
    return this.columns.push({ lower: 0, upper: 1, cost, binary: !this.relaxed }) - 1;
  }

  addCost(column: number, cost: number): void {
    this.columns[column].cost += cost;
  }

  addConstant(cost: number): void {
    if (cost !== 0) this.continuous(1, 1, cost);
  }

  /** What the columns' own bounds allow a sum. */
  rangeOf(terms: readonly Term[]): Range {
    const range: Range = [0, 0];
    for (const [column, coefficient] of terms) {
      const ends = [this.columns[column].lower, this.columns[column].upper].map((end) => coefficient * end);
      range[0] += Math.min(...ends);
      range[1] += Math.max(...ends);
    }
    return range;
  }

  /** A row that holds while the columns `excuses` sum to 0, and lets the sum have its whole `range` once they reach 1. */
  requireUnless(lower: number, terms: Term[], upper: number, excuses: number[], range = this.rangeOf(terms)): void {
    const unless = (room: number): Term[] => [...terms, ...excuses.map((column): Term => [column, room])];
    if (excuses.length === 0) return this.require(lower, terms, upper);
    if (lower > range[0]) this.require(lower, unless(lower - range[0]), Infinity);
    if (upper < range[1]) this.require(-Infinity, unless(upper - range[1]), upper);
  }

  require(lower: number, terms: Term[], upper: number): void {
    const summed = new Map<number, number>();
    for (const [column, coefficient] of terms) summed.set(column, (summed.get(column) ?? 0) + coefficient);
    this.rows.push({ lower, upper, terms: summed });
  }

  /** Keeps the objective within `most` from now on, and minimizes `next` in its place. */
  thenMinimize(most: number, next: Term[]): void {
    const scaled = this.objective().map(([column, cost]): Term => [column, cost * this.scale]);
    this.require(-Infinity, scaled, most * this.scale);
    this.scale = 1;
    for (const column of this.columns) column.cost = 0;
    for (const [column, cost] of next) this.columns[column].cost = cost;
  }

  toModel(): ModelData {
    const { columns, rows } = this;
    const starts = [0];
    for (const row of rows) starts.push(starts[starts.length - 1] + row.terms.size);
    const size = { numCols: columns.length, numRows: rows.length };
    return {
      ...size,
      colCost: columns.map((column) => column.cost * this.scale),
      colLower: columns.map((column) => column.lower),
      colUpper: columns.map((column) => column.upper),
      integrality: columns.map((column) => (column.binary ? 1 : 0)),
      rowLower: rows.map((row) => row.lower),
      rowUpper: rows.map((row) => row.upper),
      matrix: {
        ...size,
        format: 'csr',
        starts,
        indices: rows.flatMap((row) => [...row.terms.keys()]),
        values: rows.flatMap((row) => [...row.terms.values()]),
      },
    };
  }

  private objective(): Term[] {
    return this.columns.flatMap(({ cost }, column): Term[] => (cost === 0 ? [] : [[column, cost]]));
  }
}
