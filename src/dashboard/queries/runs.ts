import type {
  CriteriaFragment,
  RunFragment,
  RunStatus,
  RunWithHistoryQuery,
  SolutionSummaryFragment,
  UserErrorFragment,
} from '../generated/operations.js';

export const RUN_STATUSES: RunStatus[] = ['QUEUED', 'RUNNING', 'COMPLETED', 'CANCELLED', 'FAILED'];

export type Run = RunFragment;
export type RunWithHistory = NonNullable<RunWithHistoryQuery['run']>;
export type Scenario = Run['scenarios'][number];
export type Criteria = CriteriaFragment;
export type SolutionSummary = SolutionSummaryFragment;
export type UserError = UserErrorFragment;

export function hasEnded({ status }: Run): boolean {
  return status !== 'QUEUED' && status !== 'RUNNING';
}
