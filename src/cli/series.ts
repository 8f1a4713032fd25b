import { Command } from 'commander';
import { type ContextFlags, dataDirOption, withStoredContext } from './context.js';
import { describeColumns } from './headings/readings.js';
import {
  addSeriesOptions,
  describeSeries,
  SERIES_HELP,
  type SeriesFlags,
  seriesOptionsOf,
} from './hourly/series-input.js';
import { nameOf, printWarnings, readPaths } from './input.js';
import { findNetwork } from './network.js';
import { joinParagraphs } from './words.js';

type Flags = ContextFlags & SeriesFlags & { network: string; name?: string; dryRun?: boolean; json?: boolean };

export function seriesCommand(): Command {
  const command = new Command('series')
    .description('check hourly demand and renewable output, and store them for a stored network')
    .argument('<paths...>', SERIES_HELP)
    .requiredOption('--network <network>', 'the id or name of the network whose units, buses and areas they name')
    .option('--name <name>', 'what to call the series (default: the first path)')
    .option('--dry-run', 'report every problem and warning, but store nothing')
    .option('--json', 'print the result as JSON')
    .addOption(dataDirOption());
  return addSeriesOptions(command).action(async (paths: string[], flags: Flags) => {
    const { importSeries } = await import('../tasks/import-series.js');
    const { TaskContext } = await import('../tasks/task-context.js');
    const files = await readPaths(paths, { recursive: true });
    const { seriesId, summary, warnings, columns } = await withStoredContext(flags, async (context) => {
      const { id: networkId } = await findNetwork(context, flags.network);
      const request = {
        networkId,
        name: flags.name ?? nameOf(paths),
        files,
        dryRun: flags.dryRun,
        ...seriesOptionsOf(flags),
      };
      return importSeries(new TaskContext(context.database, context.config.simulators), request);
    });
    printWarnings(warnings);
    const id = seriesId === null ? null : String(seriesId);
    const verdict = id === null ? 'The series can be imported. Nothing was stored.' : `Stored as series ${id}.`;
    if (flags.json) console.log(JSON.stringify({ seriesId: id, summary, warnings, columns }, null, 2));
    else console.log(joinParagraphs([verdict, describeSeries(summary), describeColumns(columns)]));
  });
}
