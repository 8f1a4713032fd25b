import { isDevice } from '../../grid/device-units.js';
import type { InService } from '../../grid/in-service.js';
import type { Generator, Network } from '../../grid/network.js';
import { hourlyCost, marginalCost, outputRange } from '../../grid/operating-cost.js';
import type { Schedule } from '../../grid/schedule.js';

/** Next to a unit's output, a quadratic cost is cut into pieces of this share of its range. Further away they grow by this factor. */
const FINEST = 1e-4;
const GROWTH = 3;
/** An output this near to a bend or a limit is at it. */
export const NEAR_MW = 1e-7;

/** By source: the least and the most MW. */
export interface Range {
  low: Float64Array;
  high: Float64Array;
}

/** What a dispatch chooses: first the units in service, and then, at a value of lost load, each bus's shed demand. */
export class Sources {
  readonly count: number;
  /** By source that is a unit: the unit, and its position among the generators. */
  readonly units: Generator[];
  readonly generator: number[];
  /** By source. */
  readonly bus: Int32Array;
  readonly mvarPerMw: Float64Array;
  /** The finest piece of a quadratic cost, and otherwise 0. */
  readonly finestMw: Float64Array;
  /** What a MWh costs at most, from any unit. It is above 0, so that prices can be measured by it. */
  readonly dearest: number;
  readonly demandMw: number;

  private readonly range: Range;
  /** By source: the cost of a MWh, or NaN where that depends on the output. */
  private readonly price: Float64Array;

  constructor(
    readonly network: Network,
    readonly valueOfLostLoad: number | null,
  ) {
    const { buses, generators } = network;
    const runs = (unit: Generator): boolean => unit.inService && !isDevice(unit) && buses[unit.bus].inService;
    this.generator = [...generators.keys()].filter((k) => runs(generators[k]));
    const units = (this.units = this.generator.map((k) => generators[k]));
    const shed =
      valueOfLostLoad === null ? [] : [...buses.keys()].filter((k) => buses[k].inService && buses[k].pdMw > 0);
    const count = (this.count = units.length + shed.length);
    this.bus = Int32Array.from([...units.map(({ bus }) => bus), ...shed]);
    const [low, high] = [new Float64Array(count), new Float64Array(count)];
    this.range = { low, high };
    [this.price, this.mvarPerMw, this.finestMw] = [0, 0, 0].map(() => new Float64Array(count));
    this.demandMw = buses.reduce((sum, bus) => sum + (bus.inService ? bus.pdMw + bus.gsMw : 0), 0);

    // A unit without a limit gets one that is beyond all that the network could draw.
    const drawnMw = buses.reduce((sum, bus) => sum + Math.abs(bus.pdMw) + Math.abs(bus.gsMw), 1);
    const ampleMw = 2 * generators.reduce((sum, unit) => sum + Math.abs(outputRange(unit)[0]), drawnMw);
    let dearest = 0;
    units.forEach((unit, j) => {
      const range = outputRange(unit);
      [low[j], high[j]] = [range[0], Math.min(range[1], ampleMw)];
      this.price[j] = unit.costCurve || unit.costPerMw2h ? NaN : (unit.costPerMwh ?? 0);
      if (unit.costPerMw2h) this.finestMw[j] = Math.max(FINEST * (high[j] - low[j]), 100 * NEAR_MW);
      if (!unit.regulating) this.mvarPerMw[j] = unit.mvarPerMw ?? 0;
      dearest = Math.max(dearest, Math.abs(this.priceAt(j, low[j])), Math.abs(this.priceAt(j, high[j])));
    });
    this.dearest = dearest || valueOfLostLoad || 1;
    shed.forEach((bus, k) => {
      const j = units.length + k;
      high[j] = buses[bus].pdMw;
      this.price[j] = valueOfLostLoad!;
      this.mvarPerMw[j] = buses[bus].qdMvar / buses[bus].pdMw;
    });
  }

  /**
   * What the sources can do in the intact network. A unit that is cut off produces nothing, unless it `servesOwnBus`. The
   * demand that is then left at such a bus is shed, if any may be.
   */
  rangeIn({ feeder }: InService, servesOwnBus: boolean): Range {
    const [low, high] = [this.range.low.slice(), this.range.high.slice()];
    const dead = [...this.bus.keys()].filter((j) => feeder[this.bus[j]] < 0);
    const leftMw = new Map(dead.map((j) => [this.bus[j], this.network.buses[this.bus[j]].pdMw]));
    const take = (j: number, mw: number): unknown => leftMw.set(this.bus[j], leftMw.get(this.bus[j])! - mw);
    for (const j of dead) {
      if (!servesOwnBus && j < this.units.length) low[j] = high[j] = 0;
      take(j, low[j]);
    }
    for (const j of dead.sort((a, b) => this.priceAt(a, low[a]) - this.priceAt(b, low[b]))) {
      const mw = Math.min(Math.max(leftMw.get(this.bus[j])!, 0), high[j] - low[j]);
      take(j, mw);
      high[j] = low[j] += mw;
    }
    return { low, high };
  }

  priceAt(source: number, mw: number): number {
    const price = this.price[source];
    return price === price ? price : marginalCost(this.units[source], mw);
  }

  /** Where the straight piece of a source's cost ends that leads up (1) or down (-1) from `mw`. Its output is `outputMw`. */
  pieceEnd(source: number, mw: number, way: number, outputMw: number): number {
    if (this.price[source] === this.price[source]) return way * Infinity;
    const finest = this.finestMw[source];
    let length = finest > 0 ? Math.max(finest, (GROWTH - 1) * Math.abs(mw - outputMw)) : Infinity;
    for (const point of this.units[source].costCurve ?? []) {
      const ahead = way * (point.mw - mw);
      if (ahead > NEAR_MW && ahead < length) length = ahead;
    }
    return mw + way * length;
  }

  /** Of an hour, by the true curves. */
  costOf(mw: Float64Array): number {
    const { units } = this;
    let cost = 0;
    for (let j = 0; j < mw.length; j++) cost += j < units.length ? hourlyCost(units[j], mw[j]) : this.price[j] * mw[j];
    return cost;
  }

  scheduleOf(mw: Float64Array, uncoveredMw: number): Schedule {
    const { buses, generators } = this.network;
    const pgMw = generators.map((unit) => (isDevice(unit) ? unit.pgMw : 0));
    this.generator.forEach((k, j) => (pgMw[k] = mw[j]));
    let shedMw: number[] | null = null;
    for (let j = this.units.length; j < mw.length; j++) {
      if (mw[j] > 0) (shedMw ??= buses.map(() => 0))[this.bus[j]] = mw[j];
    }
    return { pgMw, shedMw, uncoveredMw };
  }
}
