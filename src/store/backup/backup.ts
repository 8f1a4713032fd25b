import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type pg from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { identifyStored } from '../history/identities.js';
import { transaction } from '../postgres/connections.js';
import type { Database } from '../postgres/database.js';
import { describeError } from '../postgres/errors.js';
import { migrationNames } from '../postgres/migrate.js';
import { loadEarlierTables } from './earlier-tables.js';
import { type BackupReader, type Counts, FORMAT, type Manifest, openBackup } from './reader.js';
import { SECTION_END } from './sections.js';
import { holdsNetworks, verifyBackup } from './verify.js';

// The embedded PostgreSQL has no pg_dump. A backup is gzipped text, in sections: first a manifest in JSON, then the
// rows of each table in the text form of COPY, which every version of PostgreSQL reads.

/** Each table comes after those that it refers to. The queue is left out: workers rebuild it from the runs. */
export const TABLES = [
  ...['networks', 'buses', 'generators', 'corridors', 'contingencies', 'contingency_elements', 'import_warnings'],
  ...['links', 'compensators', 'switched_shunts', 'tap_changers', 'column_readings', 'case_files', 'projects', 'works'],
  ...['scenarios', 'area_scales', 'bus_overrides', 'generator_overrides', 'corridor_overrides'],
  ...['series', 'profiles', 'planned_hours', 'sources'],
  ...['studies', 'runs', 'run_scenarios', 'dispatches', 'unmendable_cases', 'checkpoints', 'solutions', 'api_keys'],
  ...['approvals', 'infeasible_leaders', 'solved_plans', 'plan_flows', 'plan_violations'],
  ...['hourly_studies', 'hourly_rounds', 'hourly_checks', 'failing_hours', 'duration_curves'],
  ...['saved_mappings', 'refresh_schedules', 'plan_checks'],
];

/** Writes the database as it was at one instant. `path` changes only once the backup has been read back whole. */
export async function backUp({ writePool }: Database, path: string): Promise<Counts> {
  const counts: Counts = new Map();
  const draft = `${path}.${process.pid}.partial`;
  const client = await writePool.connect();
  async function* sections(): AsyncGenerator<string | Buffer> {
    await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL datestyle = 'ISO'");
    const tables = await columnsByTable(client);
    yield `${JSON.stringify({ format: FORMAT, migrations: migrationNames(), tables } satisfies Manifest)}\n${SECTION_END}`;
    for (const table of TABLES) {
      const rows = client.query(copyTo(`COPY ${target(client, table, tables[table])} TO STDOUT`));
      yield* rows;
      yield SECTION_END;
      counts.set(table, rows.rowCount);
    }
  }
  try {
    await pipeline(sections, createGzip({ level: 1 }), createWriteStream(draft, { mode: 0o600, flush: true }));
    await verifyBackup(draft, counts);
    if (counts.get('networks') === 0 && (await holdsNetworks(path)))
      throw new Error('this database is empty, and the backup that is there is not');
    await rename(draft, path);
    return counts;
  } catch (error) {
    await rm(draft, { force: true });
    throw new Error(`The backup ${path} could not be written: ${describeError(error)}.`, { cause: error });
  } finally {
    client.release(true);
  }
}

/** Loads a backup into a database that holds nothing yet, all or nothing. One of an earlier version is migrated. */
export async function restore({ writePool }: Database, path: string): Promise<Counts> {
  function loadAll({ manifest, sections: reader }: BackupReader): Promise<Counts> {
    requireKnown(manifest);
    return transaction(writePool, async (client) => {
      await requireEmpty(client);
      const counts: Counts = new Map();
      async function load(): Promise<void> {
        for (const [table, columns] of Object.entries(manifest.tables)) {
          const rows = client.query(copyFrom(`COPY ${target(client, table, columns)} FROM STDIN`));
          await pipeline(reader.section(), rows);
          counts.set(table, rows.rowCount);
          if (columns.includes('id')) await continueIds(client, table);
        }
        await reader.end();
      }
      const applied = manifest.migrations.length;
      if (applied === migrationNames().length) await load();
      else {
        await loadEarlierTables(client, applied, TABLES, load);
        for (const [table, columns] of Object.entries(await columnsByTable(client))) {
          if (columns.includes('id')) await continueIds(client, table);
        }
      }
      await client.query(`ANALYZE ${TABLES.join(', ')}`);
      await identifyStored(client);
      return counts;
    });
  }
  return openBackup(path, loadAll).catch((error: unknown) => {
    throw new Error(`Nothing was restored from ${path}: ${describeError(error)}.`, { cause: error });
  });
}

async function continueIds(client: pg.ClientBase, table: string): Promise<void> {
  await client.query(`SELECT setval(pg_get_serial_sequence($1, 'id'), max(id)) FROM ${table}`, [table]);
}

function target(client: pg.ClientBase, table: string, columns: string[]): string {
  return `${table} (${columns.map((column) => client.escapeIdentifier(column)).join(', ')})`;
}

async function columnsByTable(client: pg.ClientBase): Promise<Manifest['tables']> {
  const tables: Manifest['tables'] = {};
  for (const table of TABLES) {
    tables[table] = (await client.query(`SELECT * FROM ${table} LIMIT 0`)).fields.map(({ name }) => name);
  }
  return tables;
}

function requireKnown({ migrations, tables }: Manifest): void {
  const names = migrationNames();
  const isKnown =
    migrations.every((name, k) => name === names[k]) && Object.keys(tables).every((table) => TABLES.includes(table));
  if (!isKnown) throw new Error('it was made by a newer version of Gridwright');
}

async function requireEmpty(client: pg.ClientBase): Promise<void> {
  await client.query(`LOCK ${TABLES.join(', ')} IN EXCLUSIVE MODE`);
  for (const table of TABLES) {
    const { rowCount } = await client.query(`SELECT FROM ${table} LIMIT 1`);
    if (rowCount) throw new Error(`the database already has ${table}, and a restore needs an empty one`);
  }
}
