import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import type { Queryable } from '../postgres/connections.js';
import type { Loading } from '../postgres/database.js';

/** The case file that a network began as. Only exports and revisions need it, so it is not loaded with the network. */
export interface CaseFile {
  name: string;
  bytes: Uint8Array;
}

export async function insertCaseFile(client: Queryable, networkId: number, { name, bytes }: CaseFile): Promise<void> {
  const values = [networkId, name, await promisify(gzip)(bytes)];
  await client.query('INSERT INTO case_files (network_id, name, gzipped) VALUES ($1, $2, $3)', values);
}

/** Null for a network of tables, and for one that was stored before case files were kept. */
export async function loadCaseFile({ writePool }: Loading, networkId: number): Promise<CaseFile | null> {
  const { rows } = await writePool.query('SELECT name, gzipped FROM case_files WHERE network_id = $1', [networkId]);
  return rows.length === 0 ? null : { name: rows[0].name, bytes: await promisify(gunzip)(rows[0].gzipped) };
}
