import { SingleBar } from 'cli-progress';
import { formatCost, formatNumber } from '../../formats/words.js';
import type { Settings } from '../../grid/settings.js';
import { followRun } from '../../runs/follow.js';
import type { Context } from '../../service/context.js';
import type { Run } from '../../store/generated/index.js';
import { expectedStorageBytes, storageBytesPerHour } from '../../store/solutions/run-size.js';
import { describeSweep } from '../sweep-line.js';
import { formatBytes } from '../words.js';

/** Shows a run on standard error until it ends: as a bar on a terminal, and else as a line every few seconds. */
export async function showProgress(
  context: Context,
  runId: number,
  settings: Settings,
  costUnit?: string | null,
): Promise<void> {
  const { maxEvaluations, maxSeconds } = settings;
  const limited = maxEvaluations !== null || maxSeconds !== null;
  const bar = new SingleBar({
    format: `${limited ? '[{bar}] {percentage}%' : 'Searching'} | {standing}`,
    barsize: 24,
    clearOnComplete: true,
    gracefulExit: false,
    linewrap: true,
    noTTYOutput: true,
    notTTYSchedule: 5000,
  });
  try {
    for await (const { run, status } of await followRun(context, runId, null, undefined, { sweeps: true })) {
      const done = Math.max(
        run.evaluations / (maxEvaluations ?? Infinity),
        run.elapsedSeconds / (maxSeconds ?? Infinity),
      );
      // Off a terminal, a search that ends quickly prints nothing.
      const due = status === 'RUNNING' && (process.stderr.isTTY || run.elapsedSeconds > 5);
      const parts = [standingOf(run, costUnit), sweepOf(run), sizeOf(run, context.config.maxRunStorageMegabytes)];
      const standing = parts.filter(Boolean).join(' | ');
      if (bar.isActive) bar.update(Math.min(done, 1), { standing });
      else if (due) bar.start(1, done, { standing });
    }
  } finally {
    bar.stop();
  }
}

function standingOf({ elapsedSeconds, evaluations, bestCost, bestFeasible }: Run, costUnit?: string | null): string {
  const best =
    bestCost === null ? '' : ` | best costs ${formatCost(bestCost, costUnit)}${bestFeasible ? '' : ', not feasible'}`;
  return `${formatNumber(Math.floor(elapsedSeconds))} s | ${formatNumber(evaluations)} plans${best}`;
}

function sweepOf({ sweepSolved: solved, sweepTotal: total }: Run): string | null {
  return solved === null ? null : describeSweep({ solved, total: total! });
}

function sizeOf(run: Run, maxMegabytes: number | null): string | null {
  const [expected, perHour] = [expectedStorageBytes(run, maxMegabytes), storageBytesPerHour(run)];
  if (perHour === null) return null;
  const stored = formatBytes(run.storageBytes);
  return expected === null
    ? `${stored}, ${formatBytes(perHour)} an hour`
    : `${stored} of about ${formatBytes(expected)}`;
}
