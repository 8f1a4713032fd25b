import type { Islands } from './islands.js';
import type { Generator, Network } from './network.js';

/** The least and the most that a unit produces in a distributed balance. Its schedule is always within them. */
export function outputRangeMw({ pgMw, pminMw, pmaxMw }: Generator): [low: number, high: number] {
  return [Math.min(pminMw ?? 0, pgMw), Math.max(pmaxMw ?? Infinity, pgMw)];
}

/** A unit that has neither a participation nor a limit takes part by its schedule. */
export function weightOf({ participation, pmaxMw, pgMw }: Generator): number {
  return Math.max(participation ?? pmaxMw ?? Math.max(pgMw, 1), 0);
}

/** How far each unit can move one way, and the units in the order in which a growing λ brings them to that limit. */
interface Direction {
  roomMw: Float64Array;
  order: number[];
}

/**
 * The distributed balance: each unit produces clamp(schedule + λ·w, low, high), with one λ an island. What the units
 * cannot cover is reported, and spread over them by their weights all the same, so that the flows stay those of the whole
 * demand and no single bus has to make it up.
 */
export class UnitBalance {
  /** By generator, as of the last `share`: its output, and its part of one more MW. */
  readonly pgMw: Float64Array;
  readonly slope: Float64Array;
  /** By reference. Negative where the units cannot go low enough. */
  uncoveredMw = new Float64Array(0);
  /** By reference: how far the losses may move either way before a unit reaches or leaves a limit. */
  steadyMw = new Float64Array(0);
  islands!: Islands;

  private readonly scheduleMw: Float64Array;
  private readonly weight: Float64Array;
  private directions: (Direction | undefined)[] = [];
  /** The network whose demand and schedules these arrays hold. */
  private read?: Network;
  /** By generator: the island whose balance it shares, or -1. */
  private readonly unitIsland: Int32Array;
  private readonly demandMw: Float64Array;
  /** By reference: demand less schedules. */
  private deficitMw = new Float64Array(0);

  /** `network` may be replaced by one with another demand and schedule, which the next `arrange` takes in. */
  constructor(public network: Network) {
    const { generators, buses } = network;
    this.scheduleMw = new Float64Array(generators.length);
    this.weight = new Float64Array(generators.length);
    this.pgMw = new Float64Array(generators.length);
    this.slope = new Float64Array(generators.length);
    this.unitIsland = new Int32Array(generators.length);
    this.demandMw = new Float64Array(buses.length);
  }

  private readSchedules(): void {
    const { generators, buses } = (this.read = this.network);
    generators.forEach((unit, k) => {
      this.scheduleMw[k] = unit.pgMw;
      this.weight[k] = weightOf(unit);
    });
    buses.forEach((bus, k) => (this.demandMw[k] = bus.pdMw));
    this.directions = [];
  }

  /** Down for 0, and up for 1. It is found when first needed, since a dispatch changes the schedules at nearly every solve. */
  private directionOf(side: 0 | 1): Direction {
    const known = this.directions[side];
    if (known) return known;
    const { generators } = this.read!;
    const [roomMw, limit] = [new Float64Array(generators.length), new Float64Array(generators.length)];
    const order: number[] = [];
    for (let k = 0; k < generators.length; k++) {
      roomMw[k] = Math.abs(outputRangeMw(generators[k])[side] - this.scheduleMw[k]);
      limit[k] = Math.min(roomMw[k] / this.weight[k], Number.MAX_VALUE);
      if (this.weight[k] > 0) order.push(k);
    }
    order.sort((a, b) => limit[a] - limit[b] || a - b);
    return (this.directions[side] = { roomMw, order });
  }

