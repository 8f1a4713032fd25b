import type { Origin } from '../draft.js';
import { beyond, LIMITS } from '../limits.js';
import { type Place, printable, quoted, type Report } from '../report.js';
import { normalize, scaleOf, type TableName, TABLES } from './columns.js';
import { findHeader, type Heading, readHeadings } from './header.js';
import { type DecimalMark, markOf, parseNumber } from './numbers.js';
import { DATE_CELL, type Sheet } from './sheet.js';

/** One row's values by field. A blank cell is absent, and one that was refused is NaN. */
export type Values = Record<string, string | number | boolean | undefined>;

export interface TableRow {
  origin: Origin;
  values: Values;
}

const YES = /^(1([.,]0+)?|true|yes|y|x|on|wahr|vrai|verdadero|verdadeiro|ja|oui)$/i;
const NO = /^(0([.,]0+)?|false|no|n|off|falsch|faux|falso|nein|non)$/i;
const UNLIMITED = /^([+-]?)(inf|infinity|∞|unlimited)$/i;
const TOTAL = /^((grand |sub)?totals?|sum):?$/i;
const SPREADSHEET_ERROR = /^#(N\/A|REF!|VALUE!|DIV\/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!)$/;
const WITH_UNIT = /^[$€£]?\s?([^\p{L}%°$€£]+)([\p{L}%.]*)[°$€£]?$/u;

/** A sheet whose header was found. It turns cells into values, and reports those that it cannot. */
export class Table {
  readonly headings: Map<string, Heading>;
  /** The decimal marks that each column's cells prove, by field. */
  readonly marks = new Map<string, Set<DecimalMark>>();
  private readonly body: { row: number; cells: string[] }[];

  static open(sheet: Sheet, name: TableName, report: Report): Table | null {
    if (sheet.rows.length > LIMITS.rows) report.refuse({ file: sheet.file }, beyond('rows'));
    const header = findHeader(sheet, name);
    if (header) return new Table(sheet, name, header.index + 1, report);
    const names = TABLES[name].columns.slice(0, 3).map((column) => column.name);
    report.problem({ file: sheet.file }, `There is no header row, with columns such as ${names.join(', ')}.`);
    return null;
  }

  private constructor(
    readonly sheet: Sheet,
    readonly name: TableName,
    private readonly headerRow: number,
    private readonly report: Report,
  ) {
    this.headings = readHeadings(sheet, headerRow - 1, name, report);
    this.body = this.dataRows();
    for (const [field, { column, offset, scale }] of this.headings) {
      if (column.quantity === 'text') continue;
      const small = (column.quantity === 'pu' || column.quantity === 'degrees') && scale === 1;
      const marks = new Set<DecimalMark>();
      for (const { cells } of this.body) {
        const mark = markOf(cells[offset] ?? '', small);
        if (mark) marks.add(mark);
      }
      this.marks.set(field, marks);
    }
  }

  /** Reports each of these columns that the table lacks. */
  demand(...fields: string[]): boolean {
    const missing = TABLES[this.name].columns.filter(
      ({ field }) => fields.includes(field) && !this.headings.has(field),
    );
    for (const { name } of missing) {
      const place = { file: this.sheet.file, row: this.headerRow, column: name };
      this.report.problem(place, `The ${this.name} table needs this column.`);
    }
    return missing.length === 0;
  }

  /** `fallback` settles numbers such as 1,250 where their own column does not. */
  rows(fallback: DecimalMark | null): TableRow[] {
    const { file, decimalMark } = this.sheet;
    const columns = Object.fromEntries([...this.headings].map(([field, { text }]) => [field, text]));
    const readers = [...this.headings].map(([field, heading]) => {
      const marks = [...(this.marks.get(field) ?? [])];
      return { field, heading, mark: decimalMark ?? (marks.length > 1 ? null : (marks[0] ?? fallback)) };
    });
    return this.body.map(({ row, cells }) => {
      const values: Values = {};
      for (const { field, heading, mark } of readers) {
        const cell = cells[heading.offset]?.trim();
        if (cell) values[field] = this.valueOf(cell, heading, mark, { file, row, column: heading.text });
      }
      return { origin: { file, row, columns }, values };
    });
  }

