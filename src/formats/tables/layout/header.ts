import type { Sheet } from '../../files/sheet.js';
import { LIMITS } from '../../limits.js';
import { isNumeric, parseUnit, quantitiesOf, UNSTATED } from '../../units.js';
import type { TableName } from '../columns.js';
import type { HeadingReader } from '../headings/mapping.js';
import { type HeadingMatch, isYear, RANK, splitUnit, withUnit } from '../headings/match.js';

/** The heading of one column, from all the rows of the header. */
export interface HeaderCell {
  text: string;
  match: ReturnType<HeadingReader>;
}

/** One or two rows of headings, and perhaps a row of units. */
export interface Header {
  /** Its first and last rows, and the one that messages point to. They count from 1. */
  first: number;
  last: number;
  row: number;
  cells: HeaderCell[];
  /** The fields that it names, and `years` if it has a column a year. */
  fields: Set<string>;
}

/** How far down a header is looked for, below titles and notes. */
const HEADER_DEPTH = 50;
const NO_UNIT = /^[([]?\s*(|-+|[–—]|n\/?a|none|#|no\.?|id|name|text|number|units?:?)\s*[)\]]?$/i;

type Read = (heading: string) => HeaderCell['match'];

export const matchOf = ({ match }: Pick<HeaderCell, 'match'>): HeadingMatch | undefined =>
  match === 'ignored' ? undefined : match;

/** Starts from the first of the top rows with the most known headings, and adds the rows beside it that belong to it. */
export function findHeader(sheet: Sheet, table: TableName, reader: HeadingReader): Header | undefined {
  const { rows } = sheet;
  const read: Read = (heading) => (/\p{L}/u.test(heading) || isYear(heading) ? reader(heading, table) : undefined);
  const textsOf = (row: number): string[] => (rows[row - 1] ?? []).slice(0, LIMITS.columns).map((cell) => cell.trim());
  let best: Header | undefined;
  for (let row = 1, seen = 0; row <= rows.length && seen < HEADER_DEPTH; row++) {
    if (!rows[row - 1].some(Boolean)) continue;
    seen++;
    const cells = textsOf(row).map((text) => ({ text, match: read(text) }));
    const header = headerOf(row, row, cells);
    if (header.fields.size > (best?.fields.size ?? 0)) best = header;
  }
  if (!best) return undefined;

  const { row } = best;
  for (const top of [row - 1, row]) {
    const [upper, lower] = [textsOf(top), textsOf(top + 1)];
    const isTitle = top < row && upper.findLastIndex(Boolean) <= 0 && !hasPartialMerge(sheet, top, lower.length);
    if (isTitle || !lower.some(Boolean) || [...upper, ...lower].some((cell) => isNumber(cell) && !isYear(cell)))
      continue;
    const above = upper.map((text) => ({ text, match: read(text) }));
    if (isUnitRow(above, lower, read) && !upper.some(isYear)) continue;
    const joined = headerOf(top, top + 1, joinRows(upper, lower, groupStarts(sheet, top, upper, lower), read));
    if (scoreOf(joined) > scoreOf(best)) best = joined;
  }
  const units = textsOf(best.last + 1);
  for (const { top, left, right } of sheet.merged ?? []) {
    if (top !== best.last + 1) continue;
    for (let offset = left + 1; offset <= Math.min(right, best.cells.length); offset++) units[offset] = units[left];
  }
  if (
    !isUnitRow(
      best.cells,
      Array.from(units, (cell) => cell ?? ''),
      read,
    )
  )
    return best;
  const cells = best.cells.map((cell, offset) => withUnitCell(cell, units[offset] ?? '', table, read));
  return { ...headerOf(best.first, best.last, cells), last: best.last + 1 };
}

function headerOf(first: number, last: number, cells: HeaderCell[]): Header {
  const matches = cells.flatMap((cell) => matchOf(cell) ?? []);
  const fields = new Set(matches.flatMap(({ column, year }) => (year ? [] : column.field)));
  if (matches.some(({ year }) => year) && (fields.has('bus') || fields.has('generator'))) fields.add('years');
  return { first, last, row: last, cells, fields };
}

/** A second row belongs to the header if it reveals more columns or units, or tells equal headings apart. */
function scoreOf({ cells, fields }: Header): number {
  const known = cells.filter(({ match }) => match);
  const units = known.filter((cell) => matchOf(cell)?.unit?.name).length;
  const perKm = known.filter((cell) => matchOf(cell)?.unit?.perKm).length;
  const repeats = known.length - new Set(known.map(({ text }) => text)).size;
  const named = new Set([...fields, ...known.flatMap((cell) => matchOf(cell)?.column.field ?? [])]);
  return named.size * LIMITS.columns + known.length + units + perKm - 2 * repeats;
}

function isNumber(cell: string): boolean {
  return /^[-+−]?[\d.,]*\d[\d.,\s]*(e[-+]?\d+)?$/i.test(cell);
}

function hasPartialMerge({ merged = [] }: Sheet, row: number, width: number): boolean {
  return merged.some(({ top, left, right }) => top === row && right > left && right - left + 1 < width);
}

/** For each column, where its upper heading stands. That reaches as far as it is merged, or else up to the next. */
function groupStarts({ merged = [] }: Sheet, row: number, upper: string[], lower: string[]): number[] {
  const spans = merged.filter(({ top, left, right }) => top === row && right > left);
  let start = 0;
  return Array.from({ length: Math.max(upper.length, lower.length) }, (_, offset) => {
    if (upper[offset] || !lower[offset] || !lower[start]) start = offset;
    return spans.length > 0
      ? (spans.find(({ left, right }) => left <= offset && offset <= right)?.left ?? offset)
      : start;
  });
}

function joinRows(upper: string[], lower: string[], starts: number[], read: Read): HeaderCell[] {
  return starts.map((start, offset) => {
    const [group, own] = [upper[start] ?? '', lower[offset] ?? ''];
    if (!own || !group || own === group) {
      const text = own || (upper[offset] ?? '');
      return { text, match: read(text) };
    }
    // Above `Rating`, an A without a B is the unit.
    if (group === 'A' && start === offset && !upper.includes('B'))
      return { text: `${own} (A)`, match: read(`${own} (A)`) };
    const text = `${group} ${own}`;
    const whole = read(text);
    if (whole === 'ignored' || (whole && whole.rank > RANK.ownName)) return { text, match: whole };
    const { name, unit } = splitUnit(group);
    const suffix = unit && ` (${unit})`;
    const alone = read(own);
    // Where nothing is merged, a heading may seem to reach over columns that have nothing to do with it.
    const [quantity, groupQuantity] = [alone, read(group)].map((match) => matchOf({ match })?.column.quantity);
    const isStray = start < offset && quantity && (quantity === 'pu' || (groupQuantity ?? quantity) !== quantity);
    const readings = [`${name} ${own}${suffix}`, `${own} ${name}${suffix}`, ...(isStray ? [] : [`${own}${suffix}`])];
    const match = readings.map(read).find((reading) => matchOf({ match: reading })?.unit);
    if (match) return { text, match };
    // A unit above that cannot be read must not leave the column in its default one.
    const known = matchOf({ match: alone });
    const isLost = known?.unit === UNSTATED && !isStray && unit && isNumeric(known.column.quantity);
    if (isLost && start === offset && known.column.quantity !== 'count')
      return { text, match: { ...known, unit: null } };
    return { text: alone ? own : text, match: alone };
  });
}

function isUnitRow(above: HeaderCell[], cells: string[], read: Read): boolean {
  // A and B are the names of two ratings.
  if (cells.some(isNumber) || (cells.includes('A') && cells.includes('B'))) return false;
  const isUnit = (cell: string): boolean => quantitiesOf(cell).length > 0;
  const others = cells.filter((cell) => !NO_UNIT.test(cell) && !isUnit(cell));
  const units = cells.filter((cell, offset) => {
    const column = matchOf(above[offset] ?? {})?.column;
    return isUnit(cell) && above[offset]?.text && (column ? isNumeric(column.quantity) : cell.length > 1);
  });
  const namesElement = cells.some((cell, offset) => {
    return matchOf(above[offset] ?? {})?.column.quantity === 'text' && !NO_UNIT.test(cell);
  });
  return units.length > 0 && !namesElement && !others.some((cell) => read(cell));
}

function withUnitCell(cell: HeaderCell, text: string, table: TableName, read: Read): HeaderCell {
  const known = matchOf(cell);
  if (NO_UNIT.test(text) || cell.match === 'ignored' || !cell.text) return cell;
  const joined = `${cell.text} (${text.replace(/^[([]|[)\]]$/g, '')})`;
  if (!known || !known.unit) return known ? cell : { text: joined, match: read(joined) };
  const { column, rank, year } = known;
  if (!isNumeric(column.quantity) || column.quantity === 'count') return cell;
  if (known.unit !== UNSTATED) {
    const unit = parseUnit(column.quantity, text);
    const isItsCurrency = unit?.cost?.multiple === 1 && !unit.perKm && unit.cost.currency === known.unit.cost?.currency;
    const agrees = unit && (isItsCurrency || known.unit.name.startsWith(unit.name));
    if (agrees || rank > RANK.ownName) return cell;
    if (known.unit.name.startsWith('/')) return { text: joined, match: read(joined) ?? { ...known, unit: null } };
    return { text: joined, match: { ...known, unit: null } };
  }
  const unit = parseUnit(column.quantity, text);
  const whole = read(joined);
  if (whole && rank <= RANK.ownName) return { text: joined, match: whole };
  const match = unit ? { ...withUnit(column, unit, rank, table), year } : { ...known, unit: null };
  return { text: rank <= RANK.ownName ? joined : cell.text, match };
}
