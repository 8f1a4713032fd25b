import type { Database } from './database.js';

const LOOK_MS = 100;
/** One segment. */
const MOST_BYTES = 16 * 2 ** 20;
const LOG_IS_LONG = `SELECT FROM pg_control_checkpoint() WHERE pg_current_wal_lsn() - redo_lsn > ${MOST_BYTES}`;

/**
 * Keeps the embedded database's write-ahead log from growing during `work`, which should wait for `shorten` between its
 * steps. A checkpoint lets the log's files be used again. Only a superuser may ask for one, so another server is left alone.
 */
export async function withShortLog<T>(
  { disk, writePool }: Database,
  work: (shorten: () => Promise<void>) => Promise<T>,
): Promise<T> {
  let shortening: Promise<void> | undefined;
  async function checkpoint(): Promise<void> {
    if (disk && (await writePool.query(LOG_IS_LONG)).rowCount) await writePool.query('CHECKPOINT');
  }
  const shorten = (): Promise<void> => (shortening ??= checkpoint().finally(() => (shortening = undefined)));
  const timer = setInterval(() => void shorten().catch(() => {}), LOOK_MS);
  try {
    await shorten();
    return await work(shorten);
  } finally {
    clearInterval(timer);
  }
}
