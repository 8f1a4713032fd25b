import { stringify } from 'csv-stringify/sync';
import type { Response } from 'express';
import { once } from 'node:events';
import { Refusal } from '../refusal.js';

/** How to get each column of an export from an entry. */
export type Columns<Entry> = Record<string, (entry: Entry) => unknown>;

/** One cell holds a list as its entries between semicolons, and an addition as KEY:ADDED. */
function listed(list: object): string {
  const entries = list as (string | number | { key: string; added: number })[];
  return entries.map((entry) => (typeof entry === 'object' ? `${entry.key}:${entry.added}` : entry)).join(';');
}

const CSV = {
  // Users' text must stay text in a spreadsheet.
  escape_formulas: true,
  cast: { boolean: String, date: (date: Date) => date.toISOString(), object: listed },
};

/** Sends entries as CSV or NDJSON. The next batch is not read until the client has taken the last. */
export async function sendRows<Entry>(
  response: Response,
  file: { name: string; extension: string },
  columns: Columns<Entry>,
  batches: AsyncIterable<Entry[]>,
  signal: AbortSignal,
): Promise<void> {
  const csv = file.extension === 'csv';
  if (!csv && file.extension !== 'ndjson') throw new Refusal('NOT_FOUND', 'This export comes as .csv or .ndjson.');
  const cells = Object.entries(columns);
  const toCsv = (batch: Entry[]): string =>
    stringify(
      batch.map((entry) => cells.map(([, get]) => get(entry))),
      CSV,
    );
  const toJson = (entry: Entry): string => {
    const row: Record<string, unknown> = {};
    for (const [name, get] of cells) row[name] = get(entry);
    return `${JSON.stringify(row)}\n`;
  };

  response.attachment(`${file.name}.${file.extension}`).type(csv ? 'text/csv' : 'application/x-ndjson');
  // The header waits for the first batch, so that a failure to read that can still be answered with a status.
  let header = csv ? stringify([Object.keys(columns)]) : '';
  for await (const batch of batches) {
    const flowing = response.write(header + (csv ? toCsv(batch) : batch.map(toJson).join('')));
    header = '';
    if (!flowing) await once(response, 'drain', { signal });
    if (signal.aborted) return;
  }
  response.end(header);
}
