import { Command, Option } from 'commander';
import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import type { ReportFormat } from '../report/write.js';
import {
  type ContextFlags,
  dataDirOption,
  simulatorModuleOption,
  threadsOption,
  withStoredContext,
} from './context.js';
import { findSolution, solutionArgument } from './stored-solution.js';

const FORMATS = ['html', 'xlsx'] as const satisfies Lowercase<ReportFormat>[];

interface ReportFlags extends ContextFlags {
  format?: string;
  output?: string;
}

export function reportCommand(): Command {
  return new Command('report')
    .description('write a report on a stored plan, to hand to a committee')
    .addArgument(solutionArgument())
    .addOption(new Option('--format <format>', "(default: from the output's extension, else html)").choices(FORMATS))
    .option('-o, --output <path>', 'the file to write, or - for standard output (default: report-ID.html)')
    .addOption(threadsOption())
    .addOption(dataDirOption())
    .addOption(simulatorModuleOption())
    .action(async (id: string, flags: ReportFlags) => {
      const format = formatOf(flags);
      const { scenarioIdsOf } = await import('../runs/lookup.js');
      const { reportSolution } = await import('../tasks/report-solution.js');
      const { TaskContext } = await import('../tasks/task-context.js');
      const { threadsFor } = await import('../service/threads.js');
      const { withSweepLine } = await import('./sweep-line.js');
      const file = await withStoredContext(flags, async (context) => {
        const { run, solution } = await findSolution(context, id);
        const tasks = new TaskContext(context.database, context.config.simulators);
        const problem = {
          network: await tasks.network(run.networkId),
          scenarios: await scenarioIdsOf(context, run.id),
        };
        const threads = { count: threadsFor(problem, context.config) };
        return withSweepLine((onSweep) => reportSolution(tasks, { ...solution, format }, { onSweep, threads }));
      });
      if (flags.output === '-') return void process.stdout.write(file.bytes);
      await writeFile(flags.output ?? file.fileName, file.bytes);
      console.log(`Wrote ${flags.output ?? file.fileName}.`);
    });
}

function formatOf({ format, output = '-' }: ReportFlags): ReportFormat {
  const name = format ?? (output === '-' ? 'html' : FORMATS.find((one) => `.${one}` === extname(output).toLowerCase()));
  if (!name) throw new Error('Give --format, or an output that ends in .html or .xlsx.');
  return name.toUpperCase() as ReportFormat;
}
