import { outputRangeMw } from '../../grid/balance.js';
import { isDevice } from '../../grid/device-units.js';
import type { InService } from '../../grid/in-service.js';
import type { Network } from '../../grid/network.js';
import { BALANCE_TOLERANCE_MW } from '../../grid/objective.js';
import type { Rules } from '../../grid/rules.js';
import { netInjectionsMw } from '../../grid/topology.js';
import type { Converged } from '../../simulation/simulator.js';
import { balanceLimit, cutOffLimit } from './limit-numbers.js';
import type { PositionList } from './position-list.js';

/** The power that one case leaves unserved, and the demand that it loses. */
export class UnservedPower {
  /** By bus: generation less demand, as scheduled. */
  injectionMw!: Float64Array;
  /** Of the case last measured. */
  lostLoadMw = 0;
  /** The part of `lostLoadMw` that is unserved. */
  excessLostLoadMw = 0;
  /** What the units cannot cover, over all islands. Negative where they cannot go low enough. */
  uncoveredMw = 0;

  /** By bus: the power that counts if it is dead. */
  private readonly stakeMw: Float64Array;
  /** What a schedule leaves to the slack buses, beyond the limits of their units. */
  private beyondSlackMw = 0;
  private ignored: ReadonlySet<number> = new Set();
  /** The share of each violation that the unexpanded grid does not have already. */
  private counted = 1;

  constructor(
    private readonly inService: InService,
    private readonly rules: Rules,
  ) {
    this.stakeMw = new Float64Array(inService.network.buses.length);
    this.reschedule(inService.network, 0);
  }

  /** Takes in another demand and schedule. */
  reschedule(network: Network, beyondSlackMw: number): void {
    const { buses } = network;
    const injectionMw = (this.injectionMw = netInjectionsMw(network));
    const net = this.rules.survivor === 'REFERENCE';
    for (let k = 0; k < buses.length; k++) {
      const mw = net ? Math.abs(injectionMw[k]) : buses[k].inService ? buses[k].pdMw : 0;
      this.stakeMw[k] = mw > 1e-9 ? mw : 0;
    }
    this.beyondSlackMw = beyondSlackMw;
  }

  /** Gives the unserved power, less what `ignored` limits and the unexpanded grid account for. `suspects` holds all dead buses. */
  measure(
    { vmPu, uncoveredMw }: Converged,
    suspects: PositionList,
    ignored: ReadonlySet<number>,
    existingMw: number,
  ): number {
    const { stakeMw } = this;
    this.ignored = ignored;
    let unservedMw = (this.lostLoadMw = this.uncoveredMw = 0);
    for (let k = 0; k < suspects.count; k++) {
      const bus = suspects.at[k];
      if (vmPu[bus] !== 0) continue;
      if (this.isLostLoad(bus)) this.lostLoadMw += stakeMw[bus];
      else unservedMw += this.cutOffMw(bus);
    }
    const beyond = this.lostLoadMw - (this.rules.maxLostLoadMw ?? Infinity);
    this.excessLostLoadMw = beyond > 1e-9 ? beyond : 0;
    if ((uncoveredMw || this.beyondSlackMw !== 0) && !ignored.has(balanceLimit(this.inService.network))) {
      for (let island = 0; uncoveredMw && island < uncoveredMw.length; island++) this.uncover(uncoveredMw[island]);
      if (this.inService.intact) this.uncover(this.beyondSlackMw);
    }
    unservedMw += this.excessLostLoadMw + Math.abs(this.uncoveredMw);
    this.counted = 1;
    if (existingMw === 0 || unservedMw === 0) return unservedMw;

    const worse = unservedMw - existingMw * (1 + this.rules.worseningMargin);
    this.counted = worse > BALANCE_TOLERANCE_MW ? worse / unservedMw : 0;
    return this.counted * unservedMw;
  }

  /** Whether anything is unserved at all. */
  get violated(): boolean {
    return this.counted > 0;
  }

  /** A bus's part of the unserved power. Lost load beyond the limit is shared by demand. */
  unservedMw({ vmPu }: Converged, bus: number): number {
    if (vmPu[bus] !== 0) return 0;
    if (!this.isLostLoad(bus)) return this.counted * this.cutOffMw(bus);
    return this.excessLostLoadMw && (this.counted * this.stakeMw[bus] * this.excessLostLoadMw) / this.lostLoadMw;
  }

  /** By dead bus: how much less would be unserved if it were connected. */
  recoverableMw({ vmPu }: Converged): Map<number, number> {
    const { network, lostGenerators } = this.inService;
    const recoverable = new Map<number, number>();
    const add = (bus: number, mw: number): void => {
      if (mw > 0) recoverable.set(bus, (recoverable.get(bus) ?? 0) + mw);
    };
    const wanted = this.excessLostLoadMw + Math.max(-this.uncoveredMw, 0);
    this.stakeMw.forEach((mw, bus) => {
      if (vmPu[bus] === 0) add(bus, this.isLostLoad(bus) ? Math.min(mw, wanted) : this.cutOffMw(bus));
    });
    network.generators.forEach((unit, k) => {
      if (vmPu[unit.bus] !== 0 || !unit.inService || isDevice(unit) || lostGenerators.includes(k)) return;
      add(unit.bus, Math.min(outputRangeMw(unit)[1], this.uncoveredMw));
    });
    return recoverable;
  }

  /** Of a dead bus. */
  isLostLoad(bus: number): boolean {
    const { intactIsland, stranded } = this.inService;
    return this.rules.survivor === 'MOST_DEMAND' && intactIsland[bus] >= 0 && !stranded.has(bus);
  }

  private uncover(mw: number): void {
    if (Math.abs(mw) <= BALANCE_TOLERANCE_MW) return;
    this.uncoveredMw = Math.sign(this.uncoveredMw || mw) * (Math.abs(this.uncoveredMw) + Math.abs(mw));
  }

  private cutOffMw(bus: number): number {
    return this.ignored.has(cutOffLimit(this.inService.network, bus)) ? 0 : this.stakeMw[bus];
  }
}
