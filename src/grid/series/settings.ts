import { type Fault, InputError } from '../fault.js';
import type { Network } from '../network.js';
import { hasCosts } from '../operating-cost.js';
import type { Scenario } from '../scenario.js';
import { defaultsOf, type SettingDeclaration, type SettingValues, unmetRequirement } from '../setting-declaration.js';
import type { SettingsInput } from '../settings.js';
import { periodOf, yearsOf } from '../years.js';

/** What an hourly study takes beside the settings of its runs. */
export const HOURLY_SETTINGS = {
  demandScale: {
    label: 'Demand scale',
    help: "multiplies every hour's demand, such as 1.2",
    type: 'number',
    least: 0,
    most: 1000,
    default: 1,
  },
  typicalHours: {
    label: 'Typical hours',
    help: 'how many hours stand for all the others',
    type: 'whole',
    least: 1,
    most: 100,
    default: 12,
  },
  stressedHours: {
    label: 'Stressed hours',
    help: 'how many of the most stressed hours to plan on from the start',
    type: 'whole',
    least: 0,
    most: 100,
    default: 4,
  },
  addedHours: {
    label: 'Added hours',
    help: 'how many failing hours each round adds',
    type: 'whole',
    least: 1,
    most: 100,
    default: 6,
  },
  maxRounds: {
    label: 'Round limit',
    help: 'the most rounds of planning; 0 only checks the starting plan',
    type: 'whole',
    least: 0,
    most: 100,
    default: 10,
  },
} as const satisfies Record<string, SettingDeclaration>;

export type HourlySettings = SettingValues<typeof HOURLY_SETTINGS>;
export type HourlySettingsInput = { [Name in keyof HourlySettings]?: number | null };

export const HOURLY_SETTING_NAMES = Object.keys(HOURLY_SETTINGS) as (keyof HourlySettings)[];

/** Fills in the defaults. Throws an `InputError` that names each setting at fault, or scenarios that share a year. */
export function resolveHourlySettings(
  input: HourlySettingsInput,
  scenarios: readonly Pick<Scenario, 'year'>[],
): HourlySettings {
  const settings = defaultsOf(HOURLY_SETTINGS);
  const faults: Fault[] = [];
  for (const name of HOURLY_SETTING_NAMES) {
    const unmet = unmetRequirement(HOURLY_SETTINGS[name], (settings[name] = input[name] ?? settings[name]));
    if (unmet) faults.push({ message: `${name} must be ${unmet}, not ${settings[name]}.`, field: [name] });
  }
  const years = yearsOf(scenarios);
  if (new Set(scenarios.map(({ year }) => periodOf(years, year))).size < scenarios.length) {
    const message = 'Each scenario gets all the hours of the series, so give one scenario, or one for each year.';
    faults.push({ message, field: ['scenarioIds'] });
  }
  if (faults.length > 0) throw new InputError(faults);
  return settings;
}

/**
 * The run settings with an hourly study's own defaults. It is always judged by criteria: without them the reference bus
 * would cover any shortage unseen. Throws an `InputError` for settings that rule that out.
 */
export function withHourlyDefaults(network: Network, input: SettingsInput): SettingsInput {
  const refuse = (message: string, ...field: string[]): never => {
    throw new InputError([{ message, field: ['settings', ...field] }]);
  };
  if (input.security === 'N_MINUS_1')
    refuse('An hourly study is judged by criteria. For N-1, give them the contingencies CIRCUITS.', 'security');
  if (input.redispatch)
    refuse('An hourly study moves its units by dispatch ECONOMIC, not by redispatch.', 'redispatch');
  if (input.criteria?.balance === 'REFERENCE')
    refuse(
      'An hourly study needs the DISTRIBUTED balance, or no hour could be short of generation.',
      'criteria',
      'balance',
    );
  const dispatch = input.dispatch ?? (hasCosts(network) ? 'ECONOMIC' : 'FIXED');
  return { ...input, criteria: input.criteria ?? {}, dispatch };
}
