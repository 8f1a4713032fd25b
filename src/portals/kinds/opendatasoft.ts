import { datasetId } from '../http/address.js';
import type { DatasetContent } from '../content.js';
import type { Download } from '../http/download.js';
import { PortalError } from '../errors.js';
import { property } from '../json.js';
import type { RowFilter } from '../request.js';
import { isPlainName, isPlainNumber } from './filters.js';

/** The rows of a dataset, from its export: `/records` stops at 10,000. */
export async function readOpendatasoft(
  download: Download,
  dataset: string,
  filters: readonly RowFilter[],
): Promise<DatasetContent> {
  const path = `api/explore/v2.1/catalog/datasets/${datasetId(dataset)}`;
  const where = filters.length > 0 ? await conditionOf(download, path, filters) : '';
  const query: Record<string, string> = where ? { where } : {};
  const { bytes } = await download.get(`${path}/exports/csv`, query);
  // An export is streamed with status 200, so only the count shows one that the portal gave up on.
  const counted = await download.getJson(`${path}/records`, { ...query, limit: 0 });
  return { name: 'export.csv', bytes, rowCount: property(counted, 'total_count') };
}

/** In ODSQL, where a literal must have its field's type. */
async function conditionOf(download: Download, path: string, filters: readonly RowFilter[]): Promise<string> {
  const described = await download.getJson(path, {}).catch((error: unknown) => {
    if (!(error instanceof PortalError) || error.status !== 404) throw error;
  });
  const fields = [property(described, 'fields') ?? []].flat();
  const conditions = filters.flatMap(({ column, equals }) => {
    const type = property(
      fields.find((field) => property(field, 'name') === column),
      'type',
    );
    if (!isPlainName(column) || equals === '') return [];
    if (type === 'text') return `\`${column}\` = ${JSON.stringify(equals)}`;
    return (type === 'int' || type === 'double') && isPlainNumber(equals) ? `\`${column}\` = ${equals}` : [];
  });
  return conditions.join(' AND ');
}
