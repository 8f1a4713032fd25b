import { Command } from 'commander';
import { collect, dataDirOption, threadsOption } from './context.js';
import { PATHS_HELP } from './input.js';
import type { OptimizeFlags } from './optimize/run.js';
import { addProblemOptions } from './problem/settings-options.js';

export function optimizeCommand(): Command {
  const command = new Command('optimize')
    .description('import a network, search for a plan, store the run, and print the plan')
    .argument('[paths...]', PATHS_HELP)
    .option('--network <id>', 'a stored network, by id or name, in place of the paths')
    .option('--start-from <file>', 'a plan to start from, in JSON: a PlanInput, or what --json printed')
    .option('--name <name>', 'what to call the run')
    .option('--label <label>', 'a tag to find the run by; may be repeated', collect)
    .option('--json', 'print the result as JSON')
    .option(
      '--review-seconds <seconds>',
      "the most time for the plan's reasons and margins; 0 skips them (default: 5% of --max-seconds, from 2 to 30)",
    )
    .addOption(threadsOption())
    .addOption(dataDirOption());
  addProblemOptions(command);
  return command.action(async (paths: string[], flags: OptimizeFlags) => {
    await (await import('./optimize/run.js')).optimizePaths(paths, flags);
  });
}
