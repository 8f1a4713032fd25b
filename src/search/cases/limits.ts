import type { Bus, Corridor, Network } from '../../grid/network.js';
import type { Rules } from '../../grid/rules.js';
import { busWithin } from './cases.js';
import { busOfLimit, isRating, voltageLimit } from './limit-numbers.js';

/** The limits that a case is judged by. Where there is none, or the element is not monitored, they are infinite. */
export interface Bounds {
  /** By corridor, of one circuit. */
  ratingMva: Float64Array;
  vminPu: Float64Array;
  vmaxPu: Float64Array;
}

/** How far the unexpanded grid is beyond its limits in one case. Only what it violates has an entry. */
export interface ExistingViolations {
  loading: Map<number, number>;
  depressionPu: Map<number, number>;
  excessPu: Map<number, number>;
  unservedMw: number;
}

/** The ratings and voltage limits of a network in one scenario, intact and in a contingency. */
export class Limits {
  /** By corridor: the rating of one circuit, monitored or not. */
  readonly nameplateMva: Record<'intact' | 'contingency', Float64Array>;
  readonly monitoredCorridors: Uint8Array;
  readonly monitoredBuses: Uint8Array;
  readonly intact: Bounds;
  readonly contingency: Bounds;

  /** By bus. Null where no bus has such a limit. */
  private readonly maxDropPu: Float64Array | null;
  private readonly maxRisePu: Float64Array | null;
  private scratch?: Bounds;
  /** Those that the ratings are of. */
  private corridors: readonly Corridor[];

  constructor(
    private readonly network: Network,
    private readonly rules: Rules,
    modelsVoltage: boolean,
  ) {
    const { buses, corridors } = network;
    const { elementCriteria } = rules;
    this.corridors = corridors;
    const inScope = (bus: Bus): boolean => busWithin(bus, rules.monitorMinKv, rules.monitorMaxKv, rules.monitorAreas);
    const own = <T extends Bus | Corridor>(element: T): Partial<T> => (elementCriteria ? element : {});
    this.monitoredBuses = Uint8Array.from(buses, (bus) => Number(inScope(bus) && own(bus).monitored !== false));
    this.monitoredCorridors = Uint8Array.from(corridors, (one) =>
      Number((inScope(buses[one.fromBus]) || inScope(buses[one.toBus])) && own(one).monitored !== false),
    );
    this.nameplateMva = {
      intact: Float64Array.from(corridors, (one) => this.ratingOf(one, 'intact')),
      contingency: Float64Array.from(corridors, (one) => this.ratingOf(one, 'contingency')),
    };

    const rated = (all: Float64Array): Float64Array =>
      all.map((mva, k) => (this.monitoredCorridors[k] ? mva : Infinity));
    const byBus = (none: number, limit: (bus: Bus, k: number) => number | null | undefined): Float64Array =>
      Float64Array.from(buses, (bus, k) => (modelsVoltage && this.monitoredBuses[k] ? limit(bus, k) : null) ?? none);
    const [vminPu, vmaxPu] = [byBus(-Infinity, (bus) => bus.vminPu), byBus(Infinity, (bus) => bus.vmaxPu)];
    this.intact = { ratingMva: rated(this.nameplateMva.intact), vminPu, vmaxPu };
    this.contingency = {
      ratingMva: rated(this.nameplateMva.contingency),
      vminPu: byBus(-Infinity, (bus, k) => Math.min(vminPu[k], own(bus).emergencyVminPu ?? rules.emergencyVminPu)),
      vmaxPu: byBus(Infinity, (bus, k) => Math.max(vmaxPu[k], own(bus).emergencyVmaxPu ?? rules.emergencyVmaxPu)),
    };
    const ifAny = (limits: Float64Array): Float64Array | null => (limits.some(Number.isFinite) ? limits : null);
    this.maxDropPu = ifAny(byBus(Infinity, (bus) => own(bus).maxVoltageDropPu ?? rules.maxVoltageDropPu));
    this.maxRisePu = ifAny(byBus(Infinity, (bus) => own(bus).maxVoltageRisePu));
  }

  /** What one circuit of a corridor may carry. */
  ratingOf({ ratingMva, emergencyRatingMva }: Corridor, state: 'intact' | 'contingency'): number {
    const factor = this.rules.emergencyRatingFactor;
    if (state === 'intact') return ratingMva || Infinity;
    return (factor === 1 && emergencyRatingMva) || (ratingMva || Infinity) * factor;
  }

  /** Takes in the ratings of the corridors as they are in service. */
  follow(corridors: readonly Corridor[]): void {
    for (let k = 0; corridors !== this.corridors && k < corridors.length; k++) {
      if (corridors[k] === this.corridors[k]) continue;
      for (const state of ['intact', 'contingency'] as const) {
        this.nameplateMva[state][k] = this.ratingOf(corridors[k], state);
        if (this.monitoredCorridors[k]) this[state].ratingMva[k] = this.nameplateMva[state][k];
      }
    }
    this.corridors = corridors;
  }

  /** Whether a contingency's limits depend on the voltages of the intact network. */
  get relative(): boolean {
    return this.maxDropPu !== null || this.maxRisePu !== null;
  }

  /**
   * The bounds of one case, which hold until the next call. `ignored` has the numbers of limits to leave out.
   */
  of(
    intact: boolean,
    intactVmPu: Float64Array | null,
    existing: ExistingViolations | undefined,
    ignored: ReadonlySet<number>,
  ): Bounds {
    const usual = intact ? this.intact : this.contingency;
    const before = !intact && this.relative ? intactVmPu : null;
    if (!before && !existing && ignored.size === 0) return usual;

    const { ratingMva, vminPu, vmaxPu } = (this.scratch ??= structuredClone(usual));
    ratingMva.set(usual.ratingMva);
    vminPu.set(usual.vminPu);
    vmaxPu.set(usual.vmaxPu);
    before?.forEach((pu, bus) => {
      if (pu === 0) return;
      if (this.maxDropPu) vminPu[bus] = Math.max(vminPu[bus], pu - this.maxDropPu[bus]);
      if (this.maxRisePu) vmaxPu[bus] = Math.min(vmaxPu[bus], pu + this.maxRisePu[bus]);
    });
    const margin = this.rules.worseningMargin;
    existing?.loading.forEach((loading, corridor) => (ratingMva[corridor] *= loading + margin));
    existing?.depressionPu.forEach((pu, bus) => (vminPu[bus] -= pu + margin));
    existing?.excessPu.forEach((pu, bus) => (vmaxPu[bus] += pu + margin));
    for (const limit of ignored) {
      const bus = busOfLimit(this.network, limit);
      if (isRating(this.network, limit)) ratingMva[limit] = Infinity;
      else if (limit === voltageLimit(this.network, bus)) [vminPu[bus], vmaxPu[bus]] = [-Infinity, Infinity];
    }
    return this.scratch;
  }
}
