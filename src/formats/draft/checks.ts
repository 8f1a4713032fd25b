import { MAX_ADDITIONS } from '../../grid/network.js';
import { type Draft, type DraftCorridor, type SourceRow, placeOf, NOT_FOUND } from './draft.js';
import { limitMessage, LIMITS } from '../limits.js';
import { printable, quoted, type Report } from '../report.js';

export interface ValidRange {
  holds(value: number): boolean;
  wanted: string;
}

/** Far above any real quantity, and low enough that no sum or square overflows. */
const HUGE = 1e15;

const between = (least: number, most: number): ValidRange => ({
  holds: (value) => value >= least && value <= most,
  wanted: `from ${least} to ${most}`,
});
const whole = (most: number): ValidRange => ({
  holds: (value) => Number.isInteger(value) && value >= 0 && value <= most,
  wanted: `a whole number from 0 to ${most}`,
});
export const FINITE: ValidRange = { holds: (value) => Math.abs(value) < HUGE, wanted: 'a finite number below 1e15' };
export const NOT_NEGATIVE: ValidRange = {
  holds: (value) => value >= 0 && value < HUGE,
  wanted: '0 or more, below 1e15',
};
export const POSITIVE: ValidRange = { holds: (value) => value > 0 && value < HUGE, wanted: 'above 0, below 1e15' };
export const ADDITION_COUNT = whole(MAX_ADDITIONS);
/** Catches kV and percent in a per-unit column. */
export const PER_UNIT: ValidRange = {
  holds: (value) => value > 0 && value <= 10,
  wanted: 'in per unit, above 0 and at most 10',
};
const VOLTAGE_CHANGE: ValidRange = {
  holds: (value) => value > 0 && value <= 1,
  wanted: 'in per unit, above 0 and at most 1',
};

/** Any other number must be finite. */
const RANGES: Partial<Record<string, ValidRange>> = {
  baseKv: POSITIVE,
  vminPu: PER_UNIT,
  vmaxPu: PER_UNIT,
  emergencyVminPu: PER_UNIT,
  emergencyVmaxPu: PER_UNIT,
  maxVoltageDropPu: VOLTAGE_CHANGE,
  maxVoltageRisePu: VOLTAGE_CHANGE,
  participation: NOT_NEGATIVE,
  costPerMw2h: NOT_NEGATIVE,
  vmPu: PER_UNIT,
  vsetPu: PER_UNIT,
  shuntMaxAdd: ADDITION_COUNT,
  shuntCost: NOT_NEGATIVE,
  latitude: between(-90, 90),
  longitude: between(-180, 180),
  circuits: whole(1000),
  maxAdd: ADDITION_COUNT,
  tap: POSITIVE,
  shiftDeg: between(-360, 360),
  ratingMva: NOT_NEGATIVE,
  emergencyRatingMva: NOT_NEGATIVE,
  cost: NOT_NEGATIVE,
  lengthKm: NOT_NEGATIVE,
};

const CONTINGENCY_LIMITS = ['emergencyVminPu', 'emergencyVmaxPu', 'maxVoltageDropPu', 'maxVoltageRisePu'] as const;

/** Small enough to join two buses to within a solver's tolerance, and large enough for Newton to converge. */
const JOINING_REACTANCE_PU = 1e-6;

