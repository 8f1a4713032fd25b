import type {
  AlternativesQuery,
  CriteriaFragment,
  RunFragment,
  RunStatus,
  RunWithHistoryQuery,
  SolutionSummaryFragment,
  UnmendableCasesQuery,
  UserErrorFragment,
} from '../generated/operations.js';

export const RUN_STATUSES: RunStatus[] = ['QUEUED', 'RUNNING', 'COMPLETED', 'CANCELLED', 'FAILED'];

export type Run = RunFragment;
export type RunWithHistory = NonNullable<RunWithHistoryQuery['run']>;
export type Scenario = Run['scenarios'][number];
export type Criteria = CriteriaFragment;
export type SolutionSummary = SolutionSummaryFragment;
export type Score = Omit<SolutionSummary, 'id' | 'sequence'>;
export type Alternative = NonNullable<AlternativesQuery['run']>['alternatives'][number];
export type UnmendableCase = NonNullable<UnmendableCasesQuery['run']>['unmendableCases']['nodes'][number];
export type UserError = UserErrorFragment;

export function hasEnded({ status }: Run): boolean {
  return status !== 'QUEUED' && status !== 'RUNNING';
}
