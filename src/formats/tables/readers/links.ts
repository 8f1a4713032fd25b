import { type Converter, makeConverter } from '../../../grid/devices.js';
import { FINITE, NOT_NEGATIVE, PER_UNIT } from '../../draft/checks.js';
import { type Draft, NOT_FOUND, placeOf } from '../../draft/draft.js';
import { quoted } from '../../report.js';
import type { Table, TableRow } from '../table.js';
import { UnitConverter } from '../values/convert.js';
import { busOf } from './bus-names.js';
import { DuplicateRowCheck, keysOf, requireValues } from './elements.js';

const NEEDED = ['fromBus', 'toBus', 'pMw'];

/** Reads the links table. A row adds an HVDC link at its schedule, or replaces the one with its identifier. */
export function readLinks(table: Table, rows: TableRow[], draft: Draft): void {
  if (!table.requireColumns(...NEEDED)) return;
  const { buses, links, report } = draft;
  const [duplicates, converter, reserved] = [new DuplicateRowCheck(), new UnitConverter(table, draft), keysOf(rows)];
  const earlier = [...links.list];
  for (const row of rows) {
    if (!requireValues(table.name, row, NEEDED, report)) continue;
    const [from, to] = [busOf(row, 'fromBus', draft), busOf(row, 'toBus', draft)];
    if (from === NOT_FOUND || to === NOT_FOUND) continue;
    if (from === to) report.problem(placeOf(row, 'toBus'), `Both ends are at bus ${quoted(buses.list[to].key)}.`);
    converter.convert(row, () => ({ kv: [buses.list[from].baseKv, buses.list[to].baseKv] }));
    checkNumbers(row, draft);
    const twin = earlier.find((link) => [link.from.bus, link.to.bus].every((bus) => bus === from || bus === to));
    if (twin && row.values.key === undefined) {
      const advice = 'Give its identifier to replace it, or a new one to add to it.';
      report.problem(placeOf(row, 'toBus'), `Link ${quoted(twin.key)} joins these buses. ${advice}`);
    }
    const key = String(row.values.key ?? draft.linkKey(from, to, reserved));
    if (!duplicates.isFirst(links, table.name, key, row)) continue;
    const { pMw, lossMw = 0 } = row.values as Record<string, number>;
    const link = {
      key,
      origin: row.origin,
      inService: row.values.inService !== false,
      from: converterOf(row, 'from', from, 0 - pMw, draft),
      to: converterOf(row, 'to', to, pMw - lossMw, draft),
    };
    if (links.get(key)) Object.assign(links.get(key)!, link);
    else links.add(link);
  }
}

function checkNumbers(row: TableRow, { report }: Draft): void {
  for (const [field, value] of Object.entries(row.values)) {
    if (typeof value !== 'number') continue;
    const range = field === 'lossMw' ? NOT_NEGATIVE : field.endsWith('VsetPu') ? PER_UNIT : FINITE;
    const isOpen = (/Qmin/.test(field) && value === -Infinity) || (/Qmax/.test(field) && value === Infinity);
    if (isOpen) delete row.values[field];
    else if (!range.holds(value)) report.problem(placeOf(row, field), `It must be ${range.wanted}, not ${value}.`);
  }
}

function converterOf(row: TableRow, end: 'from' | 'to', bus: number, pMw: number, { report }: Draft): Converter {
  const [qMvar, vsetPu, qminMvar, qmaxMvar] = ['QMvar', 'VsetPu', 'QminMvar', 'QmaxMvar'].map(
    (field) => row.values[end + field] as number | undefined,
  );
  if (qminMvar! > qmaxMvar!) report.problem(placeOf(row, `${end}QminMvar`), 'The limits are the wrong way round.');
  return makeConverter({ bus, pMw, regulating: vsetPu !== undefined, qMvar, vsetPu, qminMvar, qmaxMvar });
}
