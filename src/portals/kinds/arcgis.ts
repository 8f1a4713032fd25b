import type { DatasetContent } from '../content.js';
import type { Download } from '../http/download.js';
import { PortalError } from '../errors.js';
import { property } from '../json.js';
import { allPages, listOf } from '../http/paging.js';

/** The features of a layer, such as `Grid/FeatureServer/0`, with their shapes in WGS 84. */
export async function readArcgis(download: Download, layerPath: string): Promise<DatasetContent> {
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

  const path = `${layerPath}/query`;
  const bytes = await allPages(async (offset) => {
    const paging = {
      resultOffset: offset,
      resultRecordCount: Number(property(layer, 'maxRecordCount')) || 1000,
      ...(typeof idField === 'string' && { orderByFields: idField }),
    };
    const query = { where: '1=1', outFields: '*', outSR: 4326, f: 'geojson', ...(canPage && paging) };
    const page = await download.getJson(path, query);
    const more = [page, property(page, 'properties')].some((part) => property(part, 'exceededTransferLimit') === true);
    if (more && !canPage) throw new PortalError('the layer has more features than one answer holds, and cannot page');
    return { records: listOf(property(page, 'features'), 'features'), more };
  });
  const counted = await download.getJson(path, { where: '1=1', returnCountOnly: 'true', f: 'json' });
  return { name: 'features.json', bytes, rowCount: property(counted, 'count') };
}
