import { ADDITION_COUNT, FINITE, NOT_NEGATIVE, POSITIVE, type ValidRange } from './checks.js';
import { type Draft, type DraftBus, type DraftCorridor, placeOf } from './draft.js';
import { circuitsOfProjects } from './projects.js';
import { offerUprates, type UprateRule } from './uprates.js';
import { formatCount, type Report } from '../report.js';

/** What a new circuit costs at one voltage level. */
export interface VoltageCost {
  baseKv: number;
  fixedCost?: number | null;
  costPerKm?: number | null;
}

export type { UprateRule };

/** Makes candidates of every rated corridor and every bus. What the files state stays. */
export interface CandidateRule {
  maxAdd?: number | null;
  /** The cost of a circuit that `costs` does not price. */
  circuitCost?: number | null;
  costs?: readonly VoltageCost[] | null;
  shuntMaxAdd?: number | null;
  /** By default, a round size that suits the network's demand. */
  shuntMvar?: number | null;
  shuntCost?: number | null;
  /** The unit of the rule's costs, such as `M$`. By default, that of the network. */
  costUnit?: string | null;
  uprate?: UprateRule | null;
}

const DEFAULT_ADDITIONS = 3;
const MOST_LEVELS = 100;
/** Makes 380 kV and 400 kV one level. */
const LEVEL_TOLERANCE = 0.1;
const EARTH_RADIUS_KM = 6371;

export function checkRule(rule: CandidateRule, report: Report): void {
  const check = (value: number | null | undefined, range: ValidRange, ...field: string[]): void => {
    if (value == null || range.holds(value)) return;
    report.problem({}, `The rule's ${field.at(-1)} must be ${range.wanted}, not ${value}.`, ['candidates', ...field]);
  };
  for (const name of ['maxAdd', 'shuntMaxAdd'] as const) check(rule[name], ADDITION_COUNT, name);
  for (const name of ['circuitCost', 'shuntCost'] as const) check(rule[name], NOT_NEGATIVE, name);
  check(rule.shuntMvar, { holds: (mvar) => FINITE.holds(mvar) && mvar !== 0, wanted: 'finite and not 0' }, 'shuntMvar');
  if (rule.uprate) {
    const aboveOne: ValidRange = { holds: (factor) => factor > 1 && factor <= 100, wanted: 'above 1 and at most 100' };
    check(rule.uprate.ratingFactor ?? NaN, aboveOne, 'uprate', 'ratingFactor');
    check(rule.uprate.costFactor, NOT_NEGATIVE, 'uprate', 'costFactor');
  }
  if ((rule.costs?.length ?? 0) > MOST_LEVELS) {
    return report.problem({}, `The rule may price at most ${MOST_LEVELS} voltage levels.`, ['candidates', 'costs']);
  }
  rule.costs?.forEach((level, index, levels) => {
    const field = ['costs', String(index)];
    check(level.baseKv, POSITIVE, ...field, 'baseKv');
    for (const name of ['fixedCost', 'costPerKm'] as const) check(level[name], NOT_NEGATIVE, ...field, name);
    if (levels.findIndex(({ baseKv }) => baseKv === level.baseKv) < index) {
      report.problem({}, `The rule prices ${level.baseKv} kV twice.`, ['candidates', ...field, 'baseKv']);
    }
  });
}

/** Clears what the rule sets from a stored network, so that the rule replaces it. */
export function clearForRule({ buses, corridors, projects }: Draft, rule: CandidateRule): void {
  const ofProjects = circuitsOfProjects(projects.list.flatMap(({ works }) => works.map(({ work }) => work)));
  for (const [position, corridor] of corridors.list.entries()) {
    // The route of a project is built only by it, and at its cost.
    if (ofProjects.has(position) && corridor.circuits === 0 && corridor.maxAdd === 0) continue;
    if (rule.maxAdd != null && corridor.ratingMva) corridor.maxAdd = undefined;
    if (rule.circuitCost != null || levelOf(corridor, buses.list, rule)) corridor.cost = undefined;
  }
  for (const bus of buses.list) {
    for (const name of ['shuntMaxAdd', 'shuntMvar', 'shuntCost'] as const)
      if (rule[name] != null) bus[name] = undefined;
  }
}

