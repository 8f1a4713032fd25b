// Maps and hashes what was downloaded. This is the part that takes the processor's time.
import { createHash } from 'node:crypto';
import type { InputFile, InputTable } from '../formats/read.js';
import { type Fault, InputError } from '../grid/fault.js';
import type { SourceFindings } from '../grid/source-findings.js';
import { isSavedSheet, type Rows, rowsOf, usualDecimalMark } from './content.js';
import type { Downloaded } from './download-datasets.js';
import { faultsOf, placed } from './errors.js';
import type { KnownBus } from './join/find-buses.js';
import { joinRows } from './join/join.js';
import { networkOfLines } from './lines/network-of-lines.js';
import { numberIn, recordsOf } from './mapped.js';
import { mapRows } from './mapping.js';
import { tableNameOf } from './request.js';

/** Holds either one file to read as an upload, or tables in Gridwright's columns and units, its own first. */
export interface Dataset extends Omit<Downloaded, 'content'> {
  files: InputFile[];
  tables: InputTable[];
  contentHash: string;
  findings?: SourceFindings;
  /** What its join refuses. The findings are whole all the same. */
  faults?: Fault[];
}

type DatasetReader = (one: Downloaded, buses: readonly KnownBus[]) => Promise<Dataset>;

/** A join finds its stations among `buses`, and among those that the datasets before it have mapped or made. */
export async function readDatasets(
  downloaded: Downloaded[],
  { buses = [], read = readDataset }: { buses?: readonly KnownBus[]; read?: DatasetReader } = {},
): Promise<Dataset[]> {
  const known = new Map(buses.map((bus) => [bus.key, bus]));
  const datasets: Dataset[] = [];
  const faults: Fault[] = [];
  for (const [index, one] of downloaded.entries()) {
    // Its buses may be those of a dataset that failed.
    if (one.request.join && faults.length > 0) continue;
    try {
      const dataset = await read(one, [...known.values()]);
      if (dataset.faults?.length) throw new InputError(dataset.faults);
      datasets.push(dataset);
      addBuses(known, dataset.tables);
    } catch (error) {
      faults.push(...placed(faultsOf(error, one.request), index));
    }
  }
  if (faults.length > 0) throw new InputError(faults);
  return datasets;
}

function addBuses(known: Map<string, KnownBus>, tables: InputTable[]): void {
  for (const { name: table, rows } of tables) {
    for (const row of table === 'buses' || table === 'coordinates' ? recordsOf(rows) : []) {
      const old = known.get(row.bus ?? '');
      if (!row.bus || (!old && table !== 'buses')) continue;
      known.set(row.bus, {
        ...{ key: row.bus, name: row.name ?? old?.name ?? null, baseKv: numberIn(row.base_kv) ?? old?.baseKv ?? null },
        latitude: numberIn(row.latitude) ?? old?.latitude ?? null,
        longitude: numberIn(row.longitude) ?? old?.longitude ?? null,
      });
    }
  }
}

export const readDataset: DatasetReader = async (one, buses) => {
  const { request, content, fetchedAt } = one;
  if (!request.table || (isSavedSheet(content) && !request.columns?.length)) {
    // The file reader copes with title rows and the like, and tells a table by its file's name.
    const extension = /\.xls[xm]$/i.exec(content.name) ?? '.csv';
    return asFile(one, request.table ? `${tableNameOf(request.table)}${extension}` : content.name);
  }
  const given = await rowsOf(content);
  const findings: SourceFindings = { warnings: [], stations: null, estimates: [] };
  const mapped = mapRows(given, request, usualDecimalMark(content, given), findings.warnings);
  const name = tableNameOf(request.table);
  const dataset = { request, fetchedAt, files: [], findings, contentHash: hash(canonical(mapped)) };
  if (request.join) {
    const { rows, stations, warnings, faults } = joinRows(mapped, request, buses);
    return {
      ...dataset,
      tables: [{ name, rows }],
      faults,
      findings: { ...findings, stations, warnings: [...findings.warnings, ...warnings] },
    };
  }
  if (!request.lines) return { ...dataset, tables: [{ name, rows: mapped }] };
  const { corridors, estimates, warnings, ...made } = networkOfLines(mapped, request.lines);
  const tables = [
    { name, rows: corridors },
    { name: 'buses', rows: made.buses },
  ];
  return { ...dataset, tables, findings: { ...findings, estimates, warnings: [...findings.warnings, ...warnings] } };
};

/** A dataset of a series keeps its own columns, since only the series' reader knows what they may be. */
export async function readSeriesDataset(one: Downloaded): Promise<Dataset> {
  const { request, content, fetchedAt } = one;
  if (isSavedSheet(content) && !request.where?.length)
    return asFile(one, request.name ? `${request.name}${/\.\w+$/.exec(content.name) ?? ''}` : content.name);
  const given = await rowsOf(content);
  const rows = mapRows(given, request, null);
  const table = { name: request.name ?? request.dataset, rows, decimalMark: usualDecimalMark(content, given) ?? '.' };
  return { request, fetchedAt, files: [], tables: [table], contentHash: hash(canonical(rows)) };
}

function asFile({ request, content: { bytes }, fetchedAt }: Downloaded, name: string): Dataset {
  return { request, fetchedAt, files: [{ name, bytes }], tables: [], contentHash: hash(bytes) };
}

function hash(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex');
}

/** The same rows in another order are the same data: some portals promise no order. */
function canonical([header, ...rows]: Rows): string {
  return [JSON.stringify(header), ...rows.map((row) => JSON.stringify(row)).sort()].join('\n');
}
