import { Unzip, UnzipInflate, unzipSync } from 'fflate';
import { limitMessage, LIMITS } from '../limits.js';
import type { Report } from '../report.js';

/** Deflate expands at most a thousandfold, so this bounds what one step can produce. */
const STEP_BYTES = 16_384;
const MOST_ENTRIES = 10_000;

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] < 9 && bytes[3] < 9;
}

/** Opens the workbooks and zip archives of one import, within the limit on their unzipped size. */
export class Unzipper {
  private left: number = LIMITS.unzippedBytes;

  constructor(private readonly report: Report) {}

  /** The entries by path. Null, with a problem, if the archive is damaged. */
  open(file: string, bytes: Uint8Array): Map<string, Buffer> | null {
    try {
      const sizes = declaredSizes(bytes);
      for (const size of sizes.values()) this.left -= size;
      if (this.left >= 0) return inflate(bytes, sizes);
    } catch {
      this.report.problem({ file }, 'The file cannot be unzipped: it is truncated, damaged or encrypted.');
      return null;
    }
    return this.report.refuse({ file }, limitMessage('unzippedBytes'));
  }
}

function declaredSizes(bytes: Uint8Array): Map<string, number> {
  const sizes = new Map<string, number>();
  let entries = 0;
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (++entries > MOST_ENTRIES) throw new RangeError('Too many entries.');
      sizes.set(name, originalSize);
      return false;
    },
  });
  return sizes;
}

/** Inflates in steps, so that an entry that is larger than it declares is stopped at once. */
function inflate(bytes: Uint8Array, sizes: Map<string, number>): Map<string, Buffer> {
  const entries = new Map<string, Buffer>();
  const started = new Set<string>();
  const unzip = new Unzip((entry) => {
    const size = sizes.get(entry.name);
    if (size === undefined || started.has(entry.name)) return;
    started.add(entry.name);
    const content = Buffer.alloc(size);
    let filled = 0;
    entry.ondata = (error, chunk, last) => {
      if (error) throw error;
      content.set(chunk, filled);
      filled += chunk.length;
      if (last && filled === size) entries.set(entry.name, content);
    };
    entry.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += STEP_BYTES) {
    unzip.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
  }
  if (entries.size < sizes.size) throw new RangeError('An entry is incomplete.');
  return entries;
}
