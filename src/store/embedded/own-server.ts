// postmaster.pid names a process and a port, but a copied folder has the original's, and after a crash both may be anyone's.
import { randomBytes } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import { connect } from '../postgres/connections.js';
import { errorCode, isTimeout } from '../postgres/errors.js';
import type { Cluster } from './cluster.js';

const RETRY_MS = 250;
const ANSWER_MS = 10_000;
/** A server opens its port just after it has written the file. */
const OPENING_MS = 5000;
/** As long as `pg_ctl` waits for a recovery. */
const RECOVERY_MS = 600_000;
/** It is starting or stopping, or has no connection to spare. */
const NOT_YET = /^(57...|53300)$/;

/** A connection to the server that runs on this very folder. Null if there is none, and then no lock file stands in the way of one. */
export async function connectToOwnServer(cluster: Cluster): Promise<pg.Client | null> {
  const began = performance.now();
  for (let lastHeard = began; ; await sleep(RETRY_MS)) {
    const lock = cluster.readLock();
    if (lock === null) return null;
    let client: pg.Client | undefined;
    if (lock.mayBeAlive && lock.port !== null) {
      try {
        client = await connect(cluster.url(lock.port), { connectionTimeoutMillis: ANSWER_MS });
      } catch (error) {
        // A frozen server of our own looks the same, and two must never run on one folder.
        if (isTimeout(error)) {
          const advice = 'If that is no PostgreSQL of this folder, delete postgres/postmaster.pid';
          throw new Error(`process ${lock.pid} does not answer on port ${lock.port}. ${advice}`, { cause: error });
        }
        if (NOT_YET.test(errorCode(error) ?? '')) lastHeard = performance.now();
        if (lastHeard - began > RECOVERY_MS) throw error;
      }
    }
    if (client && (await keepIfOwn(cluster, client))) return client;
    if (!client && lock.mayBeAlive && performance.now() - lastHeard < OPENING_MS) continue;
    if (cluster.removeLock(lock)) return null;
    lastHeard = performance.now();
  }
}

/** The server is ours if it sees a file that was made here a moment ago. Otherwise the connection is closed. */
async function keepIfOwn(cluster: Cluster, client: pg.Client): Promise<boolean> {
  const name = `visitor-${randomBytes(8).toString('hex')}`;
  let isOwn = false;
  try {
    writeFileSync(join(cluster.folder, name), '');
    const { rowCount } = await client.query('SELECT WHERE (pg_stat_file($1, true)).size IS NOT NULL', [name]);
    isOwn = rowCount === 1;
    return isOwn;
  } finally {
    rmSync(join(cluster.folder, name), { force: true });
    if (!isOwn) await client.end();
  }
}
