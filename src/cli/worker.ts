import { Command } from 'commander';
import {
  configOf,
  type ContextFlags,
  dataDirOption,
  simulatorModuleOption,
  threadsOption,
  withContext,
  workersOption,
} from './context.js';
import { interruption } from './interruption.js';

export function workerCommand(): Command {
  return new Command('worker')
    .description('run searches from the queue at DATABASE_URL')
    .addOption(workersOption())
    .addOption(threadsOption())
    .addOption(simulatorModuleOption())
    .addOption(dataDirOption())
    .action(work);
}

async function work(flags: ContextFlags): Promise<void> {
  const interrupted = interruption();
  const config = await configOf(flags);
  // A worker that quietly made a database of its own would wait there for ever.
  if (config.databaseUrl === null && !flags.dataDir && !process.env.GRIDWRIGHT_DATA_DIR) {
    throw new Error('A worker needs DATABASE_URL, or the --data-dir of an embedded database on this machine.');
  }
  if (config.workers === 0) throw new Error('A worker needs --workers of at least 1.');

  await withContext(flags, async (context) => {
    const { startWorker } = await import('../worker/worker.js');
    const { startSchedules } = await import('../imports/schedules.js');
    const { startUpkeep } = await import('../tasks/upkeep.js');
    const { serveMonitor } = await import('../service/monitor.js');
    const monitor = config.monitorPort === null ? null : await serveMonitor(context, config.monitorPort);
    const worker = startWorker(context);
    const upkeep = startUpkeep(context);
    const schedules = startSchedules(context);
    context.logger.info({ workers: config.workers, monitorPort: monitor?.port }, 'waiting for runs');
    await interrupted;
    context.logger.info('stopping');
    await Promise.all([worker.stop(), upkeep.stop(), schedules.stop(), monitor?.close()]);
  });
}
