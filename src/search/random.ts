/** Seeded random numbers, the same on every platform: a Weyl sequence through MurmurHash3's finalizer, twice. */
export class Random {
  private counter = 0;
  private readonly key: number;

  constructor(seed: number) {
    this.key = mix(seed ^ 0x5bd1e995);
  }

  save(): object {
    return { counter: this.counter };
  }

  bits(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    return mix(mix(this.counter) ^ this.key);
  }

  /** Between 0 and 1, and neither of them. */
  uniform(): number {
    return ((this.bits() >>> 0) + 0.5) / 2 ** 32;
  }

  /** With mean 1. */
  exponential(): number {
    return -Math.log(this.uniform());
  }

  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }
}

function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}
