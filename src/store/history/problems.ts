import type { Database } from '../postgres/database.js';
import { keyColumn, type Keyed, keyWindow, type Page, pageOf, type PageRequest, sortedBy, within } from './keyset.js';
import { runCondition, type RunFilter } from './run-filter.js';
import { readSnapshot, type Sql, sql } from './sql.js';

const KEYS = ['-p.first_run', 'p.first_run'];

function problemsOf(filters: readonly RunFilter[]): Sql {
  return sql`(
    SELECT r.problem_id AS id, min(r.id) AS first_run FROM runs r
    WHERE r.problem_id IS NOT NULL AND ${runCondition(filters)} GROUP BY r.problem_id) p`;
}

/** The problems of the runs that pass every filter. The one that they took up last comes first. */
export async function problemPage(
  database: Database,
  filters: readonly RunFilter[],
  request: PageRequest,
): Promise<Page<{ id: string }>> {
  const window = keyWindow(request, 'problems', KEYS.length);
  const statement = sql`
    SELECT p.id, ${keyColumn(KEYS)} FROM ${problemsOf(filters)} WHERE ${within(KEYS, window)}
    ORDER BY ${sortedBy(KEYS, window.backward)} LIMIT ${window.size + 1}`;
  const rows = await readSnapshot(database, (execute) => execute<Keyed & { id: string }>(statement));
  return pageOf(rows, window, 'problems');
}

export async function problemCount(database: Database, filters: readonly RunFilter[]): Promise<number> {
  const statement = sql`SELECT count(*)::int FROM ${problemsOf(filters)}`;
  const [{ count }] = await readSnapshot(database, (execute) => execute<{ count: number }>(statement));
  return count;
}

/** The id of each problem's oldest run, whose network and scenarios stand for it. Null where there is no such problem. */
export async function firstRunIds({ pool }: Database, problemIds: readonly string[]): Promise<(number | null)[]> {
  // The sum keeps the planner from looking for the least id along the key of all runs.
  const { rows } = await pool.query<{ id: number | null }>(
    `SELECT (SELECT min(id + 0) FROM runs WHERE problem_id = problem) AS id
     FROM unnest($1::text[]) WITH ORDINALITY given (problem, place) ORDER BY place`,
    [problemIds],
  );
  return rows.map(({ id }) => id);
}
