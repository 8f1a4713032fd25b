import { expect, test } from 'vitest';
import { draftMigration } from '../../../scripts/migration.js';
import { TABLES } from '../../../src/store/backup/backup.js';
import { connect } from '../../../src/store/postgres/connections.js';
import { migrationNames } from '../../../src/store/postgres/migrate.js';
import { createTestDatabase, openTestContext } from '../../support/database.js';
import { contextFor } from '../../support/runs.js';

// Prisma's schema cannot describe an index on an expression, a fill factor, a collation, a function or a trigger.
const CATALOG = `
  SELECT concat_ws(' ', table_name, ordinal_position, column_name, udt_name, is_nullable, column_default) AS entry
  FROM information_schema.columns WHERE table_schema = 'public'
  UNION SELECT concat_ws(' ', conname, pg_get_constraintdef(oid)) FROM pg_constraint WHERE connamespace = 'public'::regnamespace
  UNION SELECT regexp_replace(pg_get_indexdef(indexrelid), ' WITH .*', '') FROM pg_index JOIN pg_class ON oid = indexrelid
    WHERE relnamespace = 'public'::regnamespace AND indexprs IS NULL
  UNION SELECT concat_ws(' ', enumtypid::regtype, enumsortorder, enumlabel) FROM pg_enum
  ORDER BY 1`;

async function catalogOf(url: string, sql = '') {
  const client = await connect(url);
  await client.query(sql);
  const { rows } = await client.query(CATALOG);
  await client.end();
  return rows.map(({ entry }) => entry).filter((entry) => !entry.includes('_prisma_migrations'));
}

test('the migrations give the tables that the Prisma schema describes', async () => {
  const described = await catalogOf(await createTestDatabase({ bare: true }), await draftMigration(null));
  expect(await catalogOf(await createTestDatabase())).toEqual(described);
  expect(described.length).toBeGreaterThan(200);
});

test('processes that start together migrate once, and a backup covers every table', async () => {
  const databaseUrl = await createTestDatabase({ bare: true });
  const [{ database }] = await Promise.all([1, 2, 3].map(() => contextFor({ databaseUrl })));
  const column = async (text: string) => (await database.pool.query({ text, rowMode: 'array' })).rows.flat().sort();
  expect(await column('SELECT migration_name FROM _prisma_migrations')).toEqual(migrationNames());
  expect(await column("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")).toEqual(
    [...TABLES, '_prisma_migrations'].sort(),
  );
});

test('a database of a newer version is refused', async () => {
  const { database } = await contextFor();
  await database.pool.query("INSERT INTO _prisma_migrations VALUES ('x', 'x', now(), '2999_later')");
  await expect(openTestContext({ databaseUrl: database.url })).rejects.toThrow(
    'The database at DATABASE_URL cannot be used: it has the migration 2999_later, of a newer Gridwright or another program.',
  );
});
