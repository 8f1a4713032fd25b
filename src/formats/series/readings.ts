// What the clock read in each row of a table.
import { quoted, type Report } from '../report.js';
import type { Clock } from './clock.js';
import { saysEnding, saysUtc, type SeriesColumn, type SeriesTable, wordsOf } from './layout.js';
import type { SeriesOptions } from './options.js';
import { dateOrderOf, DAY_MS, dayOf, MINUTE_MS, parseStamp, type Stamp } from './stamps.js';

export interface Reading {
  /** As if in UTC. */
  wall: number;
  offset: number | null;
  /** The instant itself, where intervals are counted from midnight or from the first day. */
  instant?: number;
}

export interface Readings {
  /** By record. */
  list: Reading[];
  /** Each is the end of its interval. */
  ending: boolean;
  /** The length of an interval, where the numbering says it. */
  stepMs: number | null;
}

/** The lengths of a period, in minutes. */
const PERIODS = [60, 30, 15, 10, 5, 1];

/** Null, with a problem, if a time cannot be read. */
export function readingsOf(table: SeriesTable, clock: Clock, options: SeriesOptions, report: Report): Readings | null {
  const { sheet, time, records } = table;
  const { file } = sheet;
  let failed = false;
  function read<Value>(
    column: SeriesColumn,
    wanted: string,
    parse: (cell: string, k: number) => Value | null,
  ): Value[] {
    return records.map(({ row, cells }, k) => {
      const cell = cells[column.position] ?? '';
      const value = parse(cell, k);
      if (value === null) report.problem({ file, row, column: column.heading }, `${quoted(cell)} is not ${wanted}.`);
      failed ||= value === null;
      return value!;
    });
  }
  const refuse = (message: string, column?: SeriesColumn): null => {
    report.problem({ file, column: column?.heading }, message);
    return null;
  };
  const whole = (cell: string): number | null => (/^\s*\d{1,6}([.,]0+)?\s*$/.test(cell) ? parseInt(cell) : null);
  const numbers = (column?: SeriesColumn): number[] | undefined => column && read(column, 'a whole number', whole);

  let dates: Stamp[] | undefined;
  if (time.date) {
    const order = dateOrderOf(records.map(({ cells }) => cells[time.date!.position] ?? ''));
    if (!order)
      return refuse('No date shows whether the day or the month comes first. Write them as 2030-01-31.', time.date);
    const parse = remembered((cell) => parseStamp(cell, order));
    dates = read(time.date, 'a time such as 2030-01-31 17:00', (cell) =>
      parse(cell)?.day == null ? null : parse(cell),
    );
  } else if (time.year && time.month && time.day) {
    const [years, months] = [numbers(time.year)!, numbers(time.month)!];
    const parse = remembered((text) => dayOf(...(text.split(' ').map(Number) as [number, number, number])));
    dates = read(time.day, 'a day of that month and year', (cell, k) => {
      const day = parse(`${years[k]} ${months[k]} ${whole(cell)}`);
      return day === null ? null : { day, minutes: null, offset: null };
    });
  }
  if (failed) return null;
  const ofDay = dates?.some(({ minutes }) => minutes)
    ? time.date
    : (time.time ?? time.hour ?? time.period ?? time.date);
  if (!ofDay) return refuse('It has days, but no hours. Add a column hour or period.');
  const offset = saysUtc(ofDay) || (time.date && saysUtc(time.date)) ? 0 : null;
  const said = options.stamps ?? (saysEnding(ofDay) ? 'ENDING' : saysBeginning(ofDay) ? 'BEGINNING' : null);

  if (dates && (ofDay === time.date || ofDay === time.time)) {
    const parse = remembered((cell) => parseStamp(cell, 'DAY'));
    const times = ofDay === time.date ? dates : read(ofDay, 'a time of day such as 17:00', parse);
    if (failed) return null;
    const list = times.map((one, k) => ({
      wall: dates[k].day! + (one.minutes ?? 0) * MINUTE_MS,
      offset: one.offset ?? offset,
    }));
    return { list, ending: said ? said === 'ENDING' : times.some(({ minutes }) => minutes === 1440), stepMs: null };
  }

  const [counts, minutes, parts] = [ofDay, time.minute, ofDay === time.hour ? time.period : undefined].map(numbers);
  if (failed) return null;
  const [least, most] = [Math.min, Math.max].map((pick) => counts!.reduce((a, b) => pick(a, b)));
  // Numbers that begin at 1 count intervals, so hour 1 is the one that ends at one o'clock.
  const fromZero = least === 0 || (ofDay === time.hour && most < 24 && said !== 'ENDING' && (minutes || said));
  const first = fromZero ? 0 : 1;
  if (!dates) {
    const day = parseStamp(options.firstDay ?? '', 'DAY')?.day;
    if (day == null || time.month || time.day) {
      return refuse(
        'It has no dates. Add a column date, or year, month and day, or number all its hours and give the first day.',
      );
    }
    const { start } = clock.dayAt(day, file);
    const list = counts!
      .map((count) => (count - first) * 60 * MINUTE_MS)
      .map((ms) => ({ wall: day + ms, offset, instant: start + ms }));
    return { list, ending: false, stepMs: 60 * MINUTE_MS };
  }
  if (minutes || parts) {
    const perHour = parts?.reduce((a, b) => Math.max(a, b));
    const within = minutes ?? parts!.map((part) => ((part - 1) * 60) / perHour!);
    const list = counts!.map((hour, k) => ({
      wall: dates[k].day! + (60 * (hour - first) + within[k]) * MINUTE_MS,
      offset,
    }));
    return { list, ending: options.stamps === 'ENDING' && Boolean(minutes), stepMs: null };
  }

  const step = ofDay === time.hour ? 60 : (PERIODS.find((one) => (most + 1 - first) * one <= 25 * 60) ?? 1);
  const ends = counts!.map((count) => (count + 1 - first) * step * MINUTE_MS);
  const lastEnds = new Map<number, number>();
  dates.forEach(({ day }, k) => lastEnds.set(day!, Math.max(lastEnds.get(day!) ?? 0, ends[k])));
  const list = ends.map((end, k): Reading => {
    const day = dates[k].day!;
    const { start, lengthMs } = offset === null ? clock.dayAt(day, file) : { start: day, lengthMs: DAY_MS };
    // On a day when the clocks change, numbers that run to its true length count intervals, and others follow the clock.
    if (lastEnds.get(day) === lengthMs) return { wall: day + end, offset, instant: start + end };
    if (end > DAY_MS) {
      const message = `A day has no ${ofDay.role} ${counts![k]}.${clock.advice}`;
      report.problem({ file, row: records[k].row, column: ofDay.heading }, message);
      failed = true;
    }
    return { wall: day + end, offset };
  });
  return failed ? null : { list, ending: true, stepMs: step * MINUTE_MS };
}

function saysBeginning({ meaning }: SeriesColumn): boolean {
  return /\b(begin|beginning|start|starting|hb|from)\b/.test(wordsOf(meaning));
}

/** A long table repeats each time for every element. */
function remembered<Value>(parse: (cell: string) => Value): (cell: string) => Value {
  const known = new Map<string, Value>();
  return (cell) => {
    if (!known.has(cell)) known.set(cell, parse(cell));
    return known.get(cell)!;
  };
}
