// Sums of whole bus arrays, for the steps of the distributed balance and of Broyden's method.
import { busBytes, free, vector } from './memory';

/** Adds `times` the bus array `other` to `vector`. */
export function addToVector(other: usize, times: f64): void {
  const scale = f64x2.splat(times);
  for (let at = vector, end = at + busBytes; at < end; at += 16, other += 16) {
    v128.store(at, f64x2.add(v128.load(at), f64x2.mul(v128.load(other), scale)));
  }
}

export function timesVector(other: usize): f64 {
  let sum = f64x2(0, 0);
  for (let at = vector, end = at + busBytes; at < end; at += 16, other += 16) {
    sum = f64x2.add(sum, f64x2.mul(v128.load(at), v128.load(other)));
  }
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** Multiplies `vector` by `times`, zeroes what is not unknown, copies it to `out`, and returns its length squared. */
export function finishStep(times: f64, out: usize): f64 {
  const scale = f64x2.splat(times);
  let sum = f64x2(0, 0);
  for (let at = vector, end = at + busBytes, mask = free; at < end; at += 16, mask += 16, out += 16) {
    const step = f64x2.mul(f64x2.mul(v128.load(at), scale), v128.load(mask));
    v128.store(at, step);
    v128.store(out, step);
    sum = f64x2.add(sum, f64x2.mul(step, step));
  }
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}
