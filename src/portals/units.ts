import { type UnitFactor, UNITS } from '../formats/units.js';

/** Keyed in lower case. The first is the column's own. */
export type Units = ReadonlyMap<string, UnitFactor>;

const units = (factors: Record<string, UnitFactor>): Units => new Map(Object.entries(factors));

/** By the end of a column's name. The first match counts. */
const UNITS_BY_NAME: [RegExp, Units][] = [
  [/_mw$/, units(UNITS.mw)],
  [/_mvar$/, units(UNITS.mvar)],
  [/_mva$/, units(UNITS.mva)],
  [/_kv$/, units(UNITS.kv)],
  [/_km$/, units(UNITS.km)],
  [/_deg$/, units(UNITS.degrees)],
  [/^[rx]_pu$/, units(UNITS.impedance)],
  [/^b_pu$/, units(UNITS.susceptance)],
  [/^(emergency_)?v\w+_pu$|^max_voltage_/, units(UNITS.voltage)],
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
