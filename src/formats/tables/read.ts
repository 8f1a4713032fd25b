import type { Draft } from '../draft/draft.js';
import { TABLE_NAMES, TABLES } from './columns.js';
import { readContingencies } from './contingencies.js';
import { CorridorReader } from './corridors.js';
import { BusAndGeneratorReader, type AddsTo } from './elements.js';
import { identifyTable } from './header.js';
import type { DecimalMark } from './numbers.js';
import { ScenarioReader } from './scenarios.js';
import type { Sheet } from '../files/sheet.js';
import { Table } from './table.js';

/** Reads tables into the draft: as a whole network, or as changes to what it holds. */
export function readTables(sheets: Sheet[], draft: Draft, addsTo: AddsTo): void {
  const { report } = draft;
  const named = sheets.flatMap((sheet) => {
    const name = identifyTable(sheet, report);
    return name ? [{ sheet, name }] : [];
  });
  if (addsTo === 'nothing') {
    const missing = (['buses', 'generators', 'corridors'] as const).filter(
      (table) => !named.some(({ name }) => name === table),
    );
    if (missing.length > 0 && !report.failed) {
      const needed = 'A network needs a .m or .raw case file, or the tables buses, generators and corridors.';
      report.problem({}, `${needed} Missing: ${missing.join(', ')}.`);
    }
  }
  const tables = named
    .sort((a, b) => TABLE_NAMES.indexOf(a.name) - TABLE_NAMES.indexOf(b.name))
    .flatMap(({ sheet, name }) => Table.open(sheet, name, report) ?? []);

  const elements = new BusAndGeneratorReader(draft, addsTo);
  const corridors = new CorridorReader(draft, addsTo);
  const scenarios = new ScenarioReader(draft);
  for (const table of tables) {
    const rows = table.rows(decimalMarkFor(table, tables));
    const { columns } = TABLES[table.name];
    if (columns === TABLES.buses.columns) elements.readBuses(table, rows);
    else if (columns === TABLES.generators.columns) elements.readGenerators(table, rows);
    else if (columns === TABLES.corridors.columns) corridors.read(table, rows);
    else if (table.name === 'contingencies') readContingencies(table, rows, draft);
    else scenarios.read(table, rows);
  }
  elements.checkNewBuses();
  scenarios.finish();
}

/** The mark that the table proves, or else the tables that were saved like it. */
function decimalMarkFor(table: Table, tables: Table[]): DecimalMark | null {
  const { delimiter } = table.sheet;
  for (const evidence of [[table], tables.filter(({ sheet }) => sheet.delimiter === delimiter)]) {
    const marks = new Set(evidence.flatMap(({ marks }) => [...marks.values()].flat()));
    if (marks.size > 0) return marks.size === 1 ? [...marks][0] : null;
  }
  return null;
}
