// An index of the rank would cost every solution room and writing time. Instead each long run has one short list: the
// infeasible solutions that rank first up to some sequence. With those stored since, they give the first pages exactly,
// however far the list is behind.
import type { Database } from '../postgres/database.js';
import { sortedBy } from './keyset.js';
import type { FilteredSolutions } from './solution-filter.js';
import { raw, readSnapshot, type Sql, sql } from './sql.js';

/** Enough for the largest page, and the row that tells whether another follows. Stored lists have this length. */
const LEADERS = 1001;
/** So few solutions are read in a moment. */
const UNLISTED = 10_000;

const LIST = sql`infeasible_leaders l WHERE l.run_id = r.id AND r.pruned_at IS NULL`;
const LAST_LEADER = sql`(SELECT sequences[${raw(String(LEADERS))}] FROM ${LIST})`;

/** The leaders of the run `r`, and its solutions that are newer than their list. */
const CONTENDERS = sql`(
  SELECT s.* FROM unnest((SELECT sequences FROM ${LIST})) leader,
    LATERAL (SELECT * FROM solutions WHERE run_id = r.id AND sequence = leader LIMIT 1) s
  UNION ALL
  (SELECT * FROM solutions WHERE run_id = r.id AND sequence > coalesce((SELECT up_to FROM ${LIST}), 0) ORDER BY sequence))`;

/** The first `count` infeasible solutions of the run `r` by `rank`. It reads the whole run only if the leaders run out. */
export function firstInfeasible(filtered: FilteredSolutions, where: Sql, rank: string[], count: number): Sql {
  const keys = sortedBy(rank, false);
  const last = sql`(SELECT ${keys} FROM solutions s WHERE s.run_id = r.id AND s.sequence = ${LAST_LEADER})`;
  const first = (from: Sql, part: Sql): Sql =>
    sql`(SELECT * FROM ${from} AND NOT s.feasible AND ${where} AND ${part} ORDER BY ${keys} LIMIT ${count})`;
  return sql`
    ${first(filtered.among(CONTENDERS), sql`coalesce((${keys}) <= ${last}, true)`)} UNION ALL
    ${first(filtered.scanned, sql`${LAST_LEADER} IS NOT NULL AND (${keys}) > ${last}`)} LIMIT ${count}`;
}

/** Brings up to date the list of the newest run that is far ahead of it. False if there is no such run. */
export async function updateLeaders(database: Database, rank: string[]): Promise<boolean> {
  const [list] = await readSnapshot({ pool: database.writePool }, (execute) =>
    execute<{ id: number; evaluations: number; sequences: number[] }>(sql`
      SELECT r.id, r.evaluations, ARRAY(
        SELECT s.sequence FROM ${CONTENDERS} s WHERE NOT s.feasible ORDER BY ${sortedBy(rank, false)} LIMIT ${LEADERS}
      ) AS sequences
      FROM (
        SELECT r.* FROM runs r LEFT JOIN infeasible_leaders l ON l.run_id = r.id
        WHERE r.pruned_at IS NULL AND r.evaluations >= coalesce(l.up_to, 0) + ${UNLISTED} ORDER BY r.id DESC LIMIT 1) r`),
  );
  if (!list) return false;
  await database.writePool.query(
    `INSERT INTO infeasible_leaders (run_id, up_to, sequences) SELECT id, $2, $3 FROM runs WHERE id = $1 FOR KEY SHARE
     ON CONFLICT (run_id) DO UPDATE SET up_to = $2, sequences = $3`,
    [list.id, list.evaluations, list.sequences],
  );
  return true;
}
