// Finds a table's header and its columns of time.
import type { Sheet } from '../files/sheet.js';
import type { Report } from '../report.js';
import { parseValueUnit } from './headings.js';
import type { SeriesMappings } from './options.js';
import { parseStamp } from './stamps.js';

export type TimeRole = 'year' | 'month' | 'day' | 'date' | 'time' | 'hour' | 'minute' | 'period';

export interface SeriesColumn {
  position: number;
  /** As the file has it, and as it is read after any mapping. */
  heading: string;
  meaning: string;
  /** That of a mapping, or of a row of units. */
  unit: string | null;
  ignored: boolean;
  role: TimeRole | null;
}

export interface SeriesTable {
  sheet: Sheet;
  columns: SeriesColumn[];
  /** The column that is read for each part of the time. */
  time: Partial<Record<TimeRole, SeriesColumn>>;
  /** `row` counts from 1, as a spreadsheet does. */
  records: { row: number; cells: string[] }[];
}

const ROWS_SEARCHED = 50;
const NUMBERED: [TimeRole, RegExp][] = [
  ['year', /^(year|yr)$/],
  ['month', /^(month|mo)$/],
  ['day', /^day( of month)?$/],
  ['minute', /^min(ute)?$/],
  ['period', /^((settlement|trading|delivery) )?(period|interval)( id| number)?$/],
  [
    'hour',
    /^((opr|delivery|local) )?(hours?|hr|he|hb)( (ending|end|beginning|start|of (the )?(day|year)))?( utc| gmt)?$/,
  ],
];
const NO_UNIT = /^[[(]?[-–—]+[\])]?$/;
/** The days since 1900, from 1982 to 2091. */
const SERIAL_DATE = /^[3-6]\d{4}([.,]\d+)?$/;
const TIME_WORDS = /\b(date|time|datetime|timestamp|snapshot|utc|gmt|day|hour|interval)\b/;

/** In lower case, with one space between words. */
export function wordsOf(heading: string): string {
  return heading
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();
}

export function saysEnding({ meaning }: SeriesColumn): boolean {
  return /\b(end|ending|he|to)\b/.test(wordsOf(meaning));
}

export function saysUtc({ meaning }: SeriesColumn): boolean {
  return /\b(utc|gmt)\b(?!\s*[+-]\s*\d)/i.test(meaning.replace(/_|(?<=\p{Ll})(?=\p{Lu})/gu, ' '));
}

function roleOf(meaning: string, sample: string): TimeRole | null {
  const words = wordsOf(meaning);
  const stamp = parseStamp(sample, 'DAY') ?? parseStamp(sample, 'MONTH');
  // Digits alone are a value, unless the heading speaks of time.
  if (stamp && (/\D/.test(sample.trim()) || TIME_WORDS.test(words))) return stamp.day === null ? 'time' : 'date';
  return /^\s*\d{1,4}([.,]0+)?\s*$/.test(sample) ? (NUMBERED.find(([, name]) => name.test(words))?.[0] ?? null) : null;
}

