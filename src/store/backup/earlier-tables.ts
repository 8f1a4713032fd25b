import type pg from 'pg';
import { migrationNames, migrationSql } from '../postgres/migrate.js';

const SCHEMA = 'gridwright_restoring';
const VIEWS_ASIDE = 'gridwright_reporting_aside';

/**
 * Has `load` fill the tables as they were after the first `applied` migrations, migrates those rows as start-up would,
 * and copies them into today's `tables`. The earlier tables stand in a schema of their own, which only the caller's
 * transaction ever sees. So today's tables and views stay in place, with whatever users granted or built on them.
 */
export async function loadEarlierTables(
  client: pg.ClientBase,
  applied: number,
  tables: readonly string[],
  load: () => Promise<void>,
): Promise<void> {
  const names = migrationNames();
  const { rows } = await client.query<{ search_path: string }>('SHOW search_path');
  // The migrations name the schema of the views, so they need that name for themselves.
  await client.query(
    `ALTER SCHEMA reporting RENAME TO ${VIEWS_ASIDE}; CREATE SCHEMA ${SCHEMA}; SET LOCAL search_path = ${SCHEMA}`,
  );
  for (const name of names.slice(0, applied)) await client.query(migrationSql(name));
  await load();
  for (const name of names.slice(applied)) await client.query(migrationSql(name));

  await client.query("SELECT set_config('search_path', $1, true)", [rows[0].search_path]);
  for (const table of tables) await copyOver(client, table);
  await client.query(`DROP SCHEMA reporting, ${SCHEMA} CASCADE; ALTER SCHEMA ${VIEWS_ASIDE} RENAME TO reporting`);
}

async function copyOver(client: pg.ClientBase, table: string): Promise<void> {
  // Each schema has its own enums, so their values go through text.
  const { rows } = await client.query<{ name: string; cast: string }>(
    `SELECT quote_ident(attname) AS name, CASE typtype WHEN 'e' THEN '::text::' || atttypid::regtype ELSE '' END AS cast
     FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid
     WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped`,
    [table],
  );
  const [names, values] = [rows.map(({ name }) => name), rows.map(({ name, cast }) => name + cast)];
  await client.query(`INSERT INTO ${table} (${names}) SELECT ${values} FROM ${SCHEMA}.${table}`);
}