/** Gives zeros and infinities their customary meanings, then reports every value that cannot be right. */
export function checkElements(draft: Draft): void {
  const { buses, generators, corridors, report } = draft;
  for (const bus of buses.list) {
    if (bus.baseKv === 0) bus.baseKv = null;
    if (bus.vminPu === 0 || bus.vminPu === -Infinity) bus.vminPu = null;
    if (bus.vmaxPu === 0 || bus.vmaxPu! >= 99) bus.vmaxPu = null;
    for (const field of CONTINGENCY_LIMITS)
      if (bus[field] === 0 || Math.abs(bus[field]!) === Infinity) bus[field] = null;
    if (bus.vmPu === 0) bus.vmPu = 1;
    checkValues(bus, report);
    checkOrder(bus, 'vminPu', 'vmaxPu', report);
    checkOrder(bus, 'emergencyVminPu', 'emergencyVmaxPu', report);
    if ((bus.latitude == null) !== (bus.longitude == null)) {
      const missing = bus.latitude == null ? 'latitude' : 'longitude';
      report.problem(placeOf(bus, missing), `Bus ${quoted(bus.key)} has one coordinate, but no ${missing}.`);
    }
  }
  for (const unit of generators.list) {
    for (const field of ['pminMw', 'qminMvar'] as const) if (unit[field]! <= -HUGE) unit[field] = null;
    for (const field of ['pmaxMw', 'qmaxMvar'] as const) if (unit[field]! >= HUGE) unit[field] = null;
    if (unit.vsetPu === 0 && (unit.inService === false || unit.regulating === false)) unit.vsetPu = 1;
    checkValues(unit, report);
    if (unit.inService !== false && (unit.pminMw ?? -Infinity) > (unit.pmaxMw ?? Infinity)) {
      unit.pminMw = unit.pmaxMw;
      const message = 'These generators have a least output above their greatest, so it was lowered to that';
      report.warn(placeOf(unit, 'pminMw'), message, unit.key);
    }
    checkOrder(unit, 'pminMw', 'pmaxMw', report);
    checkOrder(unit, 'qminMvar', 'qmaxMvar', report);
  }
  checkParticipation(draft);
  for (const device of [...draft.links.list, ...draft.compensators.list]) checkValues(device, report);
  for (const corridor of corridors.list) {
    if (corridor.tap === 0) corridor.tap = 1;
    if (corridor.ratingMva === 0 || corridor.ratingMva! >= HUGE) corridor.ratingMva = null;
    if (corridor.emergencyRatingMva === 0 || corridor.emergencyRatingMva! >= HUGE) corridor.emergencyRatingMva = null;
    if ((corridor.emergencyRatingMva ?? Infinity) < (corridor.ratingMva ?? 0)) {
      const message =
        'These corridors have an emergency rating below their normal one, and contingencies are judged by it';
      report.warn(placeOf(corridor, 'emergencyRatingMva'), message, corridor.key);
    }
    if (corridor.lengthKm === 0) corridor.lengthKm = null;
    checkValues(corridor, report);
    checkEnds(corridor, draft);
    checkImpedance(corridor, report);
  }
}

/** A unit without a factor weighs as much as its MW, which would swamp factors that are shares. */
function checkParticipation({ generators, report }: Draft): void {
  const live = generators.list.filter((unit) => unit.inService !== false);
  const given = live.find((unit) => (unit.participation ?? 0) > 0);
  for (const unit of given ? live.filter(({ participation }) => participation == null) : []) {
    const message = 'These generators have no participation, unlike others, so their pmax_mw stands in for it';
    report.warn(placeOf(given!, 'participation'), message, unit.key);
  }
}

interface Element {
  key: string;
  origin: SourceRow;
  inService?: boolean;
}

function checkValues(element: Element, report: Report): void {
  const fields = element as unknown as Record<string, unknown>;
  for (const field in fields) {
    const value = fields[field];
    if (typeof value === 'string') {
      if (value.length > LIMITS.textLength) report.problem(placeOf(element, field), limitMessage('textLength'));
      fields[field] = printable(value);
    } else if (typeof value === 'number') {
      const range = RANGES[field] ?? FINITE;
      if (range.holds(value) || (Number.isNaN(value) && report.failed)) continue;
      report.problem(placeOf(element, field), `It must be ${range.wanted}, not ${value}.`);
    }
  }
}

function checkOrder<Field extends string>(
  element: Element & { [F in Field]?: number | null },
  lower: Field,
  upper: Field,
  report: Report,
): void {
  const limits: { [F in Field]?: number | null } = element;
  const [least, most] = [limits[lower] ?? -Infinity, limits[upper] ?? Infinity];
  if (!(least > most)) return;
  const place = placeOf(element, lower);
  if (element.inService === false) {
    [limits[lower], limits[upper]] = [most, least];
    report.warn(place, 'Limits the wrong way round were swapped, in elements that are out of service', element.key);
  } else {
    const names = `${place.column ?? lower} ${least} is above ${placeOf(element, upper).column ?? upper} ${most}`;
    report.problem(place, `The limits are the wrong way round: ${names}.`);
  }
}

function checkEnds(corridor: DraftCorridor, { buses, report }: Draft): void {
  if (corridor.fromBus !== corridor.toBus || corridor.fromBus === NOT_FOUND) return;
  report.problem(placeOf(corridor, 'toBus'), `Both ends are at bus ${quoted(buses.list[corridor.toBus].key)}.`);
}

function checkImpedance(corridor: DraftCorridor, report: Report): void {
  if (corridor.xPu !== 0) return;
  const place = placeOf(corridor, 'xPu');
  if (corridor.rPu) {
    report.warn(place, 'These corridors have no reactance, so the DC model cannot solve this network', corridor.key);
  } else if (corridor.circuits === 0) {
    report.problem(place, 'A candidate needs an impedance, and this one has none.');
  } else {
    corridor.xPu = JOINING_REACTANCE_PU;
    const message = `Corridors of zero impedance were given a reactance of ${corridor.xPu} pu, which joins their buses`;
    report.warn(place, message, corridor.key);
  }
}
