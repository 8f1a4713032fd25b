// What reading a portal's dataset found. Plain data, which is stored with its source.

export const MATCH_STATUSES = ['AMBIGUOUS', 'UNMATCHED', 'BLANK', 'MATCHED'] as const;
export type MatchStatus = (typeof MATCH_STATUSES)[number];

/** The rows of one station. BLANK rows have no value to take. */
export interface StationMatch {
  station: string;
  status: MatchStatus;
  /** The keys of the buses that it went to or, where it is AMBIGUOUS, that it could be. */
  buses: string[];
  rows: number;
  /** Over its rows, before repeats are combined. */
  mw: number;
  distanceKm: number | null;
}

/** The figures of a corridor that come from typical values. A null was given by the data. */
export interface Estimate {
  corridor: string;
  rPu: number | null;
  xPu: number | null;
  bPu: number | null;
  ratingMva: number | null;
}

export interface SourceFindings {
  warnings: string[];
  /** In the order of `MATCH_STATUSES`, and then the largest first. Null without a join. */
  stations: StationMatch[] | null;
  estimates: Estimate[];
}

export function tallyOf(
  stations: readonly StationMatch[],
  status: MatchStatus,
): Record<'stations' | 'rows' | 'mw', number> {
  const some = stations.filter((one) => one.status === status);
  const total = (field: 'rows' | 'mw'): number =>
    Number(some.reduce((sum, one) => sum + one[field], 0).toPrecision(12));
  return { stations: some.length, rows: total('rows'), mw: total('mw') };
}
