import { BUS_TYPE } from '../cases/row.js';
import type { Outage } from '../draft/contingencies.js';
import type { Draft } from '../draft/draft.js';
import { formatCount, type Place } from '../report.js';
import { BRANCH_COLUMNS, BUS_COLUMNS, CHANGE_COLUMNS, CHANGE_TYPES, CHANGED_TABLES, GEN_COLUMNS } from './columns.js';
import { type MatpowerRow, rowsOf } from './rows.js';
import { Script } from './script.js';

type Change = MatpowerRow<(typeof CHANGE_COLUMNS)[number]>;

/** For each table, the column and the value that take a row of it out of service. */
const OUTAGES = {
  CT_TBUS: { of: 'buses', name: 'bus', column: BUS_COLUMNS.indexOf('BUS_TYPE') + 1, value: BUS_TYPE.isolated },
  CT_TGEN: { of: 'generators', name: 'gen', column: GEN_COLUMNS.indexOf('GEN_STATUS') + 1, value: 0 },
  CT_TBRCH: { of: 'corridors', name: 'branch', column: BRANCH_COLUMNS.indexOf('BR_STATUS') + 1, value: 0 },
} as const;

/** Reads a MATPOWER change table as contingencies. It counts rows, so the draft must hold its case and nothing more. */
export function readContab(file: string, text: string, draft: Draft): void {
  const { report } = draft;
  const script = new Script(file, text, report);
  if (!script.read().complete) return;
  const { name, field } = script.output('chgtab', 'contab');
  if (!field)
    return report.problem({ file }, `The file is truncated, or is not a change table: it does not set ${name}.`);
  if (field.value.rows === 0) report.warn({ file, row: field.line }, 'The change table has no rows.');

  const groups = new Map<string, { place: Place; outages: Map<string, Outage> }>();
  for (const change of rowsOf(draft, file, name, field, CHANGE_COLUMNS, CHANGE_COLUMNS.length)) {
    const label = String(change.number('CT_LABEL'));
    const outage = outageOf(change, draft);
    if (!outage) continue;
    if (!groups.has(label)) groups.set(label, { place: change.place(), outages: new Map() });
    const { outages } = groups.get(label)!;
    const identity = `${outage.of} ${change.number('CT_ROW')}`;
    if (outages.has(identity))
      report.warn(change.place(), 'These contingencies name an element twice, and lose it once', label);
    outages.set(identity, outage);
  }
  for (const [label, { place, outages }] of groups) draft.contingencies.add(label, place, [...outages.values()]);
}

function outageOf(change: Change, draft: Draft): Outage | undefined {
  const numbers = CHANGE_COLUMNS.slice(2).map((column) => change.number(column));
  if (numbers.some(Number.isNaN)) return undefined;
  const [table, row, column, type, value] = numbers;
  const kind = OUTAGES[CHANGED_TABLES[table - 1] as keyof typeof OUTAGES] as
    (typeof OUTAGES)[keyof typeof OUTAGES] | undefined;
  const sets = CHANGE_TYPES[type - 1] === 'CT_REP' || (CHANGE_TYPES[type - 1] === 'CT_REL' && value === 0);
  if (!kind || !sets || column !== kind.column || value !== kind.value) {
    const message =
      'This change is not supported. A contingency sets BR_STATUS or GEN_STATUS to 0, or BUS_TYPE to NONE.';
    return void draft.report.problem(change.place(), message);
  }
  const { of, name } = kind;
  const rows = of === 'corridors' ? draft.branches.length : draft[of].list.length;
  if (!Number.isInteger(row) || row < 1 || row > rows) {
    return void change.refuse('CT_ROW', `It must be one of the ${formatCount(rows)} rows of mpc.${name}, not ${row}.`);
  }
  return { of, position: of === 'corridors' ? draft.branches[row - 1].corridor : row - 1, place: change.place() };
}
