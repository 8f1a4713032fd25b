import type { Queryable } from '../postgres/connections.js';

/** In the run's own order, by which a search numbers them. */
export async function scenarioIdsOfRun(client: Queryable, runId: number): Promise<number[]> {
  const sql = 'SELECT scenario_id AS id FROM run_scenarios WHERE run_id = $1 ORDER BY position';
  return (await client.query<{ id: number }>(sql, [runId])).rows.map(({ id }) => id);
}
