// Places the records of one element in time.
import { HOUR_MS, hourName } from '../../grid/series/series.js';
import type { Report } from '../report.js';
import type { Clock } from './clock.js';
import type { SeriesTable } from './layout.js';
import type { Readings } from './readings.js';
import { DAY_MS, MINUTE_MS } from './stamps.js';

export interface Timeline {
  /** Positions among the table's records. */
  records: number[];
  /** For each of those: the beginning of its hour, and an earlier one that is for the same interval, or -1. */
  hours: Float64Array;
  repeats: Int32Array;
  /** How many intervals make an hour. */
  perHour: number;
}

/** Null, with a problem, unless the records are an hour apart or a whole part of one. */
export function timelineOf(
  { sheet: { file }, records: all }: SeriesTable,
  { list, ending, stepMs }: Readings,
  given: number[],
  clock: Clock,
  report: Report,
): Timeline | null {
  // The hour that comes twice is told by its order, so a table that runs backwards is turned round.
  const records = list[given[0]].wall > list[given.at(-1)!].wall ? given.toReversed() : given;
  const walls = Float64Array.from(records, (record) => list[record].wall).sort();
  const step = stepMs ?? usualStep(walls);
  if (HOUR_MS % step !== 0) {
    const message = `Its times are ${step / MINUTE_MS} minutes apart. A series needs every hour, or whole parts of each.`;
    report.problem({ file }, message);
    return null;
  }
  if (!ending && walls[0] % DAY_MS === step && walls.at(-1)! % DAY_MS === 0 && list[records[0]].offset === null) {
    const message =
      'Its times run from just after midnight to midnight, but were read as the beginnings of their intervals. ' +
      'If they are the ends, say that the stamps are ENDING.';
    report.warn({ file }, message);
  }

  const taken = new Map<number, number>();
  const timeline = { records, hours: new Float64Array(records.length), repeats: new Int32Array(records.length) };
  let phase: number | undefined;
  for (const [k, record] of records.entries()) {
    const { wall, offset, instant } = list[record];
    const refuse = (message: string): null => {
      report.problem({ file, row: all[record].row }, `${hourName(wall, null)} ${message}`);
      return null;
    };
    let starts = (instant === undefined ? clock.instantsOf(wall, offset, file) : [instant]).map(
      (one) => one - (ending ? step : 0),
    );
    // Some name an interval by the clock at its end, and some by the clock at its beginning plus its length.
    if (ending && instant === undefined)
      starts = [...starts, ...clock.instantsOf(wall - step, offset, file)].sort((a, b) => a - b);
    if (starts.length === 0)
      return refuse(`does not exist in ${clock.timeZone}, since the clocks went forward.${clock.advice}`);
    if ((wall - (phase ??= wall)) % step !== 0 || (step < HOUR_MS && wall % step !== 0))
      return refuse(`is out of step with times that are ${step / MINUTE_MS} minutes apart.`);
    const start = starts.find((one) => !taken.has(one)) ?? starts[0];
    timeline.repeats[k] = taken.get(start) ?? -1;
    if (!taken.has(start)) taken.set(start, k);
    timeline.hours[k] = step === HOUR_MS ? start : start - modulo(wall - (ending ? step : 0), HOUR_MS);
  }
  return { ...timeline, perHour: HOUR_MS / step };
}

function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

/** The commonest distance between times, which are sorted. */
function usualStep(walls: Float64Array): number {
  const counts = new Map<number, number>();
  for (let k = 1; k < walls.length; k++) {
    const step = walls[k] - walls[k - 1];
    if (step > 0) counts.set(step, (counts.get(step) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0]?.[0] ?? HOUR_MS;
}
