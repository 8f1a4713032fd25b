// Sparse LU in 2×2 blocks on a fixed pattern, as (I + L) D (I + U). A known angle or magnitude has zeros in its
// inverse pivot, which leaves its row and column out: a switch between PV and PQ changes nothing else.
import {
  blocks,
  busBytes,
  columnSizes,
  free,
  pairCount,
  pairs,
  pivots,
  selfAdmittance,
  updates,
  vector,
} from './memory';
import { combine, subtractAt } from './vectors';

/** A pivot this small beside its column is shifted by that much. Newton's iterations then act as refinement. */
const PIVOT_FLOOR: f64 = 1e-7;

/** The size of the entries around a pivot, found the slow way. */
function pivotScale(pivot: usize, start: usize, end: usize): f64 {
  let scale = abs(load<f64>(pivot)) + abs(load<f64>(pivot, 8)) + abs(load<f64>(pivot, 24));
  for (let at = start; at < end; at += 8) scale = max(scale, abs(load<f64>(at)));
  return scale;
}

/** Inverts the pivot of `bus`, whose column's blocks lie from `start` to `end`. False if it is singular. */
function invertPivot(bus: usize, start: usize, end: usize): bool {
  const pivot = pivots + (bus << 1);
  const angleFree = load<f64>(free + bus);
  const magnitudeFree = load<f64>(free + bus, 8);
  if (angleFree == 0) {
    const own = load<f64>(pivot, 24);
    v128.store(pivot, f64x2(0, 0));
    v128.store(pivot, f64x2(0, magnitudeFree == 0 ? 0 : 1 / own), 16);
    return magnitudeFree == 0 || abs(own) > 0;
  }
  let a = load<f64>(pivot);
  const c = load<f64>(pivot, 8) * magnitudeFree;
  const b = load<f64>(pivot, 16) * magnitudeFree;
  let d = magnitudeFree == 0 ? a : load<f64>(pivot, 24);
  let determinant = a * d - b * c;
  const nearby = abs(load<f64>(selfAdmittance + bus, 8)) + (start < end ? abs(load<f64>(start)) : 0) + 1;
  if (!(abs(determinant) > PIVOT_FLOOR * PIVOT_FLOOR * nearby * nearby)) {
    const shift = PIVOT_FLOOR * pivotScale(pivot, start, end);
    a += shift;
    d += shift;
    determinant = a * d - b * c;
    if (!(abs(determinant) > 0)) return false;
  }
  const inverse = 1 / determinant;
  store<f64>(pivot, d * inverse);
  store<f64>(pivot, -c * inverse, 8);
  store<f64>(pivot, -b * inverse, 16);
  store<f64>(pivot, a * inverse * magnitudeFree, 24);
  return true;
}

/** Factors `pivots` and `blocks` in place. False if the matrix is singular. */
export function factor(): bool {
  const diagonal = pivots;
  let start = blocks;
  let pair = pairs;
  let update = updates;
  for (let bus: usize = 0; bus < busBytes; bus += 16) {
    const end = start + (load<u32>(columnSizes + (bus >> 2)) << 6);
    if (!invertPivot(bus, start, end)) return false;
    const pivot = diagonal + (bus << 1);
    const inverseLeft = v128.load(pivot);
    const inverseRight = v128.load(pivot, 16);
    for (let p = start; p < end; p += 64) {
      const left = combine(inverseLeft, inverseRight, p + 32);
      const right = combine(inverseLeft, inverseRight, p + 48);
      v128.store(p, left, 32);
      v128.store(p, right, 48);
    }
    for (let p = start; p < end; p += 64, pair += 8) {
      const left = v128.load(p);
      const right = v128.load(p, 16);
      const own = diagonal + (load<u32>(pair) << 1);
      subtractAt(own, combine(left, right, p + 32));
      subtractAt(own + 16, combine(left, right, p + 48));
      for (let q = p + 64; q < end; q += 64, update += 4) {
        const target = <usize>load<u32>(update);
        const otherLeft = v128.load(q);
        const otherRight = v128.load(q, 16);
        subtractAt(target, combine(otherLeft, otherRight, p + 32));
        subtractAt(target + 16, combine(otherLeft, otherRight, p + 48));
        subtractAt(target + 32, combine(left, right, q + 32));
        subtractAt(target + 48, combine(left, right, q + 48));
      }
      v128.store(p, combine(left, right, pivot));
      v128.store(p, combine(left, right, pivot + 16), 16);
    }
    start = end;
  }
  return true;
}

/** Solves J x = `vector` in place. */
export function solve(): void {
  const x = vector;
  const begin = pairs;
  const end = begin + (pairCount << 3);
  let block = blocks;
  for (let pair = begin; pair < end; pair += 8, block += 64) {
    subtractAt(x + load<u32>(pair), combine(v128.load(block), v128.load(block, 16), x + load<u32>(pair, 4)));
  }
  for (let at = x, last = x + busBytes, pivot = pivots; at < last; at += 16, pivot += 32) {
    v128.store(at, combine(v128.load(pivot), v128.load(pivot, 16), at));
  }
  for (let pair = end; pair > begin;) {
    pair -= 8;
    block -= 64;
    subtractAt(x + load<u32>(pair, 4), combine(v128.load(block, 32), v128.load(block, 48), x + load<u32>(pair)));
  }
}

/** The transposed block at `block` times the two numbers at `address`. */
function combineRows(block: usize, address: usize): v128 {
  const x = v128.load(address);
  const left = f64x2.mul(v128.load(block), x);
  const right = f64x2.mul(v128.load(block, 16), x);
  return f64x2.add(v128.shuffle<f64>(left, right, 0, 2), v128.shuffle<f64>(left, right, 1, 3));
}

/** Solves Jᵀ x = `vector` in place. */
export function solveTransposed(): void {
  const x = vector;
  const begin = pairs;
  const end = begin + (pairCount << 3);
  let block = blocks;
  for (let pair = begin; pair < end; pair += 8, block += 64) {
    subtractAt(x + load<u32>(pair), combineRows(block + 32, x + load<u32>(pair, 4)));
  }
  for (let at = x, last = x + busBytes, pivot = pivots; at < last; at += 16, pivot += 32) {
    v128.store(at, combineRows(pivot, at));
  }
  for (let pair = end; pair > begin;) {
    pair -= 8;
    block -= 64;
    subtractAt(x + load<u32>(pair, 4), combineRows(block, x + load<u32>(pair)));
  }
}
