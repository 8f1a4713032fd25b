import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { isTransient } from './errors.js';

/** A pool, or the connection of a transaction. */
export type Queryable = Pick<pg.ClientBase, 'query'>;

const RETRY_MS = 250;
const CONNECTION = {
  application_name: 'gridwright',
  keepAlive: true,
  keepAliveInitialDelayMillis: 10_000,
  connectionTimeoutMillis: 30_000,
  // Prisma reads times as UTC, and compiling a query costs more than it saves on ours.
  options: '-c TimeZone=UTC -c jit=off',
} satisfies pg.ClientConfig;

// A lost connection also fails the query that needs it. Unheard, the event would end the process.
const ignore = (): void => {};

export function createPool(url: string, options: pg.PoolConfig): pg.Pool {
  const pool = new pg.Pool({ ...CONNECTION, connectionString: url, ...options });
  return pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
}

/** A connection of its own, for what belongs to a session: a lock, or listening. */
export async function connect(url: string, options: pg.ClientConfig = {}): Promise<pg.Client> {
  const client = new pg.Client({ ...CONNECTION, connectionString: url, ...options }).on('error', ignore);
  await client.connect();
  return client;
}

export async function transaction<T>(pool: pg.Pool, work: (client: pg.PoolClient) => Promise<T>): Promise<T> {
  const client = await pool.connect();
  try {
    // The limit frees the locks of a process that freezes halfway.
    await client.query("BEGIN; SET LOCAL idle_in_transaction_session_timeout = '20s'");
    const result = await work(client);
    await client.query('COMMIT');
    client.release();
    return result;
  } catch (error) {
    // Closing the connection rolls back whatever state it is in, even halfway through a COPY.
    client.release(true);
    throw error;
  }
}

/** Repeats `work` for as long as the database is away. Once `signal` aborts, the next failure is thrown. */
export async function retryWhileDisconnected<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!isTransient(error) || signal?.aborted) throw error;
      await sleep(RETRY_MS);
    }
  }
}
