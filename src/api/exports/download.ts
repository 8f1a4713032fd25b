import type { Response } from 'express';
import { once } from 'node:events';
import { Refusal } from '../refusal.js';
import { localsOf } from '../transports/http.js';
import { guardFormula } from '../../formats/files/sheet.js';

export type RowFormat = 'csv' | 'ndjson';

/** `fileName` must need no escaping. It is always quoted, since many clients read no other form. */
export function download(response: Response, fileName: string, contentType: string): Response {
  return response.set('Content-Disposition', `attachment; filename="${fileName}"`).type(contentType);
}

/** Sends rows in pieces. The next piece is not read until the client has taken the last. */
export async function streamRows(
  response: Response,
  name: string,
  format: string,
  pieces: (format: RowFormat) => AsyncIterable<string | Buffer>,
): Promise<void> {
  if (format !== 'csv' && format !== 'ndjson') throw new Refusal('NOT_FOUND', 'This export comes as .csv or .ndjson.');
  const { signal } = localsOf(response);
  download(response, `${name}.${format}`, format === 'csv' ? 'text/csv' : 'application/x-ndjson');
  for await (const piece of pieces(format)) {
    if (signal.aborted) return;
    if (piece.length > 0 && !response.write(piece)) await once(response, 'drain', { signal });
  }
  response.end();
}

/** A value as a cell of CSV. A list has semicolons between its entries. Text never becomes a spreadsheet's formula. */
export function csvCell(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return csvCell(value.join(';'));
  if (typeof value !== 'string') return String(value ?? '');
  const text = guardFormula(value);
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
