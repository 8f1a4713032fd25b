import { BASE_MVA } from '../grid/network.js';

/** How many of a column's own unit make one of another. Some depend on the row's base voltage. */
export type UnitFactor = number | ((baseKv: number) => number);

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

/** Each quantity's units in lower case, with what converts them to its own, which is the first. */
export const UNITS = {
  mw: multiples('w'),
  mvar: multiples('var'),
  mva: { ...multiples('va'), ka: perKiloampere, a: (baseKv: number) => perKiloampere(baseKv) / 1000 },
  kv: { kv: 1, v: 1e-3 },
  km: { km: 1, m: 1e-3, mi: 1.609344 },
  degrees: { deg: 1, '°': 1, rad: 180 / Math.PI },
  pu: PER_UNIT,
  impedance: { ...PER_UNIT, ohm: perOhm, ω: perOhm },
  susceptance: { ...PER_UNIT, s: baseOhm, us: perMicrosiemens, μs: perMicrosiemens },
  voltage: { ...PER_UNIT, kv: (baseKv: number) => 1 / baseKv },
} satisfies Record<string, Record<string, UnitFactor>>;
