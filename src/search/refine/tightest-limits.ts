/** The few limits with the largest excess among those offered, largest first. A negative excess is a margin. */
export class TightestLimits {
  count = 0;
  readonly limit: Int32Array;
  readonly excess: Float64Array;

  constructor(private readonly capacity: number) {
    this.limit = new Int32Array(capacity + 1);
    this.excess = new Float64Array(capacity + 1);
  }

  offer(limit: number, excess: number): void {
    let at = this.count;
    for (; at > 0 && this.excess[at - 1] < excess; at--) {
      this.limit[at] = this.limit[at - 1];
      this.excess[at] = this.excess[at - 1];
    }
    this.limit[at] = limit;
    this.excess[at] = excess;
    if (this.count < this.capacity) this.count++;
  }
}
