import type { Checkpoint as Stored } from '../generated/index.js';
import type { Queryable } from '../postgres/connections.js';
import { type Lease, LEASE_IS_HELD } from '../queue/leases.js';

/** Where a run's search can go on from. The store does not read its `state`. */
export type StoredCheckpoint = Pick<Stored, 'evaluations' | 'nodes'> & { state: Uint8Array };

/** Replaces the run's checkpoint, in the transaction that stores the solutions before it or in a later one. */
export async function storeCheckpoint(client: Queryable, lease: Lease, checkpoint: StoredCheckpoint): Promise<void> {
  // The lock makes whoever ends the run wait, and then see this row to delete it.
  await client.query(
    `INSERT INTO checkpoints (run_id, evaluations, nodes, state)
     SELECT id, $3, $4, $5 FROM runs WHERE ${LEASE_IS_HELD} AND evaluations >= $3 FOR NO KEY UPDATE
     ON CONFLICT (run_id) DO UPDATE SET evaluations = $3, nodes = $4, state = excluded.state`,
    [lease.runId, lease.attempt, checkpoint.evaluations, checkpoint.nodes, checkpoint.state],
  );
}

export async function loadCheckpoint(client: Queryable, runId: number): Promise<StoredCheckpoint | undefined> {
  const sql = 'SELECT evaluations, nodes, state FROM checkpoints WHERE run_id = $1';
  return (await client.query<StoredCheckpoint>(sql, [runId])).rows.at(0);
}
