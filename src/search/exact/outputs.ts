import { isDevice } from '../../grid/device-units.js';
import type { Generator, Network } from '../../grid/network.js';
import { hourlyCost, marginalCost, outputRange } from '../../grid/operating-cost.js';
import { isEconomic, type Settings } from '../../grid/settings.js';
import type { IntegerProgram, Range, Term } from './program.js';

/** A quadratic cost begins as this many tangents. */
const TANGENTS = 9;

/**
 * What one scenario's units produce and its buses shed in the intact network, as columns. A fixed dispatch gives each a
 * single value, `redispatch` frees them at no cost, and ECONOMIC gives them their costs.
 */
export class Outputs {
  readonly movable: boolean;
  readonly priced: boolean;
  /** By generator: the column of its MW, and what it may produce while it runs. */
  readonly units: number[];
  readonly ranges: Range[];
  /** By bus that may shed demand: the column of those MW. */
  readonly shed = new Map<number, number>();
  /** By bus: its columns, and the least and the most that they can give less its demand. */
  readonly atBus: Term[][];
  readonly netMw: Range[];

  /** By generator whose cost is not straight: the column of its cost for an hour, which lies above its tangents. */
  private readonly curved = new Map<number, number>();

  /** `weight` is what a cost of 1 an hour adds to the total. Under criteria a unit that is cut off produces nothing. */
  constructor(
    private readonly program: IntegerProgram,
    private readonly network: Network,
    settings: Settings,
    weight: number,
  ) {
    const { buses, generators } = network;
    this.priced = isEconomic(settings);
    this.movable = this.priced || settings.redispatch;
    const runs = (unit: Generator): boolean => unit.inService && buses[unit.bus].inService;
    // No unit can produce more than all the others and the buses could take.
    const drawnMw = buses.reduce((sum, { pdMw, gsMw }) => sum + Math.abs(pdMw) + Math.abs(gsMw), 1);
    const ampleMw = generators.reduce((sum, unit) => sum + Math.abs(outputRange(unit)[0]), drawnMw);
    this.ranges = generators.map((unit): Range => {
      if (!runs(unit)) return [0, 0];
      const [low, high] = this.movable ? outputRange(unit) : [unit.pgMw, unit.pgMw];
      return [low, this.movable ? Math.min(high, ampleMw) : high];
    });
    this.units = this.ranges.map(([low, high]) =>
      settings.criteria ? program.continuous(Math.min(low, 0), Math.max(high, 0)) : program.continuous(low, high),
    );
    this.atBus = buses.map((): Term[] => []);
    generators.forEach((unit, k) => {
      this.atBus[unit.bus].push([this.units[k], 1]);
      if (this.priced && runs(unit) && !isDevice(unit)) this.price(k, weight);
    });
    buses.forEach(({ inService, pdMw }, bus) => {
      if (!this.priced || settings.valueOfLostLoad == null || !inService || pdMw <= 0) return;
      this.shed.set(bus, program.continuous(0, pdMw, weight * settings.valueOfLostLoad));
      this.atBus[bus].push([this.shed.get(bus)!, 1]);
    });
    this.netMw = buses.map(({ inService, pdMw }, bus) => {
      const [least, most] = program.rangeOf(this.atBus[bus]);
      return inService ? [least - pdMw, most - pdMw] : [0, 0];
    });
  }

  /** Makes each quadratic cost exact at these MW, which are by generator. Elsewhere it stays too low, never too high. */
  touch(pgMw: readonly number[]): void {
    for (const k of this.curved.keys()) if (this.network.generators[k].costPerMw2h) this.addTangent(k, pgMw[k]);
  }

  private price(k: number, weight: number): void {
    const { program } = this;
    const unit = this.network.generators[k];
    if (!unit.costCurve && !unit.costPerMw2h) {
      program.addCost(this.units[k], weight * (unit.costPerMwh ?? 0));
      return program.addConstant(weight * (unit.costPerHour ?? 0));
    }
    const [low, high] = program.rangeOf([[this.units[k], 1]]);
    const least = hourlyCost(unit, low) + Math.min(marginalCost(unit, low), 0) * (high - low);
    this.curved.set(k, program.continuous(least, Infinity, weight));
    unit.costCurve?.slice(1).forEach(({ mw }, before) => this.addTangent(k, (unit.costCurve![before].mw + mw) / 2));
    for (let step = 0; unit.costPerMw2h && step < TANGENTS; step++)
      this.addTangent(k, low + ((high - low) * step) / (TANGENTS - 1));
  }

  private addTangent(k: number, mw: number): void {
    const unit = this.network.generators[k];
    const slope = marginalCost(unit, mw);
    const terms: Term[] = [
      [this.curved.get(k)!, 1],
      [this.units[k], -slope],
    ];
    this.program.require(hourlyCost(unit, mw) - slope * mw, terms, Infinity);
  }
}
