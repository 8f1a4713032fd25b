import { InputError } from '../../grid/fault.js';
import { ALL_MEASURES } from '../../grid/measures.js';
import { prefixed } from '../../grid/names.js';
import type { MeasuresWith } from '../../grid/objective.js';
import { measureSql } from '../solutions/measure-columns.js';
import { planCharacter } from '../solutions/plan-code.js';
import { circuitVariables } from './circuit-variables.js';
import { costsAtLeast, costsAtMost } from './cost-index.js';
import { allOf, type Conditions, conditionsOf, type Execute, raw, sql, type Sql } from './sql.js';

/** Such as `maxOverloadMva`. */
type UpperLimit = `max${Capitalize<keyof MeasuresWith<{ filter: true }>>}`;

interface SolutionConditions extends Record<UpperLimit, number> {
  feasible: boolean;
  converged: boolean;
  improvement: boolean;
  minCost: number;
  maxCost: number;
  /** Keys of corridors. */
  builds: readonly string[];
  avoids: readonly string[];
}

export type SolutionFilter = Conditions<SolutionConditions>;

/** Written out, not as a parameter, so that the planner sees that a partial index applies. */
const flag = (column: string) => (wanted: boolean) => raw(`${wanted ? '' : 'NOT '}s.${column}`);

// A partial solution's violations are only lower bounds.
const UPPER_LIMITS = Object.fromEntries(
  ALL_MEASURES.filter(({ filter }) => filter).map((measure) => [
    prefixed('max', measure.name),
    (most: number) => sql`${raw(measureSql(measure))} <= ${most} ${raw(measure.violation ? 'AND NOT s.partial' : '')}`,
  ]),
) as Record<UpperLimit, (most: number) => Sql>;

/** Two forms of `… s WHERE …`, to follow FROM: the solutions of the run `r` that pass a filter. */
export interface FilteredSolutions {
  /** For a statement whose order an index gives. */
  indexed: Sql;
  /** For one that must look at them all. */
  scanned: Sql;
}

export async function filterSolutions(
  execute: Execute,
  networkId: number,
  filter: SolutionFilter,
): Promise<FilteredSolutions> {
  const codes = await corridorCodes(execute, networkId, filter);
  const each = (keys: readonly string[], test: string): Sql =>
    allOf([...new Set(keys)].map((key) => sql`strpos(s.plan, ${codes.get(key)}) ${raw(test)}`));
  const conditions = allOf(
    conditionsOf<SolutionConditions>(filter, {
      feasible: flag('feasible'),
      converged: flag('converged'),
      improvement: flag('improvement'),
      minCost: costsAtLeast,
      maxCost: costsAtMost,
      ...UPPER_LIMITS,
      builds: (keys) => each(keys, '> 0'),
      avoids: (keys) => each(keys, '= 0'),
    }),
  );
  // Improvements are few, so it is quicker to sort them all than to look for them along another index.
  const improvements = sql`(SELECT * FROM solutions WHERE run_id = r.id AND improvement OFFSET 0)`;
  // The order keeps the planner on the primary key, along which rows lie on disk. By cost it would jump about.
  const wholeRun = sql`(SELECT * FROM solutions WHERE run_id = r.id ORDER BY sequence)`;
  const from = (source: Sql): Sql =>
    sql`${filter.improvement ? improvements : source} s WHERE s.run_id = r.id AND ${conditions}`;
  return { indexed: from(sql`solutions`), scanned: from(wholeRun) };
}

/** Each named corridor's character in a stored plan. A misspelt key is refused, since every plan would avoid it. */
async function corridorCodes(
  execute: Execute,
  networkId: number,
  filter: SolutionFilter,
): Promise<Map<string, string>> {
  const named = (['builds', 'avoids'] as const).flatMap((list) =>
    (filter[list] ?? []).map((key, index) => ({ key, field: ['filter', list, String(index)] })),
  );
  if (named.length === 0) return new Map();
  const found = await execute<{ key: string; position: number }>(sql`
    SELECT key, position FROM corridors WHERE network_id = ${networkId} AND key = ANY (${named.map(({ key }) => key)})`);
  const { first } = await circuitVariables(execute, networkId);
  const codes = new Map(found.map(({ key, position }) => [key, planCharacter(first + position)]));
  const faults = named
    .filter(({ key }) => !codes.has(key))
    .map(({ key, field }) => ({ message: `The network has no corridor "${key}".`, field }));
  if (faults.length > 0) throw new InputError(faults);
  return codes;
}
