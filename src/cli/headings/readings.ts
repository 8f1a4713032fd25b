import { type ColumnReading, quoted } from '../../formats/report.js';
import { columnsOf, TABLE_NAMES } from '../../formats/tables/columns.js';
import { unitNames } from '../../formats/units.js';
import { alignColumns } from '../columns.js';

const NOT_READ: Record<ColumnReading['status'], string> = {
  READ: '',
  UNUSED: 'ignored: not needed',
  IGNORED: 'ignored, as asked',
  UNKNOWN: 'ignored: not recognised',
};

/** Every column, for a person to check. Null if there are no tables. */
export function describeColumns(columns: readonly ColumnReading[]): string | null {
  if (columns.length === 0) return null;
  const rows = columns.map(({ file, table, heading, column, unit, status }, k) => [
    file === columns[k - 1]?.file ? '' : `${file} (${table ?? 'left out'})`,
    heading,
    column ?? NOT_READ[status],
    unit ?? '',
  ]);
  return alignColumns([['File', 'Heading', 'Read as', 'Unit'], ...rows]);
}

/** All but the columns that were read under their own name and in their own unit. */
export function notableColumns(columns: readonly ColumnReading[]): ColumnReading[] {
  const ownUnits = new Map(TABLE_NAMES.flatMap(columnsOf).map(({ name, quantity }) => [name, unitNames(quantity)[0]]));
  return columns.filter(
    ({ heading, column, unit }) => heading.toLowerCase() !== column || (unit && unit !== ownUnits.get(column)),
  );
}

/** Says on standard error how the notable columns were read, in a line for each file. */
export function printColumns(columns: readonly ColumnReading[]): void {
  const notable = notableColumns(columns);
  for (const file of new Set(notable.map((reading) => reading.file))) {
    const own = notable.filter((reading) => reading.file === file);
    const read = own
      .filter(({ column }) => column)
      .map(({ heading, column, unit }) => `${quoted(heading)} as ${column}${unit ? ` in ${unit}` : ''}`);
    const ignored = own.filter(({ column }) => !column).map(({ heading }) => quoted(heading));
    const parts = [read.length > 0 && `read ${read.join(', ')}`, ignored.length > 0 && `ignored ${ignored.join(', ')}`];
    console.error(`Columns of ${file}: ${parts.filter(Boolean).join('; ')}.`);
  }
}
