// The cells of a channel, as MW by hour.
import { HOUR_MS, hourName } from '../../grid/series/series.js';
import { quoted, type Report } from '../report.js';
import { type DecimalMark, decimalMarkOf, parseNumber } from '../tables/values/numbers.js';
import type { Channel } from './channels.js';
import type { Clock } from './clock.js';
import { VALUE_UNITS } from './headings.js';
import type { SeriesTable } from './layout.js';
import type { Timeline } from './timeline.js';

const MISSING = /^(|-+|–|—|#?n\/?a|n\/e|nan|null|none|-9999+([.,]0*)?)$/i;
const LARGEST_MW = 1e7;
const CELLS_SAMPLED = 100_000;

/** MW in each hour from `start` on. NaN where an hour, or a part of one, has no value. */
export interface HourlyValues {
  start: number;
  mw: Float32Array;
}

export function decimalMarkIn({ sheet, records }: SeriesTable, channels: Channel[]): DecimalMark | null {
  if (sheet.decimalMark || !sheet.delimiter) return sheet.decimalMark ?? '.';
  const positions = [...new Set(channels.map(({ column }) => column.position))];
  const stride = Math.ceil((records.length * positions.length) / CELLS_SAMPLED);
  const sample = records.flatMap(({ cells }, k) => (k % stride === 0 ? positions.map((at) => cells[at] ?? '') : []));
  return decimalMarkOf(sample) ?? (sheet.delimiter === ',' && !sample.some((cell) => cell.includes(',')) ? '.' : null);
}

/** Parts of an hour are averaged. `sizeMw` is what 1 per unit stands for. */
export function valuesOf(
  table: SeriesTable,
  { column, unit = 'MW' }: Channel,
  { records, hours, repeats, perHour }: Timeline,
  context: { mark: DecimalMark | null; sizeMw: number; clock: Clock; report: Report },
): HourlyValues {
  const { mark, sizeMw, clock, report } = context;
  const { file } = table.sheet;
  const factor = VALUE_UNITS[unit] * (unit === 'pu' || unit === '%' ? sizeMw : unit.endsWith('h') ? perHour : 1);
  const start = hours.reduce((a, b) => Math.min(a, b));
  const sums = new Float64Array((hours.reduce((a, b) => Math.max(a, b)) - start) / HOUR_MS + 1);
  const counts = new Uint8Array(sums.length);
  const values = new Float64Array(records.length);
  records.forEach((record, k) => {
    const { row, cells } = table.records[record];
    const refuse = (message: string): void => report.problem({ file, row, column: column.heading }, message);
    const cell = cells[column.position]?.trim() ?? '';
    const number = MISSING.test(cell) ? NaN : parseNumber(unit === '%' ? cell.replace(/\s*%$/, '') : cell, mark);
    const value = (values[k] = typeof number === 'number' ? number * factor : NaN);
    if (number === null)
      return refuse(`${quoted(cell)} is not a number${cell.endsWith('%') ? ' of MW. Put (%) in its heading' : ''}.`);
    if (number === 'ambiguous')
      return refuse(
        `${quoted(cell)} may have a decimal mark or a separator of thousands. Write it without separators.`,
      );
    if (Math.abs(value) > LARGEST_MW) return refuse(`${quoted(cell)} is beyond any grid. Check its unit.`);
    if (repeats[k] < 0) {
      if (Number.isNaN(value)) return;
      sums[(hours[k] - start) / HOUR_MS] += value;
      counts[(hours[k] - start) / HOUR_MS]++;
    } else if (Object.is(value, values[repeats[k]])) {
      if (cell) report.warn({ file, row }, 'Some rows repeat an earlier time with the same values, and count once.');
    } else {
      const earlier = table.records[records[repeats[k]]].row;
      const message = `Row ${earlier} has another value for the same time, in the hour from ${hourName(hours[k], clock.timeZone)}.`;
      report.problem({ file, row }, message + clock.advice);
    }
  });
  return { start, mw: Float32Array.from(sums, (sum, hour) => (counts[hour] === perHour ? sum / perHour : NaN)) };
}
