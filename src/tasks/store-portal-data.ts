// The part of a portal import that runs in a task thread: mapping, checking and storing what was downloaded.
import { type ReadOptions, readNetwork } from '../formats/read.js';
import { type Notice, printable } from '../formats/report.js';
import { InputError } from '../grid/fault.js';
import type { Bus } from '../grid/network.js';
import { makeScenario } from '../grid/scenario.js';
import { type Dataset, readDatasets } from '../portals/datasets.js';
import type { Downloaded } from '../portals/download-datasets.js';
import { type DatasetPreview, previewDataset } from '../portals/preview.js';
import { refusal } from '../service/input-checks.js';
import { saveScenario } from '../store/networks/scenarios.js';
import type { NewSource } from '../store/networks/sources.js';
import { importNetwork, type ImportResult } from './import-network.js';
import type { TaskContext } from './task-context.js';

/** Kept in each source's `request`, beside the `DatasetRequest`, for a refresh to go by. */
export interface Provenance {
  /** The network that the datasets were applied to. Null where they are the whole of one. */
  baseId: number | null;
  /** The import that this refreshes, directly or not. Null for that import itself. */
  originId: number | null;
  /** The user's mapping of headings. */
  headings?: ReadOptions['columns'];
  /** The year that the user gave a scenario. */
  year?: number | null;
}

export interface PortalTask extends Provenance {
  name: string;
  downloaded: Downloaded[];
  /** For a refresh: the latest version, which stands if the datasets still have these hashes. */
  latest?: { id: number; hashes: string[] };
}

export interface PortalNetworkResult extends ImportResult {
  created: boolean;
}

export interface PortalScenarioResult extends Partial<Pick<ImportResult, 'warnings' | 'columns'>> {
  scenarioId: number;
  created: boolean;
}

export async function storePortalNetwork(
  context: TaskContext,
  task: PortalTask & Pick<ReadOptions, 'candidates'> & { dryRun?: boolean | null },
): Promise<PortalNetworkResult> {
  const { name, baseId, latest, candidates } = task;
  const datasets = await readDatasets(task.downloaded, { buses: await busesOf(context, baseId) });
  const unchanged = isUnchanged(task, datasets);
  const dryRun = task.dryRun || unchanged;
  const result = await importNetwork(context, {
    name,
    baseId,
    parentId: latest?.id ?? baseId,
    candidates,
    columns: task.headings,
    dryRun,
    files: datasets.flatMap(({ files }) => files),
    tables: datasets.flatMap(({ tables }) => tables),
    sources: sourcesOf(task, datasets),
    warnings: warningsOf(datasets),
  }).catch(blameDatasets);
  return { ...result, networkId: unchanged ? latest!.id : result.networkId, created: !dryRun };
}

export async function storePortalScenario(context: TaskContext, task: PortalTask): Promise<PortalScenarioResult> {
  const datasets = await readDatasets(task.downloaded, { buses: await busesOf(context, task.baseId) });
  if (isUnchanged(task, datasets)) return { scenarioId: task.latest!.id, created: false };

  const files = datasets.flatMap((dataset) => dataset.files);
  const tables = datasets
    .flatMap((dataset) => dataset.tables)
    .map(({ name, rows }) => {
      const named = rows[0].some((column) => column.trim().toLowerCase() === 'scenario');
      return { name, rows: named ? rows : rows.map((row, index) => [index === 0 ? 'scenario' : 'imported', ...row]) };
    });
  const networkId = task.baseId!;
  const base = {
    network: structuredClone(await context.network(networkId)),
    scenarios: [makeScenario({ name: 'base' })],
  };
  const { scenarios, warnings, columns } = await readNetwork(files, { base, tables, columns: task.headings }).catch(
    blameDatasets,
  );
  const found = scenarios.filter(({ buses, generators }) => buses.length + generators.length > 0);
  if (found.length !== 1) {
    throw refusal(`The datasets hold ${found.length} scenarios. Use where to pick the rows of one.`, 'datasets');
  }
  const scenario = { ...found[0], name: task.name, year: task.year ?? found[0].year };
  const sources = sourcesOf(task, datasets);
  const scenarioId = await saveScenario(context.database, {
    networkId,
    scenario,
    sources,
    parentId: task.latest?.id,
  });
  return { scenarioId, created: true, warnings: [...warningsOf(datasets), ...warnings], columns };
}

export async function previewPortalDataset(
  context: TaskContext,
  { downloaded, networkId }: { downloaded: Downloaded; networkId: number | null },
): Promise<DatasetPreview> {
  return previewDataset(downloaded, await busesOf(context, networkId));
}

async function busesOf(context: TaskContext, networkId: number | null): Promise<Bus[]> {
  return networkId === null ? [] : (await context.network(networkId)).buses;
}

function warningsOf(datasets: Dataset[]): Notice[] {
  return datasets.flatMap(
    ({ request, findings }) =>
      findings?.warnings.map((message) => ({
        message: printable(message),
        file: request.dataset,
        row: null,
        column: null,
      })) ?? [],
  );
}

function isUnchanged({ latest }: PortalTask, datasets: Dataset[]): boolean {
  return datasets.every(({ contentHash }, position) => contentHash === latest?.hashes[position]);
}

export function sourcesOf({ baseId, originId, headings, year }: Provenance, datasets: Dataset[]): NewSource[] {
  return datasets.map(({ request, fetchedAt, contentHash, tables, findings }) => ({
    portal: request.portal,
    dataset: request.dataset,
    request: { ...request, baseId, originId, headings, year },
    fetchedAt,
    contentHash,
    findings,
    rowCount: tables.length > 0 ? tables[0].rows.length - 1 : null,
  }));
}

/** The reader lays its faults at `files`, a field that a portal import does not have. */
export function blameDatasets(error: unknown): never {
  if (error instanceof InputError)
    for (const fault of error.faults) if (fault.field[0] === 'files') fault.field = ['datasets'];
  throw error;
}
