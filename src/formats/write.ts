import { safeName, type SolvedPlan } from './writers/expansion.js';
import { writeGeoJson } from './writers/geojson.js';
import { writeMatpower } from './writers/matpower.js';
import type { EncodedText } from './writers/original.js';
import { writeRaw } from './writers/raw/write.js';
import { writeCsvArchive, writeWorkbook } from './writers/tables.js';

export { planInService } from './writers/built.js';
export type { SolvedPlan };

export interface WrittenFile {
  bytes: Uint8Array;
  contentType: string;
  /** Without the dot. */
  extension: string;
  /** Made from the solution's name, of letters, digits and underscores only. */
  fileName: string;
}

interface Writer extends Pick<WrittenFile, 'contentType' | 'extension'> {
  write(solution: SolvedPlan): Uint8Array | Promise<Uint8Array> | EncodedText;
}

export const WRITERS = {
  MATPOWER: { write: writeMatpower, extension: 'm', contentType: 'text/plain; charset=utf-8' },
  RAW: { write: writeRaw, extension: 'raw', contentType: 'text/plain; charset=windows-1252' },
  CSV: { write: writeCsvArchive, extension: 'zip', contentType: 'application/zip' },
  XLSX: {
    write: writeWorkbook,
    extension: 'xlsx',
    contentType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  },
  GEOJSON: { write: writeGeoJson, extension: 'geojson', contentType: 'application/geo+json' },
} satisfies Record<string, Writer>;

export type ExportFormat = keyof typeof WRITERS;
export const EXPORT_FORMATS = Object.keys(WRITERS) as ExportFormat[];

/** Writes the expanded network. Throws an `InputError` if the format cannot hold it, as GeoJSON without coordinates. */
export async function writeSolution(format: ExportFormat, solution: SolvedPlan): Promise<WrittenFile> {
  const { write, contentType, extension } = WRITERS[format];
  const written = await write(solution);
  const file = { extension, fileName: `${safeName(solution.name)}.${extension}` };
  if (written instanceof Uint8Array) return { ...file, bytes: written, contentType };
  return { ...file, bytes: written.bytes, contentType: `text/plain; charset=${written.encoding}` };
}
