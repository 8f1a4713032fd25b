import { randomBytes } from 'node:crypto';
import { inject } from 'vitest';
import { type Config, readConfig } from '../../src/service/config.js';
import { type Context, openContext } from '../../src/service/context.js';
import { connect } from '../../src/store/postgres/connections.js';
import { withDatabaseName } from './global-setup.js';

/** The URL of a new database, migrated unless it is to be `bare`. It is dropped when the suite ends. */
export async function createTestDatabase({ bare = false } = {}): Promise<string> {
  const { url, template } = inject('postgres');
  const name = `${template}_${randomBytes(4).toString('hex')}`;
  const admin = await connect(url);
  await admin.query(`CREATE DATABASE ${name} TEMPLATE ${bare ? 'template0' : template} ENCODING 'UTF8'`);
  await admin.end();
  return withDatabaseName(url, name);
}

/** A silent context on a new database, or on the `databaseUrl` given. The caller closes it. */
export async function openTestContext(config: Partial<Config> = {}): Promise<Context> {
  const databaseUrl = config.databaseUrl ?? (await createTestDatabase());
  return openContext({ ...readConfig({}), logLevel: 'silent', workers: 1, ...config, databaseUrl });
}
