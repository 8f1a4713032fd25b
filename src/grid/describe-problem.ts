import { CRITERIA, DEFAULT_CRITERIA } from './criteria.js';
import { beyondDefaults } from './identity.js';
import type { SettingDeclaration } from './setting-declaration.js';
import { controlsOf, DEFAULT_SETTINGS, problemSettings, SETTINGS, type Settings } from './settings.js';

const NAMES_SHOWN = 4;

/** A problem in one line, such as "rts24, G1: AC, intact network, discount rate 0.07". */
export function describeProblem(network: string, scenarios: readonly string[], settings: Settings): string {
  const { simulator, criteria, security } = settings;
  const usual = { ...DEFAULT_SETTINGS, controls: controlsOf({ criteria }) };
  const own = { ...problemSettings(settings), controls: controlsOf(settings) };
  const parts = [
    simulator.length === 2 ? simulator.toUpperCase() : simulator,
    casesOf(settings, security === 'N_MINUS_1'),
    ...departures(SETTINGS, beyondDefaults(own, usual, ['simulator', 'security'])),
    ...departures(CRITERIA, beyondDefaults(criteria ?? {}, DEFAULT_CRITERIA, ['contingencies'])),
  ];
  return `${network}, ${listed(scenarios)}: ${parts.join(', ')}`;
}

function casesOf({ criteria }: Settings, secure: boolean): string {
  if (!criteria) return secure ? 'security N-1' : 'intact network';
  const kinds = criteria.contingencies.map(inWords);
  return kinds.length === 0 ? 'intact network under criteria' : `N-1 of ${listed(kinds)}`;
}

function departures(declared: Record<string, SettingDeclaration>, values: object): string[] {
  return Object.entries(values).flatMap(([name, value]) => {
    if (value == null || value.length === 0) return [];
    const { label, type, unit } = declared[name];
    if (type === 'boolean') return label.toLowerCase();
    const shown = type === 'list' ? listed(value) : type === 'choice' ? inWords(value) : value;
    return `${label.toLowerCase()} ${shown}${unit ? ` ${unit}` : ''}`;
  });
}

function inWords(choice: string): string {
  return choice.toLowerCase().replaceAll('_', ' ');
}

function listed(names: readonly string[]): string {
  const more = names.length - (NAMES_SHOWN - 1);
  return (more > 1 ? [...names.slice(0, NAMES_SHOWN - 1), `${more} more`] : names).join(' + ');
}