/** Null for a sheet without a column of time. */
export function tableOf(sheet: Sheet, mappings: SeriesMappings, report: Report): SeriesTable | null {
  const filled = sheet.rows.flatMap((cells, index) =>
    cells.some((cell) => cell.trim()) ? { row: index + 1, cells } : [],
  );
  for (let at = 0; at < Math.min(filled.length - 1, ROWS_SEARCHED); at++) {
    const header = filled[at].cells.map((cell) => cell.trim());
    const below = filled[at + 1].cells.map((cell) => cell.trim().replace(NO_UNIT, ''));
    const hasUnits = (below.some(parseValueUnit) || !below.some(Boolean)) && !below.some((cell) => /\d/.test(cell));
    const first = filled[at + (hasUnits ? 2 : 1)]?.cells ?? [];
    const columns = header.map((heading, position): SeriesColumn => {
      const { column, unit, ignore } = (heading && mappings.find(sheet, heading)) || {};
      const [meaning, ignored] = [column ?? heading, Boolean(ignore)];
      const role = ignored ? null : roleOf(meaning, first[position] ?? '');
      return {
        position,
        heading,
        meaning,
        unit: unit ?? ((hasUnits && below[position]) || null),
        ignored,
        role,
      };
    });
    const timed = columns.filter(({ role }) => role);
    const isTitle = header.filter(Boolean).length < Math.min(2, first.filter((cell) => cell.trim()).length - 1);
    if (timed.length === 0 || isTitle || first.length < 2) continue;
    if (timed.some(({ role, heading }) => role === 'date' && roleOf('', heading))) {
      report.problem({ file: sheet.file, row: filled[at].row }, 'The table has no row of headings above its values.');
      return null;
    }

    // Of several columns of one kind, one in UTC is the surest, and a beginning is surer than an end.
    const doubt = (one: SeriesColumn): number =>
      4 * Number(!TIME_WORDS.test(wordsOf(one.meaning))) + 2 * Number(!saysUtc(one)) + Number(saysEnding(one));
    const time: SeriesTable['time'] = {};
    for (const column of timed.sort((a, b) => doubt(a) - doubt(b))) time[column.role!] ??= column;
    const repeatsHeader = (cells: string[]): boolean => header.every((heading, k) => heading === cells[k]?.trim());
    const records = filled.slice(at + (hasUnits ? 2 : 1)).filter(({ cells }) => !repeatsHeader(cells));
    return withoutFooter(withRowForEachHour({ sheet, columns, time, records }), report);
  }
  const serial = filled.at(-1)?.cells[0].trim().match(SERIAL_DATE)?.[0];
  const advice = serial ? ` If ${serial} is a spreadsheet's date, format its column as dates and save it again.` : '';
  report.warn({ file: sheet.file }, `No column holds a time, so this table was left out.${advice}`);
  return null;
}

/** A table with a row for each day, and a column for each of its hours, becomes one with a row for each hour. */
function withRowForEachHour(table: SeriesTable): SeriesTable {
  const { columns, time, records } = table;
  const hourOf = ({ meaning }: SeriesColumn): number =>
    Number(/^(?:h[er]?|hour)? ?(\d\d?)(?: 00)?$/.exec(wordsOf(meaning))?.[1]);
  const hours = columns.filter((column) => hourOf(column) <= 25);
  const hasTimes =
    time.date && records.some(({ cells }) => parseStamp(cells[time.date!.position] ?? '', 'DAY')?.minutes);
  if (time.hour || time.period || time.time || hours.length < 24 || hasTimes) return table;

  const heading = `${hours[0].heading} to ${hours.at(-1)!.heading}`;
  const added = (offset: number, meaning: string, role: TimeRole | null): SeriesColumn => {
    return { position: columns.length + offset, heading, meaning, unit: null, ignored: false, role };
  };
  const [hour, value] = [{ ...added(0, 'hour', 'hour'), heading: '' }, added(1, 'value', null)];
  return {
    ...table,
    columns: [...columns.filter((column) => !hours.includes(column)), hour, value],
    time: { ...time, hour },
    records: records.flatMap(({ row, cells }) =>
      hours
        .filter(({ position }) => cells[position]?.trim())
        .map((one) => ({
          row,
          cells: [...columns.map((_, k) => cells[k] ?? ''), `${hourOf(one)}`, cells[one.position]],
        })),
    ),
  };
}

/** Totals and notes below the last time are no part of the series. */
function withoutFooter(table: SeriesTable, report: Report): SeriesTable {
  const { time, records, sheet } = table;
  const { position, meaning } = time.date ?? time.year ?? Object.values(time)[0];
  const isTimed = ({ cells }: (typeof records)[number]): boolean =>
    roleOf(meaning, cells[position] ?? '') !== null || /^\s*\d/.test(cells[position] ?? '');
  const end = records.findLastIndex(isTimed) + 1;
  for (const { row } of records.slice(end)) {
    report.warn({ file: sheet.file, row }, 'These rows below the last time were left out', String(row));
  }
  return { ...table, records: records.slice(0, end) };
}
