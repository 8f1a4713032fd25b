export type ColumnType =
  'boolean' | 'smallint' | 'integer' | 'real' | 'double' | 'text' | 'integers' | 'doubles' | 'texts';

const TYPE_OIDS = { integer: 23, text: 25, double: 701 };

/** Writes rows in PostgreSQL's binary COPY format: a count of fields, then each field's length and big-endian bytes. */
export class CopyEncoder {
  length = 0;
  private bytes = Buffer.allocUnsafeSlow(4096);
  private view = new DataView(this.bytes.buffer);

  /** What was written since the last call. It holds only until the next write. */
  take(): Buffer {
    const written = this.bytes.subarray(0, this.length);
    this.length = 0;
    return written;
  }

  row(fields: number): void {
    const at = this.extend(2);
    this.view.setInt16(at, fields);
  }

  boolean(value: boolean | null): void {
    const at = this.field(value, 1);
    if (value !== null) this.bytes[at] = value ? 1 : 0;
  }

  smallint(value: number | null): void {
    const at = this.field(value, 2);
    if (value !== null) this.view.setInt16(at, value);
  }

  integer(value: number | null): void {
    const at = this.field(value, 4);
    if (value !== null) this.view.setInt32(at, value);
  }

  real(value: number | null): void {
    const at = this.field(value, 4);
    if (value !== null) this.view.setFloat32(at, value);
  }

  double(value: number | null): void {
    const at = this.field(value, 8);
    if (value !== null) this.view.setFloat64(at, value);
  }

  text(value: string | null): void {
    const at = this.field(value, Buffer.byteLength(value ?? ''));
    if (value !== null) this.bytes.write(value, at);
  }

  integers(values: readonly number[]): void {
    this.array('integer', values);
  }

  doubles(values: readonly number[]): void {
    this.array('double', values);
  }

  texts(values: readonly string[]): void {
    this.array('text', values);
  }

  /** An array: its dimensions, whether it has nulls, its type, its length and its first index, and then its entries. */
  private array(type: keyof typeof TYPE_OIDS, values: readonly unknown[]): void {
    const head = [1, 0, TYPE_OIDS[type], values.length, 1];
    const at = this.extend(4 + 4 * head.length);
    for (const value of values) this[type](value as never);
    [this.length - at - 4, ...head].forEach((word, k) => this.view.setInt32(at + 4 * k, word));
  }

  /** Writes a field's length, and gives the place for its bytes. */
  private field(value: unknown, size: number): number {
    const at = this.extend(value === null ? 4 : 4 + size);
    this.view.setInt32(at, value === null ? -1 : size);
    return at + 4;
  }

  private extend(size: number): number {
    const at = this.length;
    this.length += size;
    if (this.length > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 * this.length);
      this.bytes.copy(larger, 0, 0, at);
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    }
    return at;
  }
}
