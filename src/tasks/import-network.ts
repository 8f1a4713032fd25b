import { type ReadOptions, readNetwork, summarize } from '../formats/read.js';
import type { ColumnReading, Notice } from '../formats/report.js';
import { type Fault, InputError } from '../grid/fault.js';
import { checkText } from '../service/input-checks.js';
import { loadCaseFile } from '../store/networks/case-files.js';
import { loadColumnReadings, loadWithScenarios, saveNetwork } from '../store/networks/networks.js';
import type { NewSource } from '../store/networks/sources.js';
import type { TaskContext } from './task-context.js';

/** A file with exactly one of its three forms of content. */
export interface GivenFile {
  name: string;
  text?: string | null;
  base64?: string | null;
  bytes?: Uint8Array;
}

export interface ImportRequest extends Omit<ReadOptions, 'base'> {
  name: string;
  files?: readonly GivenFile[] | null;
  /** A stored network, which must exist, for the files and tables to change. Its scenarios carry over. */
  baseId?: number | null;
  /** The network that this is a new version of. `baseId` by default. */
  parentId?: number | null;
  /** Where the data came from, if not from the files themselves. */
  sources?: readonly NewSource[];
  /** Those of reading the sources, which come before the import's own. */
  warnings?: Notice[];
  dryRun?: boolean | null;
}

export interface ImportResult {
  /** Null after a dry run. */
  networkId: number | null;
  summary: ReturnType<typeof summarize>;
  warnings: Notice[];
  columns: ColumnReading[];
}

/** Reads, checks and stores a network, all or nothing. Throws an `InputError` with every problem. */
export async function importNetwork(context: TaskContext, request: ImportRequest): Promise<ImportResult> {
  const {
    name,
    files,
    baseId,
    parentId = baseId,
    sources,
    dryRun,
    warnings: earlierWarnings = [],
    ...options
  } = request;
  checkText(name, 'name');
  const base = baseId == null ? undefined : await loadBase(context, baseId);
  const imported = await readNetwork(decoded(files ?? []), { ...options, base });
  const [warnings, { columns }] = [[...earlierWarnings, ...imported.warnings], imported];
  const given = new Set(columns.map(({ file }) => file));
  const earlier = imported.isRevision ? await loadColumnReadings(context.database, baseId!) : [];
  const kept = earlier.filter(({ file }) => !given.has(file));
  const network = {
    ...imported,
    name,
    parentId,
    warnings,
    columns: [...kept, ...columns],
    sources: sources ?? imported.sources,
  };
  const saved = dryRun ? null : await saveNetwork(context.database, network);
  return { networkId: saved?.networkId ?? null, summary: summarize(imported), warnings, columns };
}

async function loadBase({ database }: TaskContext, networkId: number): Promise<ReadOptions['base']> {
  // Not the context's copy, which later tasks rely on to stay as it is.
  return { ...(await loadWithScenarios(database, networkId)), caseFile: await loadCaseFile(database, networkId) };
}

/** Throws an `InputError` for each file whose content is not given in one well-formed way. */
export function decoded(files: readonly GivenFile[]): { name: string; bytes: Uint8Array }[] {
  const faults = files.flatMap(({ name, text, base64, bytes }, index): Fault[] => {
    const field = ['files', String(index)];
    if ([text, base64, bytes].filter((content) => content != null).length !== 1) {
      return [{ message: `Give exactly one of text and base64 for ${name}.`, field }];
    }
    // Node's decoder skips what is not base64, and stops at padding, so it would misread without a word.
    const malformed = base64 != null && /[^\w+/=\s-]|=\s*[^=\s]/.test(base64);
    return malformed ? [{ message: `The content of ${name} is not base64.`, field: [...field, 'base64'] }] : [];
  });
  if (faults.length > 0) throw new InputError(faults);
  return files.map(({ name, text, base64, bytes }) => ({
    name,
    bytes: bytes ?? (text == null ? Buffer.from(base64!, 'base64') : Buffer.from(text)),
  }));
}
