// The fields that several types share, because each reports on a case or on violations.
import { isFeasible, type Violations, voltageViolation } from '../../grid/objective.js';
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

export const violationFields = {
  feasible: isFeasible,
  unservedMw: ifConverged(({ unservedMw }) => unservedMw),
  overloadMva: ifConverged(({ overloadMva }) => overloadMva),
  voltageViolationPu: ifConverged(voltageViolation),
  voltageDepressionPu: ifConverged(({ voltageDepressionPu }) => voltageDepressionPu),
  voltageExcessPu: ifConverged(({ voltageExcessPu }) => voltageExcessPu),
};
