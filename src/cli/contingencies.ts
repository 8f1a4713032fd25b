import { Command, Option } from 'commander';
import { settingsWith } from '../grid/settings.js';
import type { ContingenciesFlags } from './contingencies/run.js';
import { threadsOption } from './context.js';
import { PATHS_HELP } from './input.js';
import { addProblemOptions } from './problem/settings-options.js';

export function contingenciesCommand(): Command {
  const command = new Command('contingencies')
    .description(
      'solve every case of a network or a plan, with no database; without --settings, under the standard criteria',
    )
    .argument('<paths...>', PATHS_HELP)
    .option('--plan <file>', 'what is built, in JSON: a PlanInput, or what optimize --json printed (default: nothing)')
    .option('--all', 'list every case, and not only the worst')
    .option('--json', 'print every case as JSON, scenario by scenario')
    .addOption(threadsOption())
    .addOption(new Option('--csv', 'print every case as CSV, worst first').conflicts('json'));
  addProblemOptions(command, settingsWith('judging'));
  return command.action(async (paths: string[], flags: ContingenciesFlags) => {
    await (await import('./contingencies/run.js')).solveContingencies(paths, flags);
  });
}
