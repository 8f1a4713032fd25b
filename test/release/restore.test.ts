import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { backUp, restore } from '../../src/store/backup/backup.js';
import { SECTION_END } from '../../src/store/backup/sections.js';
import type { Database } from '../../src/store/postgres/database.js';
import { migrationNames, migrationSql } from '../../src/store/postgres/migrate.js';
import { contextFor, temporaryFolder } from '../support/runs.js';
import { pinnedReleases } from './pinned.js';
import { releasedDatabase, sectionsOf } from './released-database.js';

const release = pinnedReleases().find(({ version }) => version === '0.1.0')!;

function backupOf(sections: string[]) {
  const file = join(temporaryFolder(), 'backup.gz');
  writeFileSync(file, gzipSync(sections.map((section) => section + SECTION_END).join('')));
  return file;
}

async function contentsOf(database: Database) {
  const file = join(temporaryFolder(), 'backup.gz');
  await backUp(database, file);
  return sectionsOf(file).map((section) => section.split('\n').sort());
}

const OBJECTS = `
  SELECT nspname, nspacl::text, relname, pg_class.oid, relacl::text
  FROM pg_namespace LEFT JOIN pg_class ON relnamespace = pg_namespace.oid WHERE nspname !~ '^pg_' ORDER BY 1, 3`;

test('a restore changes old rows exactly as start-up does', async () => {
  // The first run's best plan is made partial, which a migration must copy to the run.
  const sections = sectionsOf(release.backup);
  const { tables } = JSON.parse(sections[0]);
  const at = Object.keys(tables).indexOf('solutions') + 1;
  const [run, partial] = ['run_id', 'partial'].map((column) => tables.solutions.indexOf(column));
  const rows = sections[at].split('\n').map((line) => line.split('\t'));
  for (const row of rows) if (row[run] === '1') row[partial] = 't';
  const backup = backupOf(sections.with(at, rows.map((row) => row.join('\t')).join('\n')));

  const { database } = await contextFor();
  await restore(database, backup);
  const runs = await database.prisma.run.findMany({ orderBy: { id: 'asc' }, take: 3 });
  expect(runs.map(({ bestPartial }) => bestPartial)).toEqual([true, false, false]);
  const migrated = await contextFor({ databaseUrl: await releasedDatabase({ backup }) });
  expect(await contentsOf(database)).toEqual(await contentsOf(migrated.database));
});

test("an old backup leaves the database's objects in place, and one that fails leaves it empty and usable", async () => {
  const { database } = await contextFor();
  const other = await contextFor({ databaseUrl: database.url });
  const select = async (text: string) => (await other.database.pool.query(text)).rows;
  await select(
    'CREATE VIEW reporting.mine AS SELECT count(*)::int FROM reporting.runs; GRANT SELECT ON reporting.mine TO PUBLIC',
  );
  const objects = await select(OBJECTS);
  const empty = await contentsOf(database);
  const sections = sectionsOf(release.backup);

  await expect(restore(database, backupOf(sections.slice(0, -1)))).rejects.toThrow('it is cut short');
  const newer = sections[0].replace('"],"tables"', '","2999_later"],"tables"');
  await expect(restore(database, backupOf(sections.with(0, newer)))).rejects.toThrow('a newer version');
  // This fails last of all, when the other tables have been filled.
  await select('ALTER TABLE api_keys ADD CONSTRAINT refuses CHECK (false)');
  await expect(restore(database, release.backup)).rejects.toThrow('Nothing was restored');
  await select('ALTER TABLE api_keys DROP CONSTRAINT refuses');
  expect(await contentsOf(database)).toEqual(empty);
  expect(await select(OBJECTS)).toEqual(objects);

  await restore(database, release.backup);
  expect(await select(OBJECTS)).toEqual(objects);
  expect(await select('TABLE reporting.mine')).toEqual([{ count: 10 }]);
  expect(await other.database.prisma.run.count({ where: { strategy: 'EXACT' } })).toBe(2);
});

// A restore applies them all in one transaction and another schema. Before version 17, PostgreSQL cannot use a value
// that was added to an enum in the same transaction, so a migration replaces the type instead.
test.each(migrationNames())('%s can be applied by a restore', (name) => {
  expect(migrationSql(name)).not.toMatch(/\bpublic"?\.|graphile_worker|ADD VALUE|CONCURRENTLY|^\s*COMMIT/im);
});
