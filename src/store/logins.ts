// Logins to PostgreSQL for dashboard tools. They may read the reporting views, and nothing else.
import { randomBytes } from 'node:crypto';
import { transaction } from './postgres/connections.js';
import type { Database } from './postgres/database.js';
import { errorCode } from './postgres/errors.js';

const READERS = 'gridwright_reporting';
/** So that no tool takes the connections that runs need. */
const MOST_CONNECTIONS = 20;
const [ALREADY_EXISTS, NOT_ALLOWED] = ['42710', '42501'];

/** Gives the login's URL, which holds its password. */
export async function createLogin({ url, writePool }: Database, name: string): Promise<string> {
  if (!/^(?!pg_)[a-z][a-z\d_]{0,62}$/.test(name))
    throw new Error(
      'A login needs a name of small letters, digits and underscores that begins with a letter, and not with pg_.',
    );
  const password = randomBytes(24).toString('hex');
  await transaction(writePool, async (client) => {
    const { rowCount } = await client.query('SELECT FROM pg_roles WHERE rolname = $1', [READERS]);
    if (!rowCount) await client.query(`CREATE ROLE ${READERS} NOLOGIN`);
    await client.query(`
      GRANT USAGE ON SCHEMA reporting TO ${READERS};
      GRANT SELECT ON ALL TABLES IN SCHEMA reporting TO ${READERS};
      CREATE ROLE "${name}" LOGIN PASSWORD '${password}' CONNECTION LIMIT ${MOST_CONNECTIONS} IN ROLE ${READERS};
      ALTER ROLE "${name}" SET default_transaction_read_only = on`);
  }).catch((cause: unknown) => {
    if (errorCode(cause) === ALREADY_EXISTS) throw new Error(`PostgreSQL already has a role "${name}".`, { cause });
    if (errorCode(cause) !== NOT_ALLOWED) throw cause;
    throw new Error(`Gridwright's role may not make logins. It needs CREATEROLE, and to administer ${READERS}.`, {
      cause,
    });
  });
  // The parameters of Gridwright's own URL may hold its secrets.
  const [, place] = /^[^/]+\/\/(?:[^?]*@)?([^?]*)/.exec(url)!;
  return `postgresql://${name}:${password}@${place}`;
}

/** Ends its sessions too. Refuses any role but a plain member of the readers. */
export async function deleteLogin({ writePool }: Database, name: string): Promise<void> {
  await transaction(writePool, async (client) => {
    const { rowCount } = await client.query(
      `SELECT FROM pg_roles login JOIN pg_auth_members ON member = login.oid JOIN pg_roles readers ON readers.oid = roleid
       WHERE login.rolname = $1 AND readers.rolname = $2 AND NOT login.rolsuper AND NOT login.rolcreaterole`,
      [name, READERS],
    );
    if (!rowCount) throw new Error(`There is no login "${name}".`);
    await client.query(
      "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = $1 AND pg_has_role('pg_signal_backend', 'USAGE')",
      [name],
    );
    await client.query(`DROP ROLE ${client.escapeIdentifier(name)}`);
  });
}
