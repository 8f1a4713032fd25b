import { InputError } from '../grid/fault.js';
import type { Run, Study } from '../store/generated/index.js';
import { scenarioIdsOfRun } from '../store/run-scenarios.js';
import type { Context } from './context.js';

/** Whether a row could have this id. The database would refuse to compare its ids with any other number. */
export function isId(id: number): boolean {
  return Number.isInteger(id) && id > 0 && id < 2 ** 31;
}

export function refusal(message: string, ...field: string[]): InputError {
  return new InputError([{ message, field }]);
}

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
