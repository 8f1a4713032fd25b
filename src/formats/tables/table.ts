import type { SourceRow } from '../draft/draft.js';
import type { Sheet } from '../files/sheet.js';
import { limitMessage, LIMITS } from '../limits.js';
import { type Place, quoted, type Report, withItsUnit } from '../report.js';
import { type Unit, unitNames } from '../units.js';
import { auxiliaryColumns, type TableName, TABLES } from './columns.js';
import { chooseHeadings, type Heading, misspeltColumn } from './headings/choose.js';
import type { HeadingReader } from './headings/mapping.js';
import { type DataRow, dataRows } from './layout/body.js';
import { findHeader, type Header } from './layout/header.js';
import { fillMergedCells, warnOfHidden } from './layout/merged.js';
import { unlikeSibling } from './values/bare-columns.js';
import { BUS_TYPE_CELL, type CellValue, isTypeHeading } from './values/cells.js';
import { type ColumnCell, provenMarks, readColumn, separatorMeaning } from './values/column.js';
import type { DecimalMark } from './values/numbers.js';
import { unitColumnsOf } from './values/row-units.js';

export interface TableRow {
  origin: SourceRow;
  /** By field. A blank cell is absent, and a number that was refused is NaN. */
  values: Partial<Record<string, CellValue>>;
  /** The units of the values that are not yet in their column's own. */
  units?: Partial<Record<string, Unit>>;
  /** The cells of auxiliary columns, whose problems count only if they are needed. */
  auxiliary?: Partial<Record<string, ColumnCell>>;
  cells: string[];
}

/** A sheet whose header was found. It turns cells into values, and reports those that it cannot. */
export class Table {
  /** The best heading of each field. */
  readonly headings = new Map<string, Heading>();
  /** The decimal marks that each column's cells prove. */
  readonly marks = new Map<Heading, DecimalMark[]>();
  /** The columns that are neither read nor ignored by a mapping. */
  readonly unknown: { text: string; offset: number }[];
  private readonly chosen: Heading[];
  private readonly body: DataRow[];
  /** The headings that were used, with the units that their cells were in. */
  private readonly unitsRead = new Map<Heading, Set<string>>();
  /** By heading, the offsets of the columns that give each row's unit. */
  private readonly unitColumns: Map<Heading, number[]>;

  static open(sheet: Sheet, name: TableName, reader: HeadingReader, report: Report): Table | null {
    if (sheet.rows.length > LIMITS.rows) report.refuse({ file: sheet.file }, limitMessage('rows'));
    const header = findHeader(sheet, name, reader);
    if (header) return new Table(sheet, name, header, report);
    const names = TABLES[name].columns.slice(0, 3).map((column) => column.name);
    report.problem({ file: sheet.file }, `There is no header row, with columns such as ${names.join(', ')}.`);
    return null;
  }

  private constructor(
    readonly sheet: Sheet,
    readonly name: TableName,
    readonly header: Header,
    private readonly report: Report,
  ) {
    if (sheet.rows[header.row - 1].findLastIndex((cell) => cell.trim()) >= LIMITS.columns) {
      report.refuse(this.at(), limitMessage('columns'));
    }
    const chosen = chooseHeadings(sheet, header, name, report);
    this.body = dataRows(sheet, header, report);
    fillMergedCells(sheet, this.body, chosen, report);
    warnOfHidden(sheet, this.body, chosen, report);
    const others = header.cells.flatMap(({ text, match }, offset) =>
      text && match !== 'ignored' && !chosen.some((heading) => heading.offset === offset) ? { text, offset } : [],
    );
    this.unitColumns = new Map(chosen.map((heading) => [heading, unitColumnsOf(heading, header, this.body)]));
    this.unknown = others.filter(({ offset }) => !this.givesUnits(offset));
    this.chosen = chosen.filter((heading) => {
      if (heading.column.field === 'action') return true;
      if (!isTypeHeading(heading) || this.filledCells(heading).every((cell) => BUS_TYPE_CELL.test(cell))) return true;
      report.warn(
        this.at(),
        `The column ${quoted(heading.text)} was left out: it holds more than the bus types 1 to 3.`,
      );
      return false;
    });
    for (const heading of this.chosen) {
      const { field, quantity } = heading.column;
      if (!this.headings.has(field)) this.headings.set(field, heading);
      if (!this.isAuxiliary(heading)) this.unitsRead.set(heading, new Set());
      if (quantity === 'text' || (this.isAuxiliary(heading) && quantity !== 'money')) continue;
      // A workbook's number cells come with a point, which says nothing of how its text cells were typed.
      const filled = this.filledCells(heading);
      const typed = sheet.delimiter ? filled : filled.filter((cell) => cell.includes(','));
      this.marks.set(heading, provenMarks(typed, heading));
    }
  }

  /** A place in the header. */
  at(column?: string): Place {
    return { file: this.sheet.file, row: this.header.row, column };
  }

  /** Reports each of these columns that the table lacks. */
  requireColumns(...fields: string[]): boolean {
    const { columns } = TABLES[this.name];
    const missing = columns.filter(({ field }) => fields.includes(field) && !this.headings.has(field));
    const others = this.unknown.slice(0, 10).map(({ text }) => text);
    const advice =
      others.length > 0 ? ` If it is one of those not recognised, map it: ${others.map(quoted).join(', ')}.` : '';
    for (const { name } of missing) {
      const remedies = others.map((heading) => ({ heading, column: name }));
      this.report.doubt(this.at(name), `The ${this.name} table needs this column.${advice}`, remedies);
    }
    return missing.length === 0;
  }

