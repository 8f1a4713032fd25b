import { cancelRun } from '../../runs/cancel.js';
import { checkDescription } from '../../runs/request.js';
import { startRun } from '../../runs/start.js';
import { saveNetwork } from '../../store/networks/networks.js';
import { executeRun } from '../../worker/execute.js';
import { withContext } from '../context.js';
import { keepOutputClean, nameOf, printImportNotes, printWarnings } from '../input.js';
import { endAtOnceIfInterrupted, interruption } from '../interruption.js';
import { readPlanFile } from '../problem/plan-file.js';
import { readProblem } from '../problem/read.js';
import type { ProblemFlags } from '../problem/settings-options.js';
import { loadOutcome, reviewOutcome } from './outcome.js';
import { showProgress } from './progress.js';
import { resultOf } from './result.js';
import { describeResult } from './summary.js';

export type OptimizeFlags = ProblemFlags & { startFrom?: string; name?: string; label?: string[]; json?: boolean };

/** The shell's status for a command that Ctrl-C ended. */
const INTERRUPTED = 130;

export async function optimizePaths(paths: string[], flags: OptimizeFlags): Promise<void> {
  keepOutputClean();
  process.env.GRIDWRIGHT_LOG_LEVEL ||= 'silent';

  // All is checked before anything is stored.
  const { imported, positions, problem, simulators } = await readProblem(paths, flags);
  const { network, settings } = problem;
  const startFrom = flags.startFrom === undefined ? null : (await readPlanFile(flags.startFrom, network)).additions;
  const request = { name: flags.name, labels: flags.label, settings, startFrom };
  checkDescription(request);

  const outcome = await withContext(flags, async (context) => {
    const saved = await saveNetwork(context.database, { name: nameOf(paths), ...imported });
    printImportNotes(imported);
    const scenarioIds = positions.map((position) => saved.scenarioIds[position]);
    const interrupted = interruption();
    const { id } = await startRun(context, { ...request, scenarioIds }, { enqueue: false });
    void interrupted.then(() => cancelRun(context, id)).catch(() => {});
    const [run] = await Promise.all([executeRun(context, id), showProgress(context, id, settings, network.costUnit)]);
    if (run.status === 'FAILED') throw new Error(`Run ${id} failed. ${run.error}`);
    return loadOutcome(context.database, run, network);
  });

  // A run may have been cancelled because its simulator hangs, so do not call it again.
  const completed = outcome.run.status === 'COMPLETED';
  if (completed) endAtOnceIfInterrupted();
  else process.exitCode = INTERRUPTED;
  const review = completed ? await reviewOutcome(outcome, problem, simulators) : null;
  const { result, cases } = resultOf(outcome, review, problem, imported);
  process.stdout.write(`${flags.json ? JSON.stringify(result, null, 2) : describeResult(result, cases)}\n`);
  if (flags.json) printWarnings(review?.warnings ?? []);
}
