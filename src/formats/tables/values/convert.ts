import { isPowerFactor, mvarAt } from '../../../grid/demand.js';
import { BASE_MVA } from '../../../grid/network.js';
import { type Draft, placeOf } from '../../draft/draft.js';
import { quoted } from '../../report.js';
import { factorAt, needsFrequency, scaled, type Unit, UNSTATED } from '../../units.js';
import { wordsOfName } from '../layout/identify.js';
import type { Table, TableRow } from '../table.js';

/** What the network knows of the element in a row. */
export interface Surroundings {
  /** The base voltage of each of its buses. Empty if a bus is unknown, which is reported elsewhere. */
  kv: (number | null | undefined)[];
  lengthKm?: number | null;
  ratingMva?: number | null;
}

const IMPEDANCES = ['rPu', 'xPu', 'bPu'];
/** Makes 380 kV and 400 kV one level. */
const LEVEL_TOLERANCE = 0.1;

/** Converts the values whose units depend on a voltage, a length, a frequency or an MVA base. */
export class UnitConverter {
  private holdsTransformers: boolean | undefined;

  constructor(
    private readonly table: Table,
    private readonly draft: Draft,
    /** Whether every row joins two voltage levels. */
    private readonly joinsLevels: () => boolean = () => false,
  ) {
    const words = wordsOfName(table.sheet).join(' ');
    if (/transformer|trafo|xfmr/.test(words) && !/\b(lines?|branch)/.test(words)) this.holdsTransformers = true;
  }

  convert(row: TableRow, around: () => Surroundings): void {
    const { values, units = {} } = row;
    // Ratings come first, since an impedance may be on the rating as its base.
    for (const field of [...Object.keys(units).filter((one) => !IMPEDANCES.includes(one)), ...IMPEDANCES]) {
      const value = values[field];
      if (typeof value !== 'number' || !value || field === 'cost' || field === 'shuntCost') continue;
      const factor = this.factorOf(row, field, units[field] ?? UNSTATED, around);
      if (typeof factor === 'string') this.draft.report.problem(placeOf(row, field), factor);
      values[field] = typeof factor === 'string' ? NaN : scaled(value, factor);
    }
  }

  /** The factor, or why there is none. */
  private factorOf(row: TableRow, field: string, unit: Unit, around: () => Surroundings): number | string {
    const length = unit.perKm ? (row.values.lengthKm ?? around().lengthKm) : undefined;
    if (unit.perKm && !length) return `A value in ${unit.name} needs the corridor's length_km.`;
    const times = (unit.perKm ? Number(length) / unit.perKm : 1) * (unit.isHalf ? 2 : 1);
    if (!unit.physical) {
      const base = this.baseMvaOf(row, field, unit, around);
      return typeof base === 'string'
        ? base
        : unit.factor * times * (field === 'bPu' ? base / BASE_MVA : BASE_MVA / base);
    }
    const hertz = needsFrequency(unit) ? (unit.hertz ?? this.table.auxiliary(row, 'frequencyHz')?.value) : NaN;
    if (hertz === undefined || hertz === 0) {
      return `A value in ${unit.name} needs the frequency. Add a column frequency_hz, or give the unit as "${unit.name} at 50 Hz" or at 60.`;
    }
    const kv = this.voltageOf(row, unit, around().kv);
    return typeof kv === 'string' ? kv : factorAt(unit, kv, Number(hertz)) * times;
  }

  private voltageOf(row: TableRow, unit: Unit, ends: Surroundings['kv']): number | string {
    const own = Number(this.table.auxiliary(row, 'baseKv')?.value ?? 0);
    if (ends.length === 0 || Number.isNaN(own)) return NaN;
    const levels = [...new Set(ends.flatMap((kv) => kv || []))];
    if (own < 0) return `A value in ${unit.name} cannot be converted at ${own} kV.`;
    if (!own) {
      if (levels.length === 1) return levels[0];
      return levels.length === 0
        ? `A value in ${unit.name} needs a voltage. Give base_kv in this table, or for its buses.`
        : `A value in ${unit.name} may be at ${levels.join(' kV or at ')} kV. Give the one that is meant in a column base_kv.`;
    }
    const [nearest = own] = levels.sort((a, b) => Math.abs(a - own) - Math.abs(b - own));
    if (Math.abs(nearest - own) > LEVEL_TOLERANCE * nearest) {
      return `A value in ${unit.name} needs one voltage, but the row says ${own} kV and its buses ${levels.join(' and ')} kV.`;
    }
    // Per unit is on the buses' base, whatever the line's nominal voltage.
    return unit.physical === 'kiloampere' ? own : nearest;
  }

  private baseMvaOf(row: TableRow, field: string, unit: Unit, around: () => Surroundings): number | string {
    const { report } = this.draft;
    if (typeof unit.baseMva === 'number') return unit.baseMva || 'The MVA base must be above 0.';
    const given = this.table.auxiliary(row, 'baseMva')?.value;
    if (given !== undefined) return Number(given) <= 0 ? `Its MVA base must be above 0, not ${given}.` : Number(given);
    const heading = row.origin.columns[field]!;
    // A heading above R and X may stand over only one of them.
    const twin = field === 'bPu' ? undefined : row.units?.[field === 'rPu' ? 'xPu' : 'rPu'];
    if (unit.baseMva === undefined && twin && (twin.baseMva ?? BASE_MVA) !== BASE_MVA) {
      return `This column names no base, while its twin is in ${twin.name}. Give each of R and X its base.`;
    }
    if (unit === UNSTATED) {
      if (twin && (twin.physical || twin.factor !== 1)) {
        return `This column names no unit, while its twin is in ${twin.name}. Give each of R and X its unit.`;
      }
      const message = `The column ${quoted(heading)} names no unit, and was read as pu on ${BASE_MVA} MVA.`;
      report.warn(this.table.at(), message);
    }
    if (unit.baseMva !== 'own' && !unit.name.startsWith('%')) return BASE_MVA;
    const { kv, ratingMva } = around();
    const rating = row.values.ratingMva ?? ratingMva;
    if (unit.baseMva === 'own') return Number(rating) || 'A value on its own base needs base_mva or rating_mva.';
    if (rating === BASE_MVA || this.table.sheet.mapped) return BASE_MVA;
    if ((this.holdsTransformers ??= Boolean(rating) && this.joinsLevels())) {
      const advice = `Add a column base_mva, or give the unit as "% on own base" or "% on ${BASE_MVA} MVA".`;
      return `A transformer's percent may be on its own rating, or on ${BASE_MVA} MVA. ${advice}`;
    }
    if (kv[0] && kv[1] && kv[0] !== kv[1] && field === 'xPu') {
      const message = `Percent was read as on ${BASE_MVA} MVA, not on their own rating, for the transformers in these rows`;
      report.warn(placeOf(row, field), message, String(row.origin.row));
    }
    return BASE_MVA;
  }
}

/** The Mvar that go with a row's MW at its power factor, which lags unless it is negative. */
export function applyPowerFactor(table: Table, row: TableRow, { report }: Draft): void {
  const { pdMw, qdMvar } = row.values;
  if (typeof pdMw !== 'number' || !pdMw || qdMvar !== undefined) return;
  const factor = table.auxiliary(row, 'powerFactor')?.value;
  if (typeof factor !== 'number' || Number.isNaN(factor)) return;
  if (isPowerFactor(factor)) row.values.qdMvar = mvarAt(pdMw, factor);
  else report.problem(placeOf(row, 'powerFactor'), `A power factor must be from -1 to 1 and not 0, unlike ${factor}.`);
}
