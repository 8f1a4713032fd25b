import type { Solution } from '../generated/index.js';
import type { Queryable } from '../postgres/connections.js';

const SAMPLES = 1000;

/** A stored solution that a replay must reproduce. */
export type Checkpoint = Pick<
  Solution,
  'sequence' | 'parent' | 'restart' | 'improvement' | 'plan' | 'converged' | 'feasible' | 'partial' | 'elapsedSeconds'
>;

/** A run's improvements, an even sample of its other solutions, and its last, in order. */
export async function loadCheckpoints(client: Queryable, runId: number, evaluations: number): Promise<Checkpoint[]> {
  if (evaluations === 0) return [];
  const { rows } = await client.query<Checkpoint>(
    `SELECT sequence, parent, restart, improvement, plan, converged, feasible, partial, elapsed_seconds AS "elapsedSeconds"
     FROM solutions WHERE run_id = $1 AND sequence = ANY(ARRAY(
       SELECT sequence FROM solutions WHERE run_id = $1 AND improvement
       UNION SELECT generate_series($2::int, 1, -$3::int)
     ))
     ORDER BY sequence`,
    [runId, evaluations, Math.ceil(evaluations / SAMPLES)],
  );
  return rows;
}
