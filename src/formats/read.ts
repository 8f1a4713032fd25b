import { createHash } from 'node:crypto';
import { makeBus, makeCorridor, makeGenerator, type Network } from '../grid/network.js';
import type { Scenario } from '../grid/scenario.js';
import { applyRule, type CandidateRule, checkRule, clearForRule } from './draft/candidates.js';
import { checkElements } from './draft/checks.js';
import { devicesOf } from './draft/devices.js';
import { Draft, type FileBranch, placeOf } from './draft/draft.js';
import { type InputFile, openFiles } from './files/open.js';
import { readContab } from './matpower/contab.js';
import { checkProjectList, projectsOf } from './draft/projects.js';
import { readStudyFiles } from './psse/study/read.js';
import { checkSetpoints, chooseReferenceBuses } from './draft/references.js';
import { type ColumnReading, type Notice, printable, Report } from './report.js';
import { applyChanges, type BaseNetwork, type CandidateChanges, loadBase } from './draft/revision.js';
import { unifyCosts } from './draft/costs.js';
import { unifyOperatingCosts } from './draft/generator-costs.js';
import { type HeadingMapping, HeadingMappings } from './tables/headings/mapping.js';
import { TABLE_SET_FORMATS } from './table-sets/formats.js';
import { readTables } from './tables/read.js';

export type { CandidateRule, ColumnReading, HeadingMapping, InputFile };

/** A table that is already split into cells: its header first, and its numbers with a decimal point. */
export interface InputTable {
  name: string;
  rows: string[][];
}

export interface ReadOptions extends CandidateChanges {
  /** Files that give no candidates get those of the default rule. */
  candidates?: CandidateRule | null;
  /** With a base, tables change it into a new version. A case file replaces it. */
  base?: BaseNetwork | null;
  tables?: readonly InputTable[];
  /** How to read columns whose headings are not recognised, or would be misread. */
  columns?: readonly HeadingMapping[] | null;
}

export interface Imported {
  network: Network;
  /** `base` first. Those of a base network keep their order, and new ones follow. */
  scenarios: Scenario[];
  warnings: Notice[];
  /** What each column of each table was read as. */
  columns: ColumnReading[];
  /** As `network.costUnit`. */
  costUnit: string | null;
  /** The rule that made candidates, with its defaults filled in. */
  candidateRule: CandidateRule | null;
  /** Each file's name and SHA-256. */
  sources: { dataset: string; contentHash: string }[];
  /** The existing branches of the files, in their order. */
  branches: FileBranch[];
  /** The case file that the network began as. An export in its format changes it only where it must. */
  caseFile: InputFile | null;
  /** Whether the files changed `ReadOptions.base`, and did not replace it. */
  isRevision: boolean;
}

