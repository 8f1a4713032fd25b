import { datasetId } from '../http/address.js';
import type { DatasetContent } from '../content.js';
import type { Download } from '../http/download.js';
import { PortalError } from '../errors.js';
import { allPages, listOf } from '../http/paging.js';
import type { RowFilter } from '../request.js';
import { isPlainName } from './filters.js';

/** The most that a SODA 2.0 endpoint sends. */
const PAGE_ROWS = 50_000;

/** The rows of a dataset. Pages have no stable order unless one is asked for, and only an empty one marks the end. */
export async function readSocrata(
  download: Download,
  dataset: string,
  filters: readonly RowFilter[],
): Promise<DatasetContent> {
  const sent = filters.filter(({ column, equals }) => isPlainName(column) && equals !== '');
  const equalities = Object.fromEntries(sent.map(({ column, equals }) => [column.toLowerCase(), equals]));
  let first: Pick<Headers, 'get'> | undefined;
  const bytes = await allPages(async (offset) => {
    const query = { ...equalities, $limit: PAGE_ROWS, $offset: offset, $order: ':id' };
    const { json, headers } = await download.get(`resource/${datasetId(dataset)}.json`, query, true);
    first ??= headers;
    if (headers.get('last-modified') !== first.get('last-modified')) {
      throw new PortalError('it changed during the download');
    }
    const page = listOf(json, 'records');
    return { records: page, more: page.length > 0 };
  });
  // Records leave out their nulls, so a column that is empty throughout is named only in this header.
  const columns = first?.get('x-soda2-fields')?.match(/[\w:@]+/g) ?? [];
  return { name: 'records.json', bytes, columns };
}
