import type { Solution } from '../generated/index.js';
import type { Database } from '../postgres/database.js';
import { SOLUTION_FIELDS } from './solution-row.js';
import { readSnapshot, type Sql, sql } from './sql.js';

/** The solutions whose sequences a statement gives, in order, evenly downsampled with both ends kept. */
export function sampleSolutions(
  database: Database,
  runId: number,
  maxPoints: number,
  sequences: Sql,
  orderBy = sql`sequence`,
): Promise<Solution[]> {
  // The places are spread over `maxPoints` slots, and the first in each is kept. The last has a slot to itself.
  const slot = (place: Sql): Sql => sql`(${place}) * (${maxPoints}::bigint - 1) / greatest(n.total - 1, 1)`;
  const statement = sql`
    WITH numbered AS (
      SELECT sequence, row_number() OVER (ORDER BY ${orderBy}) - 1 AS place, count(*) OVER () AS total
      FROM (${sequences}) found)
    SELECT ${SOLUTION_FIELDS} FROM numbered n
    CROSS JOIN LATERAL (SELECT * FROM solutions WHERE run_id = ${runId} AND sequence = n.sequence LIMIT 1) s
    WHERE n.place = 0 OR ${slot(sql`n.place`)} > ${slot(sql`n.place - 1`)} ORDER BY n.place`;
  return readSnapshot(database, (execute) => execute(statement));
}
