import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const ROOT = join(import.meta.dirname, '../..');
const MAIN = join(ROOT, 'dist/cli/main.js');

export type Environment = Record<string, string | undefined>;

/** The built `gridwright` command, as a real process. It inherits no database and no configuration. */
export class Gridwright {
  stdout = '';
  stderr = '';
  readonly child;
  /** Its exit status, or null if a signal killed it. */
  readonly ended: Promise<number | null>;

  constructor(args: string[], env: Environment = {}, { cwd = ROOT, main = MAIN } = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(GRIDWRIGHT_|DATABASE_URL$)/.test(name));
    this.child = spawn(process.execPath, [main, ...args], { cwd, env: { ...Object.fromEntries(inherited), ...env } });
    this.child.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.child.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.ended = once(this.child, 'close').then(([status]) => status);
  }

  get running(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  /** Waits until it has printed this on either stream. */
  printed(pattern: RegExp): Promise<RegExpExecArray> {
    return until(() => {
      const match = pattern.exec(this.stdout + this.stderr);
      if (!match && !this.running) throw new Error(`It ended without printing ${pattern}:\n${this.stderr}`);
      return match;
    });
  }

  /** The address of a `serve`, once it listens. */
  async url(): Promise<string> {
    return (await this.printed(/GraphQL +(\S+)\/graphql/))[1];
  }

  kill(signal: NodeJS.Signals = 'SIGKILL'): Promise<number | null> {
    this.child.kill(signal);
    return this.ended;
  }
}

/** Runs a command to its end. */
export async function gridwright(args: string[], env: Environment = {}) {
  const command = new Gridwright(args, env);
  const status = await command.ended;
  return { status, stdout: command.stdout, stderr: command.stderr };
}

/** Waits for `check` to give something truthy. */
export async function until<T>(check: () => T | Promise<T>, seconds = 90): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(25)) {
    const found = await check();
    if (found) return found;
  }
  throw new Error(`Still not so after ${seconds} s: ${check}`);
}

/** The process id of the embedded PostgreSQL in a data directory. Null once it has stopped in good order. */
export function postgresPid(dataDir: string): number | null {
  try {
    return parseInt(readFileSync(join(dataDir, 'postgres/postmaster.pid'), 'utf8')) || null;
  } catch {
    return null;
  }
}

/** The `data` of one GraphQL request, which must succeed. */
export async function graphql(url: string, query: string, variables = {}, key?: string): Promise<any> {
  const response = await fetch(`${url}/graphql`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', ...(key && { Authorization: `Bearer ${key}` }) },
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors } = (await response.json()) as any;
  if (errors) throw new Error(`${response.status} ${errors[0].message}`);
  return data;
}
