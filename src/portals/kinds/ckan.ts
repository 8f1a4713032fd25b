import { datasetId } from '../http/address.js';
import type { DatasetContent } from '../content.js';
import type { Download } from '../http/download.js';
import { PortalError } from '../errors.js';
import { property } from '../json.js';
import { allPages, listOf } from '../http/paging.js';
import type { RowFilter } from '../request.js';
import { readFile } from './file.js';

/** CKAN's own ceiling, unless a site lowers it. Large pages matter where requests are rationed. */
const PAGE_ROWS = 32_000;

/** The rows of a resource in the DataStore, or else the file that was uploaded for it. */
export async function readCkan(
  download: Download,
  resource: string,
  filters: readonly RowFilter[],
): Promise<DatasetContent> {
  return readDataStore(download, resource, filters).catch(async (error: unknown) => {
    if (!(error instanceof PortalError) || error.status !== 404) throw error;
    const shown = await download.getJson('api/3/action/resource_show', { id: resource }).catch(() => null);
    const url = property(property(shown, 'result'), 'url');
    if (typeof url !== 'string') throw error;
    return readFile(download, url);
  });
}

async function readDataStore(
  download: Download,
  resource: string,
  filters: readonly RowFilter[],
): Promise<DatasetContent> {
  const sent = filters.filter(({ equals }) => equals !== '').map(({ column, equals }) => [column, equals]);
  const filtered: Record<string, string> = sent.length > 0 ? { filters: JSON.stringify(Object.fromEntries(sent)) } : {};
  let columns: string[] = [];
  let total: number | null = null;
  const bytes = await allPages(async (offset) => {
    const query = { resource_id: datasetId(resource), limit: PAGE_ROWS, offset, sort: '_id', ...filtered };
    const result = property(await download.getJson('api/3/action/datastore_search', query), 'result');
    const page = listOf(property(result, 'records'), 'records');
    const stated = property(result, 'total_was_estimated') ? null : property(result, 'total');
    if (offset === 0) {
      columns = listOf(property(result, 'fields') ?? [], 'fields').map((field) => String(property(field, 'id')));
      total = typeof stated === 'number' ? stated : null;
    } else if (total !== null && stated !== total) throw new PortalError('it changed during the download');
    return { records: page, more: page.length > 0 && offset + page.length < (total ?? Infinity) };
  });
  return { name: 'records.json', bytes, columns, rowCount: total };
}
