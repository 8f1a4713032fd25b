import type { Fault } from './fault.js';
import type { Network } from './network.js';

export const CONTINGENCY_KINDS = ['CIRCUITS', 'GENERATORS', 'LISTED'] as const;
export const BALANCES = ['DISTRIBUTED', 'REFERENCE'] as const;
/** Where the unexpanded grid's violations are taken from: the network as imported, or the case's own scenario. */
export const BASELINES = ['BASE', 'SCENARIO'] as const;

export type ContingencyKind = (typeof CONTINGENCY_KINDS)[number];
export type CaseKind = 'INTACT' | ContingencyKind;
export type Balance = (typeof BALANCES)[number];
export type Baseline = (typeof BASELINES)[number];

/** What a plan must withstand. A null limit is no limit. docs/criteria.md has the rules. */
export interface Criteria {
  contingencies: ContingencyKind[];
  /** Who covers losses and lost generation. */
  balance: Balance;
  /** The demand that one contingency may cut off. */
  maxLostLoadMw: number | null;
  /** Voltage limits in a contingency. They are never tighter than a bus's normal ones. */
  emergencyVminPu: number;
  emergencyVmaxPu: number;
  /** How far a contingency may lower a bus's voltage from that of the intact network. */
  maxVoltageDropPu: number | null;
  /** The names of contingencies that are solved and reported, but not planned for. */
  waivers: string[];
  /** Which circuits are taken out: those with an end in range. The areas hold for generators too. Null is all. */
  outageMinKv: number | null;
  outageMaxKv: number | null;
  outageAreas: string[] | null;
  /** Which corridors and buses are judged. */
  monitorMinKv: number | null;
  monitorMaxKv: number | null;
  monitorAreas: string[] | null;
  /** Tolerates what the unexpanded grid violates there, unless a plan makes it worse. */
  tolerateExisting: Baseline | null;
  /** How much worse counts as no worse: 0.01 is 1% of a rating, 0.01 pu, and 1% of the power unserved. */
  worseningMargin: number;
}

export type CriteriaInput = { [Name in keyof Criteria]?: Readonly<Criteria[Name]> | null };

export const DEFAULT_CRITERIA: Readonly<Criteria> = {
  contingencies: [],
  balance: 'DISTRIBUTED',
  maxLostLoadMw: null,
  emergencyVminPu: 0.9,
  emergencyVmaxPu: 1.1,
  maxVoltageDropPu: null,
  waivers: [],
  outageMinKv: null,
  outageMaxKv: null,
  outageAreas: null,
  monitorMinKv: null,
  monitorMaxKv: null,
  monitorAreas: null,
  tolerateExisting: null,
  worseningMargin: 0,
};

/** Every kind of contingency, with the defaults. */
export const STANDARD_CRITERIA: CriteriaInput = { contingencies: CONTINGENCY_KINDS };

export function withDefaults(input: CriteriaInput): Criteria {
  const given = Object.entries(input).filter(([, value]) => value != null);
  return structuredClone({ ...DEFAULT_CRITERIA, ...Object.fromEntries(given) });
}

const LARGEST = {
  maxLostLoadMw: 1e9,
  emergencyVminPu: 2,
  emergencyVmaxPu: 10,
  maxVoltageDropPu: 1,
  outageMinKv: 1e4,
  outageMaxKv: 1e4,
  monitorMinKv: 1e4,
  monitorMaxKv: 1e4,
  worseningMargin: 1,
};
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
  const oneOf = (name: string, value: unknown, choices: readonly unknown[], ...within: string[]): void => {
    if (choices.includes(value)) return;
    refuse(`criteria.${name} must be one of ${choices.join(', ')}, not ${JSON.stringify(value)}.`, name, ...within);
  };
  const entriesOf = (name: keyof Criteria): [string, string][] => {
    const list = criteria[name] ?? [];
    if (Array.isArray(list) && list.every((entry) => typeof entry === 'string')) return Object.entries(list);
    refuse(`criteria.${name} must be a list of names.`, name);
    return [];
  };

  for (const name of Object.keys(criteria))
    if (!Object.hasOwn(DEFAULT_CRITERIA, name)) refuse(`There is no criterion ${name}.`, name);
  for (const [index, kind] of entriesOf('contingencies')) oneOf('contingencies', kind, CONTINGENCY_KINDS, index);
  oneOf('balance', criteria.balance, BALANCES);
  if (criteria.tolerateExisting !== null) oneOf('tolerateExisting', criteria.tolerateExisting, BASELINES);
  for (const [name, most] of Object.entries(LARGEST)) {
    const value = criteria[name as keyof typeof LARGEST];
    if (value === null || (typeof value === 'number' && value >= 0 && value <= most)) continue;
    refuse(`criteria.${name} must be from 0 to ${most}, not ${JSON.stringify(value)}.`, name);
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
