// A run's solutions as lines of text, for an export. PostgreSQL writes the lines: an object for each of a million rows
// would cost the server a hundred megabytes of heap, and several times the time.
import { DECISION_KINDS, type ElementCounts } from '../../grid/decisions.js';
import { ALL_MEASURES } from '../../grid/measures.js';
import { snakeCase } from '../../grid/names.js';
import { FAILURE_REASONS } from '../../grid/objective.js';
import { columnOf } from '../copy/table.js';
import type { Database } from '../postgres/database.js';
import { measureSql } from './measure-columns.js';

/** The columns before the plan. None of them holds text of a user's, so none needs quoting. */
export const LINE_COLUMNS = [
  ...['run_id', 'sequence', 'parent', 'restart', 'depth', 'elapsed_seconds', 'improvement', 'partial', 'converged'],
  ...['failure', 'feasible', 'unserved_mw', 'overload_mva', 'voltage_depression_pu', 'voltage_excess_pu', 'cost'],
];

const NEWER_MEASURES = ALL_MEASURES.filter(
  ({ name, column, violation }) => (column || !violation) && !LINE_COLUMNS.includes(snakeCase(name)),
);

/** The measures that are newer than those. They follow the plan, since readers may go by position. */
export const TRAILING_COLUMNS = NEWER_MEASURES.map(({ name }) => snakeCase(name));

const VALUES = LINE_COLUMNS.map((name) =>
  name === 'failure' ? `('{${FAILURE_REASONS}}'::text[])[failure] AS failure` : name,
);
const TRAILING_VALUES = NEWER_MEASURES.map((measure) => `${measureSql(measure)} AS ${snakeCase(measure.name)}`);

const cells = (row: string, names: string[]): string => names.map((name) => `${row}.${name}::text`).join(", ',', ");

/** What comes before the plan, and after it. */
const LINES = {
  csv: [`concat(${cells('line', LINE_COLUMNS)})`, `concat(',', ${cells('newer', TRAILING_COLUMNS)})`],
  ndjson: ["rtrim(row_to_json(line)::text, '}')", "',' || ltrim(row_to_json(newer)::text, '{')"],
};

export type LineFilter = Partial<Record<'feasible' | 'converged' | 'improvement', boolean>>;

/**
 * One line for each solution with a sequence from `first` to `last` that passes the filter: `LINE_COLUMNS` as CSV or as
 * a JSON object left open, the stored plan between two tabs, `TRAILING_COLUMNS` to end either, and a line feed.
 */
export async function solutionLines(
  { pool }: Database,
  format: keyof typeof LINES,
  { runId, first, last }: { runId: number; first: number; last: number },
  filter: LineFilter,
): Promise<string> {
  const conditions = Object.entries(filter).map(([name, wanted]) => `AND s.${columnOf(name)} = ${Boolean(wanted)}`);
  const [before, after] = LINES[format];
  // Each solution is looked up by its key, so that no guess about the run's size can make this read all of it.
  const { rows } = await pool.query<{ lines: string | null }>(
    `SELECT string_agg(${before} || E'\\t' || s.plan || E'\\t' || ${after} || E'\\n', '' ORDER BY s.sequence) AS lines
     FROM generate_series($2::int, $3::int) wanted,
       LATERAL (SELECT * FROM solutions WHERE run_id = $1 AND sequence = wanted LIMIT 1) s,
       LATERAL (SELECT ${VALUES}) line, LATERAL (SELECT ${TRAILING_VALUES}) newer
     WHERE true ${conditions.join(' ')}`,
    [runId, first, last],
  );
  return rows[0].lines ?? '';
}

/** The keys of the elements that have a decision each, in order. */
export async function elementKeys(
  { pool }: Database,
  networkId: number,
): Promise<Record<keyof ElementCounts, string[]>> {
  const lists = Object.values(DECISION_KINDS).map(
    ({ elements }) =>
      `(SELECT coalesce(json_agg(key ORDER BY position), '[]') FROM ${elements} WHERE network_id = $1) AS ${elements}`,
  );
  return (await pool.query(`SELECT ${lists}`, [networkId])).rows[0];
}