  /** Takes in who is connected to whom. False if no island shares its balance. */
  arrange(islands: Islands): boolean {
    const { references, island } = islands;
    if (references.every(({ slack }) => slack)) return false;
    if (this.read !== this.network) this.readSchedules();
    const { unitIsland, demandMw, scheduleMw } = this;
    this.islands = islands;
    if (this.deficitMw.length !== references.length) {
      this.deficitMw = new Float64Array(references.length);
      this.uncoveredMw = new Float64Array(references.length);
      this.steadyMw = new Float64Array(references.length);
    }
    const deficitMw = this.deficitMw.fill(0);
    this.steadyMw.fill(0);
    for (let bus = 0; bus < island.length; bus++) if (island[bus] >= 0) deficitMw[island[bus]] += demandMw[bus];
    for (let k = 0; k < unitIsland.length; k++) {
      const own = islands.runs(k) ? island[this.network.generators[k].bus] : -1;
      unitIsland[k] = own >= 0 && !references[own].slack ? own : -1;
      this.pgMw[k] = own >= 0 ? scheduleMw[k] : 0;
      this.slope[k] = 0;
      if (own >= 0) deficitMw[own] -= scheduleMw[k];
    }
    return true;
  }

  shares(generator: number): boolean {
    return this.unitIsland[generator] >= 0;
  }

  /** Whether none of the island's units takes part. Its reference bus then has to make up what is uncovered. */
  weightless(own: number): boolean {
    for (let k = 0; k < this.weight.length; k++) if (this.weight[k] > 0 && this.unitIsland[k] === own) return false;
    return true;
  }

  /** By reference: what the buses' conductance draws at 1 pu, which is all that the DC model loses. */
  conductanceMw(): Float64Array {
    const drawn = new Float64Array(this.deficitMw.length);
    this.islands.island.forEach((own, bus) => own >= 0 && (drawn[own] += this.network.buses[bus].gsMw));
    return drawn;
  }

  /** Sets the outputs that cover each island's demand and these losses. */
  share(lossesMw: ArrayLike<number>): void {
    const { references } = this.islands;
    for (let own = 0; own < references.length; own++) {
      this.uncoveredMw[own] = references[own].slack ? 0 : this.shareIsland(own, this.deficitMw[own] + lossesMw[own]);
    }
  }

  /** Gives what is left uncovered. */
  private shareIsland(own: number, extraMw: number): number {
    const { unitIsland, weight, scheduleMw, pgMw, slope } = this;
    const sign = extraMw >= 0 ? 1 : -1;
    const { roomMw, order } = this.directionOf(sign > 0 ? 1 : 0);
    let totalWeight = 0;
    let count = 0;
    for (let k = 0; k < order.length; k++) {
      if (unitIsland[order[k]] !== own) continue;
      totalWeight += weight[order[k]];
      count++;
    }
    if (count === 0) return extraMw;

    let restMw = sign * extraMw;
    let freeWeight = totalWeight;
    let next = 0;
    let lastLimit = 0;
    for (; next < order.length; next++) {
      const unit = order[next];
      if (unitIsland[unit] !== own) continue;
      if (count === 1) freeWeight = weight[unit];
      if (roomMw[unit] * freeWeight > restMw * weight[unit]) break;
      lastLimit = roomMw[unit] / weight[unit];
      restMw -= roomMw[unit];
      freeWeight -= weight[unit];
      count--;
    }
    const nextLimit = count === 0 ? 0 : roomMw[order[next]] / weight[order[next]];
    this.steadyMw[own] = count === 0 ? 0 : Math.min(restMw - lastLimit * freeWeight, nextLimit * freeWeight - restMw);
    for (let k = 0; k < order.length; k++) {
      const unit = order[k];
      if (unitIsland[unit] !== own) continue;
      slope[unit] = count === 0 ? weight[unit] / totalWeight : k < next ? 0 : weight[unit] / freeWeight;
      pgMw[unit] = scheduleMw[unit] + sign * ((k < next ? roomMw[unit] : 0) + slope[unit] * restMw);
    }
    return count === 0 ? sign * restMw : 0;
  }
}
