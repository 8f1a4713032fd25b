import { InvalidArgumentError, Option } from 'commander';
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

export function choiceOption(flag: string, choices: readonly string[], purpose?: string): Option {
  const description = `${purpose ? `${purpose}: ` : ''}${choices.map(flagValue).join(', ')}`;
  return new Option(`${flag} <name>`, description).argParser((text) => parseChoice(text, choices));
}

export function numberOption(flag: string, description: string): Option {
  return new Option(`${flag} <number>`, description).argParser(parseNumber);
}

export function listOption(flags: string, description: string): Option {
  return new Option(flags, `${description}; may be repeated`).argParser(collect);
}

/** The option, with its default in its help only: a flag that is not given must not override a settings file. */
export function noteDefault(option: Option, usual: unknown): Option {
  if (usual && !Array.isArray(usual)) option.description += ` (default: ${flagValue(usual)})`;
  return option;
}
