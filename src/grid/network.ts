import type { Compensator, Link, SwitchedShunt, TapChanger } from './devices.js';
import type { Project } from './projects.js';

/** The power base of every per-unit impedance. */
export const BASE_MVA = 100;

/** A plan holds one byte per corridor and bus, so no `maxAdd` or `shuntMaxAdd` may be larger. */
export const MAX_ADDITIONS = 255;

export interface Bus {
  /** The identifier in the user's data. */
  key: string;
  name: string | null;
  area: string | null;
  /** Holds its voltage and angle, and takes up its island's losses and imbalance. */
  reference: boolean;
  /** Out of service, a bus takes all that is attached with it, and its demand is not counted as unserved. */
  inService: boolean;
  pdMw: number;
  qdMvar: number;
  /** Shunt conductance, as MW drawn at 1 pu. */
  gsMw: number;
  /** Existing shunt susceptance, as Mvar injected at 1 pu. */
  bsMvar: number;
  baseKv: number | null;
  vminPu: number | null;
  vmaxPu: number | null;
  /** The voltage that a cold solve starts from. A reference bus without a generator holds it. */
  vmPu: number;
  /** The angle that a cold solve starts from. A reference bus holds it. */
  vaDeg: number;
  /** The size of one new shunt at 1 pu; negative for a reactor. */
  shuntMvar: number;
  shuntMaxAdd: number;
  shuntCost: number;
  latitude: number | null;
  longitude: number | null;
  /** False where `criteria` are not to judge its voltage. */
  monitored?: boolean;
  /** Its own limits in a contingency, in place of those of the `criteria`. */
  emergencyVminPu?: number | null;
  emergencyVmaxPu?: number | null;
  maxVoltageDropPu?: number | null;
  maxVoltageRisePu?: number | null;
  /** `pdMw` and `qdMvar` are at 1 pu. These fractions of them go with the voltage, and with its square. */
  pCurrentShare?: number;
  qCurrentShare?: number;
  pAdmittanceShare?: number;
  qAdmittanceShare?: number;
}

export interface Generator {
  key: string;
  /** A position in `Network.buses`. */
  bus: number;
  inService: boolean;
  /** Holds its bus at `vsetPu`. Otherwise it injects `qgMvar`, like a generator on a MATPOWER PQ bus. */
  regulating: boolean;
  pgMw: number;
  qgMvar: number;
  pminMw: number | null;
  pmaxMw: number | null;
  qminMvar: number | null;
  qmaxMvar: number | null;
  vsetPu: number;
  /** Its weight in a distributed balance. Null is `pmaxMw`. */
  participation?: number | null;
  /** The bus that it holds at `vsetPu`, if that is not its own. */
  regulatedBus?: number | null;
  /** Its weight among the units that hold one bus from different buses. Null is its reactive range. */
  reactiveShare?: number | null;
  /** A fixed power factor: unless it is `regulating`, it injects this many Mvar for each MW of its schedule. */
  mvarPerMw?: number | null;
  /** An hour in service costs `costPerHour + costPerMwh · MW + costPerMw2h · MW²`, plus `costCurve`. A null is 0. */
  costPerHour?: number | null;
  costPerMwh?: number | null;
  /** Never negative. */
  costPerMw2h?: number | null;
  /** Two or more points, by ascending MW, and convex. Its first and last segments go on beyond them. */
  costCurve?: CostPoint[] | null;
  /** A dispatch may curtail it down to 0, whatever `pminMw` says. Its `pmaxMw` is what is available. */
  renewable?: boolean;
}

export interface CostPoint {
  mw: number;
  costPerHour: number;
}

/** Identical parallel circuits between two buses. Impedance, rating and cost are those of one circuit. */
export interface Corridor {
  key: string;
  /** A position in `Network.buses`. The tap sits at this end. */
  fromBus: number;
  toBus: number;
  /** Out of service, a corridor carries nothing, however many circuits it has or gains. */
  inService: boolean;
  circuits: number;
  maxAdd: number;
  rPu: number;
  xPu: number;
  /** Total line charging. */
  bPu: number;
  /** 1 for a line. */
  tap: number;
  /** Positive delays. */
  shiftDeg: number;
  /** Null is unlimited. */
  ratingMva: number | null;
  cost: number;
  lengthKm: number | null;
  /** The rating in a contingency. Null is `ratingMva`. */
  emergencyRatingMva?: number | null;
  /** False where `criteria` are not to judge its loading. */
  monitored?: boolean;
}

/** Elements that are lost together, by their positions in the network. */
export interface Contingency {
  key: string;
  /** Each entry takes out one circuit, so a corridor that loses two is listed twice. */
  corridors: number[];
  generators: number[];
  /** A bus takes with it all that is attached, new circuits too. */
  buses: number[];
  /** Positions in `Network.links`. */
  links?: number[];
}

