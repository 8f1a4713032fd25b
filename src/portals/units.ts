import { BASE_MVA } from '../grid/network.js';

/** How many of a column's own unit make one of another. Some depend on the row's base voltage. */
export type Factor = number | ((baseKv: number) => number);

/** Keyed in lower case. The first is the column's own. */
export type Units = ReadonlyMap<string, Factor>;

const units = (factors: Record<string, Factor>): Units => new Map(Object.entries(factors));
const multiples = (unit: string): Record<string, number> => ({
  [`m${unit}`]: 1,
  [unit]: 1e-6,
  [`k${unit}`]: 1e-3,
  [`g${unit}`]: 1e3,
});

const baseOhm = (baseKv: number): number => baseKv ** 2 / BASE_MVA;
const perOhm = (baseKv: number): number => 1 / baseOhm(baseKv);
const perMicrosiemens = (baseKv: number): number => baseOhm(baseKv) / 1e6;
const perKiloampere = (baseKv: number): number => Math.sqrt(3) * baseKv;
const PER_UNIT = { pu: 1, '%': 0.01 };

/** By the end of a column's name. The first match counts. */
const UNITS_BY_NAME: [RegExp, Units][] = [
  [/_mw$/, units(multiples('w'))],
  [/_mvar$/, units(multiples('var'))],
  [/_mva$/, units({ ...multiples('va'), ka: perKiloampere, a: (baseKv) => perKiloampere(baseKv) / 1000 })],
  [/_kv$/, units({ kv: 1, v: 1e-3 })],
  [/_km$/, units({ km: 1, m: 1e-3, mi: 1.609344 })],
  [/_deg$/, units({ deg: 1, '°': 1, rad: 180 / Math.PI })],
  [/^[rx]_pu$/, units({ ...PER_UNIT, ohm: perOhm, ω: perOhm })],
  [/^b_pu$/, units({ ...PER_UNIT, s: baseOhm, us: perMicrosiemens, μs: perMicrosiemens })],
  [/^(emergency_)?v\w+_pu$|^max_voltage_/, units({ ...PER_UNIT, kv: (baseKv) => 1 / baseKv })],
  [/^(latitude|longitude)$/, units({ deg: 1, '°': 1 })],
  [/(cost|participation|tap|circuits|max_add)$/, units({})],
];

/** The units that a column's values may come in. Null for a column that holds no quantity. */
export function unitsOf(column: string): Units | null {
  return UNITS_BY_NAME.find(([name]) => name.test(column))?.[1] ?? null;
}

/** A unit as `Units` spells it. Normalizing merges the two code points that each of Ω and µ has. */
export function unitKey(unit: string): string {
  return unit.normalize('NFKC').trim().toLowerCase();
}
