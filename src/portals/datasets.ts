import { createHash } from 'node:crypto';
import type { InputFile, InputTable } from '../formats/read.js';
import { columnsOf } from '../formats/tables/columns.js';
import { type Fault, InputError } from '../grid/fault.js';
import { type DatasetContent, isSavedSheet, type Rows, rowsOf, usualDecimalMark } from './content.js';
import { Download } from './http/download.js';
import { PortalError } from './errors.js';
import { PORTAL_READERS } from './kinds.js';
import { mappingFaults, mapRows } from './mapping.js';
import type { Portal } from './portal.js';
import type { DatasetRequest, PortalTable } from './request.js';

const MAX_DATASETS = 20;

/** A shorter key could turn up in data by chance. */
const SHORTEST_SECRET = 8;

export interface Downloaded {
  request: DatasetRequest;
  content: DatasetContent;
  fetchedAt: Date;
}

/** Holds either one file to read as an upload, or one table in Gridwright's columns and units. */
export interface Dataset extends Omit<Downloaded, 'content'> {
  files: InputFile[];
  tables: InputTable[];
  contentHash: string;
}

/** Downloads every dataset to its end, or throws an `InputError`. Nothing is asked of a portal if a request is faulty. */
export async function downloadDatasets(
  portals: Portal[],
  requests: readonly DatasetRequest[],
  of: 'network' | 'series' = 'network',
): Promise<Downloaded[]> {
  if (requests.length === 0 || requests.length > MAX_DATASETS) {
    throw new InputError([{ message: `Give from 1 to ${MAX_DATASETS} datasets.`, field: ['datasets'] }]);
  }
  const faults = requests.flatMap((request, index) => placed(requestFaults(portals, request, of), index));
  if (faults.length > 0) throw new InputError(faults);

  const downloaded: Downloaded[] = [];
  for (const [index, request] of requests.entries()) {
    const portal = portals.find(({ name }) => name === request.portal)!;
    const content = await downloadOne(portal, request.dataset).catch((error) => {
      throw new InputError(placed(faultsOf(error, request), index));
    });
    downloaded.push({ request, content, fetchedAt: new Date() });
  }
  return downloaded;
}

/** Maps and hashes what was downloaded. This is the part that takes the processor's time. */
export async function readDatasets(downloaded: Downloaded[], read = readOne): Promise<Dataset[]> {
  const datasets: Dataset[] = [];
  const faults: Fault[] = [];
  for (const [index, one] of downloaded.entries()) {
    try {
      datasets.push(await read(one));
    } catch (error) {
      faults.push(...placed(faultsOf(error, one.request), index));
    }
  }
  if (faults.length > 0) throw new InputError(faults);
  return datasets;
}

async function readOne({ request, content, fetchedAt }: Downloaded): Promise<Dataset> {
  if (!request.table || (isSavedSheet(content) && !request.columns?.length)) {
    // The file reader copes with title rows and the like, and tells a table by its file's name.
    const name = request.table ? `${nameOf(request.table)}${/\.xls[xm]$/i.exec(content.name) ?? '.csv'}` : content.name;
    return {
      request,
      fetchedAt,
      files: [{ name, bytes: content.bytes }],
      tables: [],
      contentHash: hash(content.bytes),
    };
  }
  const given = await rowsOf(content);
  const rows = mapRows(given, request, usualDecimalMark(content, given));
  return {
    request,
    fetchedAt,
    files: [],
    tables: [{ name: nameOf(request.table), rows }],
    contentHash: hash(canonical(rows)),
  };
}

/** A dataset of a series keeps its own columns, since only the series' reader knows what they may be. */
export async function readSeriesDataset({ request, content, fetchedAt }: Downloaded): Promise<Dataset> {
  if (isSavedSheet(content) && !request.where?.length) {
    const name = request.name ? `${request.name}${/\.\w+$/.exec(content.name) ?? ''}` : content.name;
    return {
      request,
      fetchedAt,
      files: [{ name, bytes: content.bytes }],
      tables: [],
      contentHash: hash(content.bytes),
    };
  }
  const given = await rowsOf(content);
  const rows = mapRows(given, request, null);
  const table = { name: request.name ?? request.dataset, rows, decimalMark: usualDecimalMark(content, given) ?? '.' };
  return { request, fetchedAt, files: [], tables: [table], contentHash: hash(canonical(rows)) };
}

function hash(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex');
}

function requestFaults(portals: Portal[], request: DatasetRequest, of: 'network' | 'series'): Fault[] {
  const { portal: name, dataset, table, columns, where } = request;
  const portal = portals.find((candidate) => candidate.name === name);
  if (!portal) {
    const choice = portals.map((known) => known.name).join(', ') || 'none';
    return [{ message: `There is no portal "${name}". The operator has configured: ${choice}.`, field: ['portal'] }];
  }
  if (!/^\P{Cc}{1,2000}$/u.test(dataset)) return [{ message: 'Name the dataset in one line.', field: ['dataset'] }];
  if (of === 'series') return [];
  if (where?.length && !columns?.length) return [{ message: 'where needs a mapping in columns.', field: ['columns'] }];
  // Only buses have a base voltage of their own, but ohms and amperes are converted at one.
  if (table)
    return mappingFaults(columns ?? [], [
      ...new Set([...columnsOf(nameOf(table)).map((column) => column.name), 'base_kv']),
    ]);
  if (portal.kind === 'FILE' && !columns?.length) return [];
  return [{ message: 'Name the table that this dataset fills.', field: ['table'] }];
}

/** A portal may echo the key that it was sent, in an error or in data. Neither may reach a caller. */
async function downloadOne(portal: Portal, dataset: string): Promise<DatasetContent> {
  const key = portal.key();
  const content = await PORTAL_READERS[portal.kind](new Download(portal), dataset).catch((error) => {
    if (!(error instanceof PortalError)) throw error;
    throw new PortalError((key ? error.message.replaceAll(key, '[key]') : error.message).slice(0, 500));
  });
  const { buffer, byteOffset, byteLength } = content.bytes;
  if (key && key.length >= SHORTEST_SECRET && Buffer.from(buffer, byteOffset, byteLength).includes(key)) {
    throw new PortalError("it holds the portal's own key");
  }
  return content;
}

function nameOf(table: PortalTable): Lowercase<PortalTable> {
  return table.toLowerCase() as Lowercase<PortalTable>;
}

/** The same rows in another order are the same data: some portals promise no order. */
function canonical([header, ...rows]: Rows): string {
  return [JSON.stringify(header), ...rows.map((row) => JSON.stringify(row)).sort()].join('\n');
}

function faultsOf(error: unknown, { portal, dataset }: DatasetRequest): Fault[] {
  const which = `Dataset "${dataset}" of ${portal}`;
  if (error instanceof PortalError)
    return [{ message: `${which} cannot be read: ${error.message}.`, field: ['dataset'] }];
  if (!(error instanceof InputError)) throw error;
  return error.faults.map(({ message, field }) => ({
    message: `${which}: ${message}`,
    field: field[0] === 'files' ? ['dataset'] : field,
  }));
}

function placed(faults: Fault[], index: number): Fault[] {
  return faults.map(({ message, field }) => ({ message, field: ['datasets', String(index), ...field] }));
}
