// Gives the room of deleted solutions back to the disk. VACUUM FULL would need a second copy of the table, and lock it.
// VACUUM only cuts off an empty end, so the last rows are first moved into the gaps.
import type pg from 'pg';
import { transaction } from '../postgres/connections.js';
import type { Database } from '../postgres/database.js';
import { hasDiskSpace, LEAST_MEGABYTES } from '../postgres/disk-space.js';
import { LOCKS } from '../postgres/locks.js';
import { withShortLog } from '../postgres/short-log.js';

const PAGE_BYTES = 8192;
/** How many pages are emptied in one transaction. */
const STEP_PAGES = 64;
/** The indexes are built again once the table has lost this share of its size. */
const REINDEX_SHARE = 0.2;
/** Building an index takes room for itself, for its sorting and for its log. */
const REINDEX_ROOM = 4;

const MOVE = `
  WITH taken AS (DELETE FROM solutions WHERE ctid >= $1::tid AND ctid < $2::tid RETURNING *),
    moved AS (INSERT INTO solutions TABLE taken RETURNING ctid)
  SELECT FROM moved WHERE ctid >= $1::tid LIMIT 1`;

/** For a transaction that deletes solutions. It would miss a row that is being moved. */
export async function lockSolutionRows(client: pg.ClientBase): Promise<void> {
  await client.query('SELECT pg_advisory_xact_lock($1)', [LOCKS.solutionRows]);
}

/** Runs and queries go on meanwhile. If it is cut off, nothing is lost, and the next call does the rest. */
export function shrinkSolutions(database: Database): Promise<void> {
  const { writePool } = database;
  return withShortLog(database, async (shorten) => {
    const before = await bytesOf(writePool, 'solutions');
    const vacuum = (): Promise<unknown> => writePool.query('VACUUM (INDEX_CLEANUP ON, PARALLEL 0) solutions');
    await vacuum();
    let end = (await bytesOf(writePool, 'solutions')) / PAGE_BYTES;
    for (; end > STEP_PAGES && (await movePages(writePool, end - STEP_PAGES, end)); end -= STEP_PAGES) await shorten();
    await vacuum();
    const after = await bytesOf(writePool, 'solutions');
    if (after < (1 - REINDEX_SHARE) * before) await reindex(database, after / before, before - after);
  });
}

/** False, with nothing changed, if the gaps before these pages cannot take their rows. */
function movePages(pool: pg.Pool, from: number, to: number): Promise<boolean> {
  return transaction(pool, async (client) => {
    await lockSolutionRows(client);
    await client.query('SAVEPOINT unmoved');
    const { rowCount } = await client.query(MOVE, [`(${from},0)`, `(${to},0)`]);
    if (rowCount) await client.query('ROLLBACK TO unmoved');
    return !rowCount;
  });
}

/** The smallest first, since each leaves more room for the next. An index that there is no room for stays, and reuses its gaps. */
async function reindex(database: Database, keptShare: number, freedBytes: number): Promise<void> {
  const client = await database.writePool.connect();
  try {
    const lock = await client.query('SELECT WHERE pg_try_advisory_lock($1)', [LOCKS.solutionIndexes]);
    if (!lock.rowCount) return;
    const { rows } = await client.query<{ name: string; bytes: number; isLeftOver: boolean }>(
      `SELECT indexrelid::regclass::text AS name, pg_relation_size(indexrelid)::float8 AS bytes,
         NOT indisvalid AND indexrelid::regclass::text ~ '_cc(new|old)\\d*$' AS "isLeftOver"
       FROM pg_index WHERE indrelid = 'solutions'::regclass ORDER BY indisvalid, bytes`,
    );
    for (const { name, bytes, isLeftOver } of rows) {
      const needed = REINDEX_ROOM * keptShare * bytes;
      const fits =
        needed <= freedBytes || (database.disk && (await hasDiskSpace(database, LEAST_MEGABYTES + needed / 2 ** 20)));
      if (isLeftOver) await client.query(`DROP INDEX CONCURRENTLY ${name}`);
      else if (fits) await client.query(`REINDEX INDEX CONCURRENTLY ${name}`);
    }
  } finally {
    client.release(true);
  }
}

async function bytesOf(pool: pg.Pool, relation: string): Promise<number> {
  return (await pool.query('SELECT pg_relation_size($1)::float8 AS bytes', [relation])).rows[0].bytes;
}
