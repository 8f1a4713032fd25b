import { type Fault, InputError } from '../grid/fault.js';
import { type Network, positionsByKey } from '../grid/network.js';
import {
  applyScenario,
  type AreaScale,
  type BusOverride,
  type CorridorOverride,
  deriveScenario,
  type GeneratorOverride,
  makeScenario,
  type Scenario,
} from '../grid/scenario.js';

type ByKey<Override> = readonly (Omit<Override, 'position'> & { key: string })[] | null;

/** A scenario in the user's own identifiers. */
export interface ScenarioChanges {
  name: string;
  /** Left out, it is the parent's. Null is none. */
  year?: number | null;
  /** The parent's by default. */
  hours?: number | null;
  demandScale?: number | null;
  generationScale?: number | null;
  ratingScale?: number | null;
  areas?: readonly AreaScale[] | null;
  buses?: ByKey<BusOverride>;
  generators?: ByKey<GeneratorOverride>;
  corridors?: ByKey<CorridorOverride>;
}

/** Far beyond any grid, and far from what overflows when it is multiplied and summed. */
const LARGEST = 1e9;

/** The least value of each number that has one. A rating scale of 0 would make every rating unlimited. */
const LEAST: Partial<Record<string, number>> = {
  hours: 0,
  demandScale: 0,
  generationScale: 0,
  ratingScale: 1e-6,
  ratingMva: 0,
  vminPu: 0,
  vmaxPu: 0,
  vsetPu: 0.1,
};

/** The scenario that `changes` make of `parent`. Throws an `InputError` with every fault in them. */
export function scenarioOf(network: Network, parent: Scenario, changes: ScenarioChanges): Scenario {
  const faults: Fault[] = [];
  const refuse = (message: string, ...field: (string | number)[]): void => {
    faults.push({ message, field: field.map(String) });
  };
  const checkNumbers = (values: object, ...path: (string | number)[]): void => {
    for (const [name, value] of Object.entries(values)) {
      const least = LEAST[name] ?? -LARGEST;
      if (typeof value !== 'number' || (value >= least && value <= LARGEST)) continue;
      refuse(`${name} must be from ${least} to ${LARGEST}, not ${value}.`, ...path, name);
    }
  };
  const checkEntries = <Entry extends object>(
    list: string,
    entries: readonly Entry[],
    id: keyof Entry & string,
    noun: string,
    known: { has(key: unknown): boolean },
  ): void => {
    const seen = new Set<unknown>();
    entries.forEach((entry, index) => {
      if (!known.has(entry[id])) refuse(`The network has no ${noun} "${entry[id]}".`, list, index, id);
      else if (seen.has(entry[id])) refuse(`The scenario names ${noun} "${entry[id]}" twice.`, list, index, id);
      seen.add(entry[id]);
      checkNumbers(entry, list, index);
    });
  };
  const overrides = (list: keyof Network & keyof ScenarioChanges, noun: string): { position: number }[] => {
    const entries: readonly { key: string }[] = changes[list] ?? [];
    const positions = positionsByKey(entries.length > 0 ? network[list] : []);
    checkEntries(list, entries, 'key', noun, positions);
    return entries.map(({ key, ...values }) => ({ ...values, position: positions.get(key)! }));
  };

  const { name, year = parent.year ?? null, demandScale, generationScale, ratingScale } = changes;
  const hours = changes.hours ?? parent.hours;
  checkNumbers({ hours, demandScale, generationScale, ratingScale });
  const areas = [...(changes.areas ?? [])];
  checkEntries('areas', areas, 'area', 'area', new Set(network.buses.map((bus) => bus.area)));
  const change = makeScenario({
    name,
    demandScale: demandScale ?? 1,
    generationScale: generationScale ?? 1,
    ratingScale: ratingScale ?? 1,
    areas,
    buses: overrides('buses', 'bus'),
    generators: overrides('generators', 'generator'),
    corridors: overrides('corridors', 'corridor'),
  });
  if (faults.length > 0) throw new InputError(faults);

  // One limit of a pair may come from the network or the parent, so the pairs are checked in the result.
  const scenario = { ...deriveScenario(network, parent, change), year, hours };
  const { buses, generators } = applyScenario(network, scenario);
  change.buses.forEach(({ position }, index) => {
    const { key, vminPu, vmaxPu } = buses[position];
    if (reversed(vminPu, vmaxPu)) refuse(`Bus "${key}" would have vminPu above vmaxPu.`, 'buses', index, 'vminPu');
  });
  change.generators.forEach(({ position }, index) => {
    const { key, pminMw, pmaxMw, qminMvar, qmaxMvar } = generators[position];
    if (change.generators[index].pminMw != null && reversed(pminMw, pmaxMw))
      refuse(`Generator "${key}" would have pminMw above pmaxMw.`, 'generators', index, 'pminMw');
    if (!reversed(qminMvar, qmaxMvar)) return;
    refuse(`Generator "${key}" would have qminMvar above qmaxMvar.`, 'generators', index, 'qminMvar');
  });
  if (faults.length > 0) throw new InputError(faults);
  return scenario;
}

function reversed(low: number | null, high: number | null): boolean {
  return low !== null && high !== null && low > high;
}
