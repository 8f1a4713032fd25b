// Dates and times of day, as tables write them.
import { DateTime, Info } from 'luxon';

export const MINUTE_MS = 60_000;
export const DAY_MS = 86_400_000;

/** A reading of a clock. */
export interface Stamp {
  /** Its date's midnight, as if in UTC. Null for a time of day alone. */
  day: number | null;
  /** Since then. Null for a date alone. */
  minutes: number | null;
  /** From UTC, in minutes, where it is written. */
  offset: number | null;
}

/** Which comes first in a date such as 01/02/2030. */
export type DateOrder = 'DAY' | 'MONTH';

const TIME =
  /(?:^|[T\s,_]+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(Z|UTC|GMT)?\s*(?:([+-])(\d\d):?(\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})$|^(\d{4})(\d\d)(\d\d)$/;
const YEAR_LAST = /^(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|\d\d)$/;
const NAMED_MONTH = /^(?:(\d{1,2})[-\s]?([a-z]{3,9})\.?|([a-z]{3,9})\.? (\d{1,2}),?)[-\s]?(\d{4}|\d\d)$/i;
const MONTHS = Info.months('long', { locale: 'en' }).map((name) => name.toLowerCase());
/** How a workbook's reader marks a cell that holds a date. A time of day alone has a date of 1899. */
const WORKBOOK_DATE = /^#DATE (?:1899-12-3[01] ?)?/;

/** Null if there is no such day. */
export function dayOf(year: number, month: number, day: number): number | null {
  if (![year, month, day].every(Number.isInteger) || year < 1900 || year > 2199) return null;
  const date = DateTime.utc(year, month, day);
  return date.isValid ? date.toMillis() : null;
}

function split(cell: string): { date: string; time: RegExpExecArray | null } {
  const plain = cell.length > 60 ? '?' : cell.normalize('NFKC').trim();
  const text = plain.replace(WORKBOOK_DATE, '') || (plain && '0:00');
  const time = TIME.exec(text);
  return { date: time ? text.slice(0, time.index) : text, time };
}

/** The order that these cells prove. Null if a date could be read both ways, and none settles it. */
export function dateOrderOf(cells: Iterable<string>): DateOrder | null {
  let doubtful = false;
  for (const cell of cells) {
    const [, first, mark, second] = YEAR_LAST.exec(split(cell).date) ?? [];
    if (mark === '.' || Number(first) > 12) return 'DAY';
    if (Number(second) > 12) return 'MONTH';
    doubtful ||= mark !== undefined && Number(first) !== Number(second);
  }
  return doubtful ? null : 'DAY';
}

function parseDate(text: string, order: DateOrder): number | null {
  const fullYear = (digits: string): number => Number(digits) + (digits.length === 2 ? 2000 : 0);
  const iso = YEAR_FIRST.exec(text)?.slice(1).filter(Boolean).map(Number);
  if (iso) return dayOf(iso[0], iso[1], iso[2]);
  const [, first, , second, year] = YEAR_LAST.exec(text) ?? [];
  if (year) return order === 'DAY' ? dayOf(fullYear(year), +second, +first) : dayOf(fullYear(year), +first, +second);
  const named = NAMED_MONTH.exec(text);
  if (!named) return null;
  const month = MONTHS.findIndex((name) => name.startsWith((named[2] ?? named[3]).toLowerCase()));
  return dayOf(fullYear(named[5]), month + 1, Number(named[1] ?? named[4]));
}

/** Null if the cell is no date and no time. Ten or thirteen digits are seconds or milliseconds since 1970, in UTC. */
export function parseStamp(cell: string, order: DateOrder): Stamp | null {
  if (/^\s*\d{10}(\d{3})?\s*$/.test(cell)) {
    const ms = Number(cell) * (cell.trim().length === 10 ? 1000 : 1);
    return { day: ms - (ms % DAY_MS), minutes: Math.round((ms % DAY_MS) / MINUTE_MS), offset: 0 };
  }
  const { date, time } = split(cell);
  const day = date ? parseDate(date, order) : null;
  if (date ? day === null : !time) return null;
  if (!time) return { day, minutes: null, offset: null };

  const [, hour, minute, second = '0', half, utc, sign, offsetHours, offsetMinutes = '0'] = time;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const minutes = 60 * hours + Number(minute) + Math.round(parseFloat(second) / 60);
  if (minutes > 1440 || Number(minute) > 59 || (half && Number(hour) > 12)) return null;
  const offset = sign ? Number(`${sign}1`) * (60 * Number(offsetHours) + Number(offsetMinutes)) : utc ? 0 : null;
  return { day, minutes, offset };
}
