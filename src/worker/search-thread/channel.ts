import { STOP_REASONS, type StopReason } from '../../grid/solution.js';
import type { SweepProgress } from '../../search/problem.js';

const WRITTEN = 0;
const TAKEN = 1;
const CANCELLED = 2;
const STOP_REASON = 3;
const THREADS = 4;
/** Of the sweep: its cases in the high half and those solved in the low, so that they are read together. */
const SWEEP_OFFSET = 24;
const CONTROL_BYTES = 32;
const MIN_CAPACITY = 2 ** 22;

/**
 * Memory that a search thread shares with its worker: a ring of encoded solutions, and a few numbers. The worker can
 * take a solution the moment that it is evaluated, even if the thread then hangs or dies. A full ring stops the search.
 *
 * It starts with the bytes written and the bytes taken, both counted modulo 2³², two flags to stop, the threads that the
 * search may use, and its sweep.
 */
export class Channel {
  private readonly control: Int32Array;
  private readonly cases: BigUint64Array;
  private readonly ring: Uint8Array;

  constructor(readonly memory: SharedArrayBuffer) {
    this.control = new Int32Array(memory, 0, THREADS + 1);
    this.cases = new BigUint64Array(memory, SWEEP_OFFSET, 1);
    this.ring = new Uint8Array(memory, CONTROL_BYTES);
  }

  /** The capacity is a power of two, so that it divides the counters' range. */
  static create(maxRowBytes: number): Channel {
    const capacity = Math.max(MIN_CAPACITY, 2 ** Math.ceil(Math.log2(maxRowBytes)));
    return new Channel(new SharedArrayBuffer(CONTROL_BYTES + capacity));
  }

  get cancelled(): boolean {
    return Atomics.load(this.control, CANCELLED) === 1;
  }

  cancel(): void {
    Atomics.store(this.control, CANCELLED, 1);
  }

  /** The limit of the operator's that the search has reached. */
  get stopReason(): StopReason | null {
    return STOP_REASONS[Atomics.load(this.control, STOP_REASON) - 1] ?? null;
  }

  stopFor(reason: StopReason): void {
    Atomics.store(this.control, STOP_REASON, STOP_REASONS.indexOf(reason) + 1);
  }

  get threads(): number {
    return Atomics.load(this.control, THREADS) || 1;
  }

  set threads(count: number) {
    Atomics.store(this.control, THREADS, count);
  }

  get sweep(): SweepProgress | null {
    const both = Atomics.load(this.cases, 0);
    return both === 0n ? null : { solved: Number(both & 0xffffffffn), total: Number(both >> 32n) };
  }

  set sweep(progress: SweepProgress | null) {
    Atomics.store(this.cases, 0, progress ? (BigInt(progress.total) << 32n) | BigInt(progress.solved) : 0n);
  }

  /** Adds one whole row. It blocks the thread until there is room. */
  write(row: Uint8Array): void {
    const { control, ring } = this;
    const written = control[WRITTEN];
    for (let taken; ((written - (taken = Atomics.load(control, TAKEN))) | 0) + row.length > ring.length;) {
      Atomics.wait(control, TAKEN, taken);
    }
    const at = written & (ring.length - 1);
    const room = ring.length - at;
    if (row.length <= room) ring.set(row, at);
    else {
      ring.set(row.subarray(0, room), at);
      ring.set(row.subarray(room));
    }
    Atomics.store(control, WRITTEN, written + row.length);
  }

  /** Removes and gives all the rows written so far. */
  take(): Buffer {
    const { control, ring } = this;
    const written = Atomics.load(control, WRITTEN);
    const length = (written - control[TAKEN]) | 0;
    const at = control[TAKEN] & (ring.length - 1);
    const first = ring.subarray(at, at + length);
    const rows = Buffer.concat([first, ring.subarray(0, length - first.length)]);
    Atomics.store(control, TAKEN, written);
    Atomics.notify(control, TAKEN);
    return rows;
  }
}
