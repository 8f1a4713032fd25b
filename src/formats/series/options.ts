import type { Sheet } from '../files/sheet.js';
import type { InputTable } from '../read.js';
import { quoted, type Report } from '../report.js';
import type { HeadingMapping } from '../tables/headings/mapping.js';

export const STAMP_MEANINGS = ['BEGINNING', 'ENDING'] as const;
export const GAP_RULES = ['REFUSE', 'INTERPOLATE', 'SKIP'] as const;

export interface SeriesOptions {
  /** Of times that do not say their offset, such as `America/Denver` or `UTC-7`. By default a clock that never changes. */
  timeZone?: string | null;
  /** Whether a time is the beginning or the end of its interval. By default what its heading says, else the beginning. */
  stamps?: (typeof STAMP_MEANINGS)[number] | null;
  /** What to do about hours without a value. REFUSE by default. */
  gaps?: (typeof GAP_RULES)[number] | null;
  /** The day of the first hour, for tables that only number their hours. */
  firstDay?: string | null;
  /** Each gives a heading, or a name in a long table, another one. The heading `*` stands for all of a table's values. */
  columns?: readonly HeadingMapping[] | null;
  tables?: readonly (InputTable & Pick<Sheet, 'decimalMark'>)[];
}

const loosely = (text: string): string => text.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();

/** The user's mappings. Each must apply to some column, or a slip in it would go unseen. */
export class SeriesMappings {
  private readonly used = new Set<HeadingMapping>();

  constructor(private readonly mappings: readonly HeadingMapping[]) {}

  find({ file, name }: Sheet, heading: string): HeadingMapping | undefined {
    if (this.mappings.length === 0) return undefined;
    const names = [file, name, file.replace(/^.*[\\/]/s, ''), file.replace(/, sheet .*$/s, '')].map(loosely);
    const fitting = this.mappings.filter(
      (one) => loosely(one.heading) === loosely(heading) && (one.file == null || names.includes(loosely(one.file))),
    );
    for (const one of fitting) this.used.add(one);
    return fitting.find((one) => one.file != null) ?? fitting[0];
  }

  finish(report: Report): void {
    this.mappings.forEach((mapping, index) => {
      if (this.used.has(mapping)) return;
      const where = mapping.file == null ? 'No table has' : `${quoted(mapping.file)} does not have`;
      report.problem({}, `${where} a column ${quoted(mapping.heading)} to map.`, ['columns', String(index), 'heading']);
    });
  }
}
