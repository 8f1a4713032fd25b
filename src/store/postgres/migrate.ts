import { Logger, runMigrations } from 'graphile-worker';
import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import type pg from 'pg';
import { connect } from './connections.js';
import { LOCKS } from './locks.js';

const FOLDER = new URL('../../../prisma/migrations/', import.meta.url);
const HISTORY = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY, checksum varchar(64) NOT NULL, finished_at timestamptz,
    migration_name varchar(255) NOT NULL, logs text, rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(), applied_steps_count integer NOT NULL DEFAULT 0
  )`;

export function migrationNames(): string[] {
  const folders = readdirSync(FOLDER, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders.map((folder) => folder.name).sort();
}

export function migrationSql(name: string): string {
  return readFileSync(new URL(`${name}/migration.sql`, FOLDER), 'utf8');
}

/** Brings the tables and the queue up to date. Any number of processes may call it at once. */
export async function migrate(url: string, pool: pg.Pool, names = migrationNames()): Promise<void> {
  const client = await connect(url);
  try {
    await checkServer(client);
    await client.query('SELECT pg_advisory_lock($1)', [LOCKS.migration]);
    await client.query(HISTORY);
    const { rows } = await client.query<{ name: string }>(
      'SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL',
    );
    const unknown = rows.find(({ name }) => !names.includes(name));
    if (unknown) throw new Error(`it has the migration ${unknown.name}, of a newer Gridwright or another program`);
    for (const name of names) if (!rows.some((row) => row.name === name)) await apply(client, name);
    await runMigrations({ pgPool: pool, logger: new Logger(() => () => {}) });
  } finally {
    await client.end();
  }
}

async function checkServer(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ encoding: string; version: number }>(
    "SELECT current_setting('server_encoding') AS encoding, current_setting('server_version_num')::int AS version",
  );
  if (rows[0].version < 150_000) throw new Error('it must be PostgreSQL 15 or later');
  if (rows[0].encoding !== 'UTF8') throw new Error(`its encoding must be UTF8, not ${rows[0].encoding}`);
}

async function apply(client: pg.Client, name: string): Promise<void> {
  const sql = migrationSql(name);
  await client.query('BEGIN');
  await client.query(sql);
  await client.query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
     VALUES ($1, $2, $3, clock_timestamp(), 1)`,
    [randomUUID(), createHash('sha256').update(sql).digest('hex'), name],
  );
  await client.query('COMMIT');
}
