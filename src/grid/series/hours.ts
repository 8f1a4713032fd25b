import { InputError } from '../fault.js';
import type { Network } from '../network.js';
import { applyScenario, demandScaleOf, type Scenario } from '../scenario.js';
import { describeProfile, hourName, type ProfileName, type Series } from './series.js';
import { scopeFinder, type Shares, sharesOf, sizeOf } from './shares.js';

const MOST_NAMED = 5;

/** Throws an `InputError` for `field` unless the network has all that the profiles name. */
export function requireFit(network: Network, profiles: readonly ProfileName[], field = 'series'): void {
  const find = scopeFinder(network);
  const strays = profiles.filter((one) => !find(one)?.length).map(describeProfile);
  if (strays.length === 0) return;
  const more = strays.length > MOST_NAMED ? ` and ${strays.length - MOST_NAMED} more` : '';
  const message = `The network has nothing to take the series' ${strays.slice(0, MOST_NAMED).join(', ')}${more}.`;
  throw new InputError([{ message, field: [field] }]);
}

/** One hour's demand by bus, and what each unit could produce. */
export interface HourValues {
  pdMw: Float64Array;
  /** 0 for a unit that is out of service, and infinite for one without a limit. */
  availableMw: Float64Array;
}

/**
 * The hours of a series, laid over a scenario. Where the scenario changes a bus's demand or a unit's capacity, its hours
 * change in the same proportion.
 */
export class Hours {
  readonly count: number;
  /** The network in the scenario, with the units that have a profile in service. */
  readonly network: Network;
  /** By unit: 1 if it is renewable or has a profile, so that what it does not produce is curtailed. */
  readonly curtailable: Uint8Array;

  private readonly shares: Shares[];
  private readonly scaled: Scenario;

  constructor(
    private readonly original: Network,
    readonly series: Series,
    readonly base: Scenario,
    readonly demandScale = 1,
  ) {
    requireFit(original, series.profiles);
    this.count = series.starts.length;
    this.shares = sharesOf(original, series.profiles);
    const buses = base.buses.map((bus) => ({
      ...bus,
      pdMw: bus.pdMw == null ? null : bus.pdMw * demandScale,
      qdMvar: bus.qdMvar == null ? null : bus.qdMvar * demandScale,
    }));
    this.scaled = { ...base, demandScale: base.demandScale * demandScale, buses };
    this.network = applyScenario(original, this.scaled);
    const { generators } = this.network;
    this.curtailable = Uint8Array.from(generators, ({ renewable }) => Number(Boolean(renewable)));
    const takenOut = new Set(
      base.generators.flatMap(({ position, inService }) => (inService === false ? position : [])),
    );
    for (const { profile, members } of this.shares) {
      for (const unit of series.profiles[profile].quantity === 'OUTPUT' ? members : []) {
        this.curtailable[unit] = 1;
        generators[unit].inService = !takenOut.has(unit);
      }
    }
  }

  nameOf(hour: number): string {
    return hourName(this.series.starts[hour], this.series.timeZone);
  }

  valuesOf(hour: number): HourValues {
    const { original, network, series } = this;
    const pdMw = Float64Array.from(network.buses, (bus) => bus.pdMw);
    const availableMw = Float64Array.from(network.generators, (unit) => unit.pmaxMw ?? Infinity);
    const scaleAt = demandScaleOf(this.scaled);
    const unscaled = { DEMAND: new Float64Array(pdMw.length), OUTPUT: new Float64Array(availableMw.length) };
    for (const { profile, given, members, sizeMw } of this.shares) {
      const { quantity, mw } = series.profiles[profile];
      const restMw = given.reduce((rest, position) => rest - unscaled[quantity][position], mw[hour]);
      for (const k of members) {
        const size = sizeOf(original, quantity, k);
        const own = (unscaled[quantity][k] = sizeMw ? (restMw * size) / sizeMw : restMw / members.length);
        if (quantity === 'DEMAND') pdMw[k] = sizeMw ? (pdMw[k] * restMw) / sizeMw : own * scaleAt(network.buses[k]);
        else {
          const growth = size && original.generators[k].pmaxMw !== null ? availableMw[k] / size : 1;
          availableMw[k] = Math.max(0, Math.min(own * growth, availableMw[k]));
        }
      }
    }
    network.generators.forEach(({ inService, bus }, unit) => {
      if (!inService || !network.buses[bus].inService) availableMw[unit] = 0;
    });
    network.buses.forEach(({ inService }, bus) => inService || (pdMw[bus] = 0));
    return { pdMw, availableMw };
  }

  /** An hour as a scenario that stands for `hours` hours. Each bus keeps its power factor, and each unit may go to zero. */
  scenarioOf(hour: number, hours = 1, values = this.valuesOf(hour)): Scenario {
    const { network, scaled } = this;
    const { pdMw, availableMw } = values;
    const pgMw = this.scheduleOf(values);
    const buses: Scenario['buses'] = network.buses.map((bus, position) => ({
      position,
      pdMw: pdMw[position],
      qdMvar: bus.pdMw ? (bus.qdMvar * pdMw[position]) / bus.pdMw : bus.qdMvar,
    }));
    const generators: Scenario['generators'] = network.generators.map(({ inService, pminMw }, position) => ({
      position,
      inService,
      pgMw: pgMw[position],
      pminMw: Math.min(pminMw ?? 0, 0),
      pmaxMw: Number.isFinite(availableMw[position]) ? availableMw[position] : null,
    }));
    for (const own of scaled.buses) buses[own.position] = { ...own, ...buses[own.position] };
    for (const own of scaled.generators) generators[own.position] = { ...own, ...generators[own.position] };
    return { ...scaled, name: this.nameOf(hour), hours, buses, generators };
  }

  /** The schedule where the dispatch is not economic: renewable units first, and the others by their capacities. */
  private scheduleOf({ pdMw, availableMw }: HourValues): Float64Array {
    let restMw = Math.max(
      0,
      pdMw.reduce((sum, mw) => sum + mw),
    );
    const capacityMw = availableMw.map((mw) => (mw === Infinity ? restMw : Math.max(mw, 0)));
    const pgMw = new Float64Array(capacityMw.length);
    for (const group of [1, 0]) {
      const totalMw = capacityMw.reduce((sum, mw, unit) => sum + (this.curtailable[unit] === group ? mw : 0), 0);
      const share = totalMw > restMw ? restMw / totalMw : 1;
      capacityMw.forEach((mw, unit) => this.curtailable[unit] === group && (pgMw[unit] = share * mw));
      restMw = Math.max(0, restMw - totalMw);
    }
    return pgMw;
  }
}
