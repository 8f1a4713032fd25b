import { type Converter, makeConverter } from '../../grid/devices.js';
import type { Draft, DraftGenerator } from '../draft/draft.js';
import { DCLINE_COLUMNS } from './columns.js';
import { type MatpowerRow, rowsOf } from './rows.js';
import type { CaseField } from './script.js';

type Row = MatpowerRow<(typeof DCLINE_COLUMNS)[number]>;

/** Reads `dcline` as MATPOWER's toggle_dcline does: each end is like a generator that comes after all the others. */
export function readDcLines(file: string, field: CaseField | undefined, draft: Draft): void {
  if (!field || field.value.rows === 0) return;
  const { buses, generators, links, report } = draft;
  const rows = rowsOf(draft, file, 'mpc.dcline', field, DCLINE_COLUMNS, 1);
  if (field.value.columns < DCLINE_COLUMNS.length) {
    const mw = rows.reduce((sum, row) => sum + (row.number('BR_STATUS', 1) > 0 ? Math.abs(row.number('PF', 0)) : 0), 0);
    const message = `HVDC lines (dcline) need ${DCLINE_COLUMNS.length} columns, and were left out with their ${mw} MW.`;
    return report.warn({ file, row: field.line }, message);
  }
  const plants = new Map<number, DraftGenerator[]>(generators.list.map(({ bus }) => [bus, []]));
  for (const unit of generators.list) plants.get(unit.bus)!.push(unit);

  for (const row of rows) {
    const sentMw = row.finite('PF');
    const inService = row.number('BR_STATUS') > 0;
    const from = converterOf(row, 'F', 0 - sentMw);
    const to = converterOf(row, 'T', sentMw - row.finite('LOSS0') - row.finite('LOSS1') * sentMw);
    const key = draft.linkKey(from.bus, to.bus);
    links.add({ origin: row.origin({}), key, inService, from, to });
    if (!inService) continue;
    report.warn(row.place(), "HVDC lines (dcline) run at their schedule, as under MATPOWER's toggle_dcline", key);
    for (const end of [from, to].filter(({ regulating }) => regulating)) {
      const units = plants.get(end.bus) ?? [];
      const holding = units.filter((unit) => unit.inService && unit.regulating);
      const warn = (message: string): void => report.warn(row.place(), message, buses.list[end.bus].key);
      if (sentMw === 0 && holding.length > 0) {
        end.regulating = false;
        warn('An HVDC line at 0 MW leaves the voltage to the generators, unlike toggle_dcline, at these buses');
        continue;
      }
      if (holding.some(({ vsetPu }) => vsetPu !== end.vsetPu)) {
        warn("An HVDC line's setpoint replaces that of the generators, at these buses");
      }
      for (const unit of units) unit.regulating = true;
    }
  }
}

function converterOf(row: Row, end: 'F' | 'T', pMw: number): Converter {
  const bus = row.bus(`${end}_BUS`);
  const [least, most] = [row.number(`QMIN${end}`), row.number(`QMAX${end}`)].sort((a, b) => a - b);
  if (least === most) return makeConverter({ bus, pMw, qMvar: row.finite(`QMIN${end}`) });
  const [qminMvar, qmaxMvar] = [least, most].map((limit) => (Number.isFinite(limit) ? limit : null));
  const [qMvar, vsetPu] = [row.finite(`Q${end}`), row.perUnit(`V${end}`)];
  return makeConverter({ bus, pMw, regulating: true, qMvar, vsetPu, qminMvar, qmaxMvar });
}
