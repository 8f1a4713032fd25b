// The factors of the intact network, kept for its contingencies. They only steer the steps, and the mismatches stay exact,
// so single precision is enough: a block is then one f32x4, left column first, and a solve reads a quarter of the bytes.
//
// `work` holds one f32x4 a bus. On the way forward it is two halves whose sum is the bus's two numbers; on the way back,
// each of the two numbers twice. A sparse vector is a run of entries of 32 bytes, in order: such an f32x4, then its bus.
import { blocks, busBytes, columnSizes, pairCount, pairs, pivots, vector } from './memory';

let lower: usize = 0;
let upper: usize = 0;
let inverses: usize = 0;
let work: usize = 0;
/** Zero between calls. */
let sparseWork: usize = 0;
/** One i32 a pair: its row. */
let rows: usize = 0;
/** One i32 a bus and one more: where its column begins in `rows`, in bytes. */
let starts: usize = 0;
/** One bit a bus: whether `sparseWork` may have something there. */
let marks: usize = 0;

export function placeKept(first: usize): void {
  lower = first;
  upper = lower + (pairCount << 4);
  inverses = upper + (pairCount << 4);
  work = inverses + busBytes;
  sparseWork = work + busBytes;
  rows = sparseWork + busBytes;
  starts = rows + (pairCount << 2);
  marks = starts + (busBytes >> 2) + 4;
  for (let pair: usize = 0; pair < pairCount; pair++) store<u32>(rows + (pair << 2), load<u32>(pairs + (pair << 3)));
  for (let at: usize = 0, sum: u32 = 0; at < busBytes >> 2; at += 4) {
    sum += load<u32>(columnSizes + at) << 2;
    store<u32>(starts + at, sum, 4);
  }
}

function narrowed(block: usize): v128 {
  const left = f32x4.demote_f64x2_zero(v128.load(block));
  return v128.shuffle<f32>(left, f32x4.demote_f64x2_zero(v128.load(block, 16)), 0, 1, 4, 5);
}

/** Copies the factors of the last `refactor`. */
export function keepFactors(): void {
  for (let at: usize = 0; at < pairCount << 4; at += 16) {
    v128.store(lower + at, narrowed(blocks + (at << 2)));
    v128.store(upper + at, narrowed(blocks + (at << 2) + 32));
  }
  for (let bus: usize = 0; bus < busBytes; bus += 16) v128.store(inverses + bus, narrowed(pivots + (bus << 1)));
}

/** Of two halves: each number of their sum twice. */
function spread(a: v128): v128 {
  return f32x4.add(v128.shuffle<f32>(a, a, 0, 0, 1, 1), v128.shuffle<f32>(a, a, 2, 2, 3, 3));
}

/** Subtracts `x` times one column's blocks of `factor` from its rows in `target`. */
function eliminate(target: usize, factor: usize, begin: usize, end: usize, x: v128): void {
  for (let pair = rows + begin, last = rows + end, block = factor + (begin << 2); pair < last; pair += 4, block += 16) {
    const at = target + load<u32>(pair);
    v128.store(at, f32x4.sub(v128.load(at), f32x4.mul(v128.load(block), x)));
  }
}

/** The first half of a solve: `work` becomes D⁻¹ L⁻¹ `vector`. */
export function forwardKept(): void {
  const y = work;
  const size = busBytes;
  for (let bus: usize = 0, f = vector; bus < size; bus += 16) {
    v128.store(y + bus, f32x4.demote_f64x2_zero(v128.load(f + bus)));
  }
  const row = rows;
  let pair = row;
  for (let bus: usize = 0, block = lower, start = starts, inverse = inverses; bus < size; bus += 16, start += 4) {
    const x = spread(v128.load(y + bus));
    v128.store(y + bus, f32x4.mul(v128.load(inverse + bus), x));
    for (const end = row + load<u32>(start, 4); pair < end; pair += 4, block += 16) {
      const at = y + load<u32>(pair);
      v128.store(at, f32x4.sub(v128.load(at), f32x4.mul(v128.load(block), x)));
    }
  }
}

