import type pg from 'pg';
import { Table } from '../copy/table.js';
import type { Database } from '../postgres/database.js';
import { scenarioIdsOfRun } from './run-scenarios.js';

const DISPATCHES = new Table<{ scenarioId: number; position: number; pgMw: number }>('dispatches', 'run_id', {
  scenarioId: 'integer',
  position: 'integer',
  pgMw: 'double',
});

/** `dispatch` has the MW of each generator, for each of the run's scenarios. */
export async function insertDispatch(
  client: pg.ClientBase,
  runId: number,
  dispatch: readonly number[][],
): Promise<void> {
  const rows = (await scenarioIdsOfRun(client, runId)).flatMap((scenarioId, k) =>
    dispatch[k].map((pgMw, position) => ({ scenarioId, position, pgMw })),
  );
  await DISPATCHES.write(client, runId, rows);
}

/** The MW of each generator under a run's best plan, in the order of the run's scenarios. Null without redispatch. */
export async function loadDispatch({ pool }: Database, runId: number): Promise<number[][] | null> {
  const { rows } = await pool.query<{ outputs: number[] }>(
    `SELECT array_agg(pg_mw ORDER BY dispatches.position) AS outputs
     FROM dispatches JOIN run_scenarios USING (run_id, scenario_id)
     WHERE run_id = $1 GROUP BY run_scenarios.position ORDER BY run_scenarios.position`,
    [runId],
  );
  return rows.length > 0 ? rows.map(({ outputs }) => outputs) : null;
}
