import { stringify } from 'csv-stringify/sync';
import { zipSync } from 'fflate';
import writeExcelFile from 'write-excel-file/node';
import type { Network } from '../../grid/network.js';
import { circuitsOfProjects } from '../draft/projects.js';
import { yearOf } from './built.js';
import { expandedNetwork, type SolvedPlan } from './expansion.js';
import { printable } from '../report.js';
import { BUILD_COLUMNS, buildList, busResults, corridorResults, type ResultRow, summaryOf } from './results.js';
import { withoutControls } from './stand-ins.js';
import { TABLES } from '../tables/columns.js';
import { guardFormula } from '../files/sheet.js';

type Cell = string | number | null;

/** The results, then the expanded network in the layout that is imported. Each table has its header first. */
function tablesOf(solution: SolvedPlan): Record<string, Cell[][]> {
  const notes: string[] = [];
  const year = yearOf(solution);
  const network = withoutControls(expandedNetwork(solution), solution, notes);
  const elements = (name: 'buses' | 'generators' | 'corridors'): Cell[][] => {
    const { columns } = TABLES[name];
    const rows = network[name].map((element: object) =>
      columns.map(({ field }) => {
        const value = (element as ResultRow)[field];
        return cellOf(/^(bus|fromBus|toBus)$/.test(field) ? network.buses[value as number].key : value);
      }),
    );
    const header = columns.map((column) => column.name);
    const unit = name === 'generators' ? network.operatingCostUnit : network.costUnit;
    return unit ? [[...header, 'cost_unit'], ...rows.map((row) => [...row, cellOf(unit)])] : [header, ...rows];
  };
  const results = (rows: ResultRow[], columns = Object.keys(rows[0] ?? { corridor: null })): Cell[][] => [
    columns,
    ...rows.map((row) => columns.map((column) => cellOf(row[column]))),
  ];
  return {
    summary: results([summaryOf(solution, notes)]),
    build_list: results(buildList(solution), BUILD_COLUMNS),
    loadings: results(corridorResults(solution)),
    voltages: results(busResults(solution)),
    buses: elements('buses'),
    generators: elements('generators'),
    corridors: elements('corridors'),
    ...(network.generators.some(({ costCurve }) => costCurve) && { cost_curves: curveRows(network) }),
    ...(network.links?.length && { links: linkRows(network) }),
    ...(network.contingencies?.length && { contingencies: contingencyRows(network) }),
    ...(network.projects?.length && { projects: results(projectRows(network), projectColumns(network)) }),
    ...(year !== null && { scenarios: results([{ scenario: 'base', year }]) }),
  };
}

function curveRows({ generators, operatingCostUnit }: Network): Cell[][] {
  const rows = generators.flatMap(({ key, costCurve }) =>
    (costCurve ?? []).map(({ mw, costPerHour }) => [cellOf(key), mw, costPerHour]),
  );
  const header = TABLES.cost_curves.columns.map(({ name }) => name);
  return operatingCostUnit
    ? [[...header, 'cost_unit'], ...rows.map((row) => [...row, operatingCostUnit])]
    : [header, ...rows];
}

function linkRows({ buses, links = [] }: Network): Cell[][] {
  const { columns } = TABLES.links;
  const rows = links.map(({ key, inService, from, to }) => {
    const values: ResultRow = { key, inService, pMw: 0 - from.pMw, lossMw: 0 - from.pMw - to.pMw };
    for (const [end, { bus, regulating, qMvar, vsetPu, qminMvar, qmaxMvar }] of Object.entries({ from, to })) {
      const fields = {
        Bus: buses[bus].key,
        QMvar: qMvar,
        VsetPu: regulating ? vsetPu : null,
        QminMvar: qminMvar,
        QmaxMvar: qmaxMvar,
      };
      for (const [field, value] of Object.entries(fields)) values[end + field] = value;
    }
    return columns.map(({ field }) => cellOf(values[field]));
  });
  return [columns.map(({ name }) => name), ...rows];
}

