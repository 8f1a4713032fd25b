/** Beyond this many steps the oldest say more about the curvature than about the slope. */
const MEMORY = 60;

/** Anderson's acceleration of the iteration x ← x + f(x). It learns the slope of f from its own steps. */
export class AndersonAcceleration {
  /** Orthonormal changes of f, each with the change of x + f that goes with it. */
  private history: { ofResidual: Float64Array; ofImage: Float64Array }[] = [];
  private last?: { x: Float64Array; f: Float64Array };

  reset(): void {
    this.history = [];
    this.last = undefined;
  }

  /** The change to make in `x`, whose residual is `f`. It keeps both arrays. */
  step(x: Float64Array, f: Float64Array): Float64Array {
    const { last } = this;
    if (this.history.length === MEMORY) this.history = [];
    if (last) {
      const ofResidual = f.map((value, k) => value - last.f[k]);
      const ofImage = ofResidual.map((value, k) => value + x[k] - last.x[k]);
      const before = Math.sqrt(dot(ofResidual, ofResidual));
      for (const earlier of this.history) {
        const part = dot(earlier.ofResidual, ofResidual);
        subtract(ofResidual, part, earlier.ofResidual);
        subtract(ofImage, part, earlier.ofImage);
      }
      const length = Math.sqrt(dot(ofResidual, ofResidual));
      // A change that earlier ones already span shows that the slope has moved on from them.
      if (length <= 1e-3 * before) {
        const spanned = this.history.length > 0;
        this.history = [];
        if (spanned) return this.step(x, f);
      } else {
        this.history.push({ ofResidual: ofResidual.map((v) => v / length), ofImage: ofImage.map((v) => v / length) });
      }
    }
    this.last = { x, f };
    const change = f.slice();
    for (const { ofResidual, ofImage } of this.history) subtract(change, dot(ofResidual, f), ofImage);
    return change;
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

function subtract(from: Float64Array, times: number, vector: Float64Array): void {
  for (let k = 0; k < from.length; k++) from[k] -= times * vector[k];
}
