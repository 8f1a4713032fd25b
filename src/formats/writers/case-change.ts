import { type Generator, makeGenerator, type Network } from '../../grid/network.js';
import { BUS_TYPE } from '../cases/row.js';
import type { Original } from './original.js';

/**
 * What a case file holds and what it is to hold, in the terms that MATPOWER and PSS/E share. A network without a file
 * of its own is a change to an empty one. The elements of `after` that `before` lacks are new.
 */
export interface CaseChange {
  before: Network;
  after: Network;
  /** These four are by bus of `after`. */
  numbers: number[];
  names: string[];
  areas: number[];
  types: number[];
}

const HIGHEST_AREA = 9999;

export function caseChangeOf(after: Network, original: Original | null, highestBus: number): CaseChange {
  const before = original?.network ?? { buses: [], generators: [], corridors: [] };
  const fileTypes = before.buses.map((_, bus) => original!.draft.buses.list[bus].caseType ?? BUS_TYPE.load);
  const [earlier, wanted] = [typesOf(before), typesOf(after)];
  const isSettled = earlier.every((type, bus) => type === wanted[bus]);
  const fixed = new Set(
    after.generators.filter((unit) => unit.inService && !followsFactor(unit)).map(({ bus }) => bus),
  );
  const unbuilt = unbuiltBuses(after);
  // A bus keeps the type that its file gives it wherever that comes to the same.
  const types = wanted.map((type, bus) => {
    if (unbuilt.has(bus) && bus >= fileTypes.length) return BUS_TYPE.isolated;
    const isIdle = type === BUS_TYPE.load && fileTypes[bus] === BUS_TYPE.generator && !fixed.has(bus);
    return (isSettled && bus < fileTypes.length) || isIdle ? fileTypes[bus] : type;
  });
  const generating = new Set(after.generators.filter((unit) => unit.inService).map(({ bus }) => bus));
  const sources = after.buses.flatMap(({ reference, key, vmPu }, bus) =>
    reference && !generating.has(bus) && !before.buses[bus]?.reference
      ? makeGenerator({ key, bus, pgMw: 0, vsetPu: vmPu })
      : [],
  );

  const keys = after.buses.map(({ key }) => key);
  const numbers = numbered(keys, original ? before.buses.length : null, highestBus);
  const areaKeys = [...new Set([...before.buses, ...after.buses].map(({ area }) => area ?? '1'))];
  const areaNumbers = numbered(
    areaKeys,
    original ? new Set(before.buses.map(({ area }) => area)).size : null,
    HIGHEST_AREA,
  );
  const areas = new Map(areaKeys.map((area, index) => [area, areaNumbers[index]]));
  return {
    before: { ...before, generators: caseUnits(before, fileTypes) },
    after: { ...after, generators: [...caseUnits(after, types), ...sources] },
    numbers,
    names: after.buses.map(({ key, name }, bus) =>
      [String(numbers[bus]) !== key && key, name].filter(Boolean).join(' '),
    ),
    areas: after.buses.map(({ area }) => areas.get(area ?? '1')!),
    types,
  };
}

/**
 * Keys that are all whole numbers up to `highest` stay, and otherwise all are numbered in order. Beside a file, its own
 * first `kept` stay, and only the keys that are no such numbers get free ones.
 */
function numbered(keys: string[], kept: number | null, highest: number): number[] {
  const isNumber = keys.map((key, index) => index < (kept ?? 0) || (/^[1-9]\d*$/.test(key) && Number(key) <= highest));
  if (kept === null && isNumber.includes(false)) return keys.map((_, index) => index + 1);
  const taken = new Set(keys);
  let free = keys.reduce((most, key, index) => (isNumber[index] ? Math.max(most, Number(key)) : most), 0);
  return keys.map((key, index) => {
    if (isNumber[index]) return Number(key);
    do free = free >= highest ? 1 : free + 1;
    while (taken.has(String(free)));
    return free;
  });
}

/** The empty buses that only a project would reach. Left in service, each would stop another program's power flow. */
function unbuiltBuses({ buses, generators, corridors, links = [], projects = [] }: Network): Set<number> {
  const routes = projects.flatMap(({ works }) =>
    works.flatMap((work) => (work.action === 'ADD' ? corridors[work.corridor] : [])),
  );
  const unbuilt = new Set(routes.flatMap(({ fromBus, toBus }) => [fromBus, toBus]));
  for (const { circuits, fromBus, toBus } of corridors)
    if (circuits > 0) for (const bus of [fromBus, toBus]) unbuilt.delete(bus);
  for (const { bus } of [...generators, ...links.flatMap(({ from, to }) => [from, to])]) unbuilt.delete(bus);
  return new Set([...unbuilt].filter((bus) => !buses[bus].reference && !buses[bus].pdMw && !buses[bus].qdMvar));
}

function typesOf({ buses, generators }: Network): number[] {
  const regulated = new Set(generators.filter((unit) => unit.inService && unit.regulating).map(({ bus }) => bus));
  return buses.map(({ inService, reference }, bus) => {
    if (!inService) return BUS_TYPE.isolated;
    return reference ? BUS_TYPE.reference : regulated.has(bus) ? BUS_TYPE.generator : BUS_TYPE.load;
  });
}

/** Whether its power factor still gives its Mvar, which a scenario or a balance may have parted from its MW. */
function followsFactor({ mvarPerMw, pgMw, qgMvar }: Generator): boolean {
  return mvarPerMw != null && Math.abs(mvarPerMw * pgMw - qgMvar) < 1e-9;
}

/** In a case file a bus regulates with all its generators or with none, so one that does not has equal limits. */
function caseUnits({ buses, generators }: Network, types: number[]): Generator[] {
  const setpoints = new Map(
    generators.filter((unit) => unit.inService && unit.regulating).map((unit) => [unit.bus, unit.vsetPu]),
  );
  return generators.map((given) => {
    const isReference = types[given.bus] === BUS_TYPE.reference;
    const unit = followsFactor(given) && !isReference ? given : { ...given, mvarPerMw: null };
    if (!unit.inService || unit.mvarPerMw != null || !(isReference || types[unit.bus] === BUS_TYPE.generator))
      return unit;
    const vsetPu = setpoints.get(unit.bus) ?? (isReference ? buses[unit.bus].vmPu : unit.vsetPu);
    return { ...unit, vsetPu, ...(!unit.regulating && { qminMvar: unit.qgMvar, qmaxMvar: unit.qgMvar }) };
  });
}

/** Whether two numbers differ by more than arithmetic leaves. */
export function differs(a: number, b: number): boolean {
  return a !== b && !(Math.abs(a - b) <= 1e-12 * Math.min(Math.abs(a), Math.abs(b)));
}

/** The fields of a record that are to change. */
export function changedFields<Value extends number | string>(
  before: Record<string, number | string>,
  after: Record<string, Value>,
): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(after).filter(([field, value]) => {
      const old = before[field];
      return typeof value === 'number' && typeof old === 'number' ? differs(value, old) : value !== old;
    }),
  );
}

/** The corridors that a case file of either format gave as transformers, even at a ratio of 1. */
export function knownTransformers(original: Original | null): Set<number> {
  return new Set(
    original?.draft.corridors.list.flatMap(({ records }, position) => (records?.[0].isTransformer ? position : [])),
  );
}
