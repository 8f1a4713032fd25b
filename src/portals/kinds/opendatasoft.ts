import { datasetId } from '../http/address.js';
import type { DatasetContent } from '../content.js';
import type { Download } from '../http/download.js';
import { property } from '../json.js';

/** The rows of a dataset, from its export: `/records` stops at 10,000. */
export async function readOpendatasoft(download: Download, dataset: string): Promise<DatasetContent> {
  const path = `api/explore/v2.1/catalog/datasets/${datasetId(dataset)}`;
  const { bytes } = await download.get(`${path}/exports/csv`);
  // An export is streamed with status 200, so only the count shows one that the portal gave up on.
  const counted = await download.getJson(`${path}/records`, { limit: 0 });
  return { name: 'export.csv', bytes, rowCount: property(counted, 'total_count') };
}