  private valueOf(cell: string, { column, scale }: Heading, mark: DecimalMark | null, place: Place): Values[string] {
    const { quantity } = column;
    const refuse = (message: string): number | string => {
      this.report.problem(place, message);
      return quantity === 'text' ? `?${place.row}` : NaN;
    };
    if (cell.length > LIMITS.textLength) return refuse(beyond('textLength'));
    if (cell.startsWith('#')) {
      const date = DATE_CELL.exec(cell);
      if (date)
        return refuse(`The spreadsheet made this the date ${date[1]}. Format the column as text and type it again.`);
      if (cell === '#UNCALCULATED') return refuse('The formula has no value. Open the workbook and save it again.');
      if (SPREADSHEET_ERROR.test(cell)) return refuse(`The cell holds the error ${cell}.`);
    }
    if (quantity === 'text') return /^[ -~]*$/.test(cell) ? cell : tidy(cell);
    if (quantity === 'flag')
      return YES.test(cell) || (NO.test(cell) ? false : refuse(`${quoted(cell)} is neither 1 nor 0.`));

    let number = parseNumber(cell, mark);
    // Between commas and in a workbook's number cells, a point is decimal unless the table shows otherwise.
    const { delimiter } = this.sheet;
    if (!cell.includes(',') && (!delimiter || (delimiter === ',' && !mark))) number = parseNumber(cell, (mark = '.'));
    if (number === null) {
      const unlimited = UNLIMITED.exec(cell);
      if (unlimited)
        return unlimited[1] === '-' || (/min/.test(column.name) && /^u/i.test(cell)) ? -Infinity : Infinity;
      // A unit in the cell must agree with the heading's. A percentage could be a share or a growth, so it is not guessed.
      const [, digits, unit] = WITH_UNIT.exec(cell) ?? [];
      const agrees = digits && (quantity === 'money' ? unit === '' : scaleOf(quantity, normalize(unit)) === scale);
      if (agrees) number = parseNumber(digits, mark);
    }
    if (number === null) return refuse(`${quoted(cell)} is not a number.`);
    if (number !== 'ambiguous') return scale === 1 ? number : Number((number * scale).toPrecision(15));
    const [whole, fraction] = [parseNumber(cell.replace(/[.,]/, ''), null), cell.replace(/([.,]\d{3})/, '$10')];
    return refuse(
      `${quoted(cell)} is ambiguous: its mark may be decimal or group thousands. Write ${whole ?? 'it without one'}, or ${fraction}.`,
    );
  }

  /** The rows below the header, without empty rows, comments, repeated headers, totals and footnotes. */
  private dataRows(): { row: number; cells: string[] }[] {
    const { file, rows, endsAbruptly, delimiter } = this.sheet;
    const header = rows[this.headerRow - 1];
    const width = header.findLastIndex((cell) => cell.trim()) + 1;
    const unnamed = header.slice(0, width).flatMap((cell, offset) => (cell.trim() ? [] : [offset]));
    const body: { row: number; cells: string[] }[] = [];
    const short: number[] = [];
    for (let row = this.headerRow + 1; row <= rows.length; row++) {
      const cells = rows[row - 1];
      const filled = cells.filter((cell) => cell.trim());
      const first = filled[0]?.trim();
      if (!first || (first === header.find(Boolean)?.trim() && cells.join() === header.join())) continue;
      const isNote =
        /^#(\s|$)/.test(first) || (filled.length === 1 && width > 1 && /^#|\S\s+\S+\s+\S|: /.test(first.slice(0, 200)));
      if (isNote || TOTAL.test(first)) {
        this.report.warn({ file, row }, 'Notes and totals were left out, in these rows', String(row));
      } else if (delimiter && cells.slice(width).some((cell) => cell.trim())) {
        const hint = delimiter === ',' ? ' A decimal comma, or a comma in a name, needs quotes.' : '';
        this.report.problem({ file, row }, `The row has more cells than the header's ${width}.${hint}`);
      } else {
        if (unnamed.some((offset) => cells[offset]?.trim()) || cells.slice(width).some((cell) => cell.trim())) {
          this.report.warn({ file, row }, 'Cells under no heading were left out.');
        }
        if (delimiter && cells.length < width) short.push(row);
        body.push({ row, cells });
      }
    }
    if (short.length === 1 && short[0] === body.at(-1)!.row && (endsAbruptly || body.length > 2)) {
      this.report.problem(
        { file, row: short[0] },
        `The last row has fewer cells than the header's ${width}, so the file is truncated.`,
      );
    } else {
      for (const row of short) {
        this.report.warn(
          { file, row },
          'The last cells are missing, and take their defaults, in these rows',
          String(row),
        );
      }
    }
    return body;
  }
}

/** Drops what cannot be seen, so that identifiers that look the same are the same. */
function tidy(text: string): string {
  return printable(
    text
      .normalize('NFC')
      .replace(/[\u200b\ufeff\u00ad]/g, '')
      .replace(/\u00a0/g, ' '),
  ).trim();
}
