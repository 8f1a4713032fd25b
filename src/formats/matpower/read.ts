import { BASE_MVA } from '../../grid/network.js';
import { BUS_TYPE, warnOfBusTypes } from '../cases/row.js';
import { type Circuit, ParallelCircuits } from '../cases/circuits.js';
import type { Draft } from '../draft/draft.js';
import { BRANCH_COLUMNS, BUS_COLUMNS, CANDIDATE_COLUMNS, GEN_COLUMNS } from './columns.js';
import { readDcLines } from './dcline.js';
import { readGencost } from './gencost.js';
import { type MatpowerRow, rowsOf } from './rows.js';
import { type CaseField, Script } from './script.js';

// prettier-ignore
export const FIELDS = {
  bus: {
    key: 'BUS_I', reference: 'BUS_TYPE', pdMw: 'PD', qdMvar: 'QD', gsMw: 'GS', bsMvar: 'BS', vmPu: 'VM', vaDeg: 'VA',
    baseKv: 'BASE_KV', vmaxPu: 'VMAX', vminPu: 'VMIN',
  },
  gen: { pgMw: 'PG', qgMvar: 'QG', qmaxMvar: 'QMAX', qminMvar: 'QMIN', vsetPu: 'VG', pmaxMw: 'PMAX', pminMw: 'PMIN' },
  branch: {
    toBus: 'T_BUS', rPu: 'BR_R', xPu: 'BR_X', bPu: 'BR_B', ratingMva: 'RATE_A', tap: 'TAP', shiftDeg: 'SHIFT',
    emergencyRatingMva: 'RATE_B', cost: 'CONSTRUCTION_COST',
  },
} as const;

/** Fields that are read, or that only label or price what is. */
const NO_LOSS =
  /^(version|baseMVA|bus|gen|gencost|branch|ne_branch|bus_name|areas|gen_name|gentype|genfuel|dcline|dclinecost)$/;

/** Reads a MATPOWER case, with the candidates of PowerModels' `ne_branch`. */
export function readMatpower(file: string, text: string, draft: Draft): void {
  const { report } = draft;
  const { fields, complete } = new Script(file, text, report).read();
  const missing = ['baseMVA', 'bus', 'gen', 'branch'].filter((name) => !fields.has(name));
  if (complete && missing.length > 0) {
    const names = missing.map((name) => `mpc.${name}`).join(', ');
    report.problem({ file }, `The file is truncated, or is not a MATPOWER case: it has no ${names}.`);
  }
  const table = <Column extends string>(
    name: string,
    columns: readonly Column[],
    least: number,
  ): MatpowerRow<Column>[] => rowsOf(draft, file, `mpc.${name}`, fields.get(name), columns, least);

  readBuses(table('bus', BUS_COLUMNS, 10), draft);
  readNames(fields.get('bus_name'), file, draft);
  readGenerators(table('gen', GEN_COLUMNS, 8), draft);
  if (!report.failed) readGencost(file, fields.get('gencost'), draft);
  readDcLines(file, fields.get('dcline'), draft);
  warnOfBusTypes(draft);
  const [base] = table('baseMVA', ['baseMVA'], 1);
  if (!base && fields.has('baseMVA')) report.problem({ file }, 'mpc.baseMVA is not a number.');
  const toOurBase = BASE_MVA / (base?.positive('baseMVA') ?? BASE_MVA);
  const circuits = new ParallelCircuits(draft);
  for (const [at, row] of table('branch', BRANCH_COLUMNS, 11).entries()) {
    const circuit = circuitOf(row, toOurBase, draft);
    circuits.addExisting(circuit, { at, isTransformer: Boolean(circuit.tap || circuit.shiftDeg) });
  }
  for (const [at, row] of table('ne_branch', CANDIDATE_COLUMNS, 14).entries()) {
    circuits.addCandidate({ ...circuitOf(row, toOurBase, draft), cost: row.number('CONSTRUCTION_COST') }, at);
  }
  for (const [name, { line, value }] of fields) {
    if (NO_LOSS.test(name) || value.values.length === 0) continue;
    report.warn({ file, row: line }, 'These fields are not modelled, and were left out', name);
  }
}

