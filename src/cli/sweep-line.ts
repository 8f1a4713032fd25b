import { formatNumber } from '../formats/words.js';
import type { SweepProgress } from '../search/problem.js';

const QUIET_MS = 1000;
const REDRAW_MS = 200;
const ERASE_LINE = '\r\x1b[K';

export function describeSweep({ solved, total }: SweepProgress): string {
  return `${formatNumber(solved)} of ${formatNumber(total)} cases`;
}

/** Calls `work` with an `onSweep` that counts the cases on a terminal, once they have taken a while. */
export async function withSweepLine<T>(work: (onSweep?: (progress: SweepProgress) => void) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return work();
  let nextAt = performance.now() + QUIET_MS;
  let shown = false;
  const draw = (text: string): void => {
    if (shown || text) process.stderr.write(ERASE_LINE + text);
    shown = text !== '';
  };
  try {
    return await work((progress) => {
      if (progress.solved === progress.total) return draw('');
      if (performance.now() < nextAt) return;
      nextAt = performance.now() + REDRAW_MS;
      draw(`Solving | ${describeSweep(progress)}`);
    });
  } finally {
    draw('');
  }
}
