import type { ModelData } from 'highs';

/** A coefficient on a column. */
export type Term = [column: number, coefficient: number];

/** A mixed-integer linear program, built up one column and one row at a time. */
export class IntegerProgram {
  private readonly columns: { lower: number; upper: number; cost: number; binary: boolean }[] = [];
  private readonly rows: { lower: number; upper: number; terms: Map<number, number> }[] = [];

  continuous(lower = -Infinity, upper = Infinity): number {
    return this.columns.push({ lower, upper, cost: 0, binary: false }) - 1;
  }

  binary(cost: number): number {
    return this.columns.push({ lower: 0, upper: 1, cost, binary: true }) - 1;
  }

  require(lower: number, terms: Term[], upper: number): void {
    const summed = new Map<number, number>();
    for (const [column, coefficient] of terms) summed.set(column, (summed.get(column) ?? 0) + coefficient);
    this.rows.push({ lower, upper, terms: summed });
  }

  /** Keeps the objective within `most` from now on, and minimizes `next` in its place. */
  thenMinimize(most: number, next: Term[]): void {
    const objective = this.columns.flatMap(({ cost }, column): Term[] => (cost === 0 ? [] : [[column, cost]]));
    this.require(-Infinity, objective, most);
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
      colCost: columns.map((column) => column.cost),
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
}
