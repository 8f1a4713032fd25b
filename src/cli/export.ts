import { Command, InvalidArgumentError, Option } from 'commander';
import { mkdir, writeFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { printable } from '../formats/report.js';
import type { ExportFormat, WrittenFile } from '../formats/write.js';
import type { Context } from '../service/context.js';
import { type ContextFlags, dataDirOption, simulatorModuleOption, withStoredContext } from './context.js';
import { scenarioPosition } from './input.js';
import { findSolution, solutionArgument } from './stored-solution.js';

const FORMATS_BY_EXTENSION: Partial<Record<string, Lowercase<ExportFormat>>> = {
  '.m': 'matpower',
  '.raw': 'raw',
  '.zip': 'csv',
  '.xlsx': 'xlsx',
  '.geojson': 'geojson',
};

interface ExportFlags extends ContextFlags {
  format?: string;
  output?: string;
  scenario?: string;
  year?: number;
}

export function exportCommand(): Command {
  const formats = Object.values(FORMATS_BY_EXTENSION) as string[];
  return new Command('export')
    .description('write a stored solution as the expanded network')
    .addArgument(solutionArgument())
    .addOption(
      new Option('--format <format>', "(default: from the output's extension, else matpower)").choices(formats),
    )
    .option('-o, --output <path>', 'the file to write, a folder for csv, or - for standard output')
    .option('--scenario <name>', "the run's scenario to solve it in (default: the year's first)")
    .option(
      '--year <year>',
      "write what is in service in this year (default: the scenario's, else the last)",
      parseYear,
    )
    .addOption(dataDirOption())
    .addOption(simulatorModuleOption())
    .action(async (id: string, flags: ExportFlags) => {
      const format = formatOf(flags);
      const file = await withStoredContext(flags, (context) => writeStored(context, id, format, flags));
      if (flags.output === '-') return void process.stdout.write(file.bytes);
      const path = flags.output ?? file.fileName;
      if (format === 'CSV' && extname(path).toLowerCase() !== '.zip') await unpack(file.bytes, path);
      else await writeFile(path, file.bytes);
      console.log(`Wrote ${path}${file.state}.`);
    });
}

function parseYear(text: string): number {
  if (!/^\d{1,4}$/.test(text)) throw new InvalidArgumentError('It must be a year, such as 2035.');
  return Number(text);
}

function formatOf({ format, output = '-' }: ExportFlags): ExportFormat {
  const name = format ?? (output === '-' ? 'matpower' : FORMATS_BY_EXTENSION[extname(output).toLowerCase()]);
  if (name) return name.toUpperCase() as ExportFormat;
  throw new Error(`Give --format, or an output that ends in one of ${Object.keys(FORMATS_BY_EXTENSION).join(', ')}.`);
}

async function writeStored(
  context: Context,
  id: string,
  format: ExportFormat,
  { scenario: scenarioName, year }: ExportFlags,
): Promise<WrittenFile & { state: string }> {
  const { scenarioIdsOf } = await import('../runs/lookup.js');
  const { exportSolution } = await import('../tasks/export-solution.js');
  const { exportedState } = await import('../tasks/exported-state.js');
  const { TaskContext } = await import('../tasks/task-context.js');
  const { planOfRun } = await import('../tasks/assessed-plan.js');
  const { loadScenarios } = await import('../store/networks/scenarios.js');
  const { database, config } = context;

  const { run, solution } = await findSolution(context, id);
  const scenarioIds = await scenarioIdsOf(context, run.id);
  const scenarios = await loadScenarios(database, scenarioIds);
  const scenario = scenarioName === undefined ? null : scenarioPosition(scenarios, scenarioName);
  const assessed = planOfRun(run, scenarioIds, solution.plan);
  const name = `solution_${run.id}_${solution.sequence}`;
  const file = await exportSolution(new TaskContext(database, config.simulators), {
    assessed,
    scenario,
    year,
    format,
    name,
    feasible: solution.feasible,
  });
  const shown = exportedState(scenarios, { scenario, year });
  const asOf = `: the network as of ${year ?? run.years[shown.period]}, in ${printable(scenarios[shown.scenario].name)}`;
  return { ...file, state: run.years.length > 0 ? asOf : '' };
}

async function unpack(archive: Uint8Array, folder: string): Promise<void> {
  const { unzipSync } = await import('fflate');
  await mkdir(folder, { recursive: true });
  for (const [name, bytes] of Object.entries(unzipSync(archive))) await writeFile(join(folder, name), bytes);
}
