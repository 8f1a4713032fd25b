/** Gaussian elimination with row exchanges, for a small matrix that is stored row by row. */
export class DenseLu {
  private size = 0;
  private readonly values: Float64Array;
  /** By step: the row that took its place. */
  private readonly exchanged: Int32Array;

  constructor(maxSize: number) {
    this.values = new Float64Array(maxSize * maxSize);
    this.exchanged = new Int32Array(maxSize);
  }

  /** False if the matrix is singular. */
  factor(size: number, entry: (row: number, column: number) => number): boolean {
    const a = this.values;
    this.size = size;
    for (let row = 0; row < size; row++) for (let k = 0; k < size; k++) a[size * row + k] = entry(row, k);
    for (let step = 0; step < size; step++) {
      let best = step;
      for (let row = step + 1; row < size; row++)
        if (Math.abs(a[size * row + step]) > Math.abs(a[size * best + step])) best = row;
      this.exchanged[step] = best;
      for (let k = 0; best !== step && k < size; k++) exchange(a, size * step + k, size * best + k);
      const pivot = a[size * step + step];
      if (!(Math.abs(pivot) > 0)) return false;
      for (let row = step + 1; row < size; row++) {
        const multiple = (a[size * row + step] /= pivot);
        for (let k = step + 1; k < size; k++) a[size * row + k] -= multiple * a[size * step + k];
      }
    }
    return true;
  }

  /** In place. */
  solve(x: Float64Array): void {
    const { values: a, size } = this;
    for (let row = 0; row < size; row++) {
      exchange(x, row, this.exchanged[row]);
      for (let k = 0; k < row; k++) x[row] -= a[size * row + k] * x[k];
    }
    for (let row = size - 1; row >= 0; row--) {
      for (let k = row + 1; k < size; k++) x[row] -= a[size * row + k] * x[k];
      x[row] /= a[size * row + row];
    }
  }
}

function exchange(values: Float64Array, a: number, b: number): void {
  const first = values[a];
  values[a] = values[b];
  values[b] = first;
}
