import { setImmediate } from 'node:timers/promises';
import type pg from 'pg';
import { snakeCase } from '../../grid/names.js';
import type { Queryable } from '../postgres/connections.js';
import { type ColumnType, CopyEncoder } from './copy-encoder.js';
import { copyIn } from './copy.js';

const CHUNK_BYTES = 256 * 1024;

export function columnOf(field: string): string {
  return `"${snakeCase(field)}"`;
}

/** A table of the parts of one owner, such as a network's buses, which are written and read all together. */
export class Table<Row extends object> {
  private readonly fields: (keyof Row & string)[];

  /** In a `numbered` table, a row's place in its list is stored as its position. */
  constructor(
    private readonly name: string,
    private readonly owner: string,
    readonly types: Record<keyof Row, ColumnType>,
    private readonly numbered = false,
  ) {
    this.fields = Object.keys(types) as (keyof Row & string)[];
  }

  async write(client: pg.ClientBase, ownerId: number, rows: readonly Row[]): Promise<void> {
    if (rows.length === 0) return;
    const columns = [this.owner, ...(this.numbered ? ['position'] : []), ...this.fields.map(columnOf)];
    await copyIn(client, `${this.name} (${columns.join(', ')})`, this.encode(ownerId, rows, columns.length));
  }

  async read(client: Queryable, ownerId: number): Promise<Row[]> {
    const columns = this.fields.map((field) => `${columnOf(field)} AS "${field}"`).join(', ');
    const order = this.numbered ? 'position' : '1';
    const sql = `SELECT ${columns} FROM ${this.name} WHERE ${this.owner} = $1 ORDER BY ${order}`;
    return (await client.query(sql, [ownerId])).rows;
  }

  private async *encode(ownerId: number, rows: readonly Row[], width: number): AsyncGenerator<Buffer> {
    const encoder = new CopyEncoder();
    for (const [position, row] of rows.entries()) {
      encoder.row(width);
      encoder.integer(ownerId);
      if (this.numbered) encoder.integer(position);
      for (const field of this.fields) encoder[this.types[field]]((row[field] ?? null) as never);
      if (encoder.length < CHUNK_BYTES) continue;
      yield Buffer.from(encoder.take());
      // A large import must not stall the API.
      await setImmediate();
    }
    yield encoder.take();
  }
}
