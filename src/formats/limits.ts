import { formatCount } from './report.js';

const MEGABYTE = 2 ** 20;

/** The most that one import may hold. A case of 100,000 buses stays well below each. */
export const LIMITS = {
  files: 200,
  bytes: 128 * MEGABYTE,
  /** Of all workbooks and archives together. */
  unzippedBytes: 400 * MEGABYTE,
  /** Of one table, or lines of one case file. */
  rows: 2_000_000,
  /** Of one file, and of all tables together. */
  cells: 25_000_000,
  columns: 1000,
  /** Buses, generators and corridors together. */
  elements: 1_000_000,
  scenarios: 1000,
  /** Of a series, from its first to its last: five years. */
  hours: 43_848,
  /** The circuits, generators and buses that all contingencies take out. */
  outages: 1_000_000,
  /** The characters of an identifier or a name. */
  textLength: 200,
} as const;

const UNITS: Record<keyof typeof LIMITS, string> = {
  files: 'files or sheets',
  bytes: 'MB of files',
  unzippedBytes: 'MB once unzipped',
  rows: 'rows',
  cells: 'cells',
  columns: 'columns',
  elements: 'buses, generators and corridors',
  scenarios: 'scenarios',
  hours: 'hours',
  outages: 'outages in contingencies',
  textLength: 'characters',
};

/** The message that refuses input beyond a limit. */
export function limitMessage(limit: keyof typeof LIMITS): string {
  const unit = UNITS[limit];
  return `This is beyond the limit of ${formatCount(LIMITS[limit] / (unit.startsWith('MB') ? MEGABYTE : 1))} ${unit}.`;
}
