import { type BackupReader, type Counts, openBackup } from './reader.js';

const NEWLINE = 0x0a;

/** Reads a backup to its end, as a restore would. Throws unless it has these rows. */
export async function verifyBackup(path: string, counts: Counts): Promise<void> {
  await openBackup(path, async (reader) => {
    for (const table of Object.keys(reader.manifest.tables)) {
      const rows = await countRows(reader);
      if (rows !== counts.get(table))
        throw new Error(`it reads back with ${rows} of the ${counts.get(table)} rows of ${table}`);
    }
    await reader.sections.end();
  });
}

/** Whether the file is a backup with a network in it. Networks come first. */
export function holdsNetworks(path: string): Promise<boolean> {
  return openBackup(path, async (reader) => (await countRows(reader)) > 0).catch(() => false);
}

async function countRows({ sections }: BackupReader): Promise<number> {
  let rows = 0;
  for await (const lines of sections.section()) {
    for (let at = lines.indexOf(NEWLINE); at >= 0; at = lines.indexOf(NEWLINE, at + 1)) rows++;
  }
  return rows;
}
