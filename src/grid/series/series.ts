import { DateTime } from 'luxon';

export const HOUR_MS = 3_600_000;

export const SERIES_QUANTITIES = ['DEMAND', 'OUTPUT'] as const;
/** From the narrowest to the widest. */
export const SERIES_SCOPES = ['UNIT', 'BUS', 'AREA', 'SYSTEM'] as const;

export type SeriesQuantity = (typeof SERIES_QUANTITIES)[number];
export type SeriesScope = (typeof SERIES_SCOPES)[number];

/** What a profile is of. OUTPUT is what renewable units could produce. */
export interface ProfileName {
  quantity: SeriesQuantity;
  scope: SeriesScope;
  /** Of the unit, the bus or the area. Null for the whole system. */
  key: string | null;
}

export interface Profile extends ProfileName {
  /** By hour. */
  mw: Float32Array;
}

/** Demand and renewable output, hour by hour. It names elements by key, so it fits any version of its network. */
export interface Series {
  /** When each hour begins, in ms since 1970, ascending. Hours may have been left out. */
  starts: Float64Array;
  /** The zone that hours are named in. Null for a clock of no known zone, whose readings `starts` holds as if in UTC. */
  timeZone: string | null;
  profiles: Profile[];
}

/** An hour by its beginning: "2020-07-27 15:00", and in a time zone "2020-07-27 15:00-07:00". */
export function hourName(start: number, timeZone: string | null): string {
  const time = DateTime.fromMillis(start, { zone: timeZone ?? 'utc', locale: 'en' });
  return time.toFormat(timeZone === null ? 'yyyy-MM-dd HH:mm' : 'yyyy-MM-dd HH:mmZZ');
}

/** Such as "area 1 demand". A column with this heading is read as that profile. */
export function describeProfile({ quantity, scope, key }: ProfileName): string {
  return [scope.toLowerCase(), ...(key === null ? [] : [key]), quantity.toLowerCase()].join(' ');
}

export interface ProfileSummary extends ProfileName {
  minMw: number;
  maxMw: number;
  energyMwh: number;
}

export function summarizeProfile({ mw, ...name }: Profile): ProfileSummary {
  let [minMw, maxMw, energyMwh] = [Infinity, -Infinity, 0];
  for (const value of mw) {
    minMw = Math.min(minMw, value);
    maxMw = Math.max(maxMw, value);
    energyMwh += value;
  }
  return { ...name, minMw: tidy(minMw), maxMw: tidy(maxMw), energyMwh: tidy(energyMwh) };
}

/** Without the digits that single precision adds: 4.2, not 4.199999809. */
export function tidy(value: number): number {
  return Number(value.toPrecision(7));
}

export interface SeriesSummary extends Pick<Series, 'timeZone'> {
  hours: number;
  firstHour: string;
  lastHour: string;
  demandProfiles: number;
  outputProfiles: number;
}

export function summarizeSeries({ starts, timeZone, profiles }: Series): SeriesSummary {
  const [firstHour, lastHour] = [starts[0], starts.at(-1)!].map((start) => hourName(start, timeZone));
  const demandProfiles = profiles.filter(({ quantity }) => quantity === 'DEMAND').length;
  return {
    hours: starts.length,
    firstHour,
    lastHour,
    timeZone,
    demandProfiles,
    outputProfiles: profiles.length - demandProfiles,
  };
}
