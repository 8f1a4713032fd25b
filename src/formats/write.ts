import { identifierOf, type SolvedPlan } from './expansion.js';
import { writeGeoJson } from './geojson.js';
import { writeMatpower } from './matpower/write.js';
import { writeRaw } from './psse/write.js';
import { writeCsvArchive, writeWorkbook } from './tables/write.js';

export type { SolvedPlan };

export const EXPORT_FORMATS = ['MATPOWER', 'RAW', 'CSV', 'XLSX', 'GEOJSON'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface WrittenFile {
  bytes: Uint8Array;
  contentType: string;
  /** Without the dot. */
  extension: string;
  /** Made from the solution's name, of letters, digits and underscores only. */
  fileName: string;
}

interface Writer extends Pick<WrittenFile, 'contentType' | 'extension'> {
  write(solution: SolvedPlan): Uint8Array | Promise<Uint8Array>;
}

export const WRITERS: Readonly<Record<ExportFormat, Writer>> = {
  MATPOWER: { write: writeMatpower, extension: 'm', contentType: 'text/plain; charset=utf-8' },
  RAW: { write: writeRaw, extension: 'raw', contentType: 'text/plain; charset=windows-1252' },
  CSV: { write: writeCsvArchive, extension: 'zip', contentType: 'application/zip' },
  XLSX: {
    write: writeWorkbook,
    extension: 'xlsx',
    contentType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  },
  GEOJSON: { write: writeGeoJson, extension: 'geojson', contentType: 'application/geo+json' },
};

/** Writes the expanded network. Throws an `InputError` if the format cannot hold it, as GeoJSON without coordinates. */
export async function writeSolution(format: ExportFormat, solution: SolvedPlan): Promise<WrittenFile> {
  const { write, contentType, extension } = WRITERS[format];
  return {
    bytes: await write(solution),
    contentType,
    extension,
    fileName: `${identifierOf(solution.name)}.${extension}`,
  };
}
