/** A list of buses or corridors that is written anew for each case, without allocating. */
export class PositionList {
  /** The first `count` entries hold. */
  readonly at: Int32Array;
  count = 0;

  constructor(most: number) {
    this.at = new Int32Array(most);
  }

  get all(): Int32Array {
    return this.at.subarray(0, this.count);
  }
}
