import type { Solution, StopReason } from '../../grid/solution.js';
import { MAX_SEQUENCE } from '../../store/solutions/run-size.js';

/** A search that is told to stop may still finish a few plans, and those are stored too. */
const SPARE_ROWS = 64;

/** Says when a run must stop, so that all its solutions fit in their columns and under the operator's cap. */
export class StorageGuard {
  reason: StopReason | null = null;

  constructor(private bytesLeft: number) {}

  see({ sequence, restart, depth }: Solution, bytes: number): void {
    this.bytesLeft -= bytes;
    if (Math.max(sequence, restart, depth) >= MAX_SEQUENCE) this.reason ??= 'MAX_SEQUENCE';
    if (this.bytesLeft < SPARE_ROWS * bytes) this.reason ??= 'MAX_STORAGE';
  }
}
