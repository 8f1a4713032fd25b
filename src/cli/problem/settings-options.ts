import type { Command, Option } from 'commander';
import { SETTING_NAMES, type SettingName, SETTINGS, type SettingsInput } from '../../grid/settings.js';
import { type ContextFlags, simulatorModuleOption } from '../context.js';
import { type ColumnFlags, columnOption } from '../headings/flag.js';
import { addCandidateOptions, type CandidateFlags } from '../input.js';
import { addCriteriaOptions } from './criteria-options.js';
import { givenValues, listOption, settingOption } from './options.js';

/** What `addProblemOptions` parses, but for the criteria, which `criteriaFromFlags` reads. */
export type ProblemFlags = Pick<SettingsInput, SettingName> &
  ContextFlags &
  ColumnFlags &
  CandidateFlags & { settings?: string; scenario?: string[]; allYears?: boolean };

function settingsOptions(names: readonly SettingName[]): [SettingName, Option][] {
  return names.map((name) => [name, settingOption(name, SETTINGS[name])]);
}

/** The flags that say what a plan is judged against: scenarios, criteria, candidates, and all or `only` some settings. */
export function addProblemOptions(command: Command, only = SETTING_NAMES): void {
  command
    .option('--settings <file>', 'scenarios and settings in JSON, or what optimize --json printed; flags override it')
    .addOption(listOption('--scenario <name>', 'a scenario that the plan must serve, base by default'))
    .option('--all-years', 'take every scenario that has a year')
    .addOption(columnOption())
    .addOption(simulatorModuleOption());
  addCriteriaOptions(command);
  for (const [, option] of settingsOptions(only)) command.addOption(option.helpGroup('Run settings:'));
  addCandidateOptions(command);
}

/** The run settings among a command's flags, without the criteria. */
export function settingsFromFlags(flags: ProblemFlags): SettingsInput {
  return givenValues(settingsOptions(SETTING_NAMES), flags);
}
