import type { DecimalMark } from '../formats/tables/values/numbers.js';
import { columnsOf, TABLE_NAMES } from '../formats/tables/columns.js';
import { factorAt, isNumeric, needsFrequency, parseUnit, type Quantity, unitNames } from '../formats/units.js';
import { type Fault, InputError } from '../grid/fault.js';
import { counted } from '../formats/words.js';
import { firstFew } from './mapped.js';
import { locationOf } from './location.js';
import { CellError, quantityReader } from './quantity.js';
import type { Rows } from './content.js';
import { CODE_SUFFIX } from './kinds/arcgis-domains.js';
import type { ColumnMapping, DatasetRequest } from './request.js';

/** Stands in for a unit, where a cell holds a bare pair of coordinates in this order. */
const LONGITUDE_FIRST = 'lon,lat';
const MAX_FAULTS_A_COLUMN = 10;
const USUAL_BLANKS = /^(-+|–|—|#?n\/?a|n\.a\.|nan|null|none|not available|-9999+([.,]0*)?)$/i;
const STATION_COLUMNS = ['bus', 'from_bus', 'to_bus'];

/** What is wrong with a mapping whatever the data, so that it can be refused before any download. */
export function mappingFaults(columns: readonly ColumnMapping[], known: readonly string[]): Fault[] {
  return columns.flatMap(({ column, from, value, unit, scale }, index) => {
    const fault = (field: string, message: string): Fault[] => [{ message, field: ['columns', String(index), field] }];
    if (!known.includes(column))
      return fault('column', `The table has no column "${column}". It has ${known.join(', ')}.`);
    if (columns.findIndex((other) => other.column === column) < index)
      return fault('column', `${column} is mapped twice.`);
    if ((from == null) === (value == null)) return fault('from', `Give ${column} exactly one of from and value.`);
    const quantity = quantityOf(column);
    if (unit != null && !parseUnit(quantity, unit)?.name && !(isCoordinate(column) && isLongitudeFirst(unit))) {
      const units =
        quantity === 'money' ? ['$', 'k$', 'M€ and their like'] : unitNames(quantity).map((name) => name.toLowerCase());
      const allowed = [...units, ...(isCoordinate(column) ? [LONGITUDE_FIRST] : [])];
      if (!(quantity === 'degrees' && unit.trim() === '°')) {
        return fault('unit', `${column} cannot come in "${unit}". Its units are: ${allowed.join(', ') || 'none'}.`);
      }
    }
    return scale != null && !isNumeric(quantity)
      ? fault('scale', `${column} holds no quantity, so it cannot be scaled.`)
      : [];
  });
}

/** A dataset's rows as one of Gridwright's tables, in its units. Throws an `InputError` that lists what cannot be read. */
export function mapRows(
  [header = [], ...records]: Rows,
  request: DatasetRequest,
  usualMark: DecimalMark | null,
  warnings: string[] = [],
): Rows {
  const findsBuses = Boolean(request.join ?? request.lines);
  const blanks = request.blanks?.map((text) => text.trim().toLowerCase());
  const isBlank = (cell: string): boolean => (blanks ? blanks.includes(cell.toLowerCase()) : USUAL_BLANKS.test(cell));
  const faults: Fault[] = [];
  const positionOf = (name: string, ...field: string[]): number => {
    const position = findColumn(header, name);
    const problem = position < 0 ? 'no column' : header.lastIndexOf(header[position]) > position && 'two columns named';
    if (problem)
      faults.push({ message: `It has ${problem} "${name}". It has ${header.slice(0, 100).join(', ')}.`, field });
    return position;
  };
  const columns = request.columns ?? [];
  const sources = columns.map(({ from }, index) =>
    from == null ? null : positionOf(from, 'columns', String(index), 'from'),
  );
  const filters = (request.where ?? []).map(({ column, equals }, index) => {
    const position = positionOf(column, 'where', String(index), 'column');
    return { positions: [position, header.indexOf(header[position] + CODE_SUFFIX)].filter((one) => one >= 0), equals };
  });
  if (faults.length > 0) throw new InputError(faults);

  const kept = records.filter((row) =>
    filters.every(({ positions, equals }) => positions.some((position) => (row[position] ?? '').trim() === equals)),
  );
  if (kept.length === 0) {
    const [message, field] =
      records.length > 0 ? ['None of its rows matches.', 'where'] : ['It has no rows.', 'dataset'];
    throw new InputError([{ message, field: [field] }]);
  }
  if (columns.length === 0) return [header, ...kept];

  const hasOwnBase = columns.some(({ column }) => column === 'base_mva');
  const convert = (index: number, baseKv: string[]): string[] => {
    const source = sources[index];
    const cells = kept.map((row) => (source === null ? columns[index].value! : (row[source] ?? '')).trim());
    const { column } = columns[index];
    if (source !== null && (isNumeric(quantityOf(column)) || (findsBuses && STATION_COLUMNS.includes(column)))) {
      const marks = cells.filter((cell) => cell !== '' && isBlank(cell));
      cells.forEach((cell, row) => isBlank(cell) && (cells[row] = ''));
      const shown = firstFew([...new Set(marks)].map((mark) => `"${mark}"`));
      if (marks.length > 0)
        warnings.push(`${header[source]} has no value in ${counted(marks.length, 'row')}, marked ${shown}.`);
    }
    const read = cellReader(columns[index], cells, source === null ? '.' : usualMark, hasOwnBase);
    const limit = faults.length + (source === null ? 1 : MAX_FAULTS_A_COLUMN);
    return cells.map((cell, row) => {
      try {
        return cell === '' || faults.length >= limit ? '' : read(cell, Number(baseKv[row]));
      } catch (error) {
        if (!(error instanceof CellError)) throw error;
        const place =
          source === null ? columns[index].column : `Record ${records.indexOf(kept[row]) + 1}, ${header[source]}`;
        faults.push({
          message: `${place}: "${cell.slice(0, 60)}" ${error.message}.`,
          field: ['columns', String(index)],
        });
        return '';
      }
    });
  };
  // Ohms, siemens and amperes are converted at each row's base voltage, so that column is read first.
  const baseKvIndex = columns.findIndex(({ column }) => column === 'base_kv');
  const baseKv = baseKvIndex < 0 ? [] : convert(baseKvIndex, []);
  const converted = columns.map((_, index) => (index === baseKvIndex ? baseKv : convert(index, baseKv)));
  if (faults.length > 0) throw new InputError(faults);

  const keepsUnits = converted.some(
    (cells, index) =>
      isNumeric(quantityOf(columns[index].column)) &&
      quantityOf(columns[index].column) !== 'money' &&
      cells.some((cell) => cell.includes(' ')),
  );
  const keepsVoltage = findsBuses || request.table === 'BUSES' || (request.table === 'CORRIDORS' && keepsUnits);
  const stored = [...columns.keys()].filter((index) => index !== baseKvIndex || keepsVoltage);
  return [
    stored.map((index) => columns[index].column),
    ...kept.map((_, row) => stored.map((index) => converted[index][row])),
  ];
}

/** By its exact name or, failing that, in any case. */
export function findColumn(header: string[], name: string): number {
  const loosely = (text: string): string => text.normalize().trim().toLowerCase();
  return header.includes(name) ? header.indexOf(name) : header.map(loosely).indexOf(loosely(name));
}

function isCoordinate(column: string): column is 'latitude' | 'longitude' {
  return column === 'latitude' || column === 'longitude';
}

function isLongitudeFirst(unit: string | null | undefined): boolean {
  return unit?.trim().toLowerCase() === LONGITUDE_FIRST;
}

const QUANTITIES = new Map(TABLE_NAMES.flatMap(columnsOf).map(({ name, quantity }) => [name, quantity]));

function quantityOf(column: string): Quantity {
  return QUANTITIES.get(column) ?? 'text';
}

/** A cell keeps its unit where converting it takes more than its row's voltage. The table's reader then does that. */
function cellReader(
  { column, unit, scale }: ColumnMapping,
  cells: string[],
  usualMark: DecimalMark | null,
  hasOwnBase: boolean,
): (cell: string, baseKv: number) => string {
  const quantity = quantityOf(column);
  if (!isNumeric(quantity)) return (cell) => cell;
  const longitudeFirst = isLongitudeFirst(unit);
  const read = quantityReader(cells, quantity, longitudeFirst ? null : (unit ?? null), usualMark);
  // Fifteen digits drop the noise of a conversion, so that 300 kW is 0.3 MW.
  const text = (value: number): string => String(Number((value * (scale ?? 1)).toPrecision(15)));
  return (cell, baseKv) => {
    const coordinate = isCoordinate(column) ? locationOf(cell, longitudeFirst)?.[column] : null;
    if (coordinate != null) return text(coordinate);
    const { amount, unit: found } = read(cell);
    if (found.cost && (scale ?? 1) !== 1) throw new CellError(`is in ${found.name}, so it cannot be scaled as well`);
    const needsMore = found.physical && (needsFrequency(found) || hasOwnBase || !(baseKv > 0));
    if (needsMore || found.cost || found.perKm || found.baseMva) return `${text(amount)} ${found.name}`;
    return text(amount * factorAt(found, baseKv));
  };
}