/** Plain data. A null limit is no limit. An optional field that is left out has the default of `makeBus` and its like. */
export interface Network {
  buses: Bus[];
  generators: Generator[];
  corridors: Corridor[];
  /** What `criteria` take out as LISTED. */
  contingencies?: Contingency[];
  projects?: Project[];
  /** The unit of every cost of building, such as `M$`, where the files state one. */
  costUnit?: string | null;
  /** The currency of the generators' costs, and of prices, such as `$`, where the files state one. */
  operatingCostUnit?: string | null;
  links?: Link[];
  compensators?: Compensator[];
  /** These two move only under the setting `controls`. */
  switchedShunts?: SwitchedShunt[];
  tapChangers?: TapChanger[];
}

type With<T, Required extends keyof T> = Pick<T, Required> & Partial<T>;

/** A bus with defaults for all that is not given. */
export function makeBus(given: With<Bus, 'key'>): Required<Bus> {
  return {
    key: given.key,
    name: given.name ?? null,
    area: given.area ?? null,
    reference: given.reference ?? false,
    inService: given.inService ?? true,
    pdMw: given.pdMw ?? 0,
    qdMvar: given.qdMvar ?? 0,
    gsMw: given.gsMw ?? 0,
    bsMvar: given.bsMvar ?? 0,
    baseKv: given.baseKv ?? null,
    vminPu: given.vminPu ?? null,
    vmaxPu: given.vmaxPu ?? null,
    vmPu: given.vmPu ?? 1,
    vaDeg: given.vaDeg ?? 0,
    shuntMvar: given.shuntMvar ?? 0,
    shuntMaxAdd: given.shuntMaxAdd ?? 0,
    shuntCost: given.shuntCost ?? 1,
    latitude: given.latitude ?? null,
    longitude: given.longitude ?? null,
    monitored: given.monitored ?? true,
    emergencyVminPu: given.emergencyVminPu ?? null,
    emergencyVmaxPu: given.emergencyVmaxPu ?? null,
    maxVoltageDropPu: given.maxVoltageDropPu ?? null,
    maxVoltageRisePu: given.maxVoltageRisePu ?? null,
    pCurrentShare: given.pCurrentShare ?? 0,
    qCurrentShare: given.qCurrentShare ?? 0,
    pAdmittanceShare: given.pAdmittanceShare ?? 0,
    qAdmittanceShare: given.qAdmittanceShare ?? 0,
  };
}

/** A generator with defaults for all that is not given. */
export function makeGenerator(given: With<Generator, 'key' | 'bus' | 'pgMw'>): Required<Generator> {
  return {
    key: given.key,
    bus: given.bus,
    inService: given.inService ?? true,
    regulating: given.regulating ?? true,
    pgMw: given.pgMw,
    qgMvar: given.qgMvar ?? 0,
    pminMw: given.pminMw ?? null,
    pmaxMw: given.pmaxMw ?? null,
    qminMvar: given.qminMvar ?? null,
    qmaxMvar: given.qmaxMvar ?? null,
    vsetPu: given.vsetPu ?? 1,
    participation: given.participation ?? null,
    regulatedBus: given.regulatedBus ?? null,
    reactiveShare: given.reactiveShare ?? null,
    mvarPerMw: given.mvarPerMw ?? null,
    costPerHour: given.costPerHour ?? null,
    costPerMwh: given.costPerMwh ?? null,
    costPerMw2h: given.costPerMw2h ?? null,
    costCurve: given.costCurve ?? null,
    renewable: given.renewable ?? false,
  };
}

/** A corridor with defaults for all that is not given: one existing line, and nothing to build. */
export function makeCorridor(given: With<Corridor, 'key' | 'fromBus' | 'toBus' | 'xPu'>): Required<Corridor> {
  return {
    key: given.key,
    fromBus: given.fromBus,
    toBus: given.toBus,
    inService: given.inService ?? true,
    circuits: given.circuits ?? 1,
    maxAdd: given.maxAdd ?? 0,
    rPu: given.rPu ?? 0,
    xPu: given.xPu,
    bPu: given.bPu ?? 0,
    tap: given.tap ?? 1,
    shiftDeg: given.shiftDeg ?? 0,
    ratingMva: given.ratingMva ?? null,
    cost: given.cost ?? 1,
    lengthKm: given.lengthKm ?? null,
    emergencyRatingMva: given.emergencyRatingMva ?? null,
    monitored: given.monitored ?? true,
  };
}

/** A contingency that takes out only what is given. */
export function makeContingency(given: With<Contingency, 'key'>): Contingency {
  const { key, corridors = [], generators = [], buses = [], links = [] } = given;
  return { key, corridors, generators, buses, links };
}

/** Whether a corridor can carry power: it and both its buses are in service. */
export function isUsable(network: Network, corridor: Corridor): boolean {
  return corridor.inService && network.buses[corridor.fromBus].inService && network.buses[corridor.toBus].inService;
}

/** Each element's position, by its key. */
export function positionsByKey(elements: readonly { key: string }[]): Map<string, number> {
  return new Map(elements.map((element, position) => [element.key, position]));
}
