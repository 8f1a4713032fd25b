import { spawn } from 'node:child_process';
import { renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type pg from 'pg';
import { describeError, isTransient } from '../postgres/errors.js';
import { Cluster } from './cluster.js';
import { holdPresenceLock, stopIfUnused } from './presence.js';

const WATCHDOG = fileURLToPath(new URL('../../../dist/store/embedded/watchdog.js', import.meta.url));
const RETRY_MS = 250;
/** A start can fail because another process is starting the server, or because a killed one has not yet died out. */
const MAX_FAILED_STARTS = 20;

export interface Embedded {
  url: string;
  /** Stops the server, unless another process uses it. */
  release(): Promise<void>;
}

export function hasEmbedded(dataDir: string): boolean {
  return new Cluster(resolve(dataDir)).exists();
}

/** Starts or joins the PostgreSQL under `dataDir`, and starts it again should it die before it is released. */
export async function useEmbedded(dataDir: string): Promise<Embedded> {
  const cluster = new Cluster(resolve(dataDir));
  const watchdog = spawn(process.execPath, [WATCHDOG, resolve(dataDir)], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
    windowsHide: true,
  });
  watchdog.unref();

  let presence: pg.Client;
  try {
    await cluster.create();
    presence = await startAndEnter(cluster);
  } catch (error) {
    watchdog.stdin.end();
    throw new Error(`The embedded PostgreSQL in ${dataDir} cannot start: ${describeError(error)}`, { cause: error });
  }
  const { port } = presence;
  const url = cluster.url(port);
  const urlFile = join(dataDir, 'database-url');
  writeFileSync(`${urlFile}.${process.pid}`, `${url}\n`, { mode: 0o600 });
  renameSync(`${urlFile}.${process.pid}`, urlFile);

  let released = false;
  let returning = Promise.resolve();
  const watch = (): void => void presence.once('end', () => void (returning = comeBack()));
  async function comeBack(): Promise<void> {
    while (!released) {
      try {
        presence = await startAndEnter(cluster, port);
        return watch();
      } catch {
        await sleep(RETRY_MS);
      }
    }
  }
  watch();

  async function release(): Promise<void> {
    released = true;
    await returning;
    await presence.end();
    try {
      await stopIfUnused(cluster, 50);
      watchdog.kill();
    } catch {
      watchdog.stdin.end();
    }
  }
  return { url, release };
}

async function startAndEnter(cluster: Cluster, port?: number): Promise<pg.Client> {
  for (let failures = 0; ;) {
    let isStarting = false;
    try {
      const presence = await holdPresenceLock(cluster);
      if (presence) return presence;
      isStarting = true;
      await cluster.start(port);
    } catch (error) {
      if (++failures === MAX_FAILED_STARTS || !(isStarting || isTransient(error))) throw error;
      await sleep(RETRY_MS);
    }
  }
}
