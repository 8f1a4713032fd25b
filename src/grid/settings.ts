import { beyondExact } from './beyond-exact.js';
import { checkCriteria, type Criteria, type CriteriaInput, withDefaults } from './criteria.js';
import { CONTROLS, type Controls } from './devices.js';
import { type Fault, InputError } from './fault.js';
import { type Network, positionsByKey } from './network.js';
import { checkOperatingCosts } from './operating-cost.js';
import { checkProjectChoices } from './project-choices.js';
import {
  defaultsOf,
  INT_MAX,
  type SettingDeclaration,
  type SettingValues,
  unmetRequirement,
} from './setting-declaration.js';

export const STRATEGIES = ['CLASSIC', 'REFINE', 'EXACT'] as const;
export const HEURISTICS = ['MAX_UTILIZATION', 'FLOW_DIVERSION', 'ALTERNATE_PATH', 'ALTERNATE_PATH_AROUND'] as const;
export const SECURITIES = ['NONE', 'N_MINUS_1'] as const;
export const REACTIVE_LIMITS = ['SWITCHING', 'ONE_WAY', 'OFF'] as const;
export const DISPATCH_MODES = ['FIXED', 'ECONOMIC'] as const;

export type Strategy = (typeof STRATEGIES)[number];
export type Heuristic = (typeof HEURISTICS)[number];
export type Security = (typeof SECURITIES)[number];
export type ReactiveLimits = (typeof REACTIVE_LIMITS)[number];

export type RunSettingDeclaration = SettingDeclaration & {
  /** Whether it changes what a cost or "feasible" means. Runs that differ in such a setting solve different problems. */
  problem: boolean;
  /** It bears on how a plan is judged, and not only on the search. */
  judging?: true;
  /** Runs can be filtered by its value. */
  filter?: true;
  /** Statistics of runs can be grouped by it. */
  grouping?: true;
  /** The name of the list by which a study sweeps it. */
  sweep?: string;
  /** The strategies that read a swept setting, if not all do. */
  readBy?: readonly Strategy[];
};

