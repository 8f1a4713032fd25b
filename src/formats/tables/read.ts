import type { Draft } from '../draft/draft.js';
import type { Sheet } from '../files/sheet.js';
import { LIMITS } from '../limits.js';
import { TABLE_NAMES, type TableName, TABLES } from './columns.js';
import type { HeadingMappings, HeadingReader } from './headings/mapping.js';
import { normalizeHeading } from './headings/match.js';
import { identifyTable } from './layout/identify.js';
import { asProjectList } from './projects/identify.js';
import { ProjectReader } from './projects/read.js';
import { readContingencies } from './readers/contingencies.js';
import { CorridorReader } from './readers/corridors.js';
import { type AddsTo, BusAndGeneratorReader } from './readers/elements.js';
import { readCostCurves } from './readers/generator-costs.js';
import { readLinks } from './readers/links.js';
import { ScenarioReader } from './readers/scenarios.js';
import { Table } from './table.js';
import type { DecimalMark } from './values/numbers.js';

/** The tables that only an export has. */
const RESULTS = /^(summary|buildlist|loadings|voltages)$/;

/** Reads tables into the draft: as a whole network, or as changes to what it holds. */
export function readTables(sheets: Sheet[], draft: Draft, addsTo: AddsTo, mappings: HeadingMappings): void {
  const { report } = draft;
  const named = identifyAll(sheets, addsTo, mappings, draft);
  if (addsTo === 'nothing') {
    // Portals seldom publish generators. Their buses may mark a reference that stands in.
    const hasSource = named.some(
      ({ name, sheet }) => name === 'buses' && sheet.mapped && sheet.rows[0].includes('reference'),
    );
    const missing = (['buses', 'generators', 'corridors'] as const).filter(
      (table) => !named.some(({ name }) => name === table) && !(table === 'generators' && hasSource),
    );
    if (missing.length > 0 && !report.failed) {
      const needed = 'A network needs a .m or .raw case file, or the tables buses, generators and corridors.';
      report.problem({}, `${needed} Missing: ${missing.join(', ')}.`);
    }
  }
  const tables = named.flatMap(({ sheet, name, reader }) => Table.open(sheet, name, reader, report) ?? []);
  // A forecast keeps the power factor of the network's own demand, which must be known by then.
  const isForecast = ({ name, header }: Table): number =>
    Number(name === 'demand' && ['scenario', 'year', 'years'].some((field) => header.fields.has(field)));
  tables.sort((a, b) => TABLE_NAMES.indexOf(a.name) - TABLE_NAMES.indexOf(b.name) || isForecast(a) - isForecast(b));

  const elements = new BusAndGeneratorReader(draft, addsTo);
  const corridors = new CorridorReader(draft, addsTo);
  const scenarios = new ScenarioReader(draft);
  const projects = new ProjectReader(draft);
  for (const table of tables) {
    const rows = table.rows(decimalMarkFor(table, tables));
    const { columns } = TABLES[table.name];
    if (columns === TABLES.buses.columns) elements.readBuses(table, rows);
    else if (columns === TABLES.generators.columns) elements.readGenerators(table, rows);
    else if (columns === TABLES.corridors.columns) corridors.read(table, rows);
    else if (table.name === 'projects') projects.read(table, rows);
    else if (table.name === 'cost_curves') readCostCurves(table, rows, draft, elements.costed);
    else if (table.name === 'links') readLinks(table, rows, draft);
    else if (table.name === 'contingencies') readContingencies(table, rows, draft);
    else scenarios.read(table, rows);
    table.reportColumns();
    for (const { text } of table.header.cells) mappings.noteHeading(table.sheet, text, table.name);
  }
  projects.finish();
  elements.checkNewBuses();
  scenarios.finish();
  mappings.finish();
}

function identifyAll(
  sheets: Sheet[],
  addsTo: AddsTo,
  mappings: HeadingMappings,
  { report }: Draft,
): { sheet: Sheet; name: TableName; reader: HeadingReader }[] {
  const inputs = sheets
    .filter(({ name }) => !RESULTS.test(normalizeHeading(name)))
    .map((sheet) => {
      const reader = mappings.readerFor(sheet);
      const list = asProjectList(sheet, reader);
      return { sheet, reader, ...list, isProjectList: list !== null };
    });
  const identify = (hasNetwork: boolean): (TableName | null)[] =>
    inputs.map(({ sheet, reader, isProjectList }) =>
      isProjectList ? 'projects' : identifyTable(sheet, reader, hasNetwork),
    );
  let names = identify(true);
  if (addsTo === 'nothing' && !names.includes('buses')) names = identify(false);
  return inputs.flatMap(({ sheet, reader }, index) => {
    const name = names[index];
    if (name) return { sheet, name, reader };
    const { file, rows } = sheet;
    const filled = rows.slice(0, 50).map((row) => row.slice(0, LIMITS.columns).flatMap((cell) => cell.trim() || []));
    for (const heading of filled.find((row) => row.length > 1) ?? []) {
      report.noteColumn({ file, heading, table: null, column: null, unit: null, status: 'UNKNOWN' });
      mappings.noteHeading(sheet, heading, null);
    }
    if (rows.some((row) => row.some((cell) => cell.trim()))) {
      report.warn({ file }, 'It was left out, since neither its name nor its headings are those of a table.');
    }
    return [];
  });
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
