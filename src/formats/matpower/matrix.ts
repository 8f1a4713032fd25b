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

/** Where it `grows`, subscripts may go on past the end, as long as they leave no gap. */
export function selectionOf(matrix: Matrix, subscripts: Subscripts, grows = false): Selection {
  requireEvenRows(matrix);
  const [first, second] = subscripts;
  if (subscripts.length === 2)
    return { rows: indices(first, matrix.rows, grows), columns: indices(second, matrix.columns, grows) };
  if (subscripts.length === 1 && matrix.columns === 1)
    return { rows: indices(first, matrix.rows, grows), columns: [0] };
  if (subscripts.length === 1 && first && (matrix.rows === 1 || (grows && matrix.rows === 0)))
    return { rows: [0], columns: indices(first, matrix.columns, grows) };
  throw new ScriptError('a matrix takes a row and a column subscript');
}

function indices(subscript: Matrix | null, size: number, grows: boolean): number[] {
  if (!subscript) return Array.from({ length: size }, (_, index) => index);
  const ordinals = subscript.logical ? find(subscript).values : subscript.values;
  let most = size;
  return ordinals.map((ordinal) => {
    if (grows && ordinal === most + 1) most++;
    if (Number.isInteger(ordinal) && ordinal >= 1 && ordinal <= most) return ordinal - 1;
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

/** The size that a matrix needs to hold a selection. */
export function sizeFor(matrix: Matrix, selection: Selection): [rows: number, columns: number] {
  const beyond = (indices: number[], size: number): number =>
    indices.reduce((most, at) => Math.max(most, at + 1), size);
  return [beyond(selection.rows, matrix.rows), beyond(selection.columns, matrix.columns)];
}

/** Fills a matrix up with zeros, in place. New rows count as written on `line`. */
export function grow(matrix: Matrix, rows: number, columns: number, line: number): void {
  if (columns > matrix.columns) {
    const { values, texts = new Map<number, string>(), columns: old } = matrix;
    matrix.values = Array.from({ length: matrix.rows * columns }, (_, cell) =>
      cell % columns < old ? values[Math.floor(cell / columns) * old + (cell % columns)] : 0,
    );
    matrix.texts = new Map([...texts].map(([cell, text]) => [Math.floor(cell / old) * columns + (cell % old), text]));
    matrix.columns = columns;
  }
  while (matrix.values.length < rows * columns) matrix.values.push(0);
  for (; matrix.rows < rows; matrix.rows++) matrix.lines?.push(line);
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
  const [rows] = sizeFor(matrix, selection);
  if (rows > matrix.rows) throw new ScriptError(`the subscript ${rows} is outside 1 to ${matrix.rows}`);
  if (selection.columns.length !== matrix.columns) throw new ScriptError('only whole rows can be deleted');
  const gone = new Set(selection.rows);
  return select(matrix, { ...all, rows: all.rows.filter((row) => !gone.has(row)) });
}
