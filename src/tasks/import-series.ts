import type { SeriesOptions } from '../formats/series/options.js';
import { type ImportedSeries, readSeries } from '../formats/series/read.js';
import { type SeriesSummary, summarizeSeries } from '../grid/series/series.js';
import { readDatasets, readSeriesDataset } from '../portals/datasets.js';
import type { Downloaded } from '../portals/download-datasets.js';
import { checkText } from '../service/input-checks.js';
import { saveSeries } from '../store/series/series.js';
import { decoded, type GivenFile } from './import-network.js';
import { blameDatasets, sourcesOf } from './store-portal-data.js';
import type { TaskContext } from './task-context.js';

/** It has either `files` or `downloaded`. */
export interface SeriesRequest extends Omit<SeriesOptions, 'tables'> {
  /** It must exist. */
  networkId: number;
  name: string;
  files?: readonly GivenFile[];
  downloaded?: Downloaded[];
  dryRun?: boolean | null;
}

export interface SeriesResult extends Pick<ImportedSeries, 'warnings' | 'columns'> {
  /** Null after a dry run. */
  seriesId: number | null;
  summary: SeriesSummary;
}

/** Reads, checks and stores a series, all or nothing. Throws an `InputError` with every problem. */
export async function importSeries(context: TaskContext, request: SeriesRequest): Promise<SeriesResult> {
  const { networkId, name, files, downloaded, dryRun, ...options } = request;
  checkText(name, 'name');
  const network = await context.network(networkId);
  const datasets = downloaded && (await readDatasets(downloaded, { read: readSeriesDataset }));
  const imported = datasets
    ? await readSeries(
        datasets.flatMap((one) => one.files),
        network,
        { ...options, tables: datasets.flatMap((one) => one.tables) },
      ).catch(blameDatasets)
    : await readSeries(decoded(files ?? []), network, options);
  const { series, warnings, columns } = imported;
  const sources = datasets
    ? sourcesOf({ baseId: networkId, originId: null, headings: options.columns }, datasets)
    : imported.sources;
  const seriesId = dryRun ? null : await saveSeries(context.database, { networkId, name, series, warnings, sources });
  return { seriesId, summary: summarizeSeries(series), warnings, columns };
}
