// The linear programme of a dispatch: least cost over the sources' outputs x, where each row holds constant + a·x ≤ 0.
// Every row may be broken at a penalty, so that there is always a solution.
import type { Model, SparseMatrix } from 'highs';
import { type Column, Columns } from './columns.js';
import { NEAR_MW, type Range, type Sources } from './sources.js';

/** HiGHS's codes for the place of a column or row in a basis, and for an optimum. */
const [LOWER, BASIC, UPPER] = [0, 1, 2];
const OPTIMAL = 7;

/** HiGHS's tolerances are absolute, so it sees the dearest unit's price as this. */
const DEAREST = 100;
/** In the dearest unit's prices: the penalties on a MW beyond a limit, out of balance, and beyond a limit that no dispatch keeps. */
const PENALTY = { limit: 1e4, balance: 1e6, givenUp: 20 };
/** A program begins with this many sources more than it has rows, or with as many as make this many coefficients. */
const SPARE_SOURCES = 12;
const SMALL_PROGRAM = 200;
/** How often the pieces of quadratic costs are laid anew around the outputs. */
const MAX_REFINEMENTS = 25;

export interface Row {
  /** By source. */
  coefficients: Float64Array;
  constant: number;
  /** A balance must be 0. A limit is held this far below. */
  isBalance: boolean;
  margin: number;
  /** Of the last solution: whether it binds, what one MW less of it would save, and by how much it is broken. */
  binds: boolean;
  price: number;
  beyond: number;
  /** No dispatch was found to keep it. */
  givenUp: boolean;
}

/** By source: its output, and 1 if it is in the basis, which makes it marginal. */
export interface Outputs {
  mw: Float64Array;
  marginal: Uint8Array;
}

export function valueOf({ coefficients, constant }: Row, mw: Float64Array): number {
  let value = constant;
  for (let j = 0; j < mw.length; j++) value += coefficients[j] * mw[j];
  return value;
}

/** What a MW beyond a limit that no dispatch keeps is worth avoiding. A higher price would wreck the dispatch for a trifle. */
export function priceOfViolation({ dearest, valueOfLostLoad }: Sources): number {
  return PENALTY.givenUp * dearest + 2 * (valueOfLostLoad ?? 0);
}

/** The optimum, found from the basis that `from` and the rows hold. The rows get their part of the solution. */
export function solveProgram(model: Model, sources: Sources, range: Range, rows: Row[], from: Outputs): Outputs {
  let outputs = from;
  for (let refinement = 0; refinement < MAX_REFINEMENTS; refinement++) {
    const before = outputs.mw;
    outputs = new Program(model, sources, range, rows, outputs).solve();
    const { finestMw } = sources;
    if (outputs.mw.every((mw, j) => finestMw[j] === 0 || Math.abs(mw - before[j]) <= 3.01 * finestMw[j])) break;
  }
  return outputs;
}

/** Its columns are changes of the outputs: first two for each row, which break it either way, and then pieces of costs. */
class Program {
  private readonly scale: number;
  private readonly pieces: Columns;
  private readonly columns: Column[] = [];

  constructor(
    private readonly model: Model,
    private readonly sources: Sources,
    private readonly range: Range,
    private readonly rows: Row[],
    private readonly from: Outputs,
  ) {
    this.scale = DEAREST / sources.dearest;
    this.pieces = new Columns(sources, range, from.mw);
  }

  solve(): Outputs {
    const { model, rows, pieces, scale } = this;
    if (rows.length === 0) return this.from;
    let count = Math.max(rows.length + SPARE_SOURCES, Math.ceil(SMALL_PROGRAM / rows.length));
    if (!rows.some(({ binds }) => binds)) count = Math.max(count, this.sources.units.length);
    this.pass(pieces.next(this.worth(), count, -Infinity, this.from.marginal));
    for (;;) {
      const values = this.run();
      const more = pieces.next(this.worth(), count, 1e-7 / scale);
      const broken = rows.filter((row) => row.beyond > 0 && !row.givenUp && !row.isBalance);
      if (more.length > 0) {
        model.addCols(this.dataOf(more, []));
        this.columns.push(...more);
        count = Math.ceil(1.5 * count);
      } else if (broken.length === 0) return this.outputsOf(values);
      for (const row of more.length > 0 ? [] : broken) {
        row.givenUp = true;
        model.changeColCost(2 * rows.indexOf(row), this.penaltyOf(row));
      }
    }
  }

  /** By source: what a MW from it is worth at the rows' prices. */
  private worth(): Float64Array {
    const worth = new Float64Array(this.sources.count);
    for (const { price, coefficients } of this.rows) {
      for (let j = 0; price !== 0 && j < worth.length; j++) worth[j] -= price * coefficients[j];
    }
    return worth;
  }

