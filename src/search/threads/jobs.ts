import { changeArea } from '../areas/change-area.js';
import { judgeCases } from '../evaluation/judge-cases.js';
import { assessCases } from '../findings/assess-cases.js';
import { solveHour } from '../hourly/solve-hours.js';
import type { Job } from './job.js';

/** By the names that threads know them by. */
export const JOBS = { judgeCases, assessCases, changeArea, solveHour };

export type JobName = keyof typeof JOBS;

export type PartsOf<Name extends JobName> =
  (typeof JOBS)[Name] extends Job<infer Common, infer Item, infer Result>
    ? { common: Common; item: Item; result: Result }
    : never;

export function jobOf(name: JobName): Job<unknown, unknown, unknown> {
  return JOBS[name] as Job<unknown, unknown, unknown>;
}
