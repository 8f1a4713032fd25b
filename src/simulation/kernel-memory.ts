import type { Network } from '../grid/network.js';
import { KERNEL_BASE64 } from './generated/kernel.js';
import type { Equations } from './newton.js';
import type { SparsityPattern } from './pattern.js';

/** The functions of kernel/, which describes them and the layout of their arrays. */
interface Kernel extends Equations {
  placeBuses(count: number, first: number): void;
  placeFactors(count: number, pivots: number, pairs: number, columnSizes: number, updates: number): void;
  placeLinks(count: number, first: number): void;
  solveTransposed(): void;
  gather(count: number, ranks: number, source: number, out: number): void;
  flows(count: number, corridors: number, out: number): void;
  addToVector(other: number, times: number): void;
  timesVector(other: number): number;
  finishStep(times: number, out: number): number;
  placeKept(first: number): void;
  keepFactors(): void;
  forwardKept(): void;
  backwardKept(): void;
  scatter(position: number, value: number, row: number): void;
  solveScattered(out: number, row: number): number;
  rowTimesColumn(row: number, rowEnd: number, column: number, columnEnd: number): number;
  rowTimesWork(row: number, end: number): number;
  subtractColumn(column: number, end: number, times: number): void;
}

/** Node's type definitions leave WebAssembly out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Kernel };
};

/** The sizes of the kernel's records, in f64. */
export const LINK_SIZE = 6;
export const CORRIDOR_SIZE = 10;

const PAGE_BYTES = 65536;
const KERNEL_CONSTANT_BYTES = 2048;
const compiled = new WebAssembly.Module(Buffer.from(KERNEL_BASE64, 'base64'));

/** One instance of the kernel, with its memory laid out for a network. Bus arrays hold two numbers at `slot[bus]`. */
export class KernelMemory {
  readonly kernel: Kernel;
  readonly slot: Int32Array;
  /** `losses`, `voltage` and `polar`: all that an iterate consists of. */
  readonly iterate: Float64Array;
  /** By reference, in MW. They are unknowns only where the units share the balance. */
  readonly losses: Float64Array;
  readonly voltage: Float64Array;
  readonly polar: Float64Array;
  readonly scheduled: Float64Array;
  readonly free: Float64Array;
  readonly selfAdmittance: Float64Array;
  readonly power: Float64Array;
  readonly vector: Float64Array;
  readonly links: Float64Array;
  readonly corridors: Float64Array;
  /** By corridor: its link, or -1 if it is unusable. */
  readonly corridorLink: Int32Array;

  private readonly buffer: ArrayBuffer;
  private readonly ranks: Int32Array;
  private used = KERNEL_CONSTANT_BYTES;

  /** `spareNumbers` is how many more numbers will be asked of `allocate`. */
  constructor(network: Network, pattern: SparsityPattern, spareNumbers: number) {
    const { rank, columnStart, pairRow, pairColumn, corridorPair } = pattern;
    const n = rank.length;
    const linked = [...new Set(corridorPair)].filter((pair) => pair >= 0).sort((a, b) => a - b);
    const islands = 8 * Math.ceil((1 + network.buses.filter((bus) => bus.reference).length) / 8);
    const numbers =
      islands + 19 * n + 9 * pairRow.length + (LINK_SIZE + CORRIDOR_SIZE) * corridorPair.length + spareNumbers;
    const memory = new WebAssembly.Memory({
      initial: Math.ceil((8 * numbers + 4 * pattern.updates.length) / PAGE_BYTES) + 1,
    });
    this.kernel = new WebAssembly.Instance(compiled, { env: { memory } }).exports;
    this.buffer = memory.buffer;
    this.slot = rank.map((place) => 2 * place);

    const all = this.allocate(islands + 14 * n);
    const buses = all.subarray(islands);
    const busArray = (index: number): Float64Array => buses.subarray(2 * n * index, 2 * n * (index + 1));
    this.iterate = all.subarray(0, islands + 4 * n);
    this.losses = all.subarray(0, islands);
    this.voltage = busArray(0);
    this.polar = busArray(1);
    this.scheduled = busArray(2);
    this.free = busArray(3);
    this.selfAdmittance = busArray(4);
    this.power = busArray(5);
    this.vector = busArray(6);
    this.kernel.placeBuses(n, buses.byteOffset);
    this.ranks = this.integers(n, (bus) => 16 * rank[bus]);

    const pivots = this.allocate(4 * n + 8 * pairRow.length).byteOffset;
    const blocksOf = (pair: number): number => pivots + 32 * n + 64 * pair;
    const pairs = this.integers(2 * pairRow.length, (k) => 16 * (k % 2 ? pairColumn : pairRow)[k >> 1]);
    const sizes = this.integers(n, (column) => columnStart[column + 1] - columnStart[column]);
    const updates = this.integers(pattern.updates.length, (k) => blocksOf(pattern.updates[k]));
    this.kernel.placeFactors(pairRow.length, pivots, pairs.byteOffset, sizes.byteOffset, updates.byteOffset);

    const head = (records: Float64Array, index: number, values: number[]): void =>
      new Int32Array(this.buffer, records.byteOffset + 8 * index).set(values);
    this.links = this.allocate(LINK_SIZE * linked.length);
    linked.forEach((pair, k) =>
      head(this.links, LINK_SIZE * k, [16 * pairRow[pair], 16 * pairColumn[pair], blocksOf(pair)]),
    );
    this.kernel.placeLinks(linked.length, this.links.byteOffset);
    const linkOfPair = new Map(linked.map((pair, link) => [pair, link]));
    this.corridorLink = corridorPair.map((pair) => linkOfPair.get(pair) ?? -1);

    this.corridors = this.allocate(CORRIDOR_SIZE * corridorPair.length);
    network.corridors.forEach(({ fromBus, toBus }, k) => {
      head(this.corridors, CORRIDOR_SIZE * k, [16 * rank[fromBus], 16 * rank[toBus]]);
    });
  }

  /** Numbers in the kernel's memory, aligned to a cache line. */
  allocate(count: number): Float64Array {
    const array = new Float64Array(this.buffer, this.used, count);
    this.used += 64 * Math.ceil(count / 8);
    return array;
  }

  /** Copies a bus array to `out` in the network's order: all first numbers, then all second numbers. */
  gather(source: Float64Array, out: Float64Array): void {
    this.kernel.gather(this.slot.length, this.ranks.byteOffset, source.byteOffset, out.byteOffset);
  }

  setVoltage(bus: number, magnitude: number, angle: number): void {
    const at = this.slot[bus];
    this.voltage[at] = magnitude * Math.cos(angle);
    this.voltage[at + 1] = magnitude * Math.sin(angle);
    this.polar[at] = angle;
    this.polar[at + 1] = magnitude;
  }

  /** Of a live bus. Its angle stays. */
  setMagnitude(bus: number, magnitude: number): void {
    const { voltage, polar } = this;
    const at = this.slot[bus];
    voltage[at] *= magnitude / polar[at + 1];
    voltage[at + 1] *= magnitude / polar[at + 1];
    polar[at + 1] = magnitude;
  }

  private integers(count: number, value: (index: number) => number): Int32Array {
    const array = new Int32Array(this.buffer, this.allocate(Math.ceil(count / 2)).byteOffset, count);
    for (let index = 0; index < count; index++) array[index] = value(index);
    return array;
  }
}
