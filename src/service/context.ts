import { type Logger, pino } from 'pino';
import { Registry } from 'prom-client';
import { atStartUp, type Database, openDatabase } from '../store/postgres/database.js';
import { describeError, errorCode } from '../store/postgres/errors.js';
import { RunChanges } from '../store/runs/run-changes.js';
import type { Config } from './config.js';
import { type RunMetrics, runMetrics } from './metrics.js';

/** What one process shares among its API, its workers and its commands. */
export interface Context {
  config: Config;
  database: Database;
  changes: RunChanges;
  /** Writes JSON lines to standard error. Give an error as `err`, which keeps its cause but no stack, SQL or secret. */
  logger: Logger;
  registry: Registry;
  metrics: RunMetrics;
  close(): Promise<void>;
}

export async function openContext(config: Config, { mustExist = false } = {}): Promise<Context> {
  const logger = pino(
    {
      level: config.logLevel,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: (error) => ({ code: errorCode(error), message: describeError(error) }) },
    },
    process.stderr,
  );
  const database = await openDatabase({ ...config, mustExist });
  const changes = await atStartUp(config, () => RunChanges.open(database.url)).catch(async (error) => {
    await database.close();
    throw error;
  });
  const registry = new Registry();

  async function close(): Promise<void> {
    await changes.close();
    await database.close();
  }
  return { config, database, changes, logger, registry, metrics: runMetrics(registry, database), close };
}
