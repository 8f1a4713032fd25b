import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';

const HEADER = Buffer.concat([Buffer.from('PGCOPY\n\xff\r\n\0', 'latin1'), Buffer.alloc(8)]);
const TRAILER = Buffer.from([0xff, 0xff]);

/** Sends chunks made by a `CopyEncoder` to `target`, which is a table and its columns. Gives the number of rows. */
export async function copyIn(
  client: pg.ClientBase,
  target: string,
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
): Promise<number> {
  const stream = client.query(copyFrom(`COPY ${target} FROM STDIN (FORMAT binary)`));
  await pipeline(async function* () {
    yield HEADER;
    yield* chunks;
    yield TRAILER;
  }, stream);
  return stream.rowCount;
}
