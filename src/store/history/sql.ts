import { Prisma } from '../generated/index.js';
import { transaction } from '../postgres/connections.js';
import type { Database } from '../postgres/database.js';

export type Sql = Prisma.Sql;
export const { sql, raw, join } = Prisma;

export type Execute = <Row>(statement: Sql) => Promise<Row[]>;

/** A filter as GraphQL gives it: a condition that is null or left out does not apply. */
export type Conditions<T> = { [Name in keyof T]?: T[Name] | null };

/**
 * The planner's statistics know nothing of a run that is newer than they are, however large. These settings keep it
 * from choosing, on that guess, to read and sort a whole run, or the whole table, where an index gives the order.
 */
const PLANNER = { enable_seqscan: 'off', enable_bitmapscan: 'off', enable_sort: 'off', work_mem: '64MB' };
const SET_PLANNER = Object.entries(PLANNER).map(([name, value]) => `SET LOCAL ${name} = '${value}'`);

/** Does `read` in one transaction. All its statements see the same solutions, even while a run adds more. */
export function readSnapshot<T>(database: Pick<Database, 'pool'>, read: (execute: Execute) => Promise<T>): Promise<T> {
  return transaction(database.pool, async (client) => {
    await client.query(['SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY', ...SET_PLANNER].join('; '));
    return read(async ({ text, values }) => (await client.query(text, values)).rows);
  });
}

/** The SQL for each condition of a filter that is given. */
export function conditionsOf<T>(filter: Conditions<T>, rules: { [Name in keyof T]: (value: T[Name]) => Sql }): Sql[] {
  const names = Object.keys(rules) as (keyof T)[];
  return names.flatMap((name) => (filter[name] == null ? [] : [rules[name](filter[name])]));
}

export function allOf(conditions: Sql[]): Sql {
  return join([sql`true`, ...conditions], ' AND ');
}
