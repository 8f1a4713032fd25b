import type { Objective } from './objective.js';
import type { Plan } from './plan.js';

/** One simulated plan, and its place in the search. */
export interface Solution extends Objective {
  /** Counts from 1, without gaps. */
  sequence: number;
  /** The sequence of the solution that this one was derived from. */
  parent: number | null;
  /** Counts the search trees from 0. */
  restart: number;
  /** The distance from the root of its tree. */
  depth: number;
  /** Some cases were not solved, so its violations are lower bounds, and it does not count as feasible. */
  partial: boolean;
  /** It became the search's best. The first solution always does; later ones are confirmed by a cold solve. */
  improvement: boolean;
  plan: Plan;
}

/**
 * FINISHED: the search ended by itself. OPTIMAL and INFEASIBLE: EXACT proved it so, for the DC model. The last three come
 * only from the service, where more solutions could not be stored.
 */
export const STOP_REASONS = [
  'FINISHED',
  'OPTIMAL',
  'INFEASIBLE',
  'MAX_EVALUATIONS',
  'MAX_SECONDS',
  'CANCELLED',
  'MAX_STORAGE',
  'LOW_DISK_SPACE',
  'MAX_SEQUENCE',
] as const;
export type StopReason = (typeof STOP_REASONS)[number];
