import { Argument } from 'commander';
import type { Context } from '../service/context.js';
import type { Run, Solution } from '../store/generated/index.js';

export function solutionArgument(): Argument {
  return new Argument('<solution>', "a solution's id, such as 3-1250, or a run's id for its best plan");
}

/** The solution that such an argument names. */
export async function findSolution(context: Context, id: string): Promise<{ run: Run; solution: Solution }> {
  const { requireRun } = await import('../runs/lookup.js');
  const [, runId, given] = /^(\d{1,9})(?:-(\d{1,9}))?$/.exec(id) ?? [];
  if (!runId) throw new Error(`"${id}" is neither a run's id, such as 3, nor a solution's, such as 3-1250.`);
  const run = await requireRun(context, Number(runId));
  const sequence = Number(given ?? run.bestSequence);
  const solution = await context.database.prisma.solution.findFirst({ where: { runId: run.id, sequence } });
  if (!solution) throw new Error(given ? `There is no solution ${id}.` : `Run ${id} has no solution yet.`);
  return { run, solution };
}
