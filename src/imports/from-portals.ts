import type { ReadOptions } from '../formats/read.js';
import { InputError } from '../grid/fault.js';
import { downloadDatasets } from '../portals/download-datasets.js';
import type { DatasetPreview } from '../portals/preview.js';
import type { DatasetRequest } from '../portals/request.js';
import type { Context } from '../service/context.js';
import { checkText, checkYear, refusal } from '../service/input-checks.js';
import type { SeriesRequest, SeriesResult } from '../tasks/import-series.js';
import { runTask } from '../tasks/pool/pool.js';
import type { PortalNetworkResult, PortalScenarioResult } from '../tasks/store-portal-data.js';
import { type DatasetInput, withSavedMappings } from './saved-mappings.js';

export interface NetworkPortalImport extends Pick<ReadOptions, 'candidates' | 'columns'> {
  name: string;
  datasets: readonly DatasetInput[];
  /** A network for the datasets to change, in a new version. */
  parentId?: number | null;
  dryRun?: boolean | null;
}

export interface ScenarioPortalImport extends Pick<ReadOptions, 'columns'> {
  networkId: number;
  name: string;
  year?: number | null;
  datasets: readonly DatasetInput[];
}

export async function importNetworkFromPortals(
  context: Context,
  input: NetworkPortalImport,
): Promise<PortalNetworkResult> {
  const datasets = await withSavedMappings(context, input.datasets);
  const { name, candidates, dryRun, columns: headings, parentId: baseId = null } = input;
  checkText(name, 'name');
  if (baseId !== null) await requireNetwork(context, baseId, 'parentId');
  const downloaded = await downloadDatasets(context.config.portals, datasets);
  return runTask(context, 'storePortalNetwork', {
    name,
    downloaded,
    candidates,
    dryRun,
    baseId,
    originId: null,
    headings,
  });
}

export async function importScenarioFromPortals(
  context: Context,
  input: ScenarioPortalImport,
): Promise<PortalScenarioResult> {
  const datasets = await withSavedMappings(context, input.datasets);
  const { name, year, networkId, columns: headings } = input;
  checkText(name, 'name');
  checkYear(year);
  await requireNetwork(context, networkId, 'networkId');
  const misfit = datasets.findIndex(({ table }) => table !== 'DEMAND' && table !== 'DISPATCH');
  if (misfit >= 0) throw refusal("A scenario's tables are DEMAND and DISPATCH.", 'datasets', String(misfit), 'table');
  const downloaded = await downloadDatasets(context.config.portals, datasets);
  return runTask(context, 'storePortalScenario', {
    name,
    year,
    downloaded,
    baseId: networkId,
    originId: null,
    headings,
  });
}

export async function importSeriesFromPortals(
  context: Context,
  { datasets, ...input }: Omit<SeriesRequest, 'files' | 'downloaded'> & { datasets: readonly DatasetRequest[] },
): Promise<SeriesResult> {
  checkText(input.name, 'name');
  await requireNetwork(context, input.networkId, 'networkId');
  const downloaded = await downloadDatasets(context.config.portals, datasets, 'series');
  return runTask(context, 'importSeries', { ...input, downloaded });
}

/** Downloads a dataset and says how it would be read. A join finds its stations among the buses of `networkId`. */
export async function previewFromPortal(
  context: Context,
  dataset: DatasetInput,
  networkId: number | null,
): Promise<DatasetPreview> {
  if (networkId !== null) await requireNetwork(context, networkId, 'networkId');
  const [downloaded] = await withSavedMappings(context, [dataset])
    .then((requests) => downloadDatasets(context.config.portals, requests, 'preview'))
    .catch((error: unknown) => {
      if (error instanceof InputError) for (const fault of error.faults) fault.field.splice(0, 2, 'dataset');
      throw error;
    });
  return runTask(context, 'previewPortalDataset', { downloaded, networkId });
}

export async function requireNetwork(
  { database }: Context,
  id: number,
  field: string,
): Promise<{ name: string; candidateRule: unknown }> {
  const network = await database.prisma.network.findUnique({ where: { id } });
  if (!network) throw refusal(`There is no network ${id}.`, field);
  return network;
}
