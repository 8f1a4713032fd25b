import { InvalidArgumentError, Option } from 'commander';
import { snakeCase } from '../../grid/names.js';
import type { SettingDeclaration } from '../../grid/setting-declaration.js';
import { collect } from '../context.js';
import { parseNumber } from '../input.js';

/** The paper's names for its heuristics, and the planner's for N-1. */
const SHORT_NAMES: Record<string, string> = {
  MU: 'MAX_UTILIZATION',
  FD: 'FLOW_DIVERSION',
  AP: 'ALTERNATE_PATH',
  APA: 'ALTERNATE_PATH_AROUND',
  N_1: 'N_MINUS_1',
};

/** A setting's value as a flag takes it. */
export function flagValue(value: unknown): string {
  return String(value).toLowerCase().replaceAll('_', '-');
}

export function parseChoice<Choice extends string>(text: string, choices: readonly Choice[]): Choice {
  const name = text.trim().toUpperCase().replaceAll('-', '_');
  const chosen = choices.find((choice) => choice === (SHORT_NAMES[name] ?? name));
  if (!chosen) throw new InvalidArgumentError(`Choose one of ${choices.map(flagValue).join(', ')}.`);
  return chosen;
}

export function listOption(flags: string, description: string): Option {
  return new Option(flags, `${description}; may be repeated`).argParser(collect);
}

/** The flag of a setting. Its default is in its help only: a flag that is not given must not override a settings file. */
export function settingOption(name: string, setting: SettingDeclaration): Option {
  const option = optionOfType(setting.flag ?? `--${flagValue(snakeCase(name))}`, setting);
  if (setting.default && setting.type !== 'list') option.description += ` (default: ${flagValue(setting.default)})`;
  return option;
}

function optionOfType(flag: string, setting: SettingDeclaration): Option {
  const { help } = setting;
  switch (setting.type) {
    case 'boolean':
      return new Option(flag, help);
    case 'name':
      return new Option(`${flag} <name>`, help);
    case 'list':
      return listOption(`${flag} <${setting.of}>`, help);
    case 'choice': {
      const description = `${help}: ${setting.choices.map(flagValue).join(', ')}`;
      return new Option(`${flag} <name>`, description).argParser((text) => parseChoice(text, setting.choices));
    }
    default:
      return new Option(`${flag} <number>`, help).argParser(parseNumber);
  }
}

/** The values of those options that were given, under the names of their settings. */
export function givenValues(options: readonly [string, Option][], flags: object): Record<string, unknown> {
  const values = options.map(([name, option]) => [name, Reflect.get(flags, option.attributeName())]);
  return Object.fromEntries(values.filter(([, value]) => value !== undefined));
}
