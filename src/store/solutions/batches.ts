import type pg from 'pg';
import { copyIn } from '../copy/copy.js';
import { LOCKS } from '../postgres/locks.js';
import { type Lease, LEASE_IS_HELD } from '../queue/leases.js';
import { SET_BEST_MEASURES } from './measure-columns.js';
import { SOLUTION_COLUMNS } from './solution-rows.js';

/** The run was ended, or handed to another worker. */
export class LeaseLost extends Error {}

/** That a run goes on from its best plan, instead of from a replay. */
export interface Resumption {
  engineVersion: string;
  sentence: string;
}

export interface Batch {
  /** How many solutions the run has before these. */
  after: number;
  /** Whole rows from `encodeSolution`, which may be none. */
  rows: Uint8Array;
  elapsedSeconds: number;
  /** For the first rows of such a search. Stored with them, it can never be true of a best that is still the old one. */
  resumption?: Resumption;
}

/**
 * Stores solutions together with the run's counters and best, in the caller's transaction, and gives the new count.
 * It is safe to repeat when it is unknown whether a commit arrived. It throws `LeaseLost` unless the lease holds.
 */
export async function storeBatch(client: pg.ClientBase, { runId, attempt }: Lease, batch: Batch): Promise<number> {
  const evaluationsIn = ({ rows }: pg.QueryResult<{ evaluations: number }>): number => {
    if (rows.length === 0) throw new LeaseLost();
    return rows[0].evaluations;
  };
  // The run's own row is locked last, so that a slow COPY holds up neither its heartbeat nor a cancel.
  await client.query('SELECT pg_advisory_xact_lock($1, $2)', [LOCKS.solutionWriter, runId]);
  const stored = evaluationsIn(
    await client.query(`SELECT evaluations FROM runs WHERE ${LEASE_IS_HELD}`, [runId, attempt]),
  );
  if (stored > batch.after || batch.rows.length === 0) return stored;

  const count = await copyIn(client, SOLUTION_COLUMNS, [batch.rows]);
  const updated = await client.query(
    // A row takes about as much room on disk, with its index entries, as it does in a COPY.
    `UPDATE runs SET evaluations = evaluations + $3::int, tree_nodes = tree_nodes + $3::int, strikes = 0,
       storage_bytes = storage_bytes + $4, elapsed_seconds = $5, heartbeat_at = clock_timestamp()
     WHERE ${LEASE_IS_HELD} RETURNING evaluations`,
    [runId, attempt, count, batch.rows.length, batch.elapsedSeconds],
  );
  await client.query(
    `UPDATE runs SET best_sequence = sequence, best_converged = converged, best_feasible = feasible,
       best_partial = partial, ${SET_BEST_MEASURES}
     FROM (
       SELECT * FROM solutions WHERE run_id = $1 AND improvement AND sequence > $2 ORDER BY sequence DESC LIMIT 1
     ) AS best
     WHERE id = $1`,
    [runId, batch.after],
  );
  if (batch.resumption) {
    await client.query(
      "UPDATE runs SET engine_version = $2, resumed_from_best = concat_ws(' ', resumed_from_best, $3::text) WHERE id = $1",
      [runId, batch.resumption.engineVersion, batch.resumption.sentence],
    );
  }
  return evaluationsIn(updated);
}
