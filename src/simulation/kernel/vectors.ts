// Complex numbers and 2×2 blocks on f64x2. The compiler inlines all of these.

export function first(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 0, 0);
}

export function second(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 1);
}

/** −j a */
export function quarterBack(a: v128): v128 {
  return v128.xor(v128.shuffle<f64>(a, a, 1, 0), f64x2(0, -0.0));
}

/** The columns `left` and `right`, weighted by the two numbers at `address`. */
export function combine(left: v128, right: v128, address: usize): v128 {
  return f64x2.add(f64x2.mul(left, v128.load64_splat(address)), f64x2.mul(right, v128.load64_splat(address, 8)));
}

/** a times the complex number at `address` */
export function times(a: v128, address: usize): v128 {
  return f64x2.sub(f64x2.mul(a, v128.load64_splat(address)), f64x2.mul(quarterBack(a), v128.load64_splat(address, 8)));
}

/** a × conj(b) */
export function timesConjugate(a: v128, b: v128): v128 {
  return f64x2.add(f64x2.mul(a, first(b)), f64x2.mul(quarterBack(a), second(b)));
}

export function addAt(address: usize, a: v128): void {
  v128.store(address, f64x2.add(v128.load(address), a));
}

export function subtractAt(address: usize, a: v128): void {
  v128.store(address, f64x2.sub(v128.load(address), a));
}
