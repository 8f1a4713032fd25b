import type { StopReason } from '../../grid/solution.js';
import type { RunStatus } from '../generated/index.js';
import type { Queryable } from '../postgres/connections.js';
import { CLEAR_ACTIVITY } from '../queue/leases.js';
import { enqueueWebhook } from '../queue/queue.js';

/** How a run ends: for a reason, or else by an error. What is left out stays as it is. */
export interface Ending {
  stopReason?: StopReason;
  error?: string;
  elapsedSeconds?: number;
  treeNodes?: number;
  dcLowerBound?: number | null;
}

/** Which runs to end, of those that have not ended. */
export interface RunSelection {
  runIds: readonly number[];
  /** Only those of this status. */
  status?: 'QUEUED' | 'RUNNING';
  /** Only under this lease. */
  attempt?: number;
}

export function hasEnded(status: RunStatus): boolean {
  return status !== 'QUEUED' && status !== 'RUNNING';
}

/** Ends runs in the caller's transaction. With `webhook`, it also queues a message about each. */
export async function endRuns(client: Queryable, which: RunSelection, ending: Ending, webhook: boolean): Promise<void> {
  const { stopReason, error, elapsedSeconds, treeNodes, dcLowerBound } = ending;
  const status: RunStatus = !stopReason ? 'FAILED' : stopReason === 'CANCELLED' ? 'CANCELLED' : 'COMPLETED';
  const { rows } = await client.query(
    `UPDATE runs SET status = $4, stop_reason = $5, error = $6, elapsed_seconds = greatest(elapsed_seconds, $7),
       tree_nodes = greatest(tree_nodes, $8), dc_lower_bound = $9,
       finished_at = clock_timestamp(), heartbeat_at = clock_timestamp(), waiting = false, ${CLEAR_ACTIVITY}
     WHERE id = ANY($1) AND finished_at IS NULL AND status = coalesce($2, status) AND attempt = coalesce($3, attempt)
     RETURNING id::text, name, labels, status, stop_reason AS "stopReason", error, network_id::text AS "networkId",
       study_id::text AS "studyId", years, evaluations, finished_at AS "finishedAt",
       (SELECT cost_unit FROM networks WHERE id = network_id) AS "costUnit",
       CASE WHEN best_sequence IS NOT NULL
         THEN json_build_object('sequence', best_sequence, 'feasible', best_feasible, 'cost', best_cost) END AS best`,
    [which.runIds, which.status, which.attempt, status, stopReason, error, elapsedSeconds, treeNodes, dcLowerBound],
  );
  await client.query('DELETE FROM checkpoints WHERE run_id = ANY($1)', [rows.map(({ id }) => id)]);
  if (webhook) for (const run of rows) await enqueueWebhook(client, { event: 'run.ended', run });
}
