import { Command } from 'commander';
import type { ImportSummary } from '../formats/read.js';
import { formatCount, ImportError, printable } from '../formats/report.js';
import type { ImportRequest, ImportResult } from '../tasks/import-network.js';
import { alignColumns } from './columns.js';
import { type ContextFlags, dataDirOption, withContext, withStoredContext } from './context.js';
import { type ColumnFlags, columnOption } from './headings/flag.js';
import { describeColumns, notableColumns } from './headings/readings.js';
import {
  addCandidateOptions,
  type CandidateFlags,
  importPaths,
  nameOf,
  PATHS_HELP,
  printWarnings,
  readPaths,
  ruleOf,
} from './input.js';
import { findNetwork } from './network.js';
import { joinParagraphs } from './words.js';

interface ImportFlags extends ContextFlags, CandidateFlags, ColumnFlags {
  name?: string;
  revise?: string;
  dryRun?: boolean;
  json?: boolean;
}

/** What the summary names only where there is some. */
const OPTIONAL_COUNTS = {
  projects: 'Projects',
  links: 'HVDC links',
  compensators: 'Compensators',
  switchedShunts: 'Switched shunts',
  tapChangers: 'Tap changers',
};

export function importCommand(): Command {
  const command = new Command('import')
    .description('check a network and store it')
    .argument('[paths...]', PATHS_HELP)
    .option('--name <name>', 'what to call the network (default: the first path, or the revised network)')
    .option('--revise <id>', 'make a new version of this stored network, changed by the tables and the rule')
    .addOption(columnOption())
    .option('--dry-run', 'report every problem and warning, but store nothing')
    .option('--json', 'print the result as JSON')
    .addOption(dataDirOption());
  return addCandidateOptions(command).action(async (paths: string[], flags: ImportFlags) => {
    if (paths.length === 0 && flags.revise === undefined) throw new Error(`Give ${PATHS_HELP}.`);
    const work = flags.dryRun && flags.revise === undefined ? check : store;
    const { networkId, summary, warnings, columns } = await work(paths, flags).catch(showColumnsRead);
    printWarnings(warnings);
    const id = networkId === null ? null : String(networkId);
    if (flags.json) console.log(JSON.stringify({ networkId: id, summary, warnings, columns }, null, 2));
    else console.log(joinParagraphs([describeImport(id, summary), describeColumns(columns)]));
  });
}

/** A refused import says how far it understood the columns, too, unless all are standard. */
function showColumnsRead(error: unknown): never {
  const table =
    error instanceof ImportError && notableColumns(error.columns).length > 0 && describeColumns(error.columns);
  if (table) console.error(`${table}\n`);
  throw error;
}

/** Needs no database. */
async function check(paths: string[], flags: ImportFlags): Promise<ImportResult> {
  const { summarize } = await import('../formats/read.js');
  const imported = await importPaths(paths, flags);
  return { networkId: null, summary: summarize(imported), warnings: imported.warnings, columns: imported.columns };
}

async function store(paths: string[], flags: ImportFlags): Promise<ImportResult> {
  const { importNetwork } = await import('../tasks/import-network.js');
  const { TaskContext } = await import('../tasks/task-context.js');
  const files = await readPaths(paths);
  const open = flags.revise === undefined ? withContext : withStoredContext;
  return open(flags, async (context) => {
    const base = flags.revise === undefined ? null : await findNetwork(context, flags.revise);
    const name = flags.name ?? base?.name ?? nameOf(paths);
    const request: ImportRequest = {
      name,
      files,
      baseId: base?.id,
      candidates: ruleOf(flags),
      columns: flags.column,
      dryRun: flags.dryRun,
    };
    return importNetwork(new TaskContext(context.database, context.config.simulators), request);
  });
}

function describeImport(id: string | null, summary: ImportSummary): string {
  const figures = alignColumns([
    ['Buses', `${formatCount(summary.buses)}, of which ${formatCount(summary.candidateBuses)} may gain shunts`],
    ['Generators', formatCount(summary.generators)],
    [
      'Corridors',
      `${formatCount(summary.corridors)}, of which ${formatCount(summary.candidateCorridors)} may gain circuits`,
    ],
    ...Object.entries(OPTIONAL_COUNTS).flatMap(([field, label]) => {
      const count = summary[field as keyof typeof OPTIONAL_COUNTS];
      return count > 0 ? [[label, formatCount(count)]] : [];
    }),
    ['Contingencies', `${formatCount(summary.contingencies)} listed`],
    ['Scenarios', printable(summary.scenarios.join(', '))],
    ['Cost unit', printable(summary.costUnit ?? 'not stated')],
  ]);
  return `${id === null ? 'The network can be imported. Nothing was stored.' : `Stored as network ${id}.`}\n\n${figures}`;
}
