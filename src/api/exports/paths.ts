import type { ExportFormat } from '../generated/resolvers.js';

/** The extension in a solution's path that asks for each format. */
export const EXTENSIONS: Record<ExportFormat, string> = {
  MATPOWER: 'm',
  RAW: 'raw',
  CSV: 'zip',
  XLSX: 'xlsx',
  GEOJSON: 'geojson',
};

export function solutionPath(id: string, format: ExportFormat, scenarioId?: string | null): string {
  return `/export/solutions/${id}.${EXTENSIONS[format]}${scenarioId == null ? '' : `?scenarioId=${scenarioId}`}`;
}
