// The AC power flow equations S = V conj(Y V), their Jacobian, and the step from one iterate to the next.
import { factor } from './lu';
import { blocks, busBytes, free, links, linksEnd, pairCount, pivots, polar, power, scheduled } from './memory';
import { selfAdmittance, vector, voltage } from './memory';
import { addAt, first, quarterBack, second, times, timesConjugate } from './vectors';

/** The longest step in any angle, in radians, and in any magnitude, as a fraction of it. */
const MAX_ANGLE_STEP: f64 = 1;
const MAX_MAGNITUDE_STEP: f64 = 0.3;

/** The Taylor coefficients of cos θ and of sin θ / θ in θ², side by side. */
const TAYLOR = memory.data<f64>(
  [
    1,
    1,
    -1.0 / 2,
    -1.0 / 6,
    1.0 / 24,
    1.0 / 120,
    -1.0 / 720,
    -1.0 / 5040,
    1.0 / 40320,
    1.0 / 362880,
    -1.0 / 3628800,
    -1.0 / 39916800,
    1.0 / 479001600,
    1.0 / 6227020800,
    -1.0 / 87178291200,
    -1.0 / 1307674368000,
    1.0 / 20922789888000,
    1.0 / 355687428096000,
  ],
  16,
);

/** Computes `power`, leaves the mismatches in `vector`, and returns the largest: NaN if any is. */
export function mismatch(): f64 {
  const v = voltage;
  const sum = power;
  const size = busBytes;
  for (let bus: usize = 0, y = selfAdmittance; bus < size; bus += 16) {
    v128.store(sum + bus, times(v128.load(v + bus), y + bus));
  }
  for (let link = links, end = linksEnd; link < end; link += 48) {
    const row = <usize>load<u32>(link);
    const column = <usize>load<u32>(link, 4);
    addAt(sum + row, times(v128.load(v + column), link + 16));
    addAt(sum + column, times(v128.load(v + row), link + 32));
  }
  let worst = f64x2(0, 0);
  let total = f64x2(0, 0);
  for (let bus: usize = 0, wanted = scheduled, mask = free, out = vector; bus < size; bus += 16) {
    const s = timesConjugate(v128.load(v + bus), v128.load(sum + bus));
    const error = f64x2.mul(f64x2.sub(v128.load(wanted + bus), s), v128.load(mask + bus));
    v128.store(sum + bus, s);
    v128.store(out + bus, error);
    worst = f64x2.pmax(worst, f64x2.abs(error));
    total = f64x2.add(total, error);
  }
  worst = f64x2.add(worst, f64x2.sub(total, total));
  return max(f64x2.extract_lane(worst, 0), f64x2.extract_lane(worst, 1));
}

/**
 * Builds and factors the Jacobian at the voltages of the last `mismatch`. False if it is singular.
 * With T = Vᵢ conj(Yᵢₖ Vₖ), the block (i, k) is [−jT, T], and a diagonal block gains [jSᵢ, Sᵢ].
 */
export function refactor(): bool {
  const v = voltage;
  memory.fill(blocks, 0, pairCount << 6);
  for (let link = links, end = linksEnd; link < end; link += 48) {
    const row = v128.load(v + load<u32>(link));
    const column = v128.load(v + load<u32>(link, 4));
    const block = <usize>load<u32>(link, 8);
    const below = timesConjugate(row, times(column, link + 16));
    const above = timesConjugate(column, times(row, link + 32));
    v128.store(block, quarterBack(below));
    v128.store(block, below, 16);
    v128.store(block, quarterBack(above), 32);
    v128.store(block, above, 48);
  }
  for (let bus: usize = 0, pivot = pivots, size = busBytes; bus < size; bus += 16, pivot += 32) {
    const own = v128.load(v + bus);
    const term = timesConjugate(own, times(own, selfAdmittance + bus));
    const s = v128.load(power + bus);
    v128.store(pivot, quarterBack(f64x2.sub(term, s)));
    v128.store(pivot, f64x2.add(term, s), 16);
  }
  return factor();
}

/**
 * Takes the step in `vector`, shortened if need be, and returns the fraction taken. Voltages are turned by a series that
 * is exact to rounding.
 */
export function advance(): f64 {
  const step = vector;
  const size = busBytes;
  let longest = f64x2(0, 0);
  for (let bus: usize = 0; bus < size; bus += 16) longest = f64x2.pmax(longest, f64x2.abs(v128.load(step + bus)));
  const angle = f64x2.extract_lane(longest, 0);
  const length = f64x2.splat(
    1 / max(1, max(angle / MAX_ANGLE_STEP, f64x2.extract_lane(longest, 1) / MAX_MAGNITUDE_STEP)),
  );
  const last = TAYLOR + (angle < 3e-4 ? 16 : angle < 0.04 ? 48 : angle < 0.25 ? 80 : 128);
  const one = f64x2(1, 1);
  for (let bus: usize = 0, v = voltage, p = polar; bus < size; bus += 16) {
    const change = f64x2.mul(v128.load(step + bus), length);
    const turn = first(change);
    const squared = f64x2.mul(turn, turn);
    let series = v128.load(last);
    for (let term = last - 16; term >= TAYLOR; term -= 16) {
      series = f64x2.add(f64x2.mul(series, squared), v128.load(term));
    }
    series = f64x2.mul(series, f64x2.add(one, second(change)));
    const old = v128.load(v + bus);
    const sine = f64x2.mul(second(series), turn);
    v128.store(v + bus, f64x2.sub(f64x2.mul(old, first(series)), f64x2.mul(quarterBack(old), sine)));
    const before = v128.load(p + bus);
    v128.store(p + bus, f64x2.add(before, f64x2.mul(change, v128.shuffle<f64>(one, before, 0, 3))));
  }
  return f64x2.extract_lane(length, 0);
}
