import { RANKING_MEASURES } from '../../grid/measures.js';
import type { Database } from '../postgres/database.js';
import { bestColumn } from '../solutions/measure-columns.js';
import { keyColumn, type Keyed, keyWindow, type Page, pageOf, type PageRequest, sortedBy, within } from './keyset.js';
import { runCondition, type RunFilter } from './run-filter.js';
import { readSnapshot, sql } from './sql.js';

/**
 * The rank of a run's best plan. A partial plan's violations are lower bounds, so it follows all that converged in every
 * case. Runs without a plan come last, after those whose plan did not converge.
 */
export const BEST_PLAN_KEYS = [
  'CASE WHEN r.best_sequence IS NULL THEN 3 WHEN NOT r.best_converged THEN 2 WHEN r.best_partial THEN 1 ELSE 0 END',
  ...RANKING_MEASURES.map((measure) => `coalesce(r.${bestColumn(measure)}, 0)`),
];

const ORDERS = {
  NEWEST: ['-r.id'],
  OLDEST: [],
  BEST: BEST_PLAN_KEYS,
  COST: ['(r.best_cost IS NULL)::int', 'coalesce(r.best_total_cost, 0)'],
  EVALUATIONS: ['-r.evaluations'],
  DURATION: ['-r.elapsed_seconds'],
};

export type RunOrder = keyof typeof ORDERS;

/** The ids of one page of the runs that pass every filter. The older run wins a tie. */
export async function runPage(
  database: Database,
  filters: readonly RunFilter[],
  order: RunOrder,
  request: PageRequest,
): Promise<Page<number>> {
  const keys = [...ORDERS[order], 'r.id'];
  const window = keyWindow(request, `runs ${order}`, keys.length);
  const rows = await readSnapshot(database, (execute) =>
    execute<Keyed & { id: number }>(sql`
      SELECT r.id, ${keyColumn(keys)} FROM runs r
      WHERE ${runCondition(filters)} AND ${within(keys, window)}
      ORDER BY ${sortedBy(keys, window.backward)} LIMIT ${window.size + 1}`),
  );
  const page = pageOf(rows, window, `runs ${order}`);
  return { ...page, nodes: page.nodes.map(({ id }) => id) };
}

export async function runCount(database: Database, filters: readonly RunFilter[]): Promise<number> {
  const statement = sql`SELECT count(*)::int FROM runs r WHERE ${runCondition(filters)}`;
  const [{ count }] = await readSnapshot(database, (execute) => execute<{ count: number }>(statement));
  return count;
}
