import { InputError } from '../../grid/fault.js';
import { join, raw, type Sql, sql } from './sql.js';

export interface PageRequest {
  first: number;
  /** The `endCursor` of the previous page. */
  after?: string | null;
}

export interface Page<Node> {
  nodes: Node[];
  hasNextPage: boolean;
  endCursor: string | null;
}

/** A row with its values of the sort keys. */
export interface Keyed {
  key: number[];
}

/** `rows` holds one more than was asked for if another page follows. A cursor names its order, and fits no other. */
export function pageOf<Row extends Keyed>(rows: Row[], first: number, order: string): Page<Row> {
  const nodes = rows.slice(0, first);
  const last = nodes.at(-1);
  const endCursor = last ? Buffer.from([order, ...last.key].join()).toString('base64url') : null;
  return { nodes, hasNextPage: rows.length > first, endCursor };
}

/** The key that a cursor holds. Its last `ids` values are ids or sequences. Throws an `InputError` for any other text. */
export function keyAfter({ after }: PageRequest, order: string, length: number, ids = 1): number[] | null {
  if (after == null) return null;
  const [named, ...values] = Buffer.from(after, 'base64url').toString().split(',');
  const key = values.map(Number);
  const wellFormed = key.every(Number.isFinite) && key.slice(-ids).every((id) => id >= 0 && id === (id | 0));
  if (named === order && key.length === length && wellFormed) return key;
  throw new InputError([{ message: 'after is not a cursor of this list in this order.', field: ['after'] }]);
}

/** Sort keys as one column named `key`. Doubles hold every int and real exactly, so a cursor loses nothing. */
export function keyColumn(keys: string[]): Sql {
  return raw(`ARRAY[${keys.map((key) => `(${key})::float8`).join(', ')}] AS key`);
}

/** Holds for the rows that come after `key`, in ascending order of `keys`. */
export function sortsAfter(keys: string[], key: number[]): Sql {
  return sql`(${raw(keys.join(', '))}) > (${join(key.map((value) => sql`${value}::float8`))})`;
}
