import type pg from 'pg';
import { BEST_PLAN_KEYS } from '../history/runs.js';
import { transaction } from '../postgres/connections.js';
import { ENQUEUE_RUNS } from './queue.js';

/** The studies in which a round may be due. It is quick, since it is asked whenever a run ends. */
const STUDIES = `
  SELECT DISTINCT study_id AS id FROM runs WHERE status IN ('QUEUED', 'RUNNING')
  GROUP BY study_id, problem_id HAVING min(round) FILTER (WHERE waiting) = min(round)`;

/** Takes the ids of studies. Their runs with the same scenarios and simulator hand their plans on to each other. */
const MEMBERS = `
  SELECT *, (SELECT array_agg(scenario_id ORDER BY position) FROM run_scenarios WHERE run_id = runs.id) AS scenarios
  FROM runs WHERE study_id = ANY($1)`;

/**
 * All the rounds of a study are queued at its start, and the later ones wait. This offers to the workers each run whose
 * earlier rounds have ended, to start from their best plan. Any process may call it at any time, so a crash loses nothing.
 */
export async function releaseRounds(pool: pg.Pool): Promise<void> {
  const studyIds = (await pool.query<{ id: number }>(STUDIES)).rows.map(({ id }) => id);
  if (studyIds.length === 0) return;
  await transaction(pool, async (client) => {
    const { rows } = await client.query<{ id: number }>(
      `WITH members AS (${MEMBERS}),
       due AS (
         SELECT study_id, scenarios, simulator, min(round) AS round FROM members WHERE finished_at IS NULL GROUP BY 1, 2, 3
       ),
       best AS (
         SELECT DISTINCT ON (study_id, scenarios, simulator) study_id, scenarios, simulator, r.id, r.best_sequence
         FROM members r WHERE r.best_sequence IS NOT NULL AND r.finished_at IS NOT NULL
         ORDER BY study_id, scenarios, simulator, ${BEST_PLAN_KEYS.join()}, r.id
       ),
       released AS (
         SELECT members.id, solutions.plan
         FROM members JOIN due USING (study_id, scenarios, simulator, round)
           LEFT JOIN best USING (study_id, scenarios, simulator)
           LEFT JOIN solutions ON solutions.run_id = best.id AND solutions.sequence = best.best_sequence
         WHERE members.waiting
       ),
       -- Another process may be at the same, or be cancelling them. What is skipped is seen to next time.
       locked AS (
         SELECT id FROM runs WHERE id IN (SELECT id FROM released) AND waiting AND status = 'QUEUED'
         FOR NO KEY UPDATE SKIP LOCKED
       )
       UPDATE runs SET waiting = false, start_plan = coalesce(released.plan, start_plan), heartbeat_at = now()
       FROM released JOIN locked USING (id) WHERE runs.id = released.id RETURNING runs.id`,
      [studyIds],
    );
    if (rows.length > 0) await client.query(ENQUEUE_RUNS, [rows.map(({ id }) => id)]);
  });
}
