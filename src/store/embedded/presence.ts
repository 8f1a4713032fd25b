import type pg from 'pg';
import { errorCode } from '../postgres/errors.js';
import { LOCKS } from '../postgres/locks.js';
import type { Cluster } from './cluster.js';
import { connectToOwnServer } from './own-server.js';

// Each process that uses the embedded server shares one lock. Whoever can take it alone is the last, and stops the
// server while holding it, so a newcomer either gets in first or finds the server gone and starts it again.

const LOCK_NOT_AVAILABLE = '55P03';

/** Keeps the server running for as long as the connection stays open. Null if none is running. */
export async function holdPresenceLock(cluster: Cluster): Promise<pg.Client | null> {
  const client = await connectToOwnServer(cluster);
  await client?.query('SELECT pg_advisory_lock_shared($1)', [LOCKS.presence]);
  return client;
}

/** Stops the server unless someone is still present after `waitMs`. */
export async function stopIfUnused(cluster: Cluster, waitMs: number): Promise<void> {
  const client = await connectToOwnServer(cluster);
  if (client === null) return;
  try {
    await client.query(`SET lock_timeout = ${waitMs}; SELECT pg_advisory_lock(${LOCKS.presence})`);
    await cluster.stop();
  } catch (error) {
    if (errorCode(error) !== LOCK_NOT_AVAILABLE) throw error;
  } finally {
    await client.end();
  }
}
