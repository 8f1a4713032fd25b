import { snakeCase } from '../../grid/names.js';
import { type Settings, settingsWith, type SettingWith } from '../../grid/settings.js';
import type { Database } from '../postgres/database.js';
import { runCondition, type RunFilter } from './run-filter.js';
import { raw, readSnapshot, sql } from './sql.js';

export interface Spread {
  min: number;
  median: number;
  mean: number;
  max: number;
}

type GroupSettings = { [Name in SettingWith<'grouping'>]: Settings[Name] | null };

/** A setting that the runs were not grouped by is null. */
export interface RunStatistics extends GroupSettings {
  /** Null where the group has several. */
  problemId: string | null;
  mixesProblems: boolean;
  scenarioIds: number[] | null;
  runs: number;
  feasibleRuns: number;
  /** Of the feasible best plans. */
  cost: Spread | null;
  /** Costs in different units are never in one group. */
  costUnit: string | null;
  /** Of the best plans that converged in every case. */
  overloadMva: Spread | null;
  evaluations: Spread;
  elapsedSeconds: Spread;
}

/** The name in the result, and the SQL. */
const GROUPINGS: Record<string, [string, string]> = {
  SCENARIOS: ['scenarioIds', 'ARRAY(SELECT scenario_id FROM run_scenarios WHERE run_id = r.id ORDER BY 1)'],
  ...Object.fromEntries(
    settingsWith('grouping').map((name) => [snakeCase(name).toUpperCase(), [name, `r.${snakeCase(name)}`]]),
  ),
};

/** How the completed runs that pass every filter compare, one entry a group. `groupBy` has values of `RunGrouping`. */
export function runStatistics(
  database: Database,
  filters: readonly RunFilter[],
  groupBy: readonly string[],
): Promise<RunStatistics[]> {
  const groups = Object.entries(GROUPINGS).map(
    ([grouping, [name, value]]) => `${groupBy.includes(grouping) ? value : 'NULL::int'} AS "${name}"`,
  );
  groups.push('(SELECT cost_unit FROM networks WHERE id = r.network_id) AS "costUnit"');
  if (groupBy.includes('PROBLEM')) groups.unshift('r.problem_id AS "groupedBy"');
  const positions = raw(groups.map((_, index) => index + 1).join());
  const statement = sql`
    SELECT ${raw(groups.join())}, count(*)::int AS runs, count(*) FILTER (WHERE r.best_feasible)::int AS "feasibleRuns",
      CASE WHEN count(DISTINCT r.problem_id) = 1 THEN min(r.problem_id) END AS "problemId",
      count(DISTINCT r.problem_id) > 1 AS "mixesProblems",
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
