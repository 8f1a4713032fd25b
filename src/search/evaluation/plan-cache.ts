import type { Plan } from '../../grid/plan.js';
import { Random } from '../random.js';

/**
 * What is known of the plans met lately, in bounded memory: when the newer half is full, the older is forgotten.
 * Plans are known by a 52-bit hash. A collision could mislead a branch, but no best plan is ever taken from here.
 */
export class PlanCache<Value> {
  private newer = new Map<number, Value>();
  private older = new Map<number, Value>();
  private newerBytes = 0;
  private readonly weights: Int32Array;

  constructor(
    variables: number,
    private readonly maxBytes: number,
    private readonly bytesOf: (value: Value) => number,
  ) {
    const random = new Random(0);
    this.weights = Int32Array.from({ length: 2 * variables }, () => random.bits());
  }

  keyOf(plan: Plan): number {
    let high = 0;
    let low = 0;
    for (let variable = 0; variable < plan.length; variable++) {
      high = (high + Math.imul(plan[variable], this.weights[2 * variable])) | 0;
      low = (low + Math.imul(plan[variable], this.weights[2 * variable + 1])) | 0;
    }
    return (high >>> 12) * 2 ** 32 + (low >>> 0);
  }

  get(key: number): Value | undefined {
    const recent = this.newer.get(key);
    if (recent !== undefined) return recent;
    const old = this.older.get(key);
    if (old !== undefined) this.set(key, old);
    return old;
  }

  set(key: number, value: Value): void {
    this.newerBytes += this.bytesOf(value);
    if (this.newerBytes > this.maxBytes / 2) {
      this.older = this.newer;
      this.newer = new Map();
      this.newerBytes = 0;
    }
    this.newer.set(key, value);
  }
}