/** Fills in the candidates and costs that the files leave open. Returns the rule as it was applied, if any was. */
export function applyRule(draft: Draft, given: CandidateRule, filesGiveCandidates: boolean): CandidateRule | null {
  const { buses, corridors, report } = draft;
  const rule: CandidateRule = Object.fromEntries(Object.entries(given).filter(([, value]) => value != null));
  if (!filesGiveCandidates) {
    rule.maxAdd ??= DEFAULT_ADDITIONS;
    rule.shuntMaxAdd ??= DEFAULT_ADDITIONS;
  }
  const shuntMvar = rule.shuntMvar ?? shuntSizeFor(buses.list);
  if (rule.shuntMaxAdd) rule.shuntMvar = shuntMvar;

  let circuits = 0;
  let shunts = 0;
  for (const corridor of corridors.list) {
    const stated = corridor.maxAdd !== undefined;
    if (!stated && rule.maxAdd && corridor.ratingMva && corridor.inService !== false) {
      corridor.maxAdd = rule.maxAdd;
      circuits++;
    }
    corridor.cost ??= priceOf(corridor, draft, rule) ?? rule.circuitCost ?? undefined;
    if (corridor.maxAdd && corridor.inService === false) {
      report.warn(
        placeOf(corridor, 'inService'),
        'These candidates are out of service, and are never built',
        corridor.key,
      );
    } else if (stated && corridor.maxAdd && corridor.cost === undefined) {
      report.warn(placeOf(corridor, 'cost'), 'These candidates have no cost, so each circuit costs 1', corridor.key);
    }
  }
  for (const bus of buses.list) {
    if (bus.shuntMaxAdd === undefined && rule.shuntMaxAdd && bus.inService !== false) {
      bus.shuntMaxAdd = rule.shuntMaxAdd;
      bus.shuntMvar ||= shuntMvar;
      shunts++;
    } else if (bus.shuntMaxAdd && bus.shuntMvar === undefined) {
      bus.shuntMvar = shuntMvar;
      report.warn(
        placeOf(bus, 'shuntMvar'),
        `New shunts have no size, so each is ${shuntMvar} Mvar, at these buses`,
        bus.key,
      );
    }
    bus.shuntCost ??= rule.shuntCost ?? undefined;
    if (bus.shuntMaxAdd && !bus.shuntMvar) {
      bus.shuntMaxAdd = 0;
      report.warn(placeOf(bus, 'shuntMvar'), 'Shunts of no size are not candidates, at these buses', bus.key);
    }
  }
  if (filesGiveCandidates ? circuits + shunts > 0 : rule.maxAdd || rule.shuntMaxAdd) {
    const opening = filesGiveCandidates
      ? 'A rule made candidates'
      : 'The files give no candidates, so a rule made them';
    report.warn({}, `${opening}: ${describeRule(rule, circuits, shunts)}.`);
  }
  if (rule.uprate) rule.uprate = offerUprates(draft, rule.uprate);
  return Object.keys(rule).length > 0 ? rule : null;
}

function describeRule(rule: CandidateRule, circuits: number, shunts: number): string {
  const price = rule.costs?.length ? 'priced by voltage level' : `at cost ${rule.circuitCost ?? 1}`;
  return [
    circuits > 0
      ? `up to ${rule.maxAdd} more circuits ${price} in each of ${formatCount(circuits)} rated corridors`
      : `no circuits${rule.maxAdd ? ', for want of a rated corridor' : ''}`,
    shunts > 0
      ? `up to ${rule.shuntMaxAdd} shunts of ${rule.shuntMvar} Mvar at cost ${rule.shuntCost ?? 1} at each of ${formatCount(shunts)} buses`
      : 'no shunts',
  ].join(', and ');
}

/** A quarter of the mean load, to the nearest of 1, 2, 5, 10…, which suits a feeder as well as a national grid. */
function shuntSizeFor(buses: DraftBus[]): number {
  const loads = buses.map((bus) => Math.hypot(bus.pdMw ?? 0, bus.qdMvar ?? 0)).filter((mva) => mva > 1e-6);
  if (loads.length === 0) return 10;
  const step = Math.round(3 * Math.log10(loads.reduce((sum, mva) => sum + mva) / loads.length / 4));
  return Number(`${[1, 2, 5].at(step % 3)}e${Math.floor(step / 3)}`);
}

/** The level nearest to that of the corridor's higher end. */
function levelOf(corridor: DraftCorridor, buses: DraftBus[], { costs }: CandidateRule): VoltageCost | undefined {
  const kv = Math.max(buses[corridor.fromBus].baseKv ?? 0, buses[corridor.toBus].baseKv ?? 0);
  const distance = (level: VoltageCost): number => Math.abs(level.baseKv - kv);
  return costs?.filter((level) => distance(level) <= LEVEL_TOLERANCE * kv).sort((a, b) => distance(a) - distance(b))[0];
}

function priceOf(corridor: DraftCorridor, { buses, report }: Draft, rule: CandidateRule): number | undefined {
  if (!rule.costs?.length) return undefined;
  const warn = (message: string): undefined => {
    if (corridor.maxAdd || (rule.uprate && corridor.ratingMva && corridor.circuits !== 0))
      report.warn({}, message, corridor.key);
  };
  const fallback = `so each circuit costs ${rule.circuitCost ?? 1}`;
  const level = levelOf(corridor, buses.list, rule);
  if (!level) return warn(`The rule has no price for the voltage of these corridors, ${fallback}`);
  const lengthKm = corridor.lengthKm ?? distanceKm(buses.list[corridor.fromBus], buses.list[corridor.toBus]);
  const cost = (level.fixedCost ?? 0) + (level.costPerKm ?? 0) * lengthKm;
  if (cost === 0) return warn(`These corridors have neither a length nor a fixed cost, ${fallback}`);
  if (level.costPerKm && !lengthKm) warn('These corridors have no length, so only the fixed cost counts');
  return cost;
}

/** Along the great circle, by the haversine formula. 0 without coordinates. */
function distanceKm(from: DraftBus, to: DraftBus): number {
  if (from.latitude == null || from.longitude == null || to.latitude == null || to.longitude == null) return 0;
  const radians = Math.PI / 180;
  const haversine = (degrees: number): number => Math.sin((degrees * radians) / 2) ** 2;
  const across = Math.cos(from.latitude * radians) * Math.cos(to.latitude * radians);
  const central = haversine(to.latitude - from.latitude) + across * haversine(to.longitude - from.longitude);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(central)));
}
