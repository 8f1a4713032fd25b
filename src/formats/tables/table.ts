import type { SourceRow } from '../draft/draft.js';
import { limitMessage, LIMITS } from '../limits.js';
import { quoted, type Report } from '../report.js';
import { type DataRow, dataRows } from './body.js';
import { BUS_TYPE_CELL, type SeparatorMeaning, isTypeHeading, type CellValue, cellValue } from './cells.js';
import { type TableName, TABLES } from './columns.js';
import { findHeader, type Heading, readHeadings } from './header.js';
import { type DecimalMark, decimalMarkOfCell } from './numbers.js';
import type { Sheet } from '../files/sheet.js';

export interface TableRow {
  origin: SourceRow;
  /** By field. A blank cell is absent, and a number that was refused is NaN. */
  values: Partial<Record<string, CellValue>>;
}

/** What becomes of whole-number identifiers that have passed through floating point. */
const NEEDLESS_FRACTION = /^(\d+)[.,]0{1,2}$/;

/** A sheet whose header was found. It turns cells into values, and reports those that it cannot. */
export class Table {
  readonly headings: Map<string, Heading>;
  /** The decimal marks that each column's cells prove, by field. */
  readonly marks = new Map<string, DecimalMark[]>();
  private readonly body: DataRow[];

  static open(sheet: Sheet, name: TableName, report: Report): Table | null {
    if (sheet.rows.length > LIMITS.rows) report.refuse({ file: sheet.file }, limitMessage('rows'));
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
    this.body = dataRows(sheet, headerRow, [...this.headings.values()], report);
    for (const [field, heading] of this.headings) {
      const cells = this.filledCells(heading);
      if (isTypeHeading(heading) && !cells.every((cell) => BUS_TYPE_CELL.test(cell))) {
        this.headings.delete(field);
        const message = `The column ${quoted(heading.text)} was left out: it holds more than the bus types 1 to 3.`;
        report.warn({ file: sheet.file, row: headerRow }, message);
      } else if (heading.column.quantity !== 'text') {
        // A workbook's number cells come with a point, which says nothing of how its text cells were typed.
        const typed = sheet.delimiter ? cells : cells.filter((cell) => cell.includes(','));
        const marks = new Set(typed.map((cell) => decimalMarkOfCell(cell, isSmall(heading))));
        this.marks.set(
          field,
          [...marks].flatMap((mark) => mark ?? []),
        );
      }
    }
  }

  /** Reports each of these columns that the table lacks. */
  requireColumns(...fields: string[]): boolean {
    const { columns } = TABLES[this.name];
    const missing = columns.filter(({ field }) => fields.includes(field) && !this.headings.has(field));
    for (const { name } of missing) {
      const place = { file: this.sheet.file, row: this.headerRow, column: name };
      this.report.problem(place, `The ${this.name} table needs this column.`);
    }
    return missing.length === 0;
  }

  /** `fallback` settles numbers such as 1,250 where their own column does not. */
  rows(fallback: DecimalMark | null): TableRow[] {
    const { file } = this.sheet;
    const columns = Object.fromEntries([...this.headings].map(([field, { text }]) => [field, text]));
    const rows = this.body.map(({ row }): TableRow => ({ origin: { file, row, columns }, values: {} }));
    for (const [field, heading] of this.headings) {
      const convention = this.conventionOf(heading, fallback);
      const isText = heading.column.quantity === 'text';
      const floated = isText && this.filledCells(heading).every((cell) => NEEDLESS_FRACTION.test(cell));
      this.body.forEach(({ row, cells }, index) => {
        const cell = cells[heading.offset]?.trim();
        if (!cell) return;
        const value = cellValue(floated ? cell.replace(NEEDLESS_FRACTION, '$1') : cell, heading, convention);
        if (typeof value === 'object') this.report.problem({ file, row, column: heading.text }, value.problem);
        if (value !== '') rows[index].values[field] = typeof value !== 'object' ? value : isText ? `?${row}` : NaN;
      });
    }
    return rows;
  }

  private filledCells({ offset }: Heading): string[] {
    return this.body.map(({ cells }) => cells[offset]?.trim()).filter(Boolean);
  }

  private conventionOf(heading: Heading, fallback: DecimalMark | null): SeparatorMeaning {
    const { decimalMark, delimiter } = this.sheet;
    if (isSmall(heading) && !decimalMark) return { '.': '.', ',': ',' };
    const proven = this.marks.get(heading.column.field) ?? [];
    const mark = decimalMark ?? (proven.length > 1 ? null : (proven[0] ?? fallback));
    // Between commas and in a workbook, a point is decimal unless other cells show otherwise.
    if (!delimiter) return { '.': proven.includes(',') ? null : '.', ',': mark };
    return { '.': mark ?? (delimiter === ',' && proven.length === 0 ? '.' : null), ',': mark };
  }
}

/** Per-unit values and angles never reach 1,000, so their mark is always decimal. */
function isSmall({ column, scale }: Heading): boolean {
  return (column.quantity === 'pu' || column.quantity === 'degrees') && scale === 1;
}
