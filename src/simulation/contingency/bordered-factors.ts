import type { KernelMemory } from '../kernel-memory.js';
import { DenseLu } from './dense-lu.js';

/** More borders than this cost as much as factoring anew. */
const MAX_BORDERS = 64;
/** Room for the solved rows and columns, in entries of 4 numbers, beside one of full length. */
const ENTRIES = 2 * MAX_BORDERS * 200;

/** Position in a bus array and value in turn. A position may come more than once. */
export type SparseVector = number[];

/** One more unknown and one more equation. */
export interface Border {
  /** What the unknown adds to each of the network's equations, and what each of the network's unknowns adds to the equation. */
  column: SparseVector;
  row: SparseVector;
  /**
   * The position in a bus array of the unknown and the equation, where they are the network's own but are left out of the
   * factors. Otherwise -1: the equation's right side is then 0, and the unknown counts in it `diagonal` times.
   */
  position: number;
  diagonal: number;
}

/** A border with the addresses of its solved column and row, which follow each other. */
interface Solved extends Border {
  columnAt: number;
  rowAt: number;
  end: number;
}

/**
 * The kernel's kept factors M = L D U, with a few borders: M x + A z = f, Bᵀx + C z = g. A solve finds z halfway, from
 * the small matrix C − (U⁻ᵀB)ᵀ(D⁻¹L⁻¹A), whose two factors are sparse (Alsac, Stott and Tinney, 1983).
 */
export class BorderedFactors {
  private readonly borders: Solved[] = [];
  /** The small matrix of all of them, row by row. */
  private readonly small = new Float64Array(MAX_BORDERS * MAX_BORDERS);
  private readonly lu = new DenseLu(MAX_BORDERS);
  private readonly z = new Float64Array(MAX_BORDERS);
  private inUse: number[] = [];
  private readonly first: number;

  /** What it asks of `KernelMemory.allocate`. */
  static numbersFor(buses: number, pairs: number): number {
    return 5 * pairs + 7 * buses + 16 + 4 * (ENTRIES + 2 * buses);
  }

  constructor(
    private readonly workspace: KernelMemory,
    pairs: number,
  ) {
    const buses = workspace.slot.length;
    workspace.kernel.placeKept(workspace.allocate(5 * pairs + 7 * buses + 8).byteOffset);
    this.first = workspace.allocate(4 * (ENTRIES + 2 * buses)).byteOffset;
  }

  clear(): void {
    this.borders.length = 0;
  }

  /** Gives the border's number, or -1 if there is no room for it. */
  add({ column, row, position, diagonal }: Border): number {
    const { borders, small } = this;
    const columnAt = borders.at(-1)?.end ?? this.first;
    if (borders.length === MAX_BORDERS || columnAt > this.first + 32 * ENTRIES) return -1;
    const rowAt = this.solveSparse(column, columnAt, false);
    const added = { column, row, position, diagonal, columnAt, rowAt, end: this.solveSparse(row, rowAt, true) };
    const last = borders.push(added) - 1;
    for (let k = 0; k <= last; k++) {
      small[MAX_BORDERS * k + last] = this.entry(borders[k], added);
      if (k < last) small[MAX_BORDERS * last + k] = this.entry(added, borders[k]);
    }
    return last;
  }

  /** Solves with the borders of these numbers from now on. False if they make the matrix singular. */
  use(numbers: number[]): boolean {
    this.inUse = numbers;
    return this.lu.factor(numbers.length, (row, column) => this.small[MAX_BORDERS * numbers[row] + numbers[column]]);
  }

  /** Solves for the kernel's `vector`, in place. */
  solve(): void {
    const { borders, inUse, z } = this;
    const { kernel, vector } = this.workspace;
    kernel.forwardKept();
    for (let k = 0; k < inUse.length; k++) {
      const { position, rowAt, end } = borders[inUse[k]];
      z[k] = (position < 0 ? 0 : vector[position]) - kernel.rowTimesWork(rowAt, end);
    }
    this.lu.solve(z);
    for (let k = 0; k < inUse.length; k++)
      kernel.subtractColumn(borders[inUse[k]].columnAt, borders[inUse[k]].rowAt, z[k]);
    kernel.backwardKept();
    for (let k = 0; k < inUse.length; k++) {
      const { position } = borders[inUse[k]];
      if (position >= 0) vector[position] = z[k];
    }
  }

  private solveSparse(given: SparseVector, out: number, row: boolean): number {
    const { kernel } = this.workspace;
    for (let k = 0; k < given.length; k += 2) kernel.scatter(given[k], given[k + 1], Number(row));
    return kernel.solveScattered(out, Number(row));
  }

  private entry(equation: Solved, unknown: Solved): number {
    let given = equation === unknown ? equation.diagonal : 0;
    if (unknown.position >= 0) given = valueAt(equation.row, unknown.position);
    else if (equation.position >= 0) given = valueAt(unknown.column, equation.position);
    return given - this.workspace.kernel.rowTimesColumn(equation.rowAt, equation.end, unknown.columnAt, unknown.rowAt);
  }
}

function valueAt(vector: SparseVector, position: number): number {
  let sum = 0;
  for (let k = 0; k < vector.length; k += 2) if (vector[k] === position) sum += vector[k + 1];
  return sum;
}
