import type { Fault } from './fault.js';
import type { Network } from './network.js';
import { defaultsOf, type SettingDeclaration, type SettingValues, unmetRequirement } from './setting-declaration.js';

export const CONTINGENCY_KINDS = ['CIRCUITS', 'GENERATORS', 'LISTED'] as const;
export const BALANCES = ['DISTRIBUTED', 'REFERENCE'] as const;
/** Where the unexpanded grid's violations are taken from: the network as imported, or the case's own scenario. */
export const BASELINES = ['BASE', 'SCENARIO'] as const;

export type ContingencyKind = (typeof CONTINGENCY_KINDS)[number];
export type CaseKind = 'INTACT' | ContingencyKind;
export type Balance = (typeof BALANCES)[number];
export type Baseline = (typeof BASELINES)[number];

/** A null limit is no limit, and a null list of areas is all of them. docs/criteria.md has the rules. */
export const CRITERIA = {
  contingencies: {
    label: 'Take out, one at a time',
    help: 'what to take out',
    type: 'list',
    of: 'kinds',
    choices: CONTINGENCY_KINDS,
    default: [],
    flag: '--criteria',
  },
  balance: {
    label: 'Balance',
    help: 'who covers losses and lost generation',
    type: 'choice',
    choices: BALANCES,
    default: 'DISTRIBUTED',
  },
  maxLostLoadMw: {
    label: 'Lost load allowed',
    unit: 'MW',
    help: 'the demand that one contingency may cut off',
    type: 'number',
    least: 0,
    most: 1e9,
    default: null,
  },
  /** This and the next are never tighter than a bus's normal limits. */
  emergencyVminPu: {
    label: 'Lowest emergency voltage',
    unit: 'pu',
    help: 'the lowest voltage in a contingency',
    type: 'number',
    least: 0,
    most: 2,
    default: 0.9,
  },
  emergencyVmaxPu: {
    label: 'Highest emergency voltage',
    unit: 'pu',
    help: 'the highest voltage in a contingency',
    type: 'number',
    least: 0,
    most: 10,
    default: 1.1,
  },
  maxVoltageDropPu: {
    label: 'Largest voltage drop',
    unit: 'pu',
    help: 'how far a contingency may lower a voltage',
    type: 'number',
    least: 0,
    most: 1,
    default: null,
  },
  waivers: {
    label: 'Waivers',
    help: 'a contingency to report, but not to plan for',
    type: 'list',
    of: 'name',
    default: [],
    flag: '--waive',
  },
  outageMinKv: {
    label: 'Take out from',
    unit: 'kV',
    help: 'take out only circuits with an end at or above this',
    type: 'number',
    least: 0,
    most: 1e4,
    default: null,
  },
  outageMaxKv: {
    label: 'Take out up to',
    unit: 'kV',
    help: 'take out only circuits with an end at or below this',
    type: 'number',
    least: 0,
    most: 1e4,
    default: null,
  },
  outageAreas: {
    label: 'Take out in',
    help: 'take out only the circuits and units of this area',
    type: 'list',
    of: 'area',
    default: null,
    flag: '--outage-area',
  },
  monitorMinKv: {
    label: 'Monitor from',
    unit: 'kV',
    help: 'judge only corridors and buses at or above this',
    type: 'number',
    least: 0,
    most: 1e4,
    default: null,
  },
  monitorMaxKv: {
    label: 'Monitor up to',
    unit: 'kV',
    help: 'judge only corridors and buses at or below this',
    type: 'number',
    least: 0,
    most: 1e4,
    default: null,
  },
  monitorAreas: {
    label: 'Monitor in',
    help: 'judge only the corridors and buses of this area',
    type: 'list',
    of: 'area',
    default: null,
    flag: '--monitor-area',
  },
  tolerateExisting: {
    label: 'Tolerate existing violations',
    help: 'tolerate what the unexpanded grid violates in',
    type: 'choice',
    choices: BASELINES,
    default: null,
  },
  /** 0.01 is 1% of a rating, 0.01 pu, and 1% of the power unserved. */
  worseningMargin: {
    label: 'Worsening margin',
    help: 'how much worse still counts as tolerated: 0.01 is 1%',
    type: 'number',
    least: 0,
    most: 1,
    default: 0,
  },
} as const satisfies Record<string, SettingDeclaration>;