function readBuses(rows: MatpowerRow<(typeof BUS_COLUMNS)[number]>[], draft: Draft): void {
  for (const row of rows) {
    const type = row.code('BUS_TYPE', BUS_TYPE.load, BUS_TYPE.isolated);
    draft.buses.add({
      origin: row.origin(FIELDS.bus),
      key: row.busKey('BUS_I'),
      area: String(row.number('BUS_AREA')),
      zone: String(row.number('ZONE', 1)),
      caseType: type,
      reference: type === BUS_TYPE.reference,
      inService: type !== BUS_TYPE.isolated,
      pdMw: row.number('PD'),
      qdMvar: row.number('QD'),
      gsMw: row.number('GS'),
      bsMvar: row.number('BS'),
      vmPu: row.number('VM'),
      vaDeg: row.number('VA'),
      baseKv: row.number('BASE_KV'),
      vmaxPu: row.number('VMAX', 0),
      vminPu: row.number('VMIN', 0),
    });
  }
}

function readNames(field: CaseField | undefined, file: string, { buses, report }: Draft): void {
  if (!field) return;
  const { rows, columns, texts } = field.value;
  const stride = rows === buses.list.length ? columns : 1;
  if (rows * columns !== stride * buses.list.length) {
    report.warn({ file, row: field.line }, 'The bus names were left out, since there is not one for each bus.');
  } else buses.list.forEach((bus, position) => (bus.name = texts?.get(position * stride)?.trim() || null));
}

function readGenerators(rows: MatpowerRow<(typeof GEN_COLUMNS)[number]>[], draft: Draft): void {
  for (const row of rows) {
    const bus = row.bus('GEN_BUS');
    const key = draft.generatorKey(bus);
    draft.generators.add({
      origin: row.origin(FIELDS.gen),
      key,
      bus,
      inService: row.number('GEN_STATUS') > 0,
      regulating: draft.buses.list[bus]?.caseType !== BUS_TYPE.load,
      pgMw: row.number('PG'),
      qgMvar: row.number('QG'),
      qmaxMvar: row.number('QMAX'),
      qminMvar: row.number('QMIN'),
      vsetPu: row.number('VG'),
      pmaxMw: row.number('PMAX', Infinity),
      pminMw: row.number('PMIN', -Infinity),
    });
    if (row.number('APF', 0) > 0) {
      const message = 'Area participation factors (APF) were left out. A generators table can give participation.';
      draft.report.warn(row.place('APF'), message);
    }
    if (row.number('PC1', 0) !== row.number('PC2', 0)) {
      draft.report.warn(row.place('PC1'), 'Capability curves were left out, for these generators', key);
    }
  }
}

function circuitOf(row: MatpowerRow<(typeof CANDIDATE_COLUMNS)[number]>, toOurBase: number, draft: Draft): Circuit {
  if ([row.number('ANGMIN', 0), row.number('ANGMAX', 0)].some((limit) => limit !== 0 && Math.abs(limit) < 360)) {
    draft.report.warn(row.place('ANGMIN'), 'Limits on the angle across a branch are not modelled, and were left out.');
  }
  return {
    origin: row.origin(FIELDS.branch),
    fromBus: row.bus('F_BUS'),
    toBus: row.bus('T_BUS'),
    inService: row.code('BR_STATUS', 0, 1, 1) === 1,
    rPu: row.number('BR_R', 0) * toOurBase,
    xPu: row.number('BR_X') * toOurBase,
    bPu: row.number('BR_B', 0) / toOurBase,
    ratingMva: row.number('RATE_A', 0),
    emergencyRatingMva: row.number('RATE_B', 0),
    tap: row.number('TAP', 0),
    shiftDeg: row.number('SHIFT', 0),
  };
}
