import { Command } from 'commander';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../service/context.js';
import { anyKeyCreated } from '../store/keys.js';
import {
  type ContextFlags,
  dataDirOption,
  simulatorModuleOption,
  threadsOption,
  withContext,
  workersOption,
} from './context.js';
import { interruption } from './interruption.js';

const KEY_POLL_MS = 500;

export function serveCommand(): Command {
  return new Command('serve')
    .description('serve the API and the dashboard, and run searches')
    .option('--port <number>', 'the port; 0 takes any free one (default: 4000)')
    .option('--host <address>', 'the address; beyond loopback it needs an API key (default: 127.0.0.1)')
    .addOption(dataDirOption())
    .addOption(workersOption())
    .addOption(threadsOption())
    .addOption(simulatorModuleOption())
    .option('--examples', 'on an embedded database, import the examples that are new to it and start their runs')
    .option('--wait-for-key', 'wait until an API key exists, rather than fail without one')
    .action(serve);
}

async function serve(flags: ContextFlags & { examples?: boolean; waitForKey?: boolean }): Promise<void> {
  const interrupted = interruption();
  await withContext(flags, async (context) => {
    const { config, logger, registry } = context;
    const { startApi } = await import('../api/server.js');
    const { startWorker } = await import('../worker/worker.js');
    const { startSchedules } = await import('../imports/schedules.js');
    const { startUpkeep } = await import('../tasks/upkeep.js');
    const { startExamples } = await import('./examples.js');
    (await import('prom-client')).collectDefaultMetrics({ register: registry });

    if (flags.waitForKey && !(await waitForKey(context, interrupted))) return;
    const api = await startApi(context, { host: config.host, port: config.port }).catch((cause) => {
      if (cause.code !== 'EADDRINUSE') throw cause;
      throw new Error(`Port ${config.port} is in use on ${config.host}. Choose another with --port.`, { cause });
    });
    const worker = startWorker(context);
    const upkeep = startUpkeep(context);
    const schedules = startSchedules(context);
    try {
      const runs = flags.examples ? await startExamples(context) : [];
      logger.info({ url: api.url, workers: config.workers }, 'serving');
      const lines = [`Dashboard  ${api.url}/`, `GraphQL    ${api.url}/graphql`, `GraphiQL   ${api.url}/graphiql`];
      const started = runs.map(({ id, name }) => `Started the run "${name}". Watch it at ${api.url}/#/runs/${id}`);
      console.log([...lines, ...(started.length > 0 ? ['', ...started] : [])].join('\n'));
      await interrupted;
      logger.info('stopping');
    } finally {
      await Promise.all([worker.stop(), upkeep.stop(), schedules.stop(), api.close()]);
    }
  });
}

/** False if it is interrupted first. */
async function waitForKey({ database, logger }: Context, interrupted: Promise<void>): Promise<boolean> {
  const exists = (): Promise<boolean> => anyKeyCreated(database).catch(() => false);
  if (await exists()) return true;
  logger.warn('waiting for an API key: make one with "key create NAME --role admin"');
  const stopped = interrupted.then(() => true);
  while (!(await Promise.race([stopped, sleep(KEY_POLL_MS, false)]))) if (await exists()) return true;
  return false;
}
