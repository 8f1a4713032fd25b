import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { isTimeout, isTransient } from './errors.js';

/** A pool, or the connection of a transaction. */
export type Queryable = Pick<pg.ClientBase, 'query'>;

const RETRY_MS = 250;
const CONNECTION = {
  application_name: 'gridwright',
  keepAlive: true,
  keepAliveInitialDelayMillis: 10_000,
  connectionTimeoutMillis: 30_000,
} satisfies pg.ClientConfig;
/**
 * Prisma reads times as UTC, and compiling a query costs more than it saves on ours. PgBouncer refuses these as parameters
 * of the start-up, so they are a session's first statement.
 */
const SESSION = "SET TimeZone = 'UTC'; SET jit = off";
/** How long the server has to answer a question that takes no work. */
const ANSWER_MS = 4000;

// A lost connection also fails the query that needs it. Unheard, the event would end the process.
const ignore = (): void => {};

/** With `maxSeconds`, each statement is limited to that. */
export function createPool(url: string, { max, maxSeconds }: { max: number; maxSeconds?: number }): pg.Pool {
  const ms = maxSeconds && Math.ceil(maxSeconds * 1000);
  const pool = new pg.Pool({
    ...{ ...CONNECTION, connectionString: url, max },
    // The server's own limit gives the better message, but a frozen one does not keep it.
    query_timeout: ms && ms + ANSWER_MS,
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- pg waits for it, though its types do not say so.
    async onConnect(client: pg.ClientBase): Promise<void> {
      client.on('error', ignore);
      await beginSession(client as pg.Client, ms ? `${SESSION}; SET statement_timeout = ${ms}` : SESSION);
    },
  });
  failWhenFrozen(pool, url);
  // graphile-worker warns of a pool without both listeners.
  return pool.on('error', ignore).on('connect', ignore);
}

/** A connection of its own, for what belongs to a session: a lock, or listening. */
export async function connect(url: string, options: pg.ClientConfig = {}): Promise<pg.Client> {
  const config = { ...CONNECTION, connectionString: url, ...options };
  const client = new pg.Client(config).on('error', ignore);
  await client.connect();
  await beginSession(client, SESSION, config.connectionTimeoutMillis);
  return client;
}

/** A pooler accepts a connection even while the server behind it is frozen, so this is timed as connecting is. */
async function beginSession(client: pg.Client, text: string, ms = CONNECTION.connectionTimeoutMillis): Promise<void> {
  await client.query({ text, query_timeout: ms } as pg.QueryConfig).catch((error: unknown) => {
    cutOff(client);
    throw error;
  });
}

function cutOff(client: pg.ClientBase): void {
  (client as pg.Client).connection.stream.destroy();
}

/** A statement may rightly take long. While one does, the server must answer others, or the busy connections are cut off. */
function failWhenFrozen(pool: pg.Pool, url: string): void {
  const busy = new Map<pg.PoolClient, NodeJS.Timeout>();
  let asking: Promise<boolean> | undefined;
  const isSilent = (): Promise<boolean> =>
    connect(url, { connectionTimeoutMillis: ANSWER_MS }).then((client) => client.end().then(() => false), isTimeout);
  async function look(client: pg.PoolClient, timer: NodeJS.Timeout): Promise<void> {
    // Twice, since this thread may itself have been too busy to hear the first answer.
    asking ??= isSilent()
      .then((silent) => silent && isSilent())
      .finally(() => (asking = undefined));
    const isFrozen = await asking;
    if (busy.get(client) !== timer) return;
    if (isFrozen) cutOff(client);
    else timer.refresh();
  }
  pool.on('acquire', (client) => {
    const timer = setTimeout(() => void look(client, timer), ANSWER_MS).unref();
    busy.set(client, timer);
  });
  pool.on('release', (_error, client) => {
    clearTimeout(busy.get(client));
    busy.delete(client);
  });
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
