import { raw } from './sql.js';

/** The columns of `solutions s`, named as in Prisma's `Solution`. */
export const SOLUTION_FIELDS = raw(`
  s.run_id AS "runId", s.sequence, s.parent, s.restart, s.depth, s.elapsed_seconds AS "elapsedSeconds", s.cost,
  s.unserved_mw AS "unservedMw", s.overload_mva AS "overloadMva", s.voltage_depression_pu AS "voltageDepressionPu",
  s.voltage_excess_pu AS "voltageExcessPu", s.failure, s.converged, s.feasible, s.improvement, s.partial, s.plan`);

/** Summed as doubles, as the API sums it. */
export const VOLTAGE_VIOLATION = '(s.voltage_depression_pu::float8 + s.voltage_excess_pu)';
