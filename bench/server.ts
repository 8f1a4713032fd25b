import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Gridwright } from '../test/support/processes.js';

/** A new folder, which is removed when the benchmark ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'gridwright-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function serve(dataDir: string, workers: number): Gridwright {
  return new Gridwright(['serve', '--port', '0', '--workers', String(workers), '--data-dir', dataDir]);
}

/** Does the work on a new server, and stops it. */
export async function withServer<Result>(
  server: Gridwright,
  work: (url: string, server: Gridwright) => Promise<Result>,
): Promise<Result> {
  try {
    return await work(await server.url(), server);
  } finally {
    await server.kill('SIGTERM');
  }
}

export async function residentMb(url: string): Promise<number> {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  return Number(/^process_resident_memory_bytes (\d+)/m.exec(metrics)![1]) / 1e6;
}
