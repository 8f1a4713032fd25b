/** A MATLAB value. A scalar or a string is a matrix of one cell. */
export interface Matrix {
  rows: number;
  columns: number;
  /** Row by row. NaN where the cell holds text. */
  values: number[];
  /** By cell: a string, or a word that is no number. */
  texts?: Map<number, string>;
  /** By row: the line of the file that it was written on. */
  lines?: number[];
  /** By row: the length of each that differs from the usual one. */
  ragged?: Map<number, number>;
  /** Made by a comparison, so as an index it selects where it is true. */
  logical?: boolean;
}

/** Code that cannot be applied. */
export class ScriptError extends Error {}

export function scalar(value: number): Matrix {
  return { rows: 1, columns: 1, values: [value] };
}

export function textValue(text: string): Matrix {
  return { ...scalar(NaN), texts: new Map([[0, text]]) };
}

export function mapCells({ rows, columns, values, lines, ragged }: Matrix, change: (value: number) => number): Matrix {
  return { rows, columns, values: values.map(change), lines, ragged };
}

/** Cell by cell. A scalar pairs with every cell of the other. */
export function combine(a: Matrix, b: Matrix, operate: (x: number, y: number) => number): Matrix {
  if (b.values.length === 1) return mapCells(a, (x) => operate(x, b.values[0]));
  if (a.values.length === 1) return mapCells(b, (y) => operate(a.values[0], y));
  if (a.rows !== b.rows || a.columns !== b.columns) throw new ScriptError('the sizes of two matrices do not agree');
  return { ...mapCells(a, Number), values: a.values.map((x, cell) => operate(x, b.values[cell])) };
}

export function requireEvenRows({ ragged, lines }: Matrix): void {
  const [row] = ragged?.keys() ?? [];
  if (row !== undefined) throw new ScriptError(`it uses a matrix whose row on line ${lines?.[row]} differs in length`);
}

export function transpose(matrix: Matrix): Matrix {
  requireEvenRows(matrix);
  const { rows, columns } = matrix;
  const cells = matrix.values.map((_, cell) => (cell % rows) * columns + Math.floor(cell / rows));
  return gather(matrix, cells, columns, rows);
}

/** Null stands for a colon. */
export type Subscripts = (Matrix | null)[];

/** The rows and columns that subscripts pick, counted from 0. */
export interface Selection {
  rows: number[];
  columns: number[];
}

export function selectionOf(matrix: Matrix, subscripts: Subscripts): Selection {
  requireEvenRows(matrix);
  const [first, second] = subscripts;
  if (subscripts.length === 2) return { rows: indices(first, matrix.rows), columns: indices(second, matrix.columns) };
  if (subscripts.length === 1 && matrix.columns === 1) return { rows: indices(first, matrix.rows), columns: [0] };
  if (subscripts.length === 1 && first && matrix.rows === 1)
    return { rows: [0], columns: indices(first, matrix.columns) };
  throw new ScriptError('a matrix takes a row and a column subscript');
}

function indices(subscript: Matrix | null, size: number): number[] {
  if (!subscript) return Array.from({ length: size }, (_, index) => index);
  const ordinals = subscript.logical ? find(subscript).values : subscript.values;
  return ordinals.map((ordinal) => {
    if (Number.isInteger(ordinal) && ordinal >= 1 && ordinal <= size) return ordinal - 1;
    throw new ScriptError(`the subscript ${ordinal} is outside 1 to ${size}`);
  });
}

export function find(vector: Matrix): Matrix {
  if (vector.rows > 1 && vector.columns > 1) throw new ScriptError('only a row or a column can be searched');
  const values = vector.values.flatMap((value, index) => (value === 0 ? [] : [index + 1]));
  return { rows: values.length, columns: 1, values };
}

function cellsOf(matrix: Matrix, { rows, columns }: Selection): number[] {
  return rows.flatMap((row) => columns.map((column) => row * matrix.columns + column));
}

function gather(matrix: Matrix, cells: number[], rows: number, columns: number): Matrix {
  const texts = new Map<number, string>();
  if (matrix.texts?.size)
    cells.forEach((cell, to) => matrix.texts!.has(cell) && texts.set(to, matrix.texts!.get(cell)!));
  return { rows, columns, values: cells.map((cell) => matrix.values[cell]), texts, logical: matrix.logical };
}

export function select(matrix: Matrix, selection: Selection): Matrix {
  const { rows, columns } = selection;
  const lines = matrix.lines && rows.map((row) => matrix.lines![row]);
  return { ...gather(matrix, cellsOf(matrix, selection), rows.length, columns.length), lines };
}

/** `matrix(selection) = value`, in place. */
export function assign(matrix: Matrix, selection: Selection, value: Matrix): void {
  requireEvenRows(value);
  const cells = cellsOf(matrix, selection);
  const single = value.values.length === 1;
  const vectors =
    Math.min(value.rows, value.columns) <= 1 && Math.min(selection.rows.length, selection.columns.length) <= 1;
  if (!single && (value.values.length !== cells.length || (!vectors && value.rows !== selection.rows.length))) {
    throw new ScriptError('the two sides differ in size');
  }
  cells.forEach((cell, index) => {
    const from = single ? 0 : index;
    matrix.values[cell] = value.values[from];
    if (value.texts?.has(from)) (matrix.texts ??= new Map()).set(cell, value.texts.get(from)!);
  });
}

/** `matrix(rows, :) = []`. */
export function withoutRows(matrix: Matrix, selection: Selection): Matrix {
  const all = selectionOf(matrix, [null, null]);
  if (selection.columns.length !== matrix.columns) throw new ScriptError('only whole rows can be deleted');
  const gone = new Set(selection.rows);
  return select(matrix, { ...all, rows: all.rows.filter((row) => !gone.has(row)) });
}
