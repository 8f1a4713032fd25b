import type { Heuristic, Strategy } from '../../grid/settings.js';
import type { Database } from '../postgres/database.js';
import { runCondition, type RunFilter } from './run-filter.js';
import { raw, readSnapshot, sql } from './sql.js';

export interface Spread {
  min: number;
  median: number;
  mean: number;
  max: number;
}

/** A setting that the runs were not grouped by is null. */
export interface RunStatistics {
  scenarioIds: number[] | null;
  simulator: string | null;
  strategy: Strategy | null;
  heuristic: Heuristic | null;
  discrepancies: number | null;
  maxWorsening: number | null;
  maxFailures: number | null;
  runs: number;
  feasibleRuns: number;
  /** Of the feasible best plans. */
  cost: Spread | null;
  /** Of the best plans that converged in every case. */
  overloadMva: Spread | null;
  evaluations: Spread;
  elapsedSeconds: Spread;
}

/** The name in the result, and the SQL. */
const GROUPINGS = {
  SCENARIOS: ['scenarioIds', 'ARRAY(SELECT scenario_id FROM run_scenarios WHERE run_id = r.id ORDER BY 1)'],
  SIMULATOR: ['simulator', 'r.simulator'],
  STRATEGY: ['strategy', 'r.strategy'],
  HEURISTIC: ['heuristic', 'r.heuristic'],
  DISCREPANCIES: ['discrepancies', 'r.discrepancies'],
  MAX_WORSENING: ['maxWorsening', 'r.max_worsening'],
  MAX_FAILURES: ['maxFailures', 'r.max_failures'],
};

export type RunGrouping = keyof typeof GROUPINGS;

/** How the completed runs that pass every filter compare, one entry a group. */
export function runStatistics(
  database: Database,
  filters: readonly RunFilter[],
  groupBy: readonly RunGrouping[],
): Promise<RunStatistics[]> {
  const groups = Object.entries(GROUPINGS).map(
    ([grouping, [name, value]]) => `${groupBy.includes(grouping as RunGrouping) ? value : 'NULL::int'} AS "${name}"`,
  );
  const positions = raw(groups.map((_, index) => index + 1).join());
  const statement = sql`
    SELECT ${raw(groups.join())}, count(*)::int AS runs, count(*) FILTER (WHERE r.best_feasible)::int AS "feasibleRuns",
      ${raw(spreadOf('CASE WHEN r.best_feasible THEN r.best_cost END'))} AS cost,
      ${raw(spreadOf('CASE WHEN NOT r.best_partial THEN r.best_overload_mva END'))} AS "overloadMva",
      ${raw(spreadOf('r.evaluations'))} AS evaluations,
      ${raw(spreadOf('r.elapsed_seconds'))} AS "elapsedSeconds"
    FROM runs r WHERE r.status = 'COMPLETED' AND ${runCondition(filters)}
    GROUP BY ${positions} ORDER BY ${positions}`;
  return readSnapshot(database, (execute) => execute(statement));
}

function spreadOf(value: string): string {
  return `CASE WHEN count(${value}) > 0 THEN json_build_object(
    'min', min(${value}), 'median', percentile_cont(0.5) WITHIN GROUP (ORDER BY ${value}),
    'mean', avg(${value}), 'max', max(${value})) END`;
}
