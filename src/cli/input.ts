import { type Command, InvalidArgumentError } from 'commander';
import { Console } from 'node:console';
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, join, parse, resolve } from 'node:path';
import type { CandidateRule, VoltageCost } from '../formats/draft/candidates.js';
import { limitMessage, LIMITS } from '../formats/limits.js';
import type { Imported, InputFile } from '../formats/read.js';
import { describe, type Place, printable } from '../formats/report.js';
import type { ColumnFlags } from './headings/flag.js';
import { printColumns } from './headings/readings.js';

export const PATHS_HELP = 'a case file, a workbook or a folder of tables, and any tables that add to it';

/** What `addCandidateOptions` parses. */
export interface CandidateFlags extends Omit<CandidateRule, 'costs' | 'uprate'> {
  voltageCost?: VoltageCost[];
  uprateFactor?: number;
  uprateCostFactor?: number;
}

export function addCandidateOptions(command: Command): Command {
  return command
    .optionsGroup('Candidates, where the files give none:')
    .option('--max-add <n>', 'new circuits allowed in each rated corridor (default: 3)', parseNumber)
    .option(
      '--circuit-cost <cost>',
      'the cost of a circuit that --voltage-cost does not price (default: 1)',
      parseNumber,
    )
    .option('--voltage-cost <kv:fixed[:per-km]>', 'the cost of a circuit at one voltage level; repeatable', parseLevel)
    .option('--shunt-max-add <n>', 'new shunts allowed at each bus (default: 3)', parseNumber)
    .option('--shunt-mvar <mvar>', 'the size of a new shunt (default: suits the demand)', parseNumber)
    .option('--shunt-cost <cost>', 'the cost of a new shunt (default: 1)', parseNumber)
    .option(
      '--uprate-factor <factor>',
      'offer for each rated corridor a project that multiplies its ratings',
      parseNumber,
    )
    .option('--uprate-cost-factor <share>', "its cost a circuit, as a share of a new one's (default: 0.5)", parseNumber)
    .optionsGroup('Options:');
}

export function ruleOf(flags: CandidateFlags): CandidateRule {
  const { maxAdd, circuitCost, voltageCost: costs, shuntMaxAdd, shuntMvar, shuntCost } = flags;
  const { uprateFactor: ratingFactor, uprateCostFactor: costFactor } = flags;
  if (ratingFactor === undefined && costFactor !== undefined)
    throw new Error('--uprate-cost-factor needs --uprate-factor.');
  const uprate = ratingFactor === undefined ? undefined : { ratingFactor, costFactor };
  return { maxAdd, circuitCost, costs, shuntMaxAdd, shuntMvar, shuntCost, uprate };
}

export function parseNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

function parseLevel(text: string, earlier: VoltageCost[] = []): VoltageCost[] {
  const parts = text.split(':');
  if (parts.length < 2 || parts.length > 3) throw new InvalidArgumentError('It must be like 230:5 or 230:5:0.8.');
  const [baseKv, fixedCost, costPerKm] = parts.map(parseNumber);
  return [...earlier, { baseKv, fixedCost, costPerKm }];
}

/** The files at these paths. A folder gives the case files and tables directly in it, or with `recursive` anywhere below. */
export async function readPaths(paths: readonly string[], { recursive = false } = {}): Promise<InputFile[]> {
  const { isDataFile } = await import('../formats/files/open.js');
  const files: InputFile[] = [];
  let size = 0;
  for (const path of paths) {
    const found = await stat(path).catch((cause: NodeJS.ErrnoException) => {
      throw cause.code === 'ENOENT' ? new Error(`There is no file or folder ${path}.`, { cause }) : cause;
    });
    const members = found.isDirectory()
      ? (await readdir(path, { recursive }))
          .filter(isDataFile)
          .sort()
          .map((name) => join(path, name))
      : [path];
    if (members.length === 0) throw new Error(`The folder ${path} holds no case file and no table.`);
    for (const member of members) {
      if ((size += (await stat(member)).size) > LIMITS.bytes) throw new Error(`${member}: ${limitMessage('bytes')}`);
      files.push({ name: basename(member), bytes: await readFile(member) });
    }
  }
  return files;
}

/** A name for the network at these paths. */
export function nameOf(paths: readonly string[]): string {
  return parse(resolve(paths[0])).name;
}

export function printWarnings(warnings: readonly (Place & { message: string })[]): void {
  for (const { message, file = null, row = null, column = null } of warnings) {
    console.error(`Warning: ${printable(describe({ message, file, row, column }))}`);
  }
}

/** Leaves standard output to the result alone, whatever a simulator module prints. */
export function keepOutputClean(): void {
  globalThis.console = new Console(process.stderr);
}

/** Reads a network under the flags' rule and mappings. What it throws lists every problem. */
export async function importPaths(paths: readonly string[], flags: CandidateFlags & ColumnFlags): Promise<Imported> {
  const { readNetwork } = await import('../formats/read.js');
  return readNetwork(await readPaths(paths), { candidates: ruleOf(flags), columns: flags.column });
}

/** Says on standard error what an import converted, ignored or repaired. */
export function printImportNotes({ columns, warnings }: Imported): void {
  printColumns(columns);
  printWarnings(warnings);
}

/** The place of the scenario that a flag names. The first by default. */
export function scenarioPosition(scenarios: readonly { name: string }[], name: string | undefined): number {
  const position = name === undefined ? 0 : scenarios.findIndex((scenario) => scenario.name === name);
  if (position >= 0) return position;
  throw new Error(`There is no scenario "${name}". Choose from ${scenarios.map((one) => one.name).join(', ')}.`);
}
