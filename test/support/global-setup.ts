import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { useEmbedded } from '../../src/store/embedded/embedded.js';
import { connect, createPool } from '../../src/store/postgres/connections.js';
import { migrate } from '../../src/store/postgres/migrate.js';

declare module 'vitest' {
  interface ProvidedContext {
    postgres: { url: string; template: string };
  }
}

export function withDatabaseName(url: string, name: string): string {
  return Object.assign(new URL(url), { pathname: `/${name}` }).href;
}

/** One server for the whole suite, at DATABASE_URL or embedded, with a migrated database for tests to clone. */
export default async function setup(project: TestProject) {
  const folder = mkdtempSync(join(tmpdir(), 'gridwright-test-'));
  const embedded = process.env.DATABASE_URL ? null : await useEmbedded(folder);
  const url = embedded?.url ?? process.env.DATABASE_URL!;
  const template = `gridwright_test_${randomBytes(4).toString('hex')}`;

  const admin = await connect(url);
  await admin.query(`CREATE DATABASE ${template} TEMPLATE template0 ENCODING 'UTF8'`);
  const pool = createPool(withDatabaseName(url, template), {});
  await migrate(withDatabaseName(url, template), pool);
  await pool.end();
  project.provide('postgres', { url, template });

  return async () => {
    const { rows } = await admin.query('SELECT datname FROM pg_database WHERE starts_with(datname, $1)', [template]);
    for (const { datname } of rows) await admin.query(`DROP DATABASE ${datname} WITH (FORCE)`);
    await admin.end();
    await embedded?.release();
    rmSync(folder, { recursive: true });
  };
}
