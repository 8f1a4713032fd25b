import type { Sheet } from '../../files/sheet.js';
import { quoted, type Report } from '../../report.js';
import { parseUnit, quantitiesOf, type Unit, unitNames, UNSTATED } from '../../units.js';
import { type Column, columnsOf, TABLE_NAMES, type TableName } from '../columns.js';
import { type HeadingMatch, matchHeading, RANK, splitUnit, withUnit } from './match.js';

/** Says how to read one column of the user's tables. Give `column`, `unit` or both, or else `ignore`. */
export interface HeadingMapping {
  /** A file, a workbook or a sheet. Without it, every table that has the heading. */
  file?: string | null;
  /** As the file or `Imported.columns` has it, in any case. */
  heading: string;
  /** One of Gridwright's columns, such as `rating_mva`. */
  column?: string | null;
  ignore?: boolean | null;
  /** In place of any that the heading names. */
  unit?: string | null;
}

/** Tells what a heading of one sheet stands for. */
export type HeadingReader = (heading: string, table: TableName) => HeadingMatch | 'ignored' | undefined;

const MOST_MAPPINGS = 1000;

const loosely = (text: string): string => text.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();

/** The user's mappings. Each must apply to some column, or a slip in it would go unseen. */
export class HeadingMappings {
  private readonly mappings: readonly HeadingMapping[];
  private readonly settled = new Set<HeadingMapping>();

  constructor(
    mappings: readonly HeadingMapping[] | null | undefined,
    private readonly report: Report,
  ) {
    this.mappings = mappings ?? [];
    if (this.mappings.length > MOST_MAPPINGS) {
      report.problem({}, `At most ${MOST_MAPPINGS} columns may be mapped.`, ['columns']);
    } else this.mappings.forEach((mapping, index) => this.check(mapping, index));
  }

  /** Reads headings by the mappings, and otherwise by their names. */
  readerFor(sheet: Sheet): HeadingReader {
    const known = new Map<string, ReturnType<HeadingReader>>();
    return (heading, table) => {
      const key = `${table} ${heading}`;
      if (!known.has(key)) known.set(key, this.read(sheet, heading, table));
      return known.get(key);
    };
  }

  /** Notes that a table was read with this heading. */
  noteHeading(sheet: Sheet, heading: string, table: TableName | null): void {
    const mapping = this.find(sheet, heading, table);
    if (mapping) this.settled.add(mapping);
  }

  /** Reports the mappings that no table used. */
  finish(): void {
    this.mappings.forEach((mapping, index) => {
      if (this.settled.has(mapping)) return;
      const { file, heading, column } = mapping;
      const files = this.report.columns.filter((read) => !file || isFile(read.file, file));
      const found = files.find((read) => loosely(read.heading) === loosely(heading));
      const list = (names: string[]): string => [...new Set(names)].slice(0, 40).map(quoted).join(', ') || 'none';
      if (file && files.length === 0) {
        const others = list(this.report.columns.map((read) => read.file));
        this.refuse(index, 'file', `No table is named ${quoted(file)}. The tables are: ${others}.`);
      } else if (!found) {
        const others = list(files.map((read) => read.heading));
        this.refuse(index, 'heading', `No table has the heading ${quoted(heading)}. The headings are: ${others}.`);
      } else {
        const why = found.table
          ? `it is read as ${found.table}, where ${column ?? 'this'} cannot be mapped`
          : 'it is not read as a table. Name it after one, such as corridors';
        this.refuse(index, 'column', `${found.file} has the heading ${quoted(heading)}, but ${why}.`);
      }
    });
  }

  private read(sheet: Sheet, heading: string, table: TableName): ReturnType<HeadingReader> {
    const mapping = this.find(sheet, heading, table);
    const named = matchHeading(heading, table);
    if (!mapping) return named;
    if (mapping.ignore) return 'ignored';
    const column = columnsOf(table).find(({ name }) => name === mapping.column) ?? named!.column;
    const isSame = named?.column === column;
    let unit = mapping.unit ? parseUnit(column.quantity, mapping.unit) : isSame ? named.unit : unitIn(heading, column);
    if (unit && column.field === 'costPerKm' && !unit.perKm) unit = parseUnit('money', `${unit.name}/km`);
    if (!unit) return { column, unit: null, rank: RANK.mapped };
    return { ...withUnit(column, unit, RANK.mapped, table), year: isSame ? named.year : undefined };
  }

  /** One that names the file comes before one that does not. */
  private find(sheet: Sheet, heading: string, table: TableName | null): HeadingMapping | undefined {
    if (this.mappings.length === 0) return undefined;
    const text = loosely(heading);
    const fitting = this.mappings.filter(({ file, column, ignore, ...mapping }) => {
      if (loosely(mapping.heading) !== text || (file && !isFile(sheet.file, file))) return false;
      if (ignore || !table) return ignore;
      return column ? columnsOf(table).some(({ name }) => name === column) : matchHeading(heading, table);
    });
    return fitting.find(({ file }) => file) ?? fitting[0];
  }

  private check({ file, heading, column, ignore, unit }: HeadingMapping, index: number): void {
    const name = quoted(heading);
    const known = TABLE_NAMES.flatMap(columnsOf).find((one) => one.name === column);
    const twin = this.mappings.findIndex(
      (other) => loosely(other.heading) === loosely(heading) && loosely(other.file ?? '') === loosely(file ?? ''),
    );
    if (twin < index) this.refuse(index, 'heading', `${name} is mapped twice.`);
    else if (Boolean(ignore) === Boolean(column || unit)) {
      this.refuse(index, 'column', `Either give ${name} a column or a unit, or ignore it.`);
    } else if (column && !known) {
      this.refuse(
        index,
        'column',
        `${name} is mapped to ${quoted(column)}, which no table has. Columns are like x_pu.`,
      );
    } else if (unit && !(known ? parseUnit(known.quantity, unit) : quantitiesOf(unit).length > 0)) {
      const units = known?.quantity === 'money' ? ['$', 'k$', 'M€'] : known ? unitNames(known.quantity) : [];
      const choice = units.length > 0 ? ` Its units include ${units.join(', ')}.` : '';
      this.refuse(index, 'unit', `${column ?? name} cannot come in ${quoted(unit)}.${choice}`);
    }
  }

  private refuse(index: number, field: string, message: string): void {
    this.settled.add(this.mappings[index]);
    this.report.problem({}, message, ['columns', String(index), field]);
  }
}

/** Whether `wanted` names this file, with or without its folder and extension, or its workbook, or its sheet. */
function isFile(file: string, wanted: string): boolean {
  const [path, sheet = ''] = file.split(', sheet ');
  const name = path.replace(/^.*[\\/]/s, '');
  return [file, path, name, name.replace(/\.\w+$/, ''), sheet].some((one) => loosely(one) === loosely(wanted));
}

/** The unit of a heading whose name is not known. Undefined if it has one that the column cannot take. */
function unitIn(heading: string, { quantity }: Column): Unit | undefined {
  const { unit } = splitUnit(heading);
  const isForeign = unitNames(quantity).length > 0 || quantity === 'money';
  const isUnit = quantitiesOf(unit).length > 0 || /\/|\bper\b/i.test(unit);
  return parseUnit(quantity, unit) ?? (isForeign && isUnit ? undefined : UNSTATED);
}