/** Reads a case file, tables, or both, and any contingency files. An `ImportError` lists every problem. */
export async function readNetwork(files: readonly InputFile[], options: ReadOptions = {}): Promise<Imported> {
  const report = new Report();
  const draft = new Draft(report);
  const givenRule = options.candidates ?? {};
  checkRule(givenRule, report);
  const mappings = new HeadingMappings(options.columns, report);

  const { cases, studies, sheets } = await openFiles(files, report);
  for (const { name, rows } of options.tables ?? [])
    sheets.push({ file: name, name, rows, decimalMark: '.', mapped: true });
  const tableSets = TABLE_SET_FORMATS.map((format) => ({ format, own: format.claim(sheets) })).filter(
    ({ own }) => own.length > 0,
  );
  const networks = [...cases.map(({ file }) => file), ...tableSets.map(({ format }) => `${format.name}'s tables`)];
  if (networks.length > 1) report.refuse({}, `Give one case file at a time, not ${networks.join(' and ')}.`);
  const base = networks.length === 0 && options.base;
  if (base) {
    report.throwIfFailed();
    loadBase(draft, base);
    clearForRule(draft, givenRule);
  }
  for (const { format, file, text } of cases) format.read(file, text, draft);
  for (const { format, own } of tableSets) format.read(own, draft);
  const isCaseWhole = !report.failed;
  for (const { file, text } of studies.filter(({ format }) => format === 'contab')) {
    if (cases[0]?.format.name !== 'matpower') {
      report.problem({ file }, 'A change table counts the rows of its MATPOWER case. Give that .m file with it.');
    } else if (isCaseWhole) readContab(file, text, draft);
  }
  const tables = sheets.filter((sheet) => !tableSets[0]?.own.includes(sheet));
  readTables(tables, draft, networks.length > 0 ? 'case' : base ? 'network' : 'nothing', mappings);
  const { costUnit, rule } = unifyCosts(draft, givenRule, base ? base.network.costUnit : null);
  const operatingCostUnit = unifyOperatingCosts(draft, base ? base.network.operatingCostUnit : null);
  applyChanges(draft, options);

  checkElements(draft);
  checkProjectList(draft);
  report.throwIfFailed();
  if (draft.buses.list.length === 0) report.refuse({ file: cases[0]?.file }, 'There are no buses.');

  const givesCandidates =
    Boolean(base) ||
    draft.projects.list.length > 0 ||
    draft.corridors.list.some(({ maxAdd }) => maxAdd !== undefined) ||
    draft.buses.list.some((bus) => bus.shuntMaxAdd !== undefined && placeOf(bus, 'shuntMaxAdd').column);
  const candidateRule = applyRule(draft, rule, givesCandidates);
  readStudyFiles(studies, draft);
  const network: Network = {
    buses: draft.buses.list.map(makeBus),
    generators: draft.generators.list.map(makeGenerator),
    corridors: draft.corridors.list.map(makeCorridor),
    ...devicesOf(draft),
    ...projectsOf(draft),
  };
  if (costUnit) network.costUnit = costUnit;
  if (operatingCostUnit) network.operatingCostUnit = operatingCostUnit;
  network.contingencies = draft.contingencies.finish(network);
  report.throwIfFailed();
  chooseReferenceBuses(network, draft);
  checkSetpoints(network, draft);

  const [given] = cases;
  const caseFile = given ? { name: printable(given.file), bytes: given.bytes } : (base && base.caseFile) || null;
  const { scenarios, branches } = draft;
  return {
    network,
    scenarios,
    warnings: report.warnings,
    columns: report.columns,
    costUnit,
    candidateRule,
    sources: sourcesOf(files),
    branches,
    caseFile,
    isRevision: Boolean(base),
  };
}

export function sourcesOf(files: readonly InputFile[]): Imported['sources'] {
  return files.map(({ name, bytes }) => ({
    dataset: printable(name),
    contentHash: createHash('sha256').update(bytes).digest('hex'),
  }));
}

export interface ImportSummary {
  buses: number;
  generators: number;
  corridors: number;
  links: number;
  compensators: number;
  switchedShunts: number;
  tapChangers: number;
  candidateCorridors: number;
  candidateBuses: number;
  contingencies: number;
  projects: number;
  scenarios: string[];
  costUnit: string | null;
}

export function summarize({ network, scenarios }: Pick<Imported, 'network' | 'scenarios'>): ImportSummary {
  return {
    buses: network.buses.length,
    generators: network.generators.length,
    corridors: network.corridors.length,
    links: network.links?.length ?? 0,
    compensators: network.compensators?.length ?? 0,
    switchedShunts: network.switchedShunts?.length ?? 0,
    tapChangers: network.tapChangers?.length ?? 0,
    candidateCorridors: network.corridors.filter(({ maxAdd }) => maxAdd > 0).length,
    candidateBuses: network.buses.filter(({ shuntMaxAdd }) => shuntMaxAdd > 0).length,
    contingencies: network.contingencies?.length ?? 0,
    projects: network.projects?.length ?? 0,
    scenarios: scenarios.map(({ name }) => name),
    costUnit: network.costUnit ?? null,
  };
}
