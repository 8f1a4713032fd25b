import { readSheets } from '../formats/files/read-sheets.js';
import { type DecimalMark, decimalMarkOf } from '../formats/tables/values/numbers.js';
import { PortalError } from './errors.js';
import { parseJson, property } from './json.js';
import { listOf } from './http/paging.js';

/** A dataset as it was downloaded: a CSV file, a workbook, a case file, or JSON records or features. */
export interface DatasetContent {
  name: string;
  bytes: Uint8Array;
  /** It is a file that someone saved, not the answer of an API. */
  saved?: boolean;
  /** Columns that the portal names, though no record may have them. */
  columns?: string[];
  /** How many rows the portal says it has, if it gave a number. */
  rowCount?: unknown;
}

/** A dataset's cells as text. The first row names the columns. */
export type Rows = string[][];

/** Bounds the memory that JSON records with ever new keys could take once laid out as a table. */
const MAX_CELLS = 50_000_000;

/** Refuses content that differs from the portal's own count: it was cut short, or it changed on the way. */
export async function rowsOf(content: DatasetContent): Promise<Rows> {
  const rows = isJson(content) ? rowsOfJson(content) : await rowsOfSheet(content);
  if (typeof content.rowCount === 'number' && rows.length - 1 !== content.rowCount) {
    throw new PortalError(`it sent ${Math.max(0, rows.length - 1)} of its ${content.rowCount} rows`);
  }
  return rows.filter((row, index) => index === 0 || row.some((cell) => cell.trim() !== ''));
}

/** A portal's API writes numbers with a point. A file that someone saved may use either mark, but not both. */
export function usualDecimalMark(content: DatasetContent, rows: Rows): DecimalMark | null {
  return isSavedSheet(content) ? decimalMarkOf(rows.flat()) : '.';
}

export function isSavedSheet(content: DatasetContent): boolean {
  return Boolean(content.saved) && !isJson(content);
}

function isJson({ bytes }: DatasetContent): boolean {
  return /^\s*(\[\s*[{\]]|\{)/.test(new TextDecoder().decode(bytes.subarray(0, 200)));
}

async function rowsOfSheet(content: DatasetContent): Promise<Rows> {
  const sheets = await readSheets(content);
  if (sheets.length > 1) throw new PortalError(`it has ${sheets.length} sheets: leave out table to import it whole`);
  return sheets[0]?.rows ?? [];
}

/** A nested value stays JSON. A GeoJSON feature gives its properties, and its shape in a column named `geometry`. */
function rowsOfJson({ bytes, columns: known = [] }: DatasetContent): Rows {
  const json = parseJson(bytes);
  if (json === undefined) throw new PortalError('its JSON is cut short or malformed');
  const records = listOf(property(json, 'features') ?? json, 'records').map((record) =>
    property(record, 'type') === 'Feature'
      ? { ...(property(record, 'properties') as object), geometry: property(record, 'geometry') }
      : record,
  );
  const names = new Set(known);
  for (const record of records) for (const name of Object.keys(record ?? {})) names.add(name);
  if (names.size * records.length > MAX_CELLS) throw new PortalError(`it has more than ${MAX_CELLS} cells`);
  const columns = [...names];
  return [columns, ...records.map((record) => columns.map((name) => cellText(property(record, name))))];
}

function cellText(value: unknown): string {
  if (value == null) return '';
  if (typeof value === 'boolean') return value ? '1' : '0';
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}
