import type { Solution } from '../generated/index.js';
import type { Database } from '../postgres/database.js';
import { sampleSolutions } from './sampled.js';
import { sql } from './sql.js';

/** Each solution that became a run's best, in order, downsampled to `maxPoints` with both ends kept. */
export function improvementsOf(database: Database, runId: number, maxPoints: number): Promise<Solution[]> {
  return sampleSolutions(
    database,
    runId,
    maxPoints,
    sql`SELECT sequence FROM solutions WHERE run_id = ${runId} AND improvement`,
  );
}

/** The first solution of each search tree after the first, likewise. A pruned run no longer has them. */
export function restartsOf(database: Database, runId: number, maxPoints: number): Promise<Solution[]> {
  const firsts = sql`
    SELECT min(sequence) AS sequence FROM solutions
    WHERE run_id = ${runId} AND restart > 0 AND (SELECT pruned_at IS NULL FROM runs WHERE id = ${runId})
    GROUP BY restart`;
  return sampleSolutions(database, runId, maxPoints, firsts);
}
