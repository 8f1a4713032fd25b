import { Command, Option } from 'commander';
import { HOURLY_SETTING_NAMES, HOURLY_SETTINGS } from '../grid/series/settings.js';
import { SETTING_NAMES } from '../grid/settings.js';
import { collect, dataDirOption, threadsOption } from './context.js';
import type { HourlyFlags } from './hourly/run.js';
import { addSeriesOptions, SERIES_HELP } from './hourly/series-input.js';
import { PATHS_HELP } from './input.js';
import { listOption, settingOption } from './problem/options.js';
import { addProblemOptions } from './problem/settings-options.js';

/** An hourly study is judged by criteria, and has its own dispatch. */
const NOT_HOURLY = ['security', 'outages', 'redispatch'];

export function hourlyCommand(): Command {
  const command = new Command('hourly')
    .description('plan for every hour of a series, or check a plan in them; store the study, and print the result')
    .argument('[paths...]', PATHS_HELP)
    .option('--network <id>', 'a stored network, by id or name, in place of the paths')
    .addOption(listOption('--series <path>', SERIES_HELP).makeOptionMandatory())
    .option('--start-from <file>', 'a plan to start from, in JSON: a PlanInput, or what --json printed')
    .addOption(new Option('--check', 'plan nothing, and check that plan or the unexpanded grid').conflicts('maxRounds'))
    .option('--dry-run', 'say how the series is read, and stop; needs no database')
    .option('--name <name>', 'what to call the study')
    .option('--label <label>', 'a tag to find its runs by; may be repeated', collect)
    .option('--json', 'print the result as JSON, with every failing hour and duration curve')
    .addOption(threadsOption())
    .addOption(dataDirOption());
  for (const name of HOURLY_SETTING_NAMES)
    command.addOption(settingOption(name, HOURLY_SETTINGS[name]).helpGroup('Hours:'));
  addSeriesOptions(command);
  addProblemOptions(
    command,
    SETTING_NAMES.filter((name) => !NOT_HOURLY.includes(name)),
  );
  command.options.find(({ long }) => long === '--dispatch')!.description =
    'fixed or economic (default: economic where generators have costs)';
  return command.action(async (paths: string[], flags: HourlyFlags) => {
    await (await import('./hourly/run.js')).planHours(paths, flags);
  });
}