/** What a plan must withstand. */
export type Criteria = SettingValues<typeof CRITERIA>;
export type CriteriaInput = { [Name in keyof Criteria]?: Readonly<Criteria[Name]> | null };

export const CRITERION_NAMES = Object.keys(CRITERIA) as (keyof Criteria)[];
export const DEFAULT_CRITERIA: Readonly<Criteria> = defaultsOf(CRITERIA);

/** Every kind of contingency, with the defaults. */
export const STANDARD_CRITERIA: CriteriaInput = { contingencies: CONTINGENCY_KINDS };

export function withDefaults(input: CriteriaInput): Criteria {
  const given = Object.entries(input).filter(([, value]) => value != null);
  return structuredClone({ ...DEFAULT_CRITERIA, ...Object.fromEntries(given) });
}

const RANGES = [
  ['emergencyVminPu', 'emergencyVmaxPu'],
  ['outageMinKv', 'outageMaxKv'],
  ['monitorMinKv', 'monitorMaxKv'],
] as const;

/** All that is wrong with criteria, which may come from a file and so hold anything. */
export function checkCriteria(network: Network, criteria: Criteria): Fault[] {
  const faults: Fault[] = [];
  const refuse = (message: string, ...field: string[]): void => {
    faults.push({ message, field: ['criteria', ...field] });
  };
  const check = (name: string, setting: SettingDeclaration, value: unknown, ...within: string[]): void => {
    const unmet = unmetRequirement(setting, value);
    if (unmet) refuse(`criteria.${name} must be ${unmet}, not ${JSON.stringify(value)}.`, name, ...within);
  };
  const entriesOf = (name: keyof Criteria): [string, string][] =>
    isListOfNames(criteria[name]) ? Object.entries(criteria[name]) : [];

  for (const name of Object.keys(criteria))
    if (!Object.hasOwn(DEFAULT_CRITERIA, name)) refuse(`There is no criterion ${name}.`, name);
  for (const name of CRITERION_NAMES) {
    const setting: SettingDeclaration = CRITERIA[name];
    if (setting.type !== 'list') check(name, setting, criteria[name]);
    else if (!isListOfNames(criteria[name] ?? [])) refuse(`criteria.${name} must be a list of names.`, name);
    else if (setting.choices) {
      const entry = { ...setting, type: 'choice', choices: setting.choices } as const;
      for (const [index, value] of entriesOf(name)) check(name, entry, value, index);
    }
  }
  for (const [low, high] of RANGES) {
    if ((criteria[low] ?? 0) > (criteria[high] ?? Infinity)) refuse(`criteria.${low} is above ${high}.`, low);
  }

  const areas = new Set(network.buses.map((bus) => bus.area));
  for (const name of ['outageAreas', 'monitorAreas'] as const) {
    if (criteria[name]?.length === 0) refuse(`criteria.${name} is empty. Leave it out for all areas.`, name);
    for (const [index, area] of entriesOf(name)) {
      if (!areas.has(area)) refuse(`The network has no area "${area}".`, name, index);
    }
  }
  if (network.buses.every((bus) => bus.baseKv === null)) {
    for (const name of RANGES.slice(1).flat()) {
      if (criteria[name] !== null) refuse(`criteria.${name} needs voltage levels, and no bus has one.`, name);
    }
  }
  // Levels that leave nothing to take out or to judge would make any plan feasible.
  for (const [low, high] of faults.length === 0 ? RANGES.slice(1) : []) {
    const [least, most] = [criteria[low] ?? 0, criteria[high] ?? Infinity];
    if (network.buses.some(({ baseKv }) => baseKv === null || (baseKv >= least && baseKv <= most))) continue;
    const name = criteria[low] === null ? high : low;
    if (criteria[name] !== null) refuse(`No bus has a voltage level within criteria.${low} and ${high}.`, name);
  }
  const { corridors, generators, contingencies = [] } = network;
  const names = new Set([...corridors, ...generators, ...contingencies].map(({ key }) => key));
  for (const [index, name] of entriesOf('waivers')) {
    if (names.has(name)) continue;
    refuse(`The waiver "${name}" names no corridor, generator or listed contingency.`, 'waivers', index);
  }
  return faults;
}

function isListOfNames(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((entry) => typeof entry === 'string');
}
