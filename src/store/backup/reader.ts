import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { SectionReader } from './sections.js';

export const FORMAT = 'gridwright-backup-1';

export interface Manifest {
  format: string;
  migrations: string[];
  /** The names of the columns, by table. */
  tables: Record<string, string[]>;
}

/** The number of rows, by table. */
export type Counts = Map<string, number>;

export interface BackupReader {
  manifest: Manifest;
  /** One for each table of the manifest. */
  sections: SectionReader;
}

export async function openBackup<T>(path: string, work: (reader: BackupReader) => Promise<T>): Promise<T> {
  const text = createGunzip();
  // A failure reaches the reader, through the stream that it reads. Windows moves no file that is still open.
  const closed = pipeline(createReadStream(path), text).catch(() => {});
  try {
    const sections = new SectionReader(text);
    const chunks: Buffer[] = [];
    for await (const chunk of sections.section()) chunks.push(chunk);
    const json = Buffer.concat(chunks).toString();
    if (!json.startsWith(`{"format":"${FORMAT}"`)) throw new Error('it is not a backup of Gridwright');
    return await work({ manifest: JSON.parse(json), sections });
  } finally {
    text.destroy();
    await closed;
  }
}
