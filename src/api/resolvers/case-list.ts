import { waiversFor } from '../../grid/limit-check.js';
import { isFeasible } from '../../grid/objective.js';
import { worstFirst } from '../../search/case-order.js';
import type { CaseResult } from '../../search/findings.js';
import type * as Api from '../generated/resolvers.js';
import type * as Model from '../models.js';
import { scenarioPosition } from './assessed-plan.js';
import { by, meets } from './selection.js';

type Comparator = (a: CaseResult, b: CaseResult) => number;

const ORDERS: Record<Api.CaseOrder, Comparator> = {
  AS_LISTED: () => 0,
  WORST: worstFirst,
  LOADING: by(({ maxLoading }) => maxLoading, -1),
  LOWEST_VOLTAGE: by(({ minVmPu }) => minVmPu, 1),
  LOST_LOAD: by(({ converged, lostLoadMw }) => (converged ? lostLoadMw : null), -1),
};

/** Each order of an assessment's cases is made once, however many pages and aliases ask for it. */
const orders = new WeakMap<CaseResult[], Partial<Record<Api.CaseOrder, CaseResult[]>>>();

function ordered(cases: CaseResult[], order: Api.CaseOrder): CaseResult[] {
  if (!orders.has(cases)) orders.set(cases, {});
  return (orders.get(cases)![order] ??= cases.toSorted(ORDERS[order]));
}

/** The cases that the arguments of `Assessment.cases` ask for, in their order. A year needs each scenario's period. */
export function requestedCases(
  { cases, assessed }: Model.Assessment,
  { filter, orderBy }: Api.AssessmentCasesArgs,
  periods: number[] = [],
): CaseResult[] {
  const { kind, scenarioId, year, violated, waived } = filter ?? {};
  const scenario = scenarioId == null ? null : scenarioPosition(assessed, scenarioId);
  return ordered(cases, orderBy ?? 'AS_LISTED').filter(
    (result) =>
      meets(kind, result.kind) &&
      meets(scenario, result.scenario) &&
      meets(year, assessed.years[periods[result.scenario]]) &&
      meets(waived, result.waived) &&
      meets(violated, !isFeasible(result)),
  );
}

/** The further waivers under which a plan is feasible. Null if there are none such. */
export function suggestedWaivers(assessment: Model.Assessment): string[] | null {
  const violated = requestedCases(assessment, { filter: { violated: true, waived: false }, orderBy: 'WORST' });
  const waivable = ({ kind }: CaseResult): boolean => kind !== 'INTACT' && !!assessment.assessed.settings.criteria;
  return violated.every(waivable) ? waiversFor(violated) : null;
}
