import { ALL_MEASURES } from '../../grid/measures.js';
import { prefixed } from '../../grid/names.js';
import type { MeasuresWith } from '../../grid/objective.js';
import { measureSql } from '../solutions/measure-columns.js';
import { buildConditions, type BuildFilter } from './build-filter.js';
import { costsAtLeast, costsAtMost, totalsAtLeast, totalsAtMost } from './cost-index.js';
import { allOf, type Conditions, conditionsOf, type Execute, raw, sql, type Sql } from './sql.js';

/** Such as `maxOverloadMva`. */
type UpperLimit = `max${Capitalize<keyof MeasuresWith<{ filter: true }>>}`;

interface SolutionConditions extends Record<UpperLimit, number> {
  feasible: boolean;
  converged: boolean;
  improvement: boolean;
  approved: boolean;
  minCost: number;
  maxCost: number;
  minTotalCost: number;
  maxTotalCost: number;
}

export type SolutionFilter = Conditions<SolutionConditions> & BuildFilter;

/** Written out, not as a parameter, so that the planner sees that a partial index applies. */
const flag = (column: string) => (wanted: boolean) => raw(`${wanted ? '' : 'NOT '}s.${column}`);

const APPROVED = sql`ARRAY(SELECT sequence FROM approvals WHERE run_id = r.id)`;

// A partial solution's violations are only lower bounds.
const UPPER_LIMITS = Object.fromEntries(
  ALL_MEASURES.filter(({ filter }) => filter).map((measure) => [
    prefixed('max', measure.name),
    (most: number) => sql`${raw(measureSql(measure))} <= ${most} ${raw(measure.violation ? 'AND NOT s.partial' : '')}`,
  ]),
) as Record<UpperLimit, (most: number) => Sql>;

/** Forms of `… s WHERE …`, to follow FROM: the solutions of the run `r` that pass a filter. */
export interface FilteredSolutions {
  /** For a statement whose order an index gives. */
  indexed: Sql;
  /** For one that must look at them all. */
  scanned: Sql;
  /** For one that need look only at the rows of `source`. It may be given more. */
  among: (source: Sql) => Sql;
}

export async function filterSolutions(
  execute: Execute,
  networkId: number,
  filter: SolutionFilter,
): Promise<FilteredSolutions> {
  const conditions = allOf([
    ...conditionsOf<SolutionConditions>(filter, {
      feasible: flag('feasible'),
      converged: flag('converged'),
      improvement: flag('improvement'),
      approved: (wanted) => sql`(s.sequence = ANY (${APPROVED})) = ${wanted}`,
      minCost: costsAtLeast,
      maxCost: costsAtMost,
      minTotalCost: totalsAtLeast,
      maxTotalCost: totalsAtMost,
      ...UPPER_LIMITS,
    }),
    ...(await buildConditions(execute, networkId, filter)),
  ]);
  // Improvements and approved plans are few, so it is quicker to sort them all than to look for them along another index.
  const few = filter.approved ? sql`sequence = ANY (${APPROVED})` : filter.improvement && sql`improvement`;
  // The order keeps the planner on the primary key, along which rows lie on disk. By cost it would jump about.
  const wholeRun = sql`(SELECT * FROM solutions WHERE run_id = r.id ORDER BY sequence)`;
  const from = (source: Sql): Sql =>
    sql`${few ? sql`(SELECT * FROM solutions WHERE run_id = r.id AND ${few} OFFSET 0)` : source} s WHERE s.run_id = r.id AND ${conditions}`;
  return { indexed: from(sql`solutions`), scanned: from(wholeRun), among: from };
}
