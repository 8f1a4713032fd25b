import { FAILURE_REASONS, type FailureReason, isFeasible } from '../../grid/objective.js';
import type { Solution } from '../../grid/solution.js';
import type { CopyEncoder } from '../copy/copy-encoder.js';
import { encodePlan } from './plan-code.js';

/** The target of a COPY of what `encodeSolution` writes. */
export const SOLUTION_COLUMNS = `solutions (
  run_id, sequence, parent, restart, depth, elapsed_seconds, cost, overload_mva, unserved_mw, voltage_depression_pu,
  voltage_excess_pu, failure, converged, feasible, improvement, partial, plan)`;

/** The size of a converged solution in a COPY, less its plan. */
export const ROW_BYTES = 128;

export function encodeSolution(encoder: CopyEncoder, runId: number, solution: Solution, elapsedSeconds: number): void {
  const { converged } = solution;
  encoder.row(17);
  encoder.integer(runId);
  encoder.integer(solution.sequence);
  encoder.integer(solution.parent);
  encoder.integer(solution.restart);
  encoder.integer(solution.depth);
  encoder.real(elapsedSeconds);
  encoder.double(solution.cost);
  encoder.double(converged ? solution.overloadMva : null);
  encoder.real(converged ? solution.unservedMw : null);
  encoder.real(converged ? solution.voltageDepressionPu : null);
  encoder.real(converged ? solution.voltageExcessPu : null);
  encoder.smallint(
    converged ? 0 : FAILURE_REASONS.indexOf(solution.failure!) + 1 || FAILURE_REASONS.indexOf('OTHER') + 1,
  );
  encoder.boolean(converged);
  encoder.boolean(isFeasible(solution));
  encoder.boolean(solution.improvement);
  encoder.boolean(solution.partial);
  encoder.text(encodePlan(solution.plan));
}

/** The reason that the `failure` column stands for. */
export function failureOf(code: number): FailureReason | null {
  return FAILURE_REASONS[code - 1] ?? null;
}
