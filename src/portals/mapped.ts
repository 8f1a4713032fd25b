// A dataset's rows once they have Gridwright's columns.
import type { Rows } from './content.js';

/** A blank cell is left out. */
export type MappedRow = Partial<Record<string, string>>;

export function recordsOf([header, ...rows]: Rows): MappedRow[] {
  return rows.map((row) => Object.fromEntries(header.flatMap((column, k) => (row[k] ? [[column, row[k]]] : []))));
}

/** It has the columns that any record has, but for those in `dropped`. */
export function tableOf(records: readonly MappedRow[], dropped: readonly string[] = []): Rows {
  const filled = records.flatMap((record) => Object.keys(record).filter((column) => record[column] !== undefined));
  const header = [...new Set(filled)].filter((column) => !dropped.includes(column));
  return [header, ...records.map((record) => header.map((column) => record[column] ?? ''))];
}

export function numberIn(cell: string | undefined): number | null {
  return cell === undefined || Number.isNaN(Number(cell)) ? null : Number(cell);
}

/** Twelve digits drop the noise of a sum or a product. */
export function cellOf(value: number): string {
  return String(Number(value.toPrecision(12)));
}

const MOST_NAMED = 10;

export function firstFew(names: readonly string[]): string {
  const more = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
