import { STORED_MEASURES } from '../../grid/measures.js';
import { FAILURE_REASONS, type FailureReason, isFeasible } from '../../grid/objective.js';
import type { Solution } from '../../grid/solution.js';
import type { CopyEncoder } from '../copy/copy-encoder.js';
import { MEASURE_COLUMNS } from './measure-columns.js';
import { encodePlan } from './plan-code.js';

const COLUMNS = [
  ...['run_id', 'sequence', 'parent', 'restart', 'depth', 'elapsed_seconds'],
  ...MEASURE_COLUMNS,
  ...['failure', 'converged', 'feasible', 'improvement', 'partial', 'plan'],
];

/** The target of a COPY of what `encodeSolution` writes. */
export const SOLUTION_COLUMNS = `solutions (${COLUMNS.join(', ')})`;

const MEASURE_BYTES = { real: 4, double: 8, text: 0 };

/** The least size of a converged solution in a COPY, less its plan: 80 bytes, and each measure with its length. */
export const ROW_BYTES = STORED_MEASURES.reduce((bytes, { column }) => bytes + 4 + MEASURE_BYTES[column], 80);

export function encodeSolution(encoder: CopyEncoder, runId: number, solution: Solution, elapsedSeconds: number): void {
  const { converged } = solution;
  encoder.row(COLUMNS.length);
  encoder.integer(runId);
  encoder.integer(solution.sequence);
  encoder.integer(solution.parent);
  encoder.integer(solution.restart);
  encoder.integer(solution.depth);
  encoder.real(elapsedSeconds);
  for (const { name, violation, column } of STORED_MEASURES) {
    const value = violation && !converged ? null : solution[name];
    if (column === 'real') encoder.real(value);
    else if (column === 'double') encoder.double(value);
    else encoder.text(value ? String(value) : '');
  }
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
