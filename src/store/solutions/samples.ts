import type { Run, Solution } from '../generated/index.js';
import type { Queryable } from '../postgres/connections.js';

const SAMPLES = 1000;

/** A stored solution that a replay must reproduce. */
export type Sample = Pick<
  Solution,
  'sequence' | 'parent' | 'restart' | 'improvement' | 'plan' | 'converged' | 'feasible' | 'partial' | 'elapsedSeconds'
>;

/** In order: a run's best solution and its last, and its improvements and an even sample of the rest beyond `after`. */
export async function loadSamples(client: Queryable, run: Run, after: number): Promise<Sample[]> {
  const { id, evaluations, bestSequence } = run;
  if (evaluations === 0) return [];
  const { rows } = await client.query<Sample>(
    `SELECT sequence, parent, restart, improvement, plan, converged, feasible, partial, elapsed_seconds AS "elapsedSeconds"
     FROM solutions WHERE run_id = $1 AND sequence = ANY(ARRAY(
       SELECT sequence FROM solutions WHERE run_id = $1 AND improvement AND sequence > $3
       UNION SELECT generate_series($2::int, $3::int + 1, -$4::int)
     ) || ARRAY[$2::int, $5::int])
     ORDER BY sequence`,
    [id, evaluations, after, Math.max(Math.ceil((evaluations - after) / SAMPLES), 1), bestSequence],
  );
  return rows;
}
