import { type Command, Option } from 'commander';
import {
  DEFAULT_SETTINGS,
  HEURISTICS,
  REACTIVE_LIMITS,
  SECURITIES,
  type SettingsInput,
  STRATEGIES,
} from '../../grid/settings.js';
import { type ContextFlags, simulatorModuleOption } from '../context.js';
import { addCandidateOptions, type CandidateFlags } from '../input.js';
import { addCriteriaOptions } from './criteria-options.js';
import { choiceOption, listOption, noteDefault, numberOption } from './options.js';

type SettingName = Exclude<keyof SettingsInput, 'criteria'>;

/** What `addProblemOptions` parses, but for the criteria, which `criteriaFromFlags` reads. */
export type ProblemFlags = Pick<SettingsInput, SettingName> &
  ContextFlags &
  CandidateFlags & { settings?: string; scenario?: string[] };

/** The settings that bear on how a plan is judged, and not on the search. */
export const JUDGING: SettingName[] = ['simulator', 'reactiveLimits', 'security', 'outages', 'emergencyRatingFactor'];

/** One flag for each run setting, named after it. */
function settingsOptions(): Record<SettingName, Option> {
  return {
    simulator: new Option('--simulator <name>', 'ac, dc, or one that is registered'),
    reactiveLimits: choiceOption('--q-limits, --reactive-limits', REACTIVE_LIMITS),
    strategy: choiceOption('--strategy', STRATEGIES),
    heuristic: choiceOption('--heuristic', HEURISTICS),
    discrepancies: numberOption('--discrepancies', "classic's δ"),
    maxWorsening: numberOption('--max-worsening', "classic's α"),
    maxFailures: numberOption('--max-failures', "classic's β"),
    hops: numberOption('--hops', "the size of flow-diversion's neighbourhoods"),
    security: choiceOption('--security', SECURITIES, 'instead of criteria, an N-1 that may cut nothing off'),
    outages: listOption('--outages <corridor>', 'under --security n-1, take out only this corridor'),
    emergencyRatingFactor: numberOption('--emergency-rating-factor', 'the factor on ratings during an outage'),
    redispatch: new Option('--redispatch', 'let generators move between their limits; exact only'),
    seed: numberOption('--seed', "seeds the search's random choices"),
    maxEvaluations: numberOption('--max-evaluations', 'the most plans to simulate'),
    maxSeconds: numberOption('--max-seconds', 'the longest to search'),
  };
}

/** The flags that say what a plan is judged against: scenarios, criteria, candidates, and all or `only` some settings. */
export function addProblemOptions(command: Command, only?: SettingName[]): void {
  command
    .option('--settings <file>', 'scenarios and settings in JSON, or what optimize --json printed; flags override it')
    .addOption(listOption('--scenario <name>', 'a scenario that the plan must serve, base by default'))
    .addOption(simulatorModuleOption());
  addCriteriaOptions(command);
  for (const [name, option] of Object.entries(settingsOptions()) as [SettingName, Option][]) {
    if (only && !only.includes(name)) continue;
    command.addOption(noteDefault(option, DEFAULT_SETTINGS[name]).helpGroup('Run settings:'));
  }
  addCandidateOptions(command);
}

/** The run settings among a command's flags, without the criteria. */
export function settingsFromFlags(flags: ProblemFlags): SettingsInput {
  const options = settingsOptions();
  return Object.fromEntries(Object.entries(flags).filter(([name]) => name in options));
}
