// The fields that several types share, because each reports on a case or on violations.
import { type Measure, type Measured, valueOf, VIOLATION_MEASURES } from '../../grid/measures.js';
import { isFeasible, type Violations } from '../../grid/objective.js';
import { INTACT } from '../../simulation/simulator.js';
import type * as Model from '../models.js';
import type { RequestContext } from '../request.js';

type InCase = Pick<Model.Case, 'assessed' | 'scenario' | 'outage'>;

export const caseFields = {
  scenario: (
    { assessed, scenario }: Omit<InCase, 'outage'>,
    _: unknown,
    { load }: RequestContext,
  ): Promise<Model.Scenario> => load.scenario.get(assessed.scenarioIds[scenario]),
  outage: ({ assessed, outage }: InCase, _: unknown, { load }: RequestContext): Promise<Model.Corridor | null> =>
    load.corridor.find(assessed.networkId, outage === INTACT ? null : outage),
};

/** The figures of a solve that failed mean nothing. */
export function ifConverged<Result extends Violations>(figure: (result: Result) => number) {
  return (result: Result): number | null => (result.converged ? figure(result) : null);
}

export function measureFields(measures: readonly Measure[]): Record<string, (result: Measured) => number | null> {
  return Object.fromEntries(measures.map((measure) => [measure.name, (result: Measured) => valueOf(measure, result)]));
}

export const violationFields = { feasible: isFeasible, ...measureFields(VIOLATION_MEASURES) };
