import type { Context } from '../service/context.js';
import { isId, refusal } from '../service/input-checks.js';
import type { Run, Study } from '../store/generated/index.js';
import { scenarioIdsOfRun } from '../store/runs/run-scenarios.js';

/** Throws an `InputError` for `field` if there is no such run. */
export async function requireRun({ database }: Context, id: number, field = 'id'): Promise<Run> {
  const run = isId(id) && (await database.prisma.run.findUnique({ where: { id } }));
  if (!run) throw refusal(`There is no run ${id}.`, field);
  return run;
}

/** Throws an `InputError` for `field` if there is no such study. */
export async function requireStudy({ database }: Context, id: number, field = 'id'): Promise<Study> {
  const study = isId(id) && (await database.prisma.study.findUnique({ where: { id } }));
  if (!study) throw refusal(`There is no study ${id}.`, field);
  return study;
}

/** The scenarios of a run, in order. */
export function scenarioIdsOf({ database }: Context, runId: number): Promise<number[]> {
  return scenarioIdsOfRun(database.pool, runId);
}