/** Every run setting but the criteria. */
export const SETTINGS = {
  simulator: {
    label: 'Simulator',
    help: 'ac, dc, or one that is registered',
    type: 'name',
    default: 'ac',
    problem: true,
    judging: true,
    filter: true,
    grouping: true,
  },
  reactiveLimits: {
    label: 'Reactive limits',
    help: 'how ac treats reactive limits',
    type: 'choice',
    choices: REACTIVE_LIMITS,
    default: 'SWITCHING',
    problem: true,
    flag: '--q-limits, --reactive-limits',
    judging: true,
  },
  /** Null is what `controlsOf` says, so that it follows the criteria when a rerun adds or drops them. */
  controls: {
    label: 'Controls',
    help:
      'whether switched shunts, tap changers and phase shifters move in the intact network (on), or after a ' +
      'contingency too (always); on under criteria, else off',
    type: 'choice',
    choices: CONTROLS,
    default: null,
    problem: true,
    judging: true,
  },
  strategy: {
    label: 'Strategy',
    help: 'how to search',
    type: 'choice',
    choices: STRATEGIES,
    default: 'REFINE',
    problem: false,
    filter: true,
    grouping: true,
    sweep: 'strategies',
  },
  heuristic: {
    label: 'Heuristic',
    help: 'how classic branches',
    type: 'choice',
    choices: HEURISTICS,
    default: 'ALTERNATE_PATH_AROUND',
    problem: false,
    filter: true,
    grouping: true,
    sweep: 'heuristics',
    readBy: ['CLASSIC'],
  },
  discrepancies: {
    label: 'Discrepancies',
    help: "classic's δ",
    type: 'whole',
    least: 1,
    most: 1000,
    default: 5,
    problem: false,
    filter: true,
    grouping: true,
    sweep: 'discrepancies',
    readBy: ['CLASSIC'],
  },
  maxWorsening: {
    label: 'Worsening steps',
    help: "classic's α",
    type: 'whole',
    least: 1,
    most: 1000,
    default: 2,
    problem: false,
    filter: true,
    grouping: true,
    sweep: 'maxWorsening',
    readBy: ['CLASSIC'],
  },
  maxFailures: {
    label: 'Failed simulations',
    help: "classic's β",
    type: 'whole',
    least: 1,
    most: 1000,
    default: 2,
    problem: false,
    filter: true,
    grouping: true,
    sweep: 'maxFailures',
    readBy: ['CLASSIC'],
  },
  /** The paper's n. */
  hops: {
    label: 'Hops',
    help: "the size of flow-diversion's neighbourhoods",
    type: 'whole',
    least: 0,
    most: 100,
    default: 2,
    problem: false,
  },
  security: {
    label: 'Security',
    help: 'instead of criteria, an N-1 that may cut nothing off',
    type: 'choice',
    choices: SECURITIES,
    default: 'NONE',
    problem: true,
    judging: true,
    filter: true,
  },
  /** Null is all of them. */
  outages: {
    label: 'Outages',
    help: 'under --security n-1, take out only this corridor',
    type: 'list',
    of: 'corridor',
    default: null,
    problem: true,
    judging: true,
  },
  /** Unless it is 1, a circuit's rating in a contingency is its normal one times this, whatever its emergency rating. */
  emergencyRatingFactor: {
    label: 'Emergency rating factor',
    help: 'the factor on ratings during an outage',
    type: 'positive',
    default: 1,
    problem: true,
    judging: true,
  },
  redispatch: {
    label: 'Redispatch',
    help: 'let generators move between their limits; exact only',
    type: 'boolean',
    default: false,
    problem: true,
    filter: true,
  },
  seed: {
    label: 'Seed',
    help: "seeds the search's random choices",
    type: 'whole',
    least: -INT_MAX - 1,
    most: INT_MAX,
    default: 1,
    problem: false,
    filter: true,
    sweep: 'seeds',
    readBy: ['CLASSIC', 'REFINE'],
  },
  maxEvaluations: {
    label: 'Evaluation limit',
    help: 'the most plans to simulate',
    type: 'whole',
    least: 1,
    most: INT_MAX,
    default: null,
    problem: false,
  },
  maxSeconds: {
    label: 'Time limit',
    unit: 'seconds',
    help: 'the longest to search',
    type: 'positive',
    default: null,
    problem: false,
  },
  discountRate: {
    label: 'Discount rate',
    help: 'the fraction a year by which later costs are discounted, such as 0.07',
    type: 'number',
    least: 0,
    most: 1,
    default: 0,
    problem: true,
    judging: true,
  },
  maxCost: {
    label: 'Cost limit',
    help: 'the most that a plan may cost, as a present value',
    type: 'number',
    least: 0,
    most: Infinity,
    default: null,
    problem: true,
  },
  committed: {
    label: 'Committed projects',
    help: 'a project that every plan builds, in its earliest year',
    type: 'list',
    of: 'project',
    default: null,
    problem: true,
  },
  ruledOut: {
    label: 'Projects ruled out',
    help: 'a project that no plan builds',
    type: 'list',
    of: 'project',
    default: null,
    problem: true,
  },
  dispatch: {
    label: 'Dispatch',
    help: "keep each scenario's generation (fixed), or find its cheapest and add that cost to the plan's (economic)",
    type: 'choice',
    choices: DISPATCH_MODES,
    default: 'FIXED',
    problem: true,
    judging: true,
    filter: true,
  },
  tailYears: {
    label: 'Tail years',
    help: "under economic dispatch, for how many years the last year's operating cost recurs",
    type: 'whole',
    least: 1,
    most: 200,
    default: 1,
    problem: true,
    judging: true,
  },
  /** In the unit of the generators' costs. Null sheds none, so that demand that cannot be served is a violation. */
  valueOfLostLoad: {
    label: 'Value of lost load',
    help: 'under economic dispatch, let demand be shed at this cost for each MWh',
    type: 'positive',
    default: null,
    problem: true,
    judging: true,
  },
} as const satisfies Record<string, RunSettingDeclaration>;

type Declared = typeof SETTINGS;
export type SettingName = keyof Declared;

/** The names of the settings that have this trait. */
export type SettingWith<Trait extends string> = {
  [Name in SettingName]: Trait extends keyof Declared[Name] ? Name : never;
}[SettingName];

export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

/** With the criteria, all that these settings say about a run's problem. */
export function problemSettings(settings: Settings): Partial<Settings> {
  return Object.fromEntries(SETTING_NAMES.flatMap((name) => (SETTINGS[name].problem ? [[name, settings[name]]] : [])));
}

export function settingsWith<Trait extends keyof RunSettingDeclaration>(trait: Trait): SettingWith<Trait>[] {
  return SETTING_NAMES.filter((name) => trait in SETTINGS[name]) as SettingWith<Trait>[];
}

/** A program may leave these out of settings that it writes by hand. */
type Optional =
  'controls' | 'discountRate' | 'maxCost' | 'committed' | 'ruledOut' | 'dispatch' | 'tailYears' | 'valueOfLostLoad';