  /** `fallback` settles numbers such as 1,250 where their own column does not. A column a year gives a row a year. */
  rows(fallback: DecimalMark | null): TableRow[] {
    const years = [...new Set(this.chosen.flatMap(({ year }) => year ?? []))].sort();
    if (years.length * this.body.length > LIMITS.rows) this.report.refuse(this.at(), limitMessage('rows'));
    return (years.length > 0 ? years : [undefined]).flatMap((year) => {
      const headings = this.chosen.filter((heading) => (heading.year ?? year) === year);
      const columns = Object.fromEntries(headings.toReversed().map(({ column, text }) => [column.field, text]));
      const rows = this.body.map(({ row, cells }): TableRow => {
        const origin = { file: this.sheet.file, row, columns };
        return { origin, values: {}, cells, ...(year && { auxiliary: { year: { value: year } } }) };
      });
      for (const heading of headings) this.readInto(rows, heading, fallback);
      return rows;
    });
  }

  /** The cell of an auxiliary column, which thereby counts as read. */
  auxiliary(row: TableRow, field: string): ColumnCell | undefined {
    const [cell, heading] = [row.auxiliary?.[field], this.headings.get(field)];
    if (!cell || !heading) return cell;
    this.noteUnit(heading, cell.stated ?? heading.unit);
    if (cell.problem) this.report.problem({ ...this.at(heading.text), row: row.origin.row }, cell.problem);
    return cell;
  }

  /** Says what each column was read as, and warns of those that were left out. */
  reportColumns(): void {
    const { sheet, name, report } = this;
    this.header.cells.forEach(({ text, match }, offset) => {
      if (!text) return;
      const chosen = this.chosen.find((heading) => heading.offset === offset);
      const units = chosen && this.unitsRead.get(chosen);
      const read = { file: sheet.file, heading: text, table: name };
      if (this.givesUnits(offset)) {
        return report.noteColumn({ ...read, column: 'unit', unit: null, status: 'READ' });
      }
      if (chosen && units) {
        if (units.has('')) this.checkBareColumn(chosen);
        const [own = ''] = unitNames(chosen.column.quantity);
        const names = new Set([...(units.size > 0 ? units : [chosen.unit.name])].map((unit) => unit || own));
        const unit = [...names].filter(Boolean).join(', ') || null;
        return report.noteColumn({ ...read, column: chosen.column.name, unit, status: 'READ' });
      }
      report.noteColumn({
        ...read,
        column: null,
        unit: null,
        status: match === 'ignored' ? 'IGNORED' : match ? 'UNUSED' : 'UNKNOWN',
      });
      if (match === 'ignored' || (match && isTypeHeading({ text }))) return;
      const meant = match ? undefined : misspeltColumn(text, name, this.headings);
      if (meant) report.problem(this.at(text), `Is this ${meant}? Spell it so, or give it a name that is further off.`);
      else
        report.warn(
          this.at(),
          `These columns are not ${match ? 'used here' : 'known'}, and were left out`,
          quoted(text),
        );
    });
  }

  private checkBareColumn(heading: Heading): void {
    const sibling = unlikeSibling(heading, this.chosen);
    if (!sibling || this.sheet.mapped || this.filledCells(heading).every((cell) => cell === '0')) return;
    const message = `This column names no unit, while ${quoted(sibling.text)} is in ${sibling.unit.name}. Give its unit too.`;
    this.report.doubt(this.at(heading.text), message, withItsUnit(heading.text, heading.column.name));
  }

  private readInto(rows: TableRow[], heading: Heading, fallback: DecimalMark | null): void {
    const { field } = heading.column;
    const isAuxiliary = this.isAuxiliary(heading);
    const isBest = heading.year !== undefined || this.headings.get(field) === heading;
    const isFirst = this.headings.get(field) === heading;
    const texts = rows.map(({ cells, values }) =>
      !isFirst && field in values ? '' : (cells[heading.offset]?.trim() ?? ''),
    );
    const offsets = this.unitColumns.get(heading)!;
    const rowUnits =
      offsets.length > 0
        ? rows.map(({ cells }) =>
            offsets
              .map((offset) => cells[offset] ?? '')
              .join(' ')
              .trim(),
          )
        : undefined;
    const meaning = separatorMeaning(this.sheet, heading, this.marks.get(heading) ?? [], fallback);
    const cells = readColumn(texts, heading, meaning, {
      rowUnits,
      cellsWin: this.sheet.mapped,
    });
    let noted: Unit | undefined;
    cells.forEach((cell, index) => {
      const row = rows[index];
      if (!cell) return;
      if (isAuxiliary) return void ((row.auxiliary ??= {})[field] ??= cell);
      if (cell.problem) this.report.problem({ ...this.at(heading.text), row: row.origin.row }, cell.problem);
      if (!isBest) row.origin.columns = { ...row.origin.columns, [field]: heading.text };
      row.values[field] = cell.value;
      if (cell.unit) (row.units ??= {})[field] = cell.unit;
      if (noted !== (cell.stated ?? heading.unit)) this.noteUnit(heading, (noted = cell.stated ?? heading.unit));
    });
  }

  private givesUnits(offset: number): boolean {
    return [...this.unitColumns.values()].some((offsets) => offsets.includes(offset));
  }

  private noteUnit(heading: Heading, { name }: Unit): void {
    if (!this.unitsRead.has(heading)) this.unitsRead.set(heading, new Set());
    this.unitsRead.get(heading)!.add(name);
  }

  private isAuxiliary({ column }: Heading): boolean {
    return auxiliaryColumns(this.name).includes(column);
  }

  private filledCells({ offset }: Heading): string[] {
    return this.body.map(({ cells }) => cells[offset]?.trim()).filter(Boolean);
  }
}
