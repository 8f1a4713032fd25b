import type { DatasetContent } from '../content.js';
import type { Download } from '../http/download.js';
import { PortalError } from '../errors.js';
import { property } from '../json.js';
import { allPages, listOf } from '../http/paging.js';
import type { RowFilter } from '../request.js';
import { CODE_SUFFIX, LayerDomains } from './arcgis-domains.js';
import { isPlainName, isPlainNumber } from './filters.js';

/** The features of a layer, such as `Grid/FeatureServer/0`, with their shapes in WGS 84. */
export async function readArcgis(
  download: Download,
  layerPath: string,
  filters: readonly RowFilter[],
): Promise<DatasetContent> {
  if (!/^([^?#]*\/)?\d+$/.test(layerPath))
    throw new PortalError("a layer's path ends in its number, as in Grid/FeatureServer/0");
  const layer = await download.getJson(layerPath, { f: 'json' });
  const fields = listOf(property(layer, 'fields') ?? [], 'fields');
  const idField =
    property(layer, 'objectIdField') ??
    property(
      fields.find((field) => property(field, 'type') === 'esriFieldTypeOID'),
      'name',
    );
  // A layer that cannot page rejects the paging parameters, even when all its features fit one answer.
  const canPage = property(property(layer, 'advancedQueryCapabilities'), 'supportsPagination') !== false;

  const domains = new LayerDomains(layer);
  const where = filters.flatMap((filter) => conditionOf(filter, fields, domains) ?? []).join(' AND ') || '1=1';
  const path = `${layerPath}/query`;
  const bytes = await allPages(async (offset) => {
    const paging = {
      resultOffset: offset,
      resultRecordCount: Number(property(layer, 'maxRecordCount')) || 1000,
      ...(typeof idField === 'string' && { orderByFields: idField }),
    };
    const query = { where, outFields: '*', outSR: 4326, f: 'geojson', ...(canPage && paging) };
    const page = await download.getJson(path, query);
    const more = [page, property(page, 'properties')].some((part) => property(part, 'exceededTransferLimit') === true);
    if (more && !canPage) throw new PortalError('the layer has more features than one answer holds, and cannot page');
    return { records: listOf(property(page, 'features'), 'features').map((feature) => domains.decode(feature)), more };
  });
  const counted = await download.getJson(path, { where, returnCountOnly: 'true', f: 'json' });
  return { name: 'features.json', bytes, rowCount: property(counted, 'count') };
}

/** In SQL-92. Null for a field that is neither text nor a number. */
function conditionOf({ column, equals }: RowFilter, fields: unknown[], domains: LayerDomains): string | null {
  const wanted = (column.endsWith(CODE_SUFFIX) ? column.slice(0, -CODE_SUFFIX.length) : column).toLowerCase();
  const field = fields.find((one) => String(property(one, 'name')).toLowerCase() === wanted);
  const [name, type] = [String(property(field, 'name')), String(property(field, 'type'))];
  if (!field || !isPlainName(name) || equals === '' || !/String|Integer|Double|OID/.test(type)) return null;
  const values = [...new Set([equals, ...domains.codesOf(name, equals)])];
  const literals = type.endsWith('String')
    ? values.map((value) => `'${value.replaceAll("'", "''")}'`)
    : values.filter(isPlainNumber);
  if (literals.length === 0) return null;
  return literals.length === 1 ? `${name} = ${literals[0]}` : `${name} IN (${literals.join(', ')})`;
}
