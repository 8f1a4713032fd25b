import type { SourceRow } from '../draft/draft.js';
import type { Sheet } from '../files/sheet.js';
import { type Place, quoted, type Report } from '../report.js';
import { columnsOf, type TableName } from '../tables/columns.js';
import { type DecimalMark, decimalMarkOf, parseNumber } from '../tables/values/numbers.js';

/** By heading: the column that it goes into, and its unit. */
export type Readings = Record<string, [column: string, unit?: string]>;

export interface SourceRecord {
  origin: SourceRow;
  cells: string[];
}

const isFilled = (cells: string[]): boolean => cells.some((cell) => cell.trim());

export function headingsOf(sheet: Sheet | undefined): string[] {
  return sheet?.rows.find(isFilled)?.map((cell) => cell.trim()) ?? [];
}

export function sheetNamed(sheets: readonly Sheet[], name: string): Sheet | undefined {
  return sheets.find((sheet) => sheet.name.toLowerCase() === name);
}

/** A table that a program wrote, so its headings are exact and its first row holds them. */
export class SourceTable {
  readonly records: SourceRecord[] = [];
  readonly file: string;
  private readonly offsets: Map<string, number>;
  private readonly mark: DecimalMark | null;

  /** Warns of the columns that hold something and are not read, but for those that only label or report. */
  constructor(
    sheet: Sheet | undefined,
    table: TableName,
    readings: Readings,
    private readonly report: Report,
    labels?: RegExp,
  ) {
    const { file = '', rows = [], delimiter = ',' } = sheet ?? {};
    const headings = headingsOf(sheet);
    this.file = file;
    this.offsets = new Map(headings.map((heading, offset) => [heading, offset]));
    this.mark = delimiter === ',' ? '.' : decimalMarkOf(rows.flat());
    const fields = new Map(columnsOf(table).map(({ name, field }) => [name, field]));
    const entries = Object.entries(readings).map(([heading, [column]]) => [fields.get(column) ?? column, heading]);
    const columns = Object.fromEntries(entries.reverse());
    const top = rows.findIndex(isFilled);
    rows.forEach((cells, index) => {
      if (index <= top || !isFilled(cells)) return;
      const origin = { file, row: index + 1, columns };
      if (cells.length >= headings.length && !isFilled(cells.slice(headings.length)))
        this.records.push({ origin, cells });
      else report.problem(origin, `The row has ${cells.length} cells, and the header ${headings.length}.`);
    });
    headings.forEach((heading, offset) => {
      if (!heading) return;
      const place = { file, row: top + 1 };
      if (this.offsets.get(heading) !== offset) report.problem(place, `Two columns are named ${quoted(heading)}.`);
      const [column = null, unit = null] = Object.hasOwn(readings, heading) ? readings[heading] : [];
      report.noteColumn({ file, heading, table, column, unit, status: column ? 'READ' : 'UNUSED' });
      if (column || labels?.test(heading) || !this.records.some(({ cells }) => cells[offset].trim())) return;
      report.warn(place, 'These columns are not modelled, and were left out', quoted(heading));
    });
  }

  has(heading: string): boolean {
    return this.offsets.has(heading);
  }

  /** Reports each of these columns that the table lacks. */
  require(...headings: string[]): boolean {
    const missing = headings.filter((heading) => !this.has(heading) && this.records.length > 0);
    for (const column of missing) this.report.problem({ file: this.file, row: 1, column }, 'This column is missing.');
    return missing.length === 0;
  }

  place({ origin }: SourceRecord, column: string): Place {
    return { file: this.file, row: origin.row, column };
  }

  text({ cells }: SourceRecord, heading: string): string {
    return cells[this.offsets.get(heading) ?? -1]?.trim() ?? '';
  }

  /** The text of a cell that must not be blank. */
  key(record: SourceRecord, heading: string): string {
    const text = this.text(record, heading);
    if (!text) this.report.problem(this.place(record, heading), 'The value is missing.');
    return text;
  }

  /** A blank cell takes `fallback`, and is a problem without one. A number that was refused is NaN. */
  number(record: SourceRecord, heading: string, fallback?: number): number {
    const text = this.text(record, heading);
    if (fallback !== undefined && /^(nan)?$/i.test(text)) return fallback;
    const number = /^-?inf$/i.test(text) ? Number(text.replace(/inf/i, 'Infinity')) : parseNumber(text, this.mark);
    if (typeof number === 'number') return number;
    this.report.problem(
      this.place(record, heading),
      text ? `${quoted(text)} is not a number.` : 'The value is missing.',
    );
    return NaN;
  }

  flag(record: SourceRecord, heading: string, fallback: boolean): boolean {
    const text = this.text(record, heading);
    if (!/^(true|false|[01](\.0)?|)$/i.test(text)) {
      this.report.problem(this.place(record, heading), `${quoted(text)} is neither True nor False.`);
    }
    return text ? /^[t1]/i.test(text) : fallback;
  }
}

/** Warns of a file that belongs to the format, but holds nothing that is modelled. */
export function leaveOut(sheet: Sheet, report: Report): void {
  const { file, rows } = sheet;
  for (const heading of headingsOf(sheet).filter(Boolean)) {
    report.noteColumn({ file, heading, table: null, column: null, unit: null, status: 'UNUSED' });
  }
  if (rows.filter(isFilled).length > 1)
    report.warn({ file }, 'What this file holds is not modelled, and was left out.');
}
