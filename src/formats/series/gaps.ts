// Joins what the tables gave into one series, and sees to the hours that some of them lack.
import {
  describeProfile,
  HOUR_MS,
  hourName,
  type Profile,
  type ProfileName,
  type Series,
} from '../../grid/series/series.js';
import { limitMessage, LIMITS } from '../limits.js';
import { formatCount, type Report } from '../report.js';
import type { Clock } from './clock.js';
import type { SeriesOptions } from './options.js';
import type { HourlyValues } from './values.js';

/** A longer gap would lose a day's peak. */
const LONGEST_FILLED = 6;

/** What one table gave of a profile. */
export interface Piece extends HourlyValues {
  name: ProfileName;
  file: string;
}

export type SourcedProfile = Profile & { file: string };

export function joinPieces(
  pieces: Piece[],
  rule: SeriesOptions['gaps'],
  clock: Clock,
  report: Report,
): Series & { profiles: SourcedProfile[] } {
  const first = pieces.reduce((least, { start }) => Math.min(least, start), Infinity);
  const end = pieces.reduce((most, { start, mw }) => Math.max(most, start + mw.length * HOUR_MS), -Infinity);
  const nameOf = (hour: number): string => hourName(first + hour * HOUR_MS, clock.timeZone);
  const stray = pieces.find(({ start }) => (start - first) % HOUR_MS !== 0);
  if (stray)
    report.refuse(
      { file: stray.file },
      `Its hours begin at other minutes than those of other tables, such as ${nameOf(0)}.`,
    );
  const count = (end - first) / HOUR_MS;
  if (count > LIMITS.hours)
    report.refuse({}, `The times run from ${nameOf(0)} to ${nameOf(count - 1)}. ${limitMessage('hours')}`);

  const byName = new Map<string, SourcedProfile>();
  for (const { name, file, start, mw } of pieces) {
    const label = describeProfile(name);
    if (!byName.has(label)) {
      if ((byName.size + 1) * count > LIMITS.cells) report.refuse({}, limitMessage('cells'));
      byName.set(label, { ...name, file, mw: new Float32Array(count).fill(NaN) });
    }
    const whole = byName.get(label)!;
    const offset = (start - first) / HOUR_MS;
    const clash = mw.findIndex((value, k) => Math.abs(value - whole.mw[offset + k]) > 0);
    if (clash >= 0) {
      const message = `It gives ${label} at ${nameOf(offset + clash)}, and ${whole.file} has given another value. Give one of them, or their sum.`;
      report.problem({ file }, message);
    }
    mw.forEach((value, k) => Number.isNaN(value) || (whole.mw[offset + k] = value));
  }
  report.throwIfFailed();

  const profiles = [...byName.values()];
  const lacking = new Uint8Array(count);
  const told = new Set<string>();
  for (const profile of profiles) {
    const { file, mw } = profile;
    let gaps = gapsIn(mw);
    if (rule === 'INTERPOLATE') {
      const fillable = gaps.filter(([from, to]) => from > 0 && to < count && to - from <= LONGEST_FILLED);
      for (const [from, to] of fillable) {
        for (let k = from; k < to; k++)
          mw[k] = mw[from - 1] + ((mw[to] - mw[from - 1]) * (k - from + 1)) / (to - from + 1);
        if (told.size < told.add(`${file} ${from}`).size)
          report.warn({ file }, 'Gaps were filled by straight lines, from', nameOf(from));
      }
      gaps = gapsIn(mw);
    }
    for (const [from, to] of gaps) lacking.fill(1, from, to);
    if (gaps.length === 0 || rule === 'SKIP' || told.size === told.add(`${file} ${gaps}`).size) continue;
    const [from, to] = gaps[0];
    const hours = gaps.reduce((sum, gap) => sum + gap[1] - gap[0], 0);
    const span = to - from > 1 ? `from ${nameOf(from)} to ${nameOf(to - 1)}` : `at ${nameOf(from)}`;
    const leapDay = to - from === 24 && nameOf(from).includes('-02-29') ? ', which is the leap day' : '';
    const more = gaps.length > 1 ? `, and lacks ${formatCount(hours)} hours in all` : '';
    const remedy =
      rule === 'INTERPOLATE'
        ? `Only gaps of up to ${LONGEST_FILLED} hours between two values are filled. Set gaps to SKIP to leave the hours out.`
        : 'Set gaps to INTERPOLATE to fill short ones, or to SKIP to leave the hours out.';
    report.problem(
      { file },
      `${describeProfile(profile)} has no value ${span}${leapDay}${more}.${to - from === 1 ? clock.advice : ''} ${remedy}`,
    );
  }
  report.throwIfFailed();

  const kept = [...lacking.keys()].filter((hour) => !lacking[hour]);
  if (kept.length === 0) report.refuse({}, 'No hour has a value in every table. They may be of different years.');
  if (kept.length < count) {
    const message = `Hours that lack a value were left out: ${formatCount(count - kept.length)} of ${formatCount(count)}, the first at ${nameOf(lacking.indexOf(1))}.`;
    report.warn({}, message);
    for (const profile of profiles) profile.mw = profile.mw.filter((_, hour) => !lacking[hour]);
  }
  return { starts: Float64Array.from(kept, (hour) => first + hour * HOUR_MS), timeZone: clock.timeZone, profiles };
}

/** Each from its first hour to the one after its last. */
function gapsIn(mw: Float32Array): [number, number][] {
  const gaps: [number, number][] = [];
  mw.forEach((value, hour) => {
    if (!Number.isNaN(value)) return;
    if (gaps.at(-1)?.[1] === hour) gaps.at(-1)![1]++;
    else gaps.push([hour, hour + 1]);
  });
  return gaps;
}
