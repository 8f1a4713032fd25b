// What makes two networks, scenarios or problems the same. These hashes are stored, and users keep the ids of problems,
// so the text that is hashed must never change. A value at its default is left out of it: a field or a setting that a
// later version adds then changes nothing until it is used.
import { createHash } from 'node:crypto';
import { DEFAULT_CRITERIA } from './criteria.js';
import { makeBus, makeCorridor, makeGenerator, type Network } from './network.js';
import { makeScenario, type Scenario } from './scenario.js';
import { controlsOf, DEFAULT_SETTINGS, problemSettings, type Settings } from './settings.js';

/** These only name or place an element. No cost and no verdict depends on them. */
const DESCRIPTIVE = ['name', 'latitude', 'longitude', 'lengthKm'];

const DEFAULTS = {
  buses: makeBus({ key: '' }),
  generators: makeGenerator({ key: '', bus: NaN, pgMw: NaN }),
  corridors: makeCorridor({ key: '', fromBus: NaN, toBus: NaN, xPu: NaN }),
};

const PROBLEM_ID_LENGTH = 16;

/** The SHA-256 of plain data. The order of fields does not count, and a null or an empty list is a field left out. */
export function hashOf(data: unknown): string {
  return createHash('sha256').update(canonical(data)).digest('hex');
}

function canonical(data: unknown): string {
  if (Array.isArray(data)) return `[${data.map(canonical).join()}]`;
  if (typeof data === 'string') return JSON.stringify(data);
  if (typeof data !== 'object' || data === null) return String(data ?? null);
  const fields = Object.entries(data).filter(([, value]) => !isBlank(value));
  fields.sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${fields.map(([name, value]) => `${name}:${canonical(value)}`).join()}}`;
}

function isBlank(value: unknown): boolean {
  return value == null || (Array.isArray(value) && value.length === 0);
}

/** The fields that are not at their defaults, less those that are `ignored`. */
export function beyondDefaults(given: object, defaults: object, ignored: readonly string[] = []): object {
  const kept: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    if (value !== Reflect.get(defaults, name) && !ignored.includes(name)) kept[name] = value;
  }
  return kept;
}

/** The order of elements counts, since stored plans go by position. */
export function networkHash(network: Network): string {
  const lists = Object.entries(DEFAULTS).map(([list, defaults]) => [
    list,
    network[list as keyof typeof DEFAULTS].map((element) => beyondDefaults(element, defaults, DESCRIPTIVE)),
  ]);
  return hashOf({ ...network, ...Object.fromEntries(lists) });
}

export function scenarioHash(scenario: Scenario): string {
  const { areas, buses, generators, corridors } = scenario;
  const inEffect = (overrides: { position: number }[]): object[] =>
    overrides
      .filter((override) => Object.values(override).filter((value) => value != null).length > 1)
      .sort((a, b) => a.position - b.position);
  return hashOf({
    ...beyondDefaults(scenario, makeScenario({ name: '' }), DESCRIPTIVE),
    areas: areas.filter(({ demandScale }) => demandScale !== 1).sort((a, b) => (a.area < b.area ? -1 : 1)),
    buses: inEffect(buses),
    generators: inEffect(generators),
    corridors: inEffect(corridors),
  });
}

/** Runs that share this id can be compared: their costs mean the same, and so does "feasible". */
export function problemIdOf(network: string, scenarios: readonly string[], settings: Settings): string {
  const own = problemSettings(settings);
  const stated = beyondDefaults({ ...own, controls: controlsOf(settings) }, { ...DEFAULT_SETTINGS, controls: 'OFF' });
  const criteria = settings.criteria && withSets(beyondDefaults(settings.criteria, DEFAULT_CRITERIA));
  const problem = { network, scenarios: scenarios.toSorted(), settings: withSets(stated), criteria };
  return hashOf(problem).slice(0, PROBLEM_ID_LENGTH);
}

/** In no list among the settings does order or repetition mean anything. */
function withSets(settings: object): object {
  const entries = Object.entries(settings).map(([name, value]) => [
    name,
    Array.isArray(value) ? [...new Set(value)].sort() : value,
  ]);
  return Object.fromEntries(entries);
}
