import { combine, find, mapCells, type Matrix, scalar, ScriptError } from './matrix.js';

type Unary = (matrix: Matrix) => Matrix;
type Binary = (a: Matrix, b: Matrix) => Matrix;

const each =
  (change: (value: number) => number): Unary =>
  (matrix) =>
    mapCells(matrix, change);
const test =
  (holds: (value: number) => boolean): Unary =>
  (matrix) => ({ ...mapCells(matrix, (value) => Number(holds(value))), logical: true });
const pair =
  (operate: (x: number, y: number) => number): Binary =>
  (a, b) =>
    combine(a, b, operate);
const compare =
  (holds: (x: number, y: number) => boolean): Binary =>
  (a, b) => ({ ...combine(a, b, (x, y) => Number(holds(x, y))), logical: true });

/** An operator of linear algebra, which is applied only where it acts cell by cell. */
function scaling(operate: (x: number, y: number) => number, allowed: (a: boolean, b: boolean) => boolean): Binary {
  return (a, b) => {
    if (allowed(a.values.length === 1, b.values.length === 1)) return combine(a, b, operate);
    throw new ScriptError('matrix algebra is not applied');
  };
}

export const CONSTANTS = new Map<string, Matrix>([
  ['pi', scalar(Math.PI)],
  ['Inf', scalar(Infinity)],
  ['inf', scalar(Infinity)],
  ['NaN', scalar(NaN)],
  ['nan', scalar(NaN)],
  ['true', { ...scalar(1), logical: true }],
  ['false', { ...scalar(0), logical: true }],
]);

/** All that a case file can call. Each is arithmetic, so no file can reach beyond its own numbers. */
export const FUNCTIONS = new Map<string, Unary>([
  ...(['sqrt', 'abs', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'exp', 'log'] as const).map(
    (name): [string, Unary] => [name, each(Math[name])],
  ),
  ['isinf', test((value) => Math.abs(value) === Infinity)],
  ['isnan', test(Number.isNaN)],
  ['find', find],
  ['numel', ({ values }) => scalar(values.length)],
  ['length', ({ rows, columns }) => scalar(rows * columns && Math.max(rows, columns))],
]);

type Shape = (inputs: Matrix[], spend: (cells: number) => void) => Matrix;

const filled =
  (value: number): Shape =>
  (inputs, spend) => {
    const sizes = inputs.flatMap(({ values }) => values.slice(0, 3));
    const [rows, columns = rows] = sizes;
    if (sizes.length > 2 || ![rows, columns].every((size) => Number.isInteger(size) && size >= 0)) {
      throw new ScriptError('a size is one or two whole numbers');
    }
    spend(Math.max(rows * columns, rows, columns));
    return { rows, columns, values: new Array<number>(rows * columns).fill(value) };
  };

/** The functions of one or two inputs that measure a matrix, or make one. */
export const SHAPES = new Map<string, Shape>([
  ['zeros', filled(0)],
  ['ones', filled(1)],
  [
    'size',
    ([{ rows, columns }, dimension]) =>
      dimension
        ? scalar([rows, columns][dimension.values[0] - 1] ?? 1)
        : { rows: 1, columns: 2, values: [rows, columns] },
  ],
]);

export const PREFIXES: Record<string, Unary> = {
  '+': each((value) => value),
  '-': each((value) => -value),
  '~': test((value) => value === 0),
};

export const OPERATORS: Record<string, Binary> = {
  '|': compare((x, y) => x !== 0 || y !== 0),
  '&': compare((x, y) => x !== 0 && y !== 0),
  '==': compare((x, y) => x === y),
  '~=': compare((x, y) => x !== y),
  '<': compare((x, y) => x < y),
  '<=': compare((x, y) => x <= y),
  '>': compare((x, y) => x > y),
  '>=': compare((x, y) => x >= y),
  '+': pair((x, y) => x + y),
  '-': pair((x, y) => x - y),
  '.*': pair((x, y) => x * y),
  './': pair((x, y) => x / y),
  '.^': pair(Math.pow),
  '*': scaling(
    (x, y) => x * y,
    (a, b) => a || b,
  ),
  '/': scaling(
    (x, y) => x / y,
    (_, b) => b,
  ),
  '^': scaling(Math.pow, (a, b) => a && b),
};