  private penaltyOf({ isBalance, givenUp }: Row): number {
    const { sources, scale } = this;
    const least = scale * priceOfViolation(sources);
    if (isBalance) return Math.max(PENALTY.balance * DEAREST, 1000 * least);
    return givenUp ? least : Math.max(PENALTY.limit * DEAREST, 50 * least);
  }

  private pass(columns: Column[]): void {
    const { model, rows, from } = this;
    this.columns.push(...columns);
    const { cost, lower, upper, matrix } = this.dataOf(columns, rows);
    const rowUpper = Float64Array.from(rows, (row) => -valueOf(row, from.mw) - row.margin);
    const rowLower = rowUpper.map((most, r) => (rows[r].isBalance ? most : -Infinity));
    const { numCols, numRows } = matrix;
    model.passModel({ numCols, numRows, colCost: cost, colLower: lower, colUpper: upper, rowLower, rowUpper, matrix });

    const colStatus = new Int32Array(numCols);
    rows.forEach(({ beyond }, r) => beyond !== 0 && (colStatus[2 * r + Number(beyond < 0)] = BASIC));
    columns.forEach(({ source, upper }, k) => {
      const basic = from.marginal[source] && columns[k - 1]?.source !== source;
      colStatus[2 * numRows + k] = basic ? BASIC : upper > 0 ? LOWER : UPPER;
    });
    model.setBasis({ colStatus, rowStatus: Int32Array.from(rows, ({ binds }) => (binds ? UPPER : BASIC)) });
  }

  /** The columns that break the rows in `breaking`, and then these. */
  private dataOf(columns: Column[], breaking: Row[]): Parameters<Model['addCols']>[0] {
    const { rows, scale } = this;
    const numCols = 2 * breaking.length + columns.length;
    const [cost, lower, upper] = [0, 0, 0].map(() => new Float64Array(numCols));
    const starts = new Int32Array(numCols + 1);
    const indices = new Int32Array(2 * breaking.length + columns.length * rows.length);
    const values = new Float64Array(indices.length);
    let [k, used] = [0, 0];
    for (; k < 2 * breaking.length; starts[++k] = ++used) {
      const row = breaking[k >> 1];
      [cost[k], upper[k]] = [this.penaltyOf(row), k % 2 === 0 || row.isBalance ? Infinity : 0];
      [indices[used], values[used]] = [k >> 1, k % 2 === 0 ? -1 : 1];
    }
    for (const column of columns) {
      [cost[k], lower[k], upper[k]] = [scale * column.price, column.lower, column.upper];
      for (let r = 0; r < rows.length; r++) {
        const value = rows[r].coefficients[column.source];
        if (Math.abs(value) < 1e-11) continue;
        indices[used] = r;
        values[used++] = value;
      }
      starts[++k] = used;
    }
    const entries = { starts, indices: indices.subarray(0, used), values: values.subarray(0, used) };
    const matrix: SparseMatrix = { format: 'csc', numCols, numRows: rows.length, ...entries };
    return { cost, lower, upper, matrix };
  }

  /** Gives the columns' values. */
  private run(): Float64Array {
    const { model, rows, scale } = this;
    const solved = (): boolean => (model.raw.run(), model.getModelStatus() === OPTIMAL);
    if (!solved() && !(model.clearSolver(), solved()))
      throw new Error(`HiGHS ended a dispatch with status ${model.getModelStatus()}.`);
    const { colValue, rowDual } = model.getSolution();
    rows.forEach((row, r) => {
      const beyond = colValue[2 * r] - colValue[2 * r + 1];
      row.beyond = Math.abs(beyond) > 10 * NEAR_MW ? beyond : 0;
      row.price = -rowDual[r] / scale;
    });
    return colValue;
  }

  private outputsOf(values: Float64Array): Outputs {
    const { rows, range } = this;
    const { colStatus, rowStatus } = this.model.getBasis();
    const [mw, marginal] = [this.from.mw.slice(), new Uint8Array(this.sources.count)];
    this.columns.forEach(({ source }, k) => {
      mw[source] += values[2 * rows.length + k];
      if (colStatus[2 * rows.length + k] === BASIC) marginal[source] = 1;
    });
    for (let j = 0; j < mw.length; j++) {
      if (mw[j] < range.low[j] + NEAR_MW) mw[j] = range.low[j];
      else if (mw[j] > range.high[j] - NEAR_MW) mw[j] = range.high[j];
    }
    rows.forEach((row, r) => {
      row.binds = rowStatus[r] !== BASIC;
      row.givenUp = row.beyond !== 0;
    });
    return { mw, marginal };
  }
}
