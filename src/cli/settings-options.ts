import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  DEFAULT_SETTINGS,
  HEURISTICS,
  REACTIVE_LIMITS,
  SECURITIES,
  type Settings,
  type SettingsInput,
  STRATEGIES,
} from '../grid/settings.js';
import { collect } from './context.js';
import { parseNumber } from './input.js';

/** The paper's names for its heuristics, and the planner's for N-1. */
const SHORT_NAMES: Record<string, string> = {
  MU: 'MAX_UTILIZATION',
  FD: 'FLOW_DIVERSION',
  AP: 'ALTERNATE_PATH',
  APA: 'ALTERNATE_PATH_AROUND',
  N_1: 'N_MINUS_1',
};

const spell = (value: unknown): string => String(value).toLowerCase().replaceAll('_', '-');

function choice(flag: string, choices: readonly string[]): Option {
  const list = choices.map(spell).join(', ');
  return new Option(`${flag} <name>`, list).argParser((text) => {
    const name = text.toUpperCase().replaceAll('-', '_');
    const chosen = SHORT_NAMES[name] ?? name;
    if (!choices.includes(chosen)) throw new InvalidArgumentError(`Choose one of ${list}.`);
    return chosen;
  });
}

function number(flag: string, description: string): Option {
  return new Option(`${flag} <number>`, description).argParser(parseNumber);
}

/** One flag for each run setting, named after it. */
export function addSettingsOptions(command: Command): Command {
  const options: Record<keyof Settings, Option> = {
    simulator: new Option('--simulator <name>', 'ac, dc, or one that is registered'),
    reactiveLimits: choice('--q-limits, --reactive-limits', REACTIVE_LIMITS),
    strategy: choice('--strategy', STRATEGIES),
    heuristic: choice('--heuristic', HEURISTICS),
    discrepancies: number('--discrepancies', "classic's δ"),
    maxWorsening: number('--max-worsening', "classic's α"),
    maxFailures: number('--max-failures', "classic's β"),
    hops: number('--hops', "the size of flow-diversion's neighbourhoods"),
    security: choice('--security', SECURITIES),
    outages: new Option('--outages <corridor>', 'under N-1, take out only this corridor; may be repeated').argParser(
      collect,
    ),
    emergencyRatingFactor: number('--emergency-rating-factor', 'the factor on ratings during an outage'),
    redispatch: new Option('--redispatch', 'let generators move between their limits; exact only'),
    seed: number('--seed', "seeds the search's random choices"),
    maxEvaluations: number('--max-evaluations', 'the most plans to simulate'),
    maxSeconds: number('--max-seconds', 'the longest to search'),
  };
  for (const [name, option] of Object.entries(options)) {
    const usual = DEFAULT_SETTINGS[name as keyof Settings];
    if (usual) option.description += ` (default: ${spell(usual)})`;
    command.addOption(option.helpGroup('Run settings:'));
  }
  return command;
}

/** The run settings among a command's flags. */
export function settingsAmong(flags: SettingsInput): SettingsInput {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => name in DEFAULT_SETTINGS));
}
