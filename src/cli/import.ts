import { Command } from 'commander';
import type { ImportSummary } from '../formats/read.js';
import { formatCount, printable } from '../formats/report.js';
import type { Context } from '../service/context.js';
import type { ImportRequest, ImportResult } from '../tasks/import-network.js';
import { alignColumns } from './columns.js';
import { type ContextFlags, dataDirOption, withContext } from './context.js';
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

interface ImportFlags extends ContextFlags, CandidateFlags {
  name?: string;
  revise?: string;
  dryRun?: boolean;
  json?: boolean;
}

export function importCommand(): Command {
  const command = new Command('import')
    .description('check a network and store it')
    .argument('[paths...]', PATHS_HELP)
    .option('--name <name>', 'what to call the network (default: the first path, or the revised network)')
    .option('--revise <id>', 'make a new version of this stored network, changed by the tables and the rule')
    .option('--dry-run', 'report every problem and warning, but store nothing')
    .option('--json', 'print the result as JSON')
    .addOption(dataDirOption());
  return addCandidateOptions(command).action(async (paths: string[], flags: ImportFlags) => {
    if (paths.length === 0 && flags.revise === undefined) throw new Error(`Give ${PATHS_HELP}.`);
    const { networkId, summary, warnings } = await (flags.dryRun && flags.revise === undefined ? check : store)(
      paths,
      flags,
    );
    const id = networkId === null ? null : String(networkId);
    console.log(
      flags.json ? JSON.stringify({ networkId: id, summary, warnings }, null, 2) : describeImport(id, summary),
    );
  });
}

/** Needs no database. */
async function check(paths: string[], flags: ImportFlags): Promise<ImportResult> {
  const { summarize } = await import('../formats/read.js');
  const imported = await importPaths(paths, flags);
  return { networkId: null, summary: summarize(imported), warnings: imported.warnings };
}

async function store(paths: string[], flags: ImportFlags): Promise<ImportResult> {
  const { importNetwork } = await import('../tasks/import-network.js');
  const { TaskContext } = await import('../tasks/task-context.js');
  const files = await readPaths(paths);
  return withContext(flags, async (context) => {
    const base = flags.revise === undefined ? null : await requireNetwork(context, flags.revise);
    const name = flags.name ?? base?.name ?? nameOf(paths);
    const request: ImportRequest = { name, files, baseId: base?.id, candidates: ruleOf(flags), dryRun: flags.dryRun };
    const result = await importNetwork(new TaskContext(context.database, context.config.simulators), request);
    printWarnings(result.warnings);
    return result;
  });
}

async function requireNetwork({ database }: Context, id: string): Promise<{ id: number; name: string }> {
  const network = /^\d{1,9}$/.test(id) && (await database.prisma.network.findUnique({ where: { id: Number(id) } }));
  if (!network) throw new Error(`There is no network ${id}.`);
  return network;
}

function describeImport(id: string | null, summary: ImportSummary): string {
  const figures = alignColumns([
    ['Buses', `${formatCount(summary.buses)}, of which ${formatCount(summary.candidateBuses)} may gain shunts`],
    ['Generators', formatCount(summary.generators)],
    [
      'Corridors',
      `${formatCount(summary.corridors)}, of which ${formatCount(summary.candidateCorridors)} may gain circuits`,
    ],
    ['Scenarios', printable(summary.scenarios.join(', '))],
  ]);
  return `${id === null ? 'The network can be imported. Nothing was stored.' : `Stored as network ${id}.`}\n\n${figures}`;
}
