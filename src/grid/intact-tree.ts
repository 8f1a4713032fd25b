/** Which buses are energized, and from where. `Islands` describes each array. */
export interface Energized {
  readonly island: Int32Array;
  readonly feeder: Int32Array;
  readonly feederCorridor: Int32Array;
  readonly energized: Int32Array;
  energizedCount: number;
}

/** The tree that energizes the intact network, with its bridges, so that the loss of one corridor needs no new walk. */
export class IntactTree {
  /** False where two references feed one island, so that a bus may pass from one to the other. */
  separate = true;

  private readonly intact: Energized;
  /** By bus: its place in `energized`, and 1 if the corridor from its feeder lies on a loop. */
  private readonly place: Int32Array;
  private readonly looped: Uint8Array;

  /** `from` and `to` are the buses of each corridor. */
  constructor(
    private readonly present: Energized,
    private readonly from: Int32Array,
    private readonly to: Int32Array,
  ) {
    const byBus = (): Int32Array => new Int32Array(present.island.length);
    this.intact = { island: byBus(), feeder: byBus(), feederCorridor: byBus(), energized: byBus(), energizedCount: 0 };
    this.place = byBus();
    this.looped = new Uint8Array(present.island.length);
  }

  /** Takes the present tree as that of the intact network, which has these circuits. */
  read(circuits: Int32Array): void {
    const { place, looped, from, to } = this;
    const { island, feeder, feederCorridor, energized, energizedCount } = this.present;
    copy(this.present, this.intact);
    for (let k = 0; k < energizedCount; k++) place[energized[k]] = k;
    looped.fill(0);
    this.separate = true;
    for (let corridor = 0; corridor < circuits.length && this.separate; corridor++) {
      let a = from[corridor];
      let b = to[corridor];
      if (circuits[corridor] === 0 || island[a] < 0) continue;
      if (feederCorridor[a] === corridor || feederCorridor[b] === corridor) continue;
      this.separate = island[a] === island[b];
      // It closes a loop with the two ways up the tree, as far as where they meet.
      while (a !== b && this.separate) {
        const lower = place[a] > place[b] ? a : b;
        looped[lower] = 1;
        if (lower === a) a = feeder[a];
        else b = feeder[b];
      }
    }
  }

  restore(): void {
    copy(this.intact, this.present);
  }

  /** Makes dead all that only this corridor joins to a reference. */
  open(corridor: number): void {
    const { present, from, to } = this;
    const { island, feeder, feederCorridor, energized } = present;
    const fed = feederCorridor[from[corridor]] === corridor ? from[corridor] : to[corridor];
    if (island[fed] < 0 || feederCorridor[fed] !== corridor || this.looped[fed]) return;
    island[fed] = feeder[fed] = -1;
    let count = this.place[fed];
    for (let k = count + 1; k < present.energizedCount; k++) {
      const bus = energized[k];
      if (feeder[feeder[bus]] < 0) island[bus] = feeder[bus] = -1;
      else energized[count++] = bus;
    }
    present.energizedCount = count;
  }
}

function copy(source: Energized, target: Energized): void {
  target.island.set(source.island);
  target.feeder.set(source.feeder);
  target.feederCorridor.set(source.feederCorridor);
  target.energized.set(source.energized);
  target.energizedCount = source.energizedCount;
}
