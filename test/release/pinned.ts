import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';

/** What a release answered from its backup. */
export interface Answers {
  /** An API key that opens nothing but this backup. */
  key: string;
  openRunId: number;
  /** `solved` answers come from a power flow, and the others from stored rows alone. */
  queries: { name: string; query: string; solved: boolean; data: unknown }[];
  /** By the name of the view. Each row is a JSON array. */
  views: Record<string, { columns: { name: string; type: number }[]; rows: string[] }>;
  /** By path. */
  exports: Record<string, string>;
}

export const sortedRows = (view: string, columns: { name: string }[]) =>
  `SELECT json_build_array(${columns.map(({ name }) => `"${name}"`)})::text COLLATE "C" AS row FROM reporting.${view} ORDER BY 1`;

/** Every release that has a folder here. */
export function pinnedReleases() {
  const folders = readdirSync(import.meta.dirname, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders.map(({ name: version }) => {
    const path = (file: string) => join(import.meta.dirname, version, file);
    return {
      version,
      backup: path('backup.gz'),
      schema: readFileSync(path('schema.graphql'), 'utf8'),
      /** SHA-256, by the name of the migration. */
      migrations: JSON.parse(readFileSync(path('migrations.json'), 'utf8')) as Record<string, string>,
      answers: JSON.parse(gunzipSync(readFileSync(path('answers.json.gz'))).toString()) as Answers,
    };
  });
}
