import DataLoader from 'dataloader';
import { Refusal } from './refusal.js';

/** Keeps a statement well within PostgreSQL's limit on parameters. */
const maxBatchSize = 10_000;

/** Looks rows up by a number, all those that are asked for together in one call of `find`. Gives a list for each. */
export function listsBy<Field extends string, Row extends Record<Field, number | null>>(
  field: Field,
  find: (values: number[]) => Promise<Row[]>,
): (value: number) => Promise<Row[]> {
  const loader = new DataLoader<number, Row[]>(async (values) => grouped(field, values, await find([...values])), {
    maxBatchSize,
  });
  return (value) => loader.load(value);
}

/** For each of `values`, the rows that have it in `field`. */
export function grouped<Field extends string, Row extends Record<Field, number | null>>(
  field: Field,
  values: readonly number[],
  rows: Row[],
): Row[][] {
  const lists = new Map<number | null, Row[]>(values.map((value) => [value, []]));
  for (const row of rows) lists.get(row[field])!.push(row);
  return values.map((value) => lists.get(value)!);
}

export interface Lookup<Key extends unknown[], Row> {
  /** Null where there is no such row, or where the key is itself null. */
  find: (...key: { [Part in keyof Key]: Key[Part] | null }) => Promise<Row | null>;
  /** For a row that another refers to. */
  get: (...key: Key) => Promise<Row>;
}

export function byId<Row extends { id: number }>(find: (ids: number[]) => Promise<Row[]>): Lookup<[number], Row> {
  return lookup<[number], Row>(
    (keys) => find(keys.map(([id]) => id)),
    ({ id }) => [id],
  );
}

/** Looks up the parts of owners, such as a run's solutions by sequence. `find` gets a Prisma condition. */
export function byPart<
  Owner extends string,
  Part extends string,
  Row extends Record<Owner, number> & Record<Part, unknown>,
>(owner: Owner, part: Part, find: (where: { OR: object[] }) => Promise<Row[]>): Lookup<[number, Row[Part]], Row> {
  return lookup<[number, Row[Part]], Row>(
    (keys) => {
      const partsOf = new Map(keys.map(([id]) => [id, [] as Row[Part][]]));
      for (const [id, value] of keys) partsOf.get(id)!.push(value);
      return find({ OR: [...partsOf].map(([id, values]) => ({ [owner]: id, [part]: { in: values } })) });
    },
    (row) => [row[owner], row[part]],
  );
}

function lookup<Key extends unknown[], Row>(
  find: (keys: readonly Key[]) => Promise<Row[]>,
  keyOf: (row: Row) => Key,
): Lookup<Key, Row> {
  const loader = new DataLoader<Key, Row | null, string>(
    async (keys) => {
      const rows = new Map((await find(keys)).map((row) => [keyOf(row).join(), row]));
      return keys.map((key) => rows.get(key.join()) ?? null);
    },
    { maxBatchSize, cacheKeyFn: (key) => key.join() },
  );
  return {
    find: async (...key) => (key.includes(null) ? null : loader.load(key as Key)),
    get: (...key) => loader.load(key).then((row) => row ?? deleted()),
  };
}

function deleted(): never {
  throw new Refusal('NOT_FOUND', 'This was deleted while it was being read.');
}

/** Gathers the runs or other owners that are asked for with the same arguments, and loads them all at once. */
export function byArguments<Arguments, Result>(
  load: (args: Arguments, ids: readonly number[]) => Promise<Result[]>,
): (args: Arguments, id: number) => Promise<Result> {
  const loaders = new Map<string, DataLoader<number, Result>>();
  return (args, id) => {
    const key = JSON.stringify(args);
    if (!loaders.has(key)) loaders.set(key, new DataLoader((ids) => load(args, ids), { maxBatchSize }));
    return loaders.get(key)!.load(id);
  };
}
