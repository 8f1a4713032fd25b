import { Worker } from 'node:worker_threads';
import type { Budget } from '../evaluation/budget.js';
import type { SolverResult, SolverInput } from './highs-thread.js';
import type { IntegerProgram } from './program.js';

const ENTRY = new URL('../../../dist/search/exact/highs-thread.js', import.meta.url);
const POLL_MS = 10;

/**
 * The optimum or, once the budget says stop, the best solution and bound so far. HiGHS can go for seconds without
 * looking at its clock or at an interrupt, so it runs in a thread that can be ended.
 */
export async function solve(
  program: IntegerProgram,
  budget: Budget,
  options: Omit<SolverInput, 'model'> = {},
): Promise<SolverResult> {
  const { least, scale } = program;
  const task: SolverInput = { model: program.toModel(), ...options };
  const thread = new Worker(ENTRY, { workerData: task, execArgv: [] });
  let polling: NodeJS.Timeout | undefined;
  try {
    return await new Promise<SolverResult>((resolve, reject) => {
      let known: Omit<SolverResult, 'stopReason'> = { bound: least, nodes: 0, values: null };
      const hear = (news: Partial<SolverResult>): void => {
        known = { ...known, ...news };
        if (news.bound != null) known.bound = Math.max(least, news.bound / scale);
        if (news.stopReason) resolve({ ...known, stopReason: news.stopReason });
      };
      thread.on('message', hear);
      thread.on('error', reject);
      thread.on('exit', (code) => reject(new Error(`HiGHS exited with code ${code}.`)));
      polling = setInterval(() => {
        if (budget.cancelled) hear({ stopReason: 'CANCELLED' });
        else if (budget.secondsLeft <= 0) hear({ stopReason: 'MAX_SECONDS' });
      }, POLL_MS);
    });
  } finally {
    clearInterval(polling);
    void thread.terminate();
  }
}
