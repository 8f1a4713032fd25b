import type pg from 'pg';
import { useEmbedded } from '../embedded/embedded.js';
import { PrismaClient, PrismaPg } from '../generated/index.js';
import { identifyStored } from '../history/identities.js';
import { createPool, type Queryable, retryWhileDisconnected } from './connections.js';
import { describeError } from './errors.js';
import { migrate } from './migrate.js';

export interface DatabaseOptions {
  /** Null is the embedded PostgreSQL under `dataDir`. */
  databaseUrl: string | null;
  dataDir: string;
  databaseWaitSeconds: number;
  maxSqlSeconds: number;
}

export interface Database {
  /** It holds the password: never log it. */
  url: string;
  /** The folder of the embedded PostgreSQL. Null for any other. */
  dataDir: string | null;
  /** For callers' questions: each statement is limited to `maxSqlSeconds`. */
  pool: pg.Pool;
  /** On `pool`. */
  prisma: PrismaClient;
  /** For writing, which may rightly take long: no time limit. */
  writePool: pg.Pool;
  close(): Promise<void>;
}

/** What loads whole networks and scenarios: a database, or a transaction's connection in its place. */
export interface Loading {
  writePool: Queryable;
}

/** Connects and migrates, first starting the embedded PostgreSQL if that is the one to use. */
export async function openDatabase(options: DatabaseOptions): Promise<Database> {
  const embedded = options.databaseUrl === null ? await useEmbedded(options.dataDir) : null;
  const url = options.databaseUrl ?? embedded!.url;
  const pool = createPool(url, { max: 10, statement_timeout: Math.ceil(options.maxSqlSeconds * 1000) });
  const writePool = createPool(url, { max: 5 });
  const prisma = new PrismaClient({ adapter: new PrismaPg(pool), errorFormat: 'minimal' });

  async function close(): Promise<void> {
    await prisma.$disconnect();
    await Promise.all([pool.end(), writePool.end()]);
    await embedded?.release();
  }

  try {
    await retryWhileDisconnected(
      () => migrate(url, writePool).then(() => identifyStored(writePool)),
      AbortSignal.timeout(Math.ceil(options.databaseWaitSeconds * 1000)),
    );
  } catch (error) {
    await close();
    const which = embedded ? `in ${options.dataDir}` : 'at DATABASE_URL';
    throw new Error(`The database ${which} cannot be used: ${describeError(error)}.`, { cause: error });
  }
  return { url, dataDir: embedded && options.dataDir, pool, prisma, writePool, close };
}
