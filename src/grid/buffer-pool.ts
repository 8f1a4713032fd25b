const BUFFER_BYTES = 16_384;

/**
 * Cuts many small typed arrays from few buffers. A typed array of more than 64 bytes otherwise gets memory of its own
 * outside the heap, which is slow to allocate and to collect.
 */
export class BufferPool {
  buffer = new ArrayBuffer(0);
  private used = 0;

  /** The offset in `buffer` of this many bytes that nothing else uses. It is a multiple of 8. */
  take(bytes: number): number {
    if (this.used + bytes > this.buffer.byteLength) {
      this.buffer = new ArrayBuffer(Math.max(bytes, BUFFER_BYTES));
      this.used = 0;
    }
    const offset = this.used;
    this.used += (bytes + 7) & ~7;
    return offset;
  }
}
