import { columnsOf } from '../formats/tables/columns.js';
import { type Fault, InputError } from '../grid/fault.js';
import type { DatasetContent } from './content.js';
import { faultsOf, PortalError, placed } from './errors.js';
import { Download } from './http/download.js';
import { JOIN_COLUMNS, joinFaults } from './join/join.js';
import { PORTAL_READERS } from './kinds.js';
import { lineFaults } from './lines/network-of-lines.js';
import { mappingFaults } from './mapping.js';
import type { Portal } from './portal.js';
import { type DatasetRequest, type Mapping, tableNameOf } from './request.js';

const MAX_DATASETS = 20;

/** A shorter key could turn up in data by chance. */
const SHORTEST_SECRET = 8;

/** How portals answer a filter that they cannot apply. */
const BAD_FILTER = [400, 409];

export interface Downloaded {
  request: DatasetRequest;
  content: DatasetContent;
  fetchedAt: Date;
}

/** Only a network's datasets need a table, and a mapping that fits it. */
type Purpose = 'network' | 'series' | 'preview';

/** Downloads every dataset to its end, or throws an `InputError`. Nothing is asked of a portal if a request is faulty. */
export async function downloadDatasets(
  portals: Portal[],
  requests: readonly DatasetRequest[],
  of: Purpose = 'network',
): Promise<Downloaded[]> {
  if (requests.length === 0 || requests.length > MAX_DATASETS) {
    throw new InputError([{ message: `Give from 1 to ${MAX_DATASETS} datasets.`, field: ['datasets'] }]);
  }
  const faults = requests.flatMap((request, index) => placed(requestFaults(portals, request, of), index));
  if (faults.length > 0) throw new InputError(faults);

  const downloaded: Downloaded[] = [];
  for (const [index, request] of requests.entries()) {
    const portal = portals.find(({ name }) => name === request.portal)!;
    const content = await downloadOne(portal, request).catch((error) => {
      throw new InputError(placed(faultsOf(error, request), index));
    });
    downloaded.push({ request, content, fetchedAt: new Date() });
  }
  return downloaded;
}

/** The columns that a mapping may fill. Only buses have a base voltage of their own, but ohms and amperes are converted at one. */
export function mappableColumns({ table, join, lines }: Mapping): string[] {
  const own = table ? columnsOf(tableNameOf(table)).map((column) => column.name) : [];
  return [...new Set([...own, 'base_kv', ...(join ? JOIN_COLUMNS : []), ...(lines ? ['shape'] : [])])];
}

/** What is wrong with a mapping whatever its dataset. */
export function faultsOfMapping(mapping: Mapping): Fault[] {
  const { table, columns, where } = mapping;
  if (where?.length && !columns?.length) return [{ message: 'where needs a mapping in columns.', field: ['columns'] }];
  if (!table) return [{ message: 'Name the table that this dataset fills.', field: ['table'] }];
  return [...mappingFaults(columns ?? [], mappableColumns(mapping)), ...joinFaults(mapping), ...lineFaults(mapping)];
}

function requestFaults(portals: Portal[], request: DatasetRequest, of: Purpose): Fault[] {
  const { portal: name, dataset, table, columns, where, join, lines } = request;
  const portal = portals.find((candidate) => candidate.name === name);
  if (!portal) {
    const choice = portals.map((known) => known.name).join(', ') || 'none';
    return [{ message: `There is no portal "${name}". The operator has configured: ${choice}.`, field: ['portal'] }];
  }
  if (!/^\P{Cc}{1,2000}$/u.test(dataset)) return [{ message: 'Name the dataset in one line.', field: ['dataset'] }];
  const isWhole = portal.kind === 'FILE' && !(table ?? join ?? lines) && !columns?.length && !where?.length;
  return of !== 'network' || isWhole ? [] : faultsOfMapping(request);
}

/** A portal may echo the key that it was sent, in an error or in data. Neither may reach a caller. */
async function downloadOne(portal: Portal, request: DatasetRequest): Promise<DatasetContent> {
  const key = portal.key();
  const content = await downloadFiltered(portal, request).catch((error) => {
    if (!(error instanceof PortalError)) throw error;
    throw new PortalError((key ? error.message.replaceAll(key, '[key]') : error.message).slice(0, 500));
  });
  const { buffer, byteOffset, byteLength } = content.bytes;
  if (key && key.length >= SHORTEST_SECRET && Buffer.from(buffer, byteOffset, byteLength).includes(key)) {
    throw new PortalError("it holds the portal's own key");
  }
  return content;
}

/** Filters only save the download: they are applied again here. So where a portal refuses them or finds nothing, all is read. */
async function downloadFiltered(portal: Portal, { dataset, where }: DatasetRequest): Promise<DatasetContent> {
  const download = new Download(portal);
  const read = PORTAL_READERS[portal.kind];
  if (!where?.length || portal.kind === 'FILE') return read(download, dataset, []);
  const filtered = await read(download, dataset, where).catch((error: unknown) => {
    if (error instanceof PortalError && BAD_FILTER.includes(error.status)) return null;
    throw error;
  });
  const isEmpty = !filtered || filtered.rowCount === 0 || filtered.bytes.length <= '[]'.length;
  return isEmpty ? read(download, dataset, []) : filtered;
}
