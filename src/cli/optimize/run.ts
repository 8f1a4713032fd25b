import { rulesAndStart } from '../../grid/starting-plan.js';
import { cancelRun } from '../../runs/cancel.js';
import { checkDescription } from '../../runs/request.js';
import { startRun } from '../../runs/start.js';
import { threadsFor } from '../../service/threads.js';
import { executeRun } from '../../worker/execute.js';
import { configOf, withContext } from '../context.js';
import { keepOutputClean, printWarnings } from '../input.js';
import { endAtOnceIfInterrupted, INTERRUPTED, interruption } from '../interruption.js';
import { readPlanFile } from '../problem/plan-file.js';
import { loadProblem } from '../problem/read.js';
import type { ProblemFlags } from '../problem/settings-options.js';
import { earliestYearNotes } from '../problem/years.js';
import { loadOutcome, NO_REVIEW, reviewOutcome } from './outcome.js';
import { showProgress } from './progress.js';
import { resultOf } from './result.js';
import { parseReviewSeconds, reviewSecondsAfter } from './review-time.js';
import { type NetworkSource, networkSource } from './source.js';
import { describeLeftOut, describeResult } from './summary.js';

export type OptimizeFlags = ProblemFlags & {
  network?: string;
  startFrom?: string;
  name?: string;
  label?: string[];
  json?: boolean;
  reviewSeconds?: string;
};

export async function optimizePaths(paths: string[], flags: OptimizeFlags): Promise<void> {
  keepOutputClean();
  process.env.GRIDWRIGHT_LOG_LEVEL ||= 'silent';

  // All is checked before anything is stored.
  const config = await configOf(flags);
  const reviewSeconds = parseReviewSeconds(flags.reviewSeconds);
  const source = (): Promise<NetworkSource> => networkSource(paths, flags);
  const { imported, positions, problem, simulators, notes } = await loadProblem(source, flags);
  const { network, settings } = problem;
  const start = flags.startFrom === undefined ? null : await readPlanFile(flags.startFrom, imported, problem.scenarios);
  rulesAndStart(problem, start?.plan);
  notes.push(...earliestYearNotes(problem), ...(start?.notes ?? []));
  const request = { name: flags.name, labels: flags.label, settings, startFrom: start?.additions };
  checkDescription(request);

  let wasInterrupted = false;
  const outcome = await withContext(flags, async (context) => {
    const { scenarioIds: storedIds } = await imported.store(context);
    printWarnings(notes);
    const scenarioIds = positions.map((position) => storedIds[position]);
    const interrupted = interruption().then(() => (wasInterrupted = true));
    const { id } = await startRun(context, { ...request, scenarioIds }, { enqueue: false });
    void interrupted.then(() => cancelRun(context, id)).catch(() => {});
    const [run] = await Promise.all([executeRun(context, id), showProgress(context, id, settings, network.costUnit)]);
    if (run.status === 'FAILED') throw new Error(`Run ${id} failed. ${run.error}`);
    return loadOutcome(context.database, run, network);
  });

  // A run may have been cancelled because its simulator hangs, so do not call it again. A user's own may hang yet.
  const completed = outcome.run.status === 'COMPLETED';
  if (completed && settings.simulator in simulators) endAtOnceIfInterrupted();
  const deadline = performance.now() + 1000 * (reviewSeconds ?? reviewSecondsAfter(outcome.run));
  const signal = {
    get aborted() {
      return wasInterrupted || performance.now() >= deadline;
    },
  };
  const threads = { count: threadsFor(problem, config) };
  const reviewed = completed ? await reviewOutcome(outcome, problem, simulators, { signal, threads }) : NO_REVIEW;
  if (!completed || wasInterrupted) process.exitCode = INTERRUPTED;
  const warnings = [...imported.warnings, ...notes];
  const { result, details } = resultOf(outcome, reviewed, problem, { warnings, columns: imported.columns });
  process.stdout.write(`${flags.json ? JSON.stringify(result, null, 2) : describeResult(result, details)}\n`);
  if (!flags.json) return;
  const leftOut = describeLeftOut(result);
  printWarnings([...(reviewed.review?.warnings ?? []), ...(leftOut ? [{ message: leftOut }] : [])]);
}
