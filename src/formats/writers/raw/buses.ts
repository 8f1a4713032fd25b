import type { Bus } from '../../../grid/network.js';
import { type Fields, quote } from '../../psse/editor.js';
import type { RawRecord } from '../../psse/file.js';
import { SHARES } from '../../psse/loads.js';
import { changedFields, differs } from '../case-change.js';
import { Identifiers, type RawExport } from './export.js';

/** RAW has no way to say unlimited. */
const NO_VOLTAGE_LIMIT = 99;
/** The fields of a load that make up each of a bus's demands. */
const LOAD_FIELDS = { pdMw: ['PL', 'IP', 'YP', 'DGENP'], qdMvar: ['QL', 'IQ', 'YQ', 'DGENQ'] };
const NEGLIGIBLE_MVA = 1e-9;

/** Undefined for a new bus, and for a star bus. */
function recordOf({ editor, draft }: RawExport, bus: number): RawRecord | undefined {
  const { caseType, origin } = draft.buses.list[bus] ?? {};
  return caseType === undefined ? undefined : editor.recordAt('bus', origin!.row!);
}

/** The fields that new equipment takes from its bus. */
export function placeOf(raw: RawExport, bus: number): Fields {
  const { zone = 1, owner = 1 } = raw.draft.buses.list[bus] ?? {};
  return { I: raw.numbers[bus], AREA: raw.areas[bus], ZONE: zone, OWNER: owner, O1: owner };
}

export function writeBuses(raw: RawExport): void {
  const { editor, before, after, names, areas, types } = raw;
  const fieldsOf = (bus: Bus, name: string, type: number, area: number): Fields => ({
    ...{ NAME: quote(name), BASKV: bus.baseKv ?? 0, IDE: type, AREA: area, VM: bus.vmPu, VA: bus.vaDeg },
    ...{ NVHI: bus.vmaxPu ?? NO_VOLTAGE_LIMIT, NVLO: bus.vminPu ?? 0 },
    ...(bus.emergencyVmaxPu && { EVHI: bus.emergencyVmaxPu }),
    ...(bus.emergencyVminPu && { EVLO: bus.emergencyVminPu }),
  });
  const knownAreas = new Set(before.buses.map(({ area }) => Number(area)));
  for (const area of editor.file.records('area')) knownAreas.add(area.number('I'));
  after.buses.forEach((bus, at) => {
    if (raw.hidden.has(at)) return;
    const fields = fieldsOf(bus, names[at], types[at], areas[at]);
    const record = recordOf(raw, at);
    if (record) {
      const earlier = before.buses[at];
      const given = fieldsOf(earlier, earlier.name ?? '', record.number('IDE', 1), Number(earlier.area));
      editor.set(
        record,
        changedFields({ ...given, EVHI: record.number('EVHI', 0), EVLO: record.number('EVLO', 0) }, fields),
      );
    } else
      editor.add(
        'bus',
        editor.record('bus', {
          ...placeOf(raw, at),
          EVHI: fields.NVHI,
          EVLO: fields.NVLO,
          ...fields,
          ...shuntInBusRecord(raw, at),
        }),
      );
    if (knownAreas.has(areas[at])) return;
    knownAreas.add(areas[at]);
    editor.add('area', editor.record('area', { I: areas[at], PTOL: 10, ARNAME: quote(bus.area ?? '') }));
  });
}

/** Version 30 has no fixed shunt records. */
function shuntInBusRecord(raw: RawExport, bus: number): Fields {
  const record = recordOf(raw, bus);
  const { mw, mvar } = raw.shunts[bus];
  return {
    ...(Math.abs(mw) > NEGLIGIBLE_MVA && { GL: (record?.number('GL', 0) ?? 0) + mw }),
    ...(Math.abs(mvar) > NEGLIGIBLE_MVA && { BL: (record?.number('BL', 0) ?? 0) + mvar }),
  };
}

/** Another demand scales a bus's loads alike. Where none could be scaled to it, a new load makes up the difference. */
export function writeLoads(raw: RawExport): void {
  const { editor, before, after, numbers } = raw;
  const records = [...editor.file.records('load')];
  const ids = new Identifiers(records);
  const partsOf = (bus: Bus | undefined, demand: keyof typeof SHARES): number[] => {
    const [current, admittance] = SHARES[demand].map((share) => bus?.[share] ?? 0);
    const sign = demand === 'qdMvar' ? -1 : 1;
    return [1 - current - admittance, current, sign * admittance].map((share) => share * (bus?.[demand] ?? 0));
  };
  const scales = after.buses.map((bus, at) => {
    const earlier = before.buses.at(at);
    const [scaled, more]: Record<string, number>[] = [{}, {}];
    for (const demand of ['pdMw', 'qdMvar'] as const) {
      const [had, has] = [partsOf(earlier, demand), partsOf(bus, demand)];
      if (!has.some((part, index) => differs(part, had[index]))) continue;
      if (earlier?.[demand] && SHARES[demand].every((share) => earlier[share] === (bus[share] ?? 0))) {
        for (const field of LOAD_FIELDS[demand]) scaled[field] = bus[demand] / earlier[demand];
      } else has.forEach((part, index) => (more[LOAD_FIELDS[demand][index]] = part - had[index]));
    }
    if (Object.keys(more).length > 0) {
      const id = ids.next(numbers[at]);
      editor.add('load', editor.record('load', { ...placeOf(raw, at), ID: id, ...more }));
      raw.terminals.add('L', [numbers[at]], id);
    }
    return Object.entries(scaled);
  });
  for (const record of records.filter((load) => load.number('STATUS', 1) === 1)) {
    const values = scales[record.bus('I')].filter(([field]) => record.number(field, 0) !== 0);
    editor.set(record, Object.fromEntries(values.map(([field, scale]) => [field, record.number(field) * scale])));
  }
}

/** Each of the plan's shunts is a record of its own. One more at a bus makes up whatever else has changed. */
export function writeFixedShunts(raw: RawExport): void {
  const { editor, numbers, built } = raw;
  const ids = new Identifiers(editor.file.records('fixedShunt'));
  built.buses.forEach(({ shunts: added }, bus) => {
    if (editor.file.layouts.bus.has('BL')) {
      const record = recordOf(raw, bus);
      return record && editor.set(record, shuntInBusRecord(raw, bus));
    }
    const rest = { GL: raw.shunts[bus].mw, BL: raw.shunts[bus].mvar - added.reduce((sum, mvar) => sum + mvar, 0) };
    const shunts = added.map((mvar) => ({ GL: 0, BL: mvar }));
    for (const shunt of Math.hypot(rest.GL, rest.BL) > NEGLIGIBLE_MVA ? [rest, ...shunts] : shunts) {
      const id = ids.next(numbers[bus]);
      editor.add('fixedShunt', editor.record('fixedShunt', { I: numbers[bus], ID: id, ...shunt }));
      raw.terminals.add('F', [numbers[bus]], id);
    }
  });
}
