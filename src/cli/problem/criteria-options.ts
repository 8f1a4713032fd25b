import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  BALANCES,
  BASELINES,
  CONTINGENCY_KINDS,
  type ContingencyKind,
  type Criteria,
  type CriteriaInput,
  DEFAULT_CRITERIA,
} from '../../grid/criteria.js';
import { choiceOption, flagValue, listOption, noteDefault, numberOption, parseChoice } from './options.js';

function parseKinds(text: string, earlier: ContingencyKind[] = []): ContingencyKind[] {
  const words = text.split(',').map((word) => parseChoice(word, ['STANDARD', 'NONE', ...CONTINGENCY_KINDS]));
  if (words.includes('NONE') && words.length > 1) throw new InvalidArgumentError('"none" must stand alone.');
  if (words.includes('NONE')) return [];
  return CONTINGENCY_KINDS.filter((kind) => words.includes('STANDARD') || [...earlier, ...words].includes(kind));
}

/** One flag for each criterion. */
function criteriaOptions(): [keyof Criteria, Option][] {
  const options: Record<keyof Criteria, Option> = {
    contingencies: new Option(
      '--criteria <kinds>',
      'what to take out: standard for all of circuits,generators,listed; some of those; or none',
    ).argParser(parseKinds),
    balance: choiceOption('--balance', BALANCES, 'who covers losses and lost generation'),
    maxLostLoadMw: numberOption('--max-lost-load-mw', 'the demand that one contingency may cut off'),
    emergencyVminPu: numberOption('--emergency-vmin-pu', 'the lowest voltage in a contingency'),
    emergencyVmaxPu: numberOption('--emergency-vmax-pu', 'the highest voltage in a contingency'),
    maxVoltageDropPu: numberOption('--max-voltage-drop-pu', 'how far a contingency may lower a voltage'),
    waivers: listOption('--waive <name>', 'a contingency to report, but not to plan for'),
    outageMinKv: numberOption('--outage-min-kv', 'take out only circuits with an end at or above this'),
    outageMaxKv: numberOption('--outage-max-kv', 'take out only circuits with an end at or below this'),
    outageAreas: listOption('--outage-area <area>', 'take out only the circuits and units of this area'),
    monitorMinKv: numberOption('--monitor-min-kv', 'judge only corridors and buses at or above this'),
    monitorMaxKv: numberOption('--monitor-max-kv', 'judge only corridors and buses at or below this'),
    monitorAreas: listOption('--monitor-area <area>', 'judge only the corridors and buses of this area'),
    tolerateExisting: choiceOption('--tolerate-existing', BASELINES, 'tolerate what the unexpanded grid violates in'),
    worseningMargin: numberOption('--worsening-margin', 'how much worse still counts as tolerated: 0.01 is 1%'),
  };
  return Object.entries(options) as [keyof Criteria, Option][];
}

export function addCriteriaOptions(command: Command): void {
  for (const [name, option] of criteriaOptions()) {
    noteDefault(option, DEFAULT_CRITERIA[name]);
    command.addOption(option.helpGroup('Criteria (any of these alone implies --criteria standard):'));
  }
}

/** The criteria among a command's flags. Null if there are none. */
export function criteriaFromFlags(flags: object): CriteriaInput | null {
  const given = criteriaOptions()
    .map(([name, option]) => [name, Reflect.get(flags, option.attributeName())])
    .filter(([, value]) => value !== undefined);
  return given.length > 0 ? Object.fromEntries(given) : null;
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
