import type pg from 'pg';
import { hasEmbedded, useEmbedded } from '../embedded/embedded.js';
import { PrismaClient, PrismaPg } from '../generated/index.js';
import { identifyStored } from '../history/identities.js';
import { createPool, type Queryable, retryWhileDisconnected } from './connections.js';
import { schemaIn, urlForPg } from './database-url.js';
import type { Disk } from './disk-space.js';
import { describeError } from './errors.js';
import { migrate } from './migrate.js';

export class NoDatabase extends Error {}

export interface DatabaseOptions {
  /** Null is the embedded PostgreSQL under `dataDir`. */
  databaseUrl: string | null;
  dataDir: string;
  databaseWaitSeconds: number;
  maxSqlSeconds: number;
  diskReserveMegabytes: number;
  /** For a thread whose `databaseUrl` is that of the embedded PostgreSQL. */
  disk?: Disk | null;
  /** Throws `NoDatabase` rather than create one. */
  mustExist?: boolean;
}

export interface Database {
  /** It holds the password: never log it. */
  url: string;
  /** That of the embedded PostgreSQL. Null for any other. */
  disk: Disk | null;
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
  const { databaseUrl, dataDir, mustExist } = options;
  if (databaseUrl === null && mustExist && !hasEmbedded(dataDir))
    throw new NoDatabase(`There is no database in ${dataDir}. Name its folder with --data-dir, or set DATABASE_URL.`);
  const embedded = databaseUrl === null ? await useEmbedded(dataDir) : null;
  const url = embedded?.url ?? (await atStartUp(options, () => urlForPg(databaseUrl!)));
  const pool = createPool(url, { max: 10, maxSeconds: options.maxSqlSeconds });
  const writePool = createPool(url, { max: 5 });
  const prisma = new PrismaClient({ adapter: new PrismaPg(pool), errorFormat: 'minimal' });

  async function close(): Promise<void> {
    await prisma.$disconnect();
    await Promise.all([pool.end(), writePool.end()]);
    await embedded?.release();
  }

  try {
    await atStartUp(options, async () => {
      if (!embedded) await checkUnused(url, writePool, mustExist);
      await migrate(url, writePool);
      await identifyStored(writePool);
    });
  } catch (error) {
    await close();
    throw error;
  }
  const disk = embedded ? { folder: dataDir, reserveMegabytes: options.diskReserveMegabytes } : (options.disk ?? null);
  return { url, disk, pool, prisma, writePool, close };
}

/** For each step of a start that needs the database: waits `databaseWaitSeconds` for it, and names it in a failure. */
export async function atStartUp<T>(options: DatabaseOptions, step: () => Promise<T>): Promise<T> {
  try {
    return await retryWhileDisconnected(step, AbortSignal.timeout(Math.ceil(options.databaseWaitSeconds * 1000)));
  } catch (error) {
    if (error instanceof NoDatabase) throw error;
    const which = options.databaseUrl === null ? `in ${options.dataDir}` : 'at DATABASE_URL';
    throw new Error(`The database ${which} cannot be used: ${describeError(error)}.`, { cause: error });
  }
}

/** Says why a database without Gridwright's tables should not get them. One that has them stays usable, whatever its URL says. */
async function checkUnused(url: string, pool: pg.Pool, mustExist?: boolean): Promise<void> {
  const { rows } = await pool.query("SELECT current_schema() AS own WHERE to_regclass('_prisma_migrations') IS NULL");
  if (rows.length === 0) return;
  if (mustExist) throw new NoDatabase('The database at DATABASE_URL holds nothing of Gridwright.');
  const schema = schemaIn(url);
  if (schema && schema !== rows[0].own)
    throw new Error(
      `?schema=${schema} is not supported, since Gridwright uses several schemas. Leave it out, and give Gridwright a database of its own`,
    );
}
