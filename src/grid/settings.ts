import { checkCriteria, type Criteria, type CriteriaInput, withDefaults } from './criteria.js';
import { type Fault, InputError } from './fault.js';
import { type Network, positionsByKey } from './network.js';

export const STRATEGIES = ['CLASSIC', 'REFINE', 'EXACT'] as const;
export const HEURISTICS = ['MAX_UTILIZATION', 'FLOW_DIVERSION', 'ALTERNATE_PATH', 'ALTERNATE_PATH_AROUND'] as const;
export const SECURITIES = ['NONE', 'N_MINUS_1'] as const;
export const REACTIVE_LIMITS = ['SWITCHING', 'ONE_WAY', 'OFF'] as const;

export type Strategy = (typeof STRATEGIES)[number];
export type Heuristic = (typeof HEURISTICS)[number];
export type Security = (typeof SECURITIES)[number];
export type ReactiveLimits = (typeof REACTIVE_LIMITS)[number];

/** All that decides how a search goes, beside its network, scenarios and starting plan. */
export interface Settings {
  /** `ac`, `dc`, or a name that the operator registered. */
  simulator: string;
  reactiveLimits: ReactiveLimits;
  strategy: Strategy;
  /** CLASSIC's branching heuristic. */
  heuristic: Heuristic;
  /** CLASSIC's δ. */
  discrepancies: number;
  /** CLASSIC's α. */
  maxWorsening: number;
  /** CLASSIC's β. */
  maxFailures: number;
  /** The size of FLOW_DIVERSION's neighbourhoods: the paper's n. */
  hops: number;
  security: Security;
  /** Keys of the corridors that lose a circuit under N-1. Null is all of them. */
  outages: string[] | null;
  /** Unless it is 1, a circuit's rating in a contingency is its normal one times this, whatever its emergency rating. */
  emergencyRatingFactor: number;
  /** Lets generators move between their limits. EXACT only. */
  redispatch: boolean;
  seed: number;
  maxEvaluations: number | null;
  maxSeconds: number | null;
  /** What a plan must withstand. Without them, `security` says. */
  criteria?: Criteria | null;
}

export type SettingsInput = { [Name in Exclude<keyof Settings, 'criteria'>]?: Settings[Name] | null } & {
  criteria?: CriteriaInput | null;
};

export const DEFAULT_SETTINGS: Readonly<Required<Settings>> = {
  simulator: 'ac',
  reactiveLimits: 'SWITCHING',
  strategy: 'REFINE',
  heuristic: 'ALTERNATE_PATH_AROUND',
  discrepancies: 5,
  maxWorsening: 2,
  maxFailures: 2,
  hops: 2,
  security: 'NONE',
  outages: null,
  emergencyRatingFactor: 1,
  redispatch: false,
  seed: 1,
  maxEvaluations: null,
  maxSeconds: null,
  criteria: null,
};

const INT_MAX = 2 ** 31 - 1;
const CHOICES = { strategy: STRATEGIES, heuristic: HEURISTICS, security: SECURITIES, reactiveLimits: REACTIVE_LIMITS };
const WHOLE_RANGES = {
  discrepancies: [1, 1000],
  maxWorsening: [1, 1000],
  maxFailures: [1, 1000],
  hops: [0, 100],
  seed: [-INT_MAX - 1, INT_MAX],
  maxEvaluations: [1, INT_MAX],
} as const;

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
  for (const [name, choices] of Object.entries<readonly string[]>(CHOICES)) {
    const value = settings[name as keyof typeof CHOICES];
    demand(choices.includes(value), name, `${name} must be one of ${choices.join(', ')}, not ${value}.`);
  }
  for (const [name, [least, most]] of Object.entries(WHOLE_RANGES)) {
    const value = settings[name as keyof typeof WHOLE_RANGES];
    const holds = value === null || (Number.isInteger(value) && value >= least && value <= most);
    demand(holds, name, `${name} must be a whole number from ${least} to ${most}, not ${value}.`);
  }
  for (const name of ['maxSeconds', 'emergencyRatingFactor'] as const) {
    const value = settings[name];
    demand(value === null || (Number.isFinite(value) && value > 0), name, `${name} must be above 0, not ${value}.`);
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
  const corridors = positionsByKey(settings.outages ? network.corridors : []);
  settings.outages?.forEach((key, index) => {
    demand(corridors.has(key), 'outages', `The network has no corridor "${key}".`, String(index));
  });
  if (faults.length > 0) throw new InputError(faults);
  return settings;
}
