import { readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { gunzipSync } from 'node:zlib';
import { from as copyFrom } from 'pg-copy-streams';
import { createPool, transaction } from '../../src/store/postgres/connections.js';
import { migrate } from '../../src/store/postgres/migrate.js';
import { createTestDatabase } from '../support/database.js';

/** A backup's manifest, and then the rows of each table. */
export function sectionsOf(backup: string): string[] {
  return gunzipSync(readFileSync(backup))
    .toString()
    .split(/^\\\.\n/m)
    .slice(0, -1);
}

/** The URL of a database as the release left it: at its migrations, with the rows of its backup. */
export async function releasedDatabase({ backup }: { backup: string }): Promise<string> {
  const [manifest, ...sections] = sectionsOf(backup);
  const { migrations, tables } = JSON.parse(manifest) as { migrations: string[]; tables: Record<string, string[]> };
  const url = await createTestDatabase({ bare: true });
  const pool = createPool(url, {});
  await migrate(url, pool, migrations);
  await transaction(pool, async (client) => {
    for (const [k, [table, columns]] of Object.entries(tables).entries()) {
      const target = `${table} (${columns.map((column) => `"${column}"`)})`;
      await pipeline([sections[k]], client.query(copyFrom(`COPY ${target} FROM STDIN`)));
      if (columns.includes('id')) await client.query(`SELECT setval('${table}_id_seq', max(id)) FROM ${table}`);
    }
  });
  await pool.end();
  return url;
}