function projectColumns({ costUnit }: Network): string[] {
  const names = TABLES.projects.columns.map(({ name }) => name);
  return [...names.slice(0, names.indexOf('shunt_mvar') + 1), ...(costUnit ? ['cost_unit'] : [])];
}

/** A project's first row has its cost and its rules. */
function projectRows({ buses, corridors, projects = [], costUnit = null }: Network): ResultRow[] {
  return projects.flatMap(({ key, cost, works, requires, groups, earliestYear }) => {
    const required = requires.map((position) => projects[position].key);
    const whole = { cost, requires: required.join('; ') || null, group: groups.join('; ') || null, earliestYear };
    return works.map((work, index) => {
      const values: ResultRow = {
        ...work,
        ...(work.action === 'SHUNT'
          ? { bus: buses[work.bus].key, shuntMvar: work.mvar }
          : { corridor: corridors[work.corridor].key }),
        ...(index === 0 && whole),
        project: key,
        action: work.action.toLowerCase(),
      };
      const cells = TABLES.projects.columns.map(({ name, field }) => [name, values[field] ?? null] as const);
      return { ...Object.fromEntries(cells), cost_unit: costUnit };
    });
  });
}

function contingencyRows(network: Network): Cell[][] {
  const { buses, generators, corridors, links = [], contingencies = [] } = network;
  const ofProjects = circuitsOfProjects(network.projects?.flatMap(({ works }) => works) ?? []);
  // A revision may have withdrawn the candidate that a contingency names, and an import would refuse that row.
  const canExist = (position: number, index: number, lost: number[]): boolean =>
    lost.slice(0, index).filter((other) => other === position).length <
    corridors[position].circuits + corridors[position].maxAdd + (ofProjects.get(position) ?? 0);
  const rows = contingencies.flatMap(({ key, ...lost }) => [
    ...lost.corridors.filter(canExist).map((position) => [key, corridors[position].key, null, null]),
    ...lost.generators.map((position) => [key, null, generators[position].key, null]),
    ...lost.buses.map((position) => [key, null, null, buses[position].key]),
    ...(lost.links ?? []).map((position) => [key, null, null, null, links[position].key]),
  ]);
  const header = ['contingency', 'corridor', 'generator', 'bus', ...(links.length > 0 ? ['link'] : [])];
  return [header, ...rows.map((row) => header.map((_, column) => cellOf(row[column])))];
}

function cellOf(value: ResultRow[string] | undefined): Cell {
  if (typeof value === 'string') return printable(value).trim();
  return typeof value === 'boolean' ? Number(value) : (value ?? null);
}

/** A zip archive of CSV files. Excel needs their byte-order mark to read them as UTF-8. */
export function writeCsvArchive(solution: SolvedPlan): Uint8Array {
  const files = Object.entries(tablesOf(solution)).map(([name, rows]): [string, Uint8Array] => [
    `${name}.csv`,
    Buffer.from(stringify(rows, { bom: true, cast: { string: guardFormula }, quoted_match: /[;\t]/ })),
  ]);
  return zipSync(Object.fromEntries(files));
}

/** Text goes into string cells, which a spreadsheet never evaluates. */
export function writeWorkbook(solution: SolvedPlan): Promise<Uint8Array> {
  const sheets = Object.entries(tablesOf(solution)).map(([sheet, [header, ...rows]]) => ({
    sheet,
    stickyRowsCount: 1,
    columns: header.map((name) => ({ width: Math.max(12, String(name).length + 3) })),
    data: [
      header.map((name) => ({ value: String(name), fontWeight: 'bold' as const })),
      ...rows.map((row) => row.map((value) => (typeof value === 'string' ? { type: String, value } : value))),
    ],
  }));
  return writeExcelFile(sheets).toBuffer();
}