/** The second half: `vector` becomes U⁻¹ `work`. */
export function backwardKept(): void {
  const y = work;
  const row = rows;
  let pair = row + (pairCount << 2);
  let block = upper + (pairCount << 4);
  for (let bus = busBytes, start = starts + (busBytes >> 2), out = vector; bus > 0;) {
    bus -= 16;
    start -= 4;
    let sum = v128.load(y + bus);
    for (const begin = row + load<u32>(start); pair > begin;) {
      pair -= 4;
      block -= 16;
      sum = f32x4.sub(sum, f32x4.mul(v128.load(block), v128.load(y + load<u32>(pair))));
    }
    const x = spread(sum);
    v128.store(y + bus, x);
    v128.store(out + bus, f64x2.promote_low_f32x4(v128.shuffle<f32>(x, x, 0, 2, 0, 2)));
  }
}

function mark(bus: usize): void {
  const word = marks + ((bus >> 9) << 2);
  const bit: u32 = 1 << u32(bus >> 4);
  store<u32>(word, load<u32>(word) | bit);
}

/** Adds `value` at the position `index` of a bus array to the column, or the row, that is to be solved next. */
export function scatter(index: usize, value: f32, row: bool): void {
  const bus = (index >> 1) << 4;
  const at = sparseWork + bus + ((index & 1) << (row ? 3 : 2));
  store<f32>(at, load<f32>(at) + value);
  mark(bus);
}

/**
 * Writes D⁻¹ L⁻¹ times what was scattered, or for a row U⁻ᵀ times it, as a sparse vector at `out`, and returns its end.
 * Only the buses on the way to the root of the elimination tree are touched (Tinney, Brandwajn and Chan, 1985).
 */
export function solveScattered(out: usize, row: bool): usize {
  for (let word: usize = 0, words = ((busBytes >> 9) + 1) << 2; word < words; word += 4) {
    for (let bits = load<u32>(marks + word); bits != 0; bits = load<u32>(marks + word)) {
      store<u32>(marks + word, bits & (bits - 1));
      const bus = (word << 7) + (ctz(bits) << 4);
      const begin = <usize>load<u32>(starts + (bus >> 2));
      const end = <usize>load<u32>(starts + (bus >> 2), 4);
      const sums = v128.load(sparseWork + bus);
      v128.store(sparseWork + bus, f32x4.splat(0));
      // Times a transposed block, it is neighbouring lanes that belong together.
      const x = row
        ? f32x4.add(v128.shuffle<f32>(sums, sums, 0, 2, 0, 2), v128.shuffle<f32>(sums, sums, 1, 3, 1, 3))
        : spread(sums);
      eliminate(sparseWork, row ? upper : lower, begin, end, x);
      if (begin < end) mark(load<u32>(rows + begin));
      v128.store(out, row ? x : f32x4.mul(v128.load(inverses + bus), x));
      store<u32>(out, bus, 16);
      out += 32;
    }
  }
  return out;
}

function sumOfLanes(a: v128): f64 {
  const sum = spread(a);
  return <f64>f32x4.extract_lane(sum, 0) + <f64>f32x4.extract_lane(sum, 2);
}

/** A solved row times a solved column. They have their last buses in common. */
export function rowTimesColumn(row: usize, rowEnd: usize, column: usize, columnEnd: usize): f64 {
  let sum = f32x4.splat(0);
  while (rowEnd > row && columnEnd > column) {
    const ofRow = load<u32>(rowEnd - 16);
    const ofColumn = load<u32>(columnEnd - 16);
    if (ofRow >= ofColumn) rowEnd -= 32;
    if (ofRow <= ofColumn) columnEnd -= 32;
    if (ofRow == ofColumn) sum = f32x4.add(sum, f32x4.mul(v128.load(rowEnd), v128.load(columnEnd)));
  }
  return sumOfLanes(sum);
}

export function rowTimesWork(row: usize, end: usize): f64 {
  let sum = f32x4.splat(0);
  for (const y = work; row < end; row += 32) {
    sum = f32x4.add(sum, f32x4.mul(v128.load(row), v128.load(y + load<u32>(row, 16))));
  }
  return sumOfLanes(sum);
}

export function subtractColumn(column: usize, end: usize, times: f32): void {
  for (const y = work, scale = f32x4.splat(times); column < end; column += 32) {
    const at = y + load<u32>(column, 16);
    v128.store(at, f32x4.sub(v128.load(at), f32x4.mul(v128.load(column), scale)));
  }
}
