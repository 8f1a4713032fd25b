import { Command } from 'commander';
import type { SettingsInput } from '../grid/settings.js';
import { collect, type ContextFlags, dataDirOption, simulatorModuleOption } from './context.js';
import { addCandidateOptions, type CandidateFlags, PATHS_HELP } from './input.js';
import { addSettingsOptions } from './settings-options.js';

export type OptimizeFlags = ContextFlags &
  SettingsInput &
  CandidateFlags & {
    scenario?: string[];
    startFrom?: string;
    name?: string;
    label?: string[];
    json?: boolean;
  };

export function optimizeCommand(): Command {
  const command = new Command('optimize')
    .description('import a network, search for a plan, store the run, and print the plan')
    .argument('<paths...>', PATHS_HELP)
    .option('--scenario <name>', 'a scenario that the plan must serve; may be repeated (default: base)', collect)
    .option('--start-from <file>', 'a plan to start from, in JSON: a PlanInput, or what --json printed')
    .option('--name <name>', 'what to call the run')
    .option('--label <label>', 'a tag to find the run by; may be repeated', collect)
    .option('--json', 'print the result as JSON')
    .addOption(dataDirOption())
    .addOption(simulatorModuleOption());
  addSettingsOptions(command);
  addCandidateOptions(command);
  return command.action(async (paths: string[], flags: OptimizeFlags) => {
    await (await import('./optimize/run.js')).optimizePaths(paths, flags);
  });
}
