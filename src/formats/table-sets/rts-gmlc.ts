import { makeConverter } from '../../grid/devices.js';
import type { CostPoint } from '../../grid/network.js';
import type { Draft, DraftGenerator } from '../draft/draft.js';
import { setCostCurve } from '../draft/generator-costs.js';
import type { Sheet } from '../files/sheet.js';
import { quoted, type Report } from '../report.js';
import { parseUnit, scaled } from '../units.js';
import type { TableSetFormat } from './formats.js';
import { headingsOf, leaveOut, type Readings, sheetNamed, type SourceRecord, SourceTable } from './source-table.js';

// The meanings and units are those of RTS_Data/SourceData/README.md.
// prettier-ignore
const READINGS = {
  bus: {
    'Bus ID': ['bus'], 'Bus Name': ['name'], BaseKV: ['base_kv', 'kV'], 'Bus Type': ['reference'],
    'MW Load': ['pd_mw', 'MW'], 'MVAR Load': ['qd_mvar', 'Mvar'], 'V Mag': ['vm_pu', 'pu'], 'V Angle': ['va_deg', 'deg'],
    'MW Shunt G': ['gs_mw', 'MW'], 'MVAR Shunt B': ['bs_mvar', 'Mvar'], Area: ['area'],
    lat: ['latitude', 'deg'], lng: ['longitude', 'deg'],
  },
  gen: {
    'GEN UID': ['generator'], 'Bus ID': ['bus'], 'MW Inj': ['pg_mw', 'MW'], 'MVAR Inj': ['qg_mvar', 'Mvar'],
    'V Setpoint p.u.': ['vset_pu', 'pu'], 'PMax MW': ['pmax_mw', 'MW'], 'PMin MW': ['pmin_mw', 'MW'],
    'QMax MVAR': ['qmax_mvar', 'Mvar'], 'QMin MVAR': ['qmin_mvar', 'Mvar'],
  },
  branch: {
    UID: ['corridor'], 'From Bus': ['from_bus'], 'To Bus': ['to_bus'], R: ['r_pu', 'pu'], X: ['x_pu', 'pu'],
    B: ['b_pu', 'pu'], 'Cont Rating': ['rating_mva', 'MW'], 'LTE Rating': ['emergency_rating_mva', 'MW'],
    'Tr Ratio': ['tap', 'pu'], Length: ['length_km', 'mi'],
  },
  dc_branch: { UID: ['link'], 'From Bus': ['from_bus'], 'To Bus': ['to_bus'] },
} satisfies Record<string, Readings>;

/** A heat rate curve has up to this many points. */
const POINTS = [0, 1, 2, 3, 4];
const heatRate = (point: number): string => (point === 0 ? 'HR_avg_0' : `HR_incr_${point}`);
const FUEL_PRICE = 'Fuel Price $/MMBTU';
/** The columns of gen.csv that a copy without costs may lack. */
const COST_READINGS: Readings = {
  'Unit Type': ['renewable'],
  VOM: ['cost_per_mwh', '$/MWh'],
  [FUEL_PRICE]: ['cost_per_hour', '$/MMBTU'],
  ...Object.fromEntries(POINTS.map((point) => [`Output_pct_${point}`, ['output_mw', 'pu']])),
  ...Object.fromEntries(POINTS.map((point) => [heatRate(point), ['cost_per_hour', 'BTU/kWh']])),
};
const RENEWABLE = /^(WIND|PV|RTPV|CSP|HYDRO|ROR)$/i;

const OTHER_FILES = /^(timeseries_pointers|simulation_objects|storage|reserves|(day_ahead|real_time)_.*)$/;

/** The source tables of the Reliability Test System of the Grid Modernization Laboratory Consortium. */
export const RTS_GMLC: TableSetFormat = {
  name: 'RTS-GMLC',
  claim(sheets) {
    const units = headingsOf(sheetNamed(sheets, 'gen'));
    if (!units.includes('GEN UID') || !units.includes('MW Inj') || !sheetNamed(sheets, 'bus')) return [];
    return sheets.filter(
      ({ name }) => Object.hasOwn(READINGS, name.toLowerCase()) || OTHER_FILES.test(name.toLowerCase()),
    );
  },
  read(sheets: Sheet[], draft: Draft) {
    const { report } = draft;
    const open = (name: keyof typeof READINGS, table: 'buses' | 'generators' | 'corridors' | 'links'): SourceTable => {
      const source = new SourceTable(
        sheetNamed(sheets, name),
        table,
        { ...READINGS[name], ...(name === 'gen' && COST_READINGS) },
        report,
      );
      if (!source.require(...Object.keys(READINGS[name]).filter((heading) => !/^(lat|lng)$/.test(heading))))
        report.throwIfFailed();
      return source;
    };
    if (!sheetNamed(sheets, 'branch')) report.refuse({}, "RTS-GMLC's tables need branch.csv.");
    const loadBuses = readBuses(open('bus', 'buses'), draft);
    readUnits(open('gen', 'generators'), loadBuses, draft);
    readBranches(open('branch', 'corridors'), draft);
    readLinks(open('dc_branch', 'links'), draft);
    for (const sheet of sheets.filter(({ name }) => OTHER_FILES.test(name.toLowerCase()))) leaveOut(sheet, report);
  },
};

