import { Option } from 'commander';
import type { ConfigFlags } from '../service/config.js';
import type { Context } from '../service/context.js';

/** The flags that override the configuration, as commander gives them. */
export interface ContextFlags extends Pick<ConfigFlags, 'dataDir' | 'host' | 'port' | 'workers' | 'threads'> {
  simulatorModule?: string[];
}

export function dataDirOption(): Option {
  return new Option(
    '--data-dir <folder>',
    'where the embedded PostgreSQL lives, unless DATABASE_URL is set (default: .gridwright)',
  );
}

export function workersOption(): Option {
  return new Option('--workers <count>', 'how many runs to search at once (default: one a core, up to 8)');
}

export function threadsOption(): Option {
  return new Option(
    '--threads <count>',
    'the most threads of one run; it never changes a result (default: one a core)',
  );
}

export function simulatorModuleOption(): Option {
  return new Option('--simulator-module <name=path>', 'register a simulator of your own; may be repeated').argParser(
    collect,
  );
}

/** The parser of a flag that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export async function configOf(flags: ContextFlags): Promise<Context['config']> {
  const { readConfig } = await import('../service/config.js');
  const { dataDir, host, port, workers, threads, simulatorModule } = flags;
  const config = readConfig(process.env, { dataDir, host, port, workers, threads });
  const { simulators } = readConfig({}, { simulators: simulatorModule?.join(',') });
  return { ...config, simulators: { ...config.simulators, ...simulators } };
}

/** As `withContext`, for work on what is already stored. It never creates a database, so a mistyped folder is an error. */
export function withStoredContext<T>(flags: ContextFlags, work: (context: Context) => Promise<T>): Promise<T> {
  return withContext(flags, work, { mustExist: true });
}

/** Opens the database for the length of `work`. */
export async function withContext<T>(
  flags: ContextFlags,
  work: (context: Context) => Promise<T>,
  { mustExist = false } = {},
): Promise<T> {
  const { openContext } = await import('../service/context.js');
  const context = await openContext(await configOf(flags), { mustExist });
  try {
    return await work(context);
  } finally {
    await context.close();
  }
}
