import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  CONTINGENCY_KINDS,
  type ContingencyKind,
  CRITERIA,
  type Criteria,
  type CriteriaInput,
  CRITERION_NAMES,
  DEFAULT_CRITERIA,
} from '../../grid/criteria.js';
import { flagValue, givenValues, parseChoice, settingOption } from './options.js';

function parseKinds(text: string, earlier: ContingencyKind[] = []): ContingencyKind[] {
  const words = text.split(',').map((word) => parseChoice(word, ['STANDARD', 'NONE', ...CONTINGENCY_KINDS]));
  if (words.includes('NONE') && words.length > 1) throw new InvalidArgumentError('"none" must stand alone.');
  if (words.includes('NONE')) return [];
  return CONTINGENCY_KINDS.filter((kind) => words.includes('STANDARD') || [...earlier, ...words].includes(kind));
}

/** One flag for each criterion. The kinds of contingency go in one, with commas between them. */
function criteriaOptions(): [keyof Criteria, Option][] {
  const { flag, of, help } = CRITERIA.contingencies;
  const ways = `standard for all of ${flagValue(CONTINGENCY_KINDS)}; some of those; or none`;
  const kinds = new Option(`${flag} <${of}>`, `${help}: ${ways}`).argParser(parseKinds);
  return CRITERION_NAMES.map((name) => [name, name === 'contingencies' ? kinds : settingOption(name, CRITERIA[name])]);
}

export function addCriteriaOptions(command: Command): void {
  for (const [, option] of criteriaOptions()) {
    command.addOption(option.helpGroup('Criteria (any of these alone implies --criteria standard):'));
  }
}

/** The criteria among a command's flags. Null if there are none. */
export function criteriaFromFlags(flags: object): CriteriaInput | null {
  const given = givenValues(criteriaOptions(), flags);
  return Object.keys(given).length > 0 ? given : null;
}

/** The flags that ask for these criteria, to paste into a POSIX shell. Those at their defaults are left out. */
export function criteriaAsFlags(criteria: CriteriaInput): string {
  const flags = criteriaOptions().flatMap(([name, { long }]) => {
    const value = criteria[name];
    if (value == null || value === DEFAULT_CRITERIA[name]) return [];
    if (name === 'contingencies') return `${long} ${spellKinds(criteria.contingencies!)}`;
    return (Array.isArray(value) ? value.map(shellWord) : [flagValue(value)]).map((word) => `${long} ${word}`);
  });
  return flags.join(' ');
}

function spellKinds(kinds: readonly ContingencyKind[]): string {
  return CONTINGENCY_KINDS.every((kind) => kinds.includes(kind)) ? 'standard' : flagValue(kinds) || 'none';
}

function shellWord(text: string): string {
  return /^[\w.:+/-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
