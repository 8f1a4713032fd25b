import type { DatasetContent } from '../content.js';
import type { Download } from '../http/download.js';

/** A file below the portal's URL. Its name tells its format, and a path without one is taken for a table. */
export async function readFile(download: Download, path: string): Promise<DatasetContent> {
  const { bytes } = await download.get(path);
  const name = /[^/]+\.\w+$/.exec(path.replace(/[?#].*/, ''))?.[0];
  return { name: name ?? 'download.csv', bytes, saved: true };
}
