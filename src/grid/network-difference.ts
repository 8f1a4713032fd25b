import type { Network } from './network.js';
import type { Scenario } from './scenario.js';

/** A network with its scenarios. */
export interface NetworkVersion {
  network: Network;
  scenarios: readonly Scenario[];
}

/** Each kind of element that is compared, and its list. */
const LISTS = {
  BUS: 'buses',
  GENERATOR: 'generators',
  CORRIDOR: 'corridors',
  LINK: 'links',
  COMPENSATOR: 'compensators',
  SWITCHED_SHUNT: 'switchedShunts',
  TAP_CHANGER: 'tapChangers',
  CONTINGENCY: 'contingencies',
  PROJECT: 'projects',
} as const;

export type ElementKind = keyof typeof LISTS | 'SCENARIO' | 'NETWORK';
type KeyedList = Exclude<(typeof LISTS)[keyof typeof LISTS], 'tapChangers'>;

/** The fields that hold positions, and the list that those are in. They are compared as keys. */
const POSITIONS_IN: Partial<Record<string, KeyedList>> = {
  bus: 'buses',
  fromBus: 'buses',
  toBus: 'buses',
  regulatedBus: 'buses',
  buses: 'buses',
  corridor: 'corridors',
  corridors: 'corridors',
  generators: 'generators',
  links: 'links',
  requires: 'projects',
};

export interface ElementDifference {
  kind: ElementKind;
  key: string;
  change: 'ADDED' | 'REMOVED' | 'CHANGED';
  /** A value is text, and null where there is none. */
  fields: { field: string; from: string | null; to: string | null }[];
}

/** An element's values, by a path such as `from.pMw`. */
type Values = Map<string, string>;

/** The elements that differ, kind by kind. They are matched by key, so that their order is no difference. */
export function networkDifference(before: NetworkVersion, after: NetworkVersion): ElementDifference[] {
  const kinds: ElementKind[] = ['NETWORK', ...(Object.keys(LISTS) as ElementKind[]), 'SCENARIO'];
  return kinds.flatMap((kind) => {
    const [old, current] = [elementsOf(before, kind), elementsOf(after, kind)];
    return [...new Set([...current.keys(), ...old.keys()])].flatMap((key) => {
      const [from, to] = [old.get(key), current.get(key)];
      const fields = [...new Set([...(to?.keys() ?? []), ...(from?.keys() ?? [])])]
        .filter((field) => from?.get(field) !== to?.get(field))
        .map((field) => ({ field, from: from?.get(field) ?? null, to: to?.get(field) ?? null }));
      const change = !from ? 'ADDED' : !to ? 'REMOVED' : 'CHANGED';
      return change === 'CHANGED' && fields.length === 0 ? [] : { kind, key, change, fields };
    });
  });
}

function elementsOf({ network, scenarios }: NetworkVersion, kind: ElementKind): Map<string, Values> {
  const keyed = (key: string, element: object): [string, Values] => [key, valuesOf(network, element)];
  if (kind === 'NETWORK') {
    const own = Object.entries(network).filter(([, value]) => !Array.isArray(value));
    return new Map([keyed('', Object.fromEntries(own))]);
  }
  // Of two scenarios with one name, the later is a refresh of the earlier.
  if (kind === 'SCENARIO') return new Map(scenarios.map((one) => keyed(one.name, withKeys(network, one))));
  if (kind === 'TAP_CHANGER') {
    return new Map(network.tapChangers?.map((one) => keyed(network.corridors[one.corridor].key, one)));
  }
  return new Map(network[LISTS[kind]]?.map((one) => keyed(one.key, { ...one, key: null })));
}

/** A scenario whose overrides stand under the keys of their elements. */
function withKeys(network: Network, scenario: Scenario): object {
  const overrides = (['buses', 'generators', 'corridors'] as const).map((list) => [
    list,
    Object.fromEntries(scenario[list].map(({ position, ...values }) => [network[list][position].key, values])),
  ]);
  const areas = Object.fromEntries(scenario.areas.map(({ area, demandScale }) => [area, { demandScale }]));
  return { ...scenario, name: null, areas, ...Object.fromEntries(overrides) };
}

function valuesOf(network: Network, element: object, path = '', values: Values = new Map()): Values {
  for (const [field, value] of Object.entries(element)) {
    const entries: unknown[] = Array.isArray(value) ? value : [value];
    if (value == null || entries.length === 0) continue;
    if (typeof entries[0] === 'object') valuesOf(network, value, `${path}${field}.`, values);
    else {
      const list = POSITIONS_IN[field];
      values.set(path + field, (list ? entries.map((at) => network[list]![at as number].key) : entries).join(', '));
    }
  }
  return values;
}