/** All that decides how a search goes, beside its network, scenarios and starting plan. */
export interface Settings
  extends Omit<SettingValues<Declared>, Optional>, Partial<Pick<SettingValues<Declared>, Optional>> {
  /** What a plan must withstand. Without them, `security` says. */
  criteria?: Criteria | null;
}

export type SettingsInput = { [Name in SettingName]?: Settings[Name] | null } & { criteria?: CriteriaInput | null };

export const DEFAULT_SETTINGS: Readonly<Required<Settings>> = { ...defaultsOf(SETTINGS), criteria: null };

/** The controls that apply: those that were chosen, else ON under criteria, else OFF. */
export function controlsOf({ controls, criteria }: Pick<SettingsInput, 'controls' | 'criteria'>): Controls {
  return controls ?? (criteria ? 'ON' : 'OFF');
}

export function isEconomic({ dispatch }: Pick<SettingsInput, 'dispatch'>): boolean {
  return dispatch === 'ECONOMIC';
}

/** The settings as they are shown, with the controls that apply. */
export function withControls<Given extends Settings>(settings: Given): Given & { controls: Controls } {
  return { ...settings, controls: controlsOf(settings) };
}

/** Fills in the defaults. Throws an `InputError` that names each setting at fault. */
export function resolveSettings(network: Network, input: SettingsInput = {}): Settings {
  const given = Object.entries(input).filter(([name, value]) => value != null && name in DEFAULT_SETTINGS);
  const settings: Settings = { ...DEFAULT_SETTINGS, ...Object.fromEntries(given) };
  if (settings.strategy === 'EXACT') settings.simulator = input.simulator ?? 'dc';
  const wellFormed = input.criteria == null || (typeof input.criteria === 'object' && !Array.isArray(input.criteria));
  settings.criteria = input.criteria && wellFormed ? withDefaults(input.criteria) : null;

  const faults: Fault[] = [];
  const demand = (holds: boolean, name: string, message: string, ...within: string[]): void => {
    if (!holds) faults.push({ message, field: [name, ...within] });
  };
  for (const name of SETTING_NAMES) {
    const unmet = unmetRequirement(SETTINGS[name], settings[name]);
    demand(!unmet, name, `${name} must be ${unmet}, not ${settings[name]}.`);
  }
  const exact = settings.strategy === 'EXACT';
  const secure = settings.security === 'N_MINUS_1';
  demand(!exact || settings.simulator === 'dc', 'simulator', 'EXACT solves the DC model: its simulator must be dc.');
  demand(exact || !settings.redispatch, 'redispatch', 'redispatch needs the EXACT strategy.');
  demand(
    !settings.redispatch || settings.criteria === null,
    'redispatch',
    'EXACT cannot hold redispatch under criteria, since who covers a contingency would depend on the dispatch. ' +
      'Leave redispatch out, or use security N_MINUS_1.',
  );
  if (isEconomic(settings)) {
    demand(!settings.redispatch, 'redispatch', 'Give redispatch or dispatch ECONOMIC, not both: redispatch is free.');
    faults.push(...checkOperatingCosts(network));
  } else demand(settings.valueOfLostLoad === null, 'valueOfLostLoad', 'valueOfLostLoad needs dispatch ECONOMIC.');
  demand(secure || settings.outages === null, 'outages', 'outages needs security N_MINUS_1.');
  demand(settings.outages?.length !== 0, 'outages', 'outages is empty. Leave it out to take every corridor in turn.');
  demand(
    secure || settings.criteria !== null || settings.emergencyRatingFactor === 1,
    'emergencyRatingFactor',
    'emergencyRatingFactor needs security N_MINUS_1.',
  );
  demand(
    !secure || settings.criteria === null,
    'criteria',
    'Give criteria or security N_MINUS_1, not both. Under criteria, N-1 is the contingencies CIRCUITS.',
  );
  demand(wellFormed, 'criteria', 'criteria must be an object, such as {"contingencies": ["CIRCUITS"]}.');
  if (settings.criteria) faults.push(...checkCriteria(network, settings.criteria));
  for (const name of ['committed', 'ruledOut'] as const) if (settings[name]?.length === 0) settings[name] = null;
  faults.push(...checkProjectChoices(network, settings));
  if (exact) faults.push(...beyondExact(network, withControls(settings)));
  const corridors = positionsByKey(settings.outages ? network.corridors : []);
  settings.outages?.forEach((key, index) => {
    demand(corridors.has(key), 'outages', `The network has no corridor "${key}".`, String(index));
  });
  if (faults.length > 0) throw new InputError(faults);
  return settings;
}
