/** The line that ends a section. COPY escapes every backslash in its text, so no row is ever this line. */
export const SECTION_END = '\\.\n';

const NEWLINE = 0x0a;

/** Splits a stream of lines into sections, without holding a section in memory. */
export class SectionReader {
  private readonly chunks: AsyncIterator<Buffer>;
  /** Read but not yet given. It begins at the start of a line. */
  private rest: Buffer = Buffer.alloc(0);

  constructor(stream: AsyncIterable<Buffer>) {
    this.chunks = stream[Symbol.asyncIterator]();
  }

  /** The lines of the next section, several at a time. */
  async *section(): AsyncGenerator<Buffer> {
    for (;;) {
      const end = this.findEnd();
      const length = end >= 0 ? end : this.rest.lastIndexOf(NEWLINE) + 1;
      const lines = this.rest.subarray(0, length);
      this.rest = this.rest.subarray(end >= 0 ? end + SECTION_END.length : length);
      if (lines.length > 0) yield lines;
      if (end >= 0) return;
      const next = await this.chunks.next();
      if (next.done) throw new Error('it is cut short, or is not a backup of Gridwright');
      this.rest = Buffer.concat([this.rest, next.value]);
    }
  }

  /** Reads to the end of the stream, where gzip checks its sum. */
  async end(): Promise<void> {
    if (this.rest.length > 0 || !(await this.chunks.next()).done) throw new Error('it has data after its last table');
  }

  private findEnd(): number {
    let at = this.rest.indexOf(SECTION_END);
    while (at > 0 && this.rest[at - 1] !== NEWLINE) at = this.rest.indexOf(SECTION_END, at + 1);
    return at;
  }
}
