import { type Fault, InputError } from '../grid/fault.js';
import type { SourceFindings } from '../grid/source-findings.js';
import { rowsOf } from './content.js';
import { readDataset } from './datasets.js';
import { type Downloaded, faultsOfMapping, mappableColumns } from './download-datasets.js';
import { faultsOf } from './errors.js';
import type { KnownBus } from './join/find-buses.js';
import { proposeMapping } from './proposal.js';
import { type Mapping, mappingOf } from './request.js';

const ROWS_SHOWN = 10;
/** A shape can have thousands of points. */
const CELL_LENGTH = 200;

export interface Sample {
  columns: string[];
  rows: string[][];
  rowCount: number;
}

export interface DatasetPreview {
  /** As the portal has it, after any filters that the portal applied. */
  data: Sample;
  /** The one that was given or, if that has no columns, a proposal. */
  mapping: Mapping;
  proposed: boolean;
  /** The columns that it could fill. */
  mappable: string[];
  /** Null where the mapping cannot be applied. */
  mapped: Sample | null;
  findings: SourceFindings | null;
  /** Why an import under that mapping would be refused. */
  problems: Fault[];
}

/** Throws an `InputError` only if the dataset is no table. */
export async function previewDataset(one: Downloaded, buses: readonly KnownBus[]): Promise<DatasetPreview> {
  const rows = await rowsOf(one.content).catch((error: unknown) => {
    throw new InputError(faultsOf(error, one.request));
  });
  const proposed = !one.request.columns?.length;
  const proposal = proposed ? proposeMapping(rows, one.request.table, buses) : {};
  const mapping = { ...proposal, ...mappingOf({ ...one.request, ...(proposed && { columns: null }) }) };
  const mappable = mappableColumns(mapping);
  const preview = {
    data: sampleOf(rows),
    mapping,
    proposed,
    mappable,
    mapped: null,
    findings: null,
    problems: faultsOfMapping(mapping),
  };
  if (preview.problems.length > 0) return preview;
  try {
    const {
      tables,
      findings = null,
      faults = [],
    } = await readDataset({ ...one, request: { ...one.request, ...mapping } }, buses);
    return { ...preview, mapped: tables.length > 0 ? sampleOf(tables[0].rows) : null, findings, problems: faults };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...preview, problems: error.faults };
  }
}

function sampleOf([columns = [], ...rows]: string[][]): Sample {
  const shorten = (cell = ''): string => (cell.length > CELL_LENGTH ? `${cell.slice(0, CELL_LENGTH)}…` : cell);
  return {
    columns,
    rows: rows.slice(0, ROWS_SHOWN).map((row) => columns.map((_, k) => shorten(row[k]))),
    rowCount: rows.length,
  };
}