/** Returns the positions of the PQ buses. */
function readBuses(table: SourceTable, { buses, report }: Draft): Set<number> {
  const loadBuses = new Set<number>();
  for (const record of table.records) {
    const number = (heading: string): number => table.number(record, heading);
    const type = table.text(record, 'Bus Type').toLowerCase();
    if (!/^(pq|pv|ref)$/.test(type))
      report.problem(table.place(record, 'Bus Type'), `${quoted(type)} is not PQ, PV or Ref.`);
    const position = buses.add({
      origin: record.origin,
      key: table.key(record, 'Bus ID'),
      name: table.text(record, 'Bus Name') || null,
      area: table.text(record, 'Area') || null,
      reference: type === 'ref',
      baseKv: number('BaseKV'),
      pdMw: number('MW Load'),
      qdMvar: number('MVAR Load'),
      gsMw: number('MW Shunt G'),
      bsMvar: number('MVAR Shunt B'),
      vmPu: number('V Mag'),
      vaDeg: number('V Angle'),
      ...(table.text(record, 'lat') && { latitude: number('lat'), longitude: number('lng') }),
    });
    if (type === 'pq') loadBuses.add(position);
  }
  report.warn({ file: table.file }, 'These tables give no voltage limits. Add a buses table with vmin_pu and vmax_pu.');
  return loadBuses;
}

function readUnits(table: SourceTable, loadBuses: Set<number>, { buses, generators, report }: Draft): void {
  for (const record of table.records) {
    const number = (heading: string): number => table.number(record, heading);
    const key = table.key(record, 'GEN UID');
    const bus = buses.find(table.text(record, 'Bus ID'), table.place(record, 'Bus ID'));
    const [pgMw, qgMvar, qminMvar, qmaxMvar] = ['MW Inj', 'MVAR Inj', 'QMin MVAR', 'QMax MVAR'].map(number);
    // The tables have no status. The system's own MATPOWER case has just these units out of service.
    const inService = [pgMw, qgMvar, qminMvar, qmaxMvar].some((value) => value !== 0);
    if (!inService)
      report.warn(record.origin, 'These units have no output and no reactive range, and are out of service', key);
    const limits = { pminMw: number('PMin MW'), pmaxMw: number('PMax MW'), qminMvar, qmaxMvar };
    const control = { regulating: qmaxMvar > qminMvar && !loadBuses.has(bus), vsetPu: number('V Setpoint p.u.') };
    const renewable = RENEWABLE.test(table.text(record, 'Unit Type'));
    const unit = { origin: record.origin, key, bus, inService, pgMw, qgMvar, ...limits, ...control, renewable };
    if (table.has(FUEL_PRICE)) readCosts(table, record, unit, report);
    generators.add(unit);
  }
}

/** The heat rate is an average up to the first point, and incremental from each point to the next. */
function readCosts(table: SourceTable, record: SourceRecord, unit: DraftGenerator, report: Report): void {
  const isGiven = (heading: string): boolean => !/^(NA)?$/i.test(table.text(record, heading));
  const number = (heading: string): number => (isGiven(heading) ? table.number(record, heading) : 0);
  Object.assign(unit, { costPerMwh: number('VOM'), costUnit: '$' });
  const price = number(FUEL_PRICE);
  if (!price) return;
  const points: CostPoint[] = [];
  for (const point of POINTS.filter((one) => isGiven(`Output_pct_${one}`))) {
    const mw = number(`Output_pct_${point}`) * unit.pmaxMw!;
    const last = points.at(-1) ?? { mw: 0, costPerHour: 0 };
    if (mw <= last.mw && points.length > 0) continue;
    // BTU/kWh times MW is a thousandth of an MMBTU an hour.
    const fuel = (table.number(record, heatRate(point)) * (mw - last.mw)) / 1000;
    points.push({ mw, costPerHour: last.costPerHour + fuel * price });
  }
  const place = table.place(record, FUEL_PRICE);
  if (points.length === 0)
    report.warn(place, 'These units have a fuel price but no heat rate, so their fuel is free', unit.key);
  else if (points.every(({ costPerHour }) => Number.isFinite(costPerHour))) setCostCurve(unit, points, place, report);
  else if (!report.failed) report.problem(place, 'The fuel price and the heat rates must be finite.');
}

function readBranches(table: SourceTable, { buses, corridors, branches }: Draft): void {
  const kmPerMile = parseUnit('km', 'mi')!.factor;
  for (const record of table.records) {
    const number = (heading: string): number => table.number(record, heading);
    const [fromBus, toBus] = ['From Bus', 'To Bus'].map((end) =>
      buses.find(table.text(record, end), table.place(record, end)),
    );
    const corridor = corridors.add({
      origin: record.origin,
      key: table.key(record, 'UID'),
      fromBus,
      toBus,
      rPu: number('R'),
      xPu: number('X'),
      bPu: number('B'),
      tap: number('Tr Ratio'),
      ratingMva: number('Cont Rating'),
      emergencyRatingMva: number('LTE Rating'),
      lengthKm: scaled(number('Length'), kmPerMile),
    });
    branches.push({ corridor, whole: true });
  }
}

/** The voltages in bus.csv are those of an idle link, and the system's own MATPOWER case takes `MW Load` as its limit. */
function readLinks(table: SourceTable, { buses, links, report }: Draft): void {
  for (const record of table.records) {
    const key = table.key(record, 'UID');
    const [from, to] = ['From Bus', 'To Bus'].map((end) =>
      makeConverter({ bus: buses.find(table.text(record, end), table.place(record, end)), pMw: 0 }),
    );
    links.add({ origin: record.origin, key, inService: true, from, to });
    const message =
      'These HVDC links are at 0 MW, as in the solved case, and not at their MW Load. A links table sets them';
    report.warn(record.origin, message, key);
  }
}
