import { InputError } from '../../grid/fault.js';
import { allOf, join, raw, type Sql, sql } from './sql.js';

/** The `first` or else the `last` so many of what lies between two cursors. */
export interface PageRequest {
  first?: number | null;
  last?: number | null;
  after?: string | null;
  before?: string | null;
}

export interface Page<Node> {
  nodes: Node[];
  /** One for each node. */
  cursors: string[];
  hasNextPage: boolean;
  hasPreviousPage: boolean;
  startCursor: string | null;
  endCursor: string | null;
}

/** A request with its cursors read. A `backward` page is read from its end. */
export interface Window<Key = number[]> {
  size: number;
  backward: boolean;
  after: Key | null;
  before: Key | null;
}

/** A row with its values of the sort keys. */
export interface Keyed {
  key: number[];
}

/** `keyOf` gives null for a text that is no cursor of the list. That is refused with an `InputError`. */
export function windowOf<Key>(request: PageRequest, keyOf: (cursor: string) => Key | null, list: string): Window<Key> {
  const [after, before] = (['after', 'before'] as const).map((side) => {
    const cursor = request[side];
    if (cursor == null) return null;
    const key = keyOf(cursor);
    if (key === null) throw new InputError([{ message: `${side} is not a cursor of ${list}.`, field: [side] }]);
    return key;
  });
  return { size: request.last ?? request.first ?? 0, backward: request.last != null, after, before };
}

/** `read` is in the order of reading, and holds one more than the window's size if there are more that way. */
export function pageIn<Node>(window: Window<unknown>, read: Node[], cursorOf: (node: Node) => string): Page<Node> {
  const nodes = read.slice(0, window.size);
  if (window.backward) nodes.reverse();
  const cursors = nodes.map(cursorOf);
  const more = read.length > window.size;
  return {
    nodes,
    cursors,
    hasNextPage: window.backward ? window.before !== null : more,
    hasPreviousPage: window.backward ? more : window.after !== null,
    startCursor: cursors.at(0) ?? null,
    endCursor: cursors.at(-1) ?? null,
  };
}

/** A cursor names its order, and fits no other. */
export function pageOf<Row extends Keyed>(rows: Row[], window: Window, order: string): Page<Row> {
  return pageIn(window, rows, ({ key }) => Buffer.from([order, ...key].join()).toString('base64url'));
}

/** For keys of `length` values, whose last `ids` are ids or sequences. */
export function keyWindow(request: PageRequest, order: string, length: number, ids = 1): Window {
  const keyOf = (cursor: string): number[] | null => {
    const [named, ...values] = Buffer.from(cursor, 'base64url').toString().split(',');
    const key = values.map(Number);
    const wellFormed = key.every(Number.isFinite) && key.slice(-ids).every((id) => id >= 0 && id === (id | 0));
    return named === order && key.length === length && wellFormed ? key : null;
  };
  return windowOf(request, keyOf, 'this list in this order');
}

/** Sort keys as one column named `key`. Doubles hold every int and real exactly, so a cursor loses nothing. */
export function keyColumn(keys: string[]): Sql {
  return raw(`ARRAY[${keys.map((key) => `(${key})::float8`).join(', ')}] AS key`);
}

/** Holds for the rows between the cursors, in ascending order of `keys`. */
export function within(keys: string[], { after, before }: Pick<Window, 'after' | 'before'>): Sql {
  const compared = (operator: string, key: number[] | null): Sql[] =>
    key ? [sql`(${raw(keys.join(', '))}) ${raw(operator)} (${join(key.map((value) => sql`${value}::float8`))})`] : [];
  return allOf([...compared('>', after), ...compared('<', before)]);
}

/** To follow ORDER BY. */
export function sortedBy(keys: string[], descending: boolean): Sql {
  return raw(keys.map((key) => (descending ? `${key} DESC` : key)).join());
}
