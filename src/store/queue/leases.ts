import type { Run } from '../generated/index.js';
import type { Queryable } from '../postgres/connections.js';
import { LOCKS } from '../postgres/locks.js';
import { ENQUEUE_RUNS } from './queue.js';

/** The right to write to a run. It ends when the run's status changes, and a later lease has a higher `attempt`. */
export interface Lease {
  runId: number;
  attempt: number;
}

/** The evidence that a run cannot be searched. */
export interface CrashRecord {
  /** How often its search thread failed. */
  crashes: number;
  /** Rises with each worker that dies on it. Its column is `strikes`. */
  crashScore: number;
}

/** A lease just taken, with the run's crash record as it was before. */
export interface Claim extends Lease, CrashRecord, Pick<Run, 'evaluations' | 'strategy'> {}

/** The condition on `runs` that a lease holds, with the run's id as $1 and the attempt as $2. */
export const LEASE_IS_HELD = "id = $1 AND attempt = $2 AND status = 'RUNNING'";

/** The assignments for a run that is no longer searched. */
export const CLEAR_ACTIVITY =
  'host = NULL, threads_wanted = NULL, thread_share = NULL, sweep_solved = NULL, sweep_total = NULL';

// A worker that dies cannot say why, so the score is raised beforehand and cleared by each solution stored. A run that
// kills its worker does so just past its last stored solution. Dying there is strong evidence; dying earlier, in the
// replay, is weak. So a run fails after 4 deaths in a row of the first kind, or 16 of the second.
const SCORE_ON_CLAIM = 1;
const SCORE_ON_CATCHING_UP = 3;
export const MAX_CRASH_SCORE = 16;

/** Null if the run is not queued, or waits. One that has solutions keeps the version of the engine that stored the last. */
export async function claimRun(client: Queryable, runId: number, version: string): Promise<Claim | null> {
  const { rows } = await client.query(
    `UPDATE runs SET status = 'RUNNING', attempt = attempt + 1, strikes = strikes + $2,
       engine_version = CASE evaluations WHEN 0 THEN $3 ELSE engine_version END,
       heartbeat_at = now(), started_at = coalesce(started_at, now())
     WHERE id = $1 AND status = 'QUEUED' AND NOT waiting
     RETURNING id AS "runId", attempt, crashes, strikes - $2 AS "crashScore", evaluations, strategy`,
    [runId, SCORE_ON_CLAIM, version],
  );
  return rows[0] ?? null;
}

/** Notes that the search is about to go beyond what is stored. */
export async function noteCaughtUp(client: Queryable, { runId, attempt }: Lease): Promise<void> {
  await client.query(`UPDATE runs SET strikes = strikes + $3 WHERE ${LEASE_IS_HELD}`, [
    runId,
    attempt,
    SCORE_ON_CATCHING_UP,
  ]);
}

/** Null if the lease is lost. */
export async function renewLease(
  client: Queryable,
  { runId, attempt }: Lease,
  elapsedSeconds: number,
): Promise<{ cancelRequested: boolean } | null> {
  const { rows } = await client.query(
    `UPDATE runs SET heartbeat_at = now(), elapsed_seconds = greatest(elapsed_seconds, $3) WHERE ${LEASE_IS_HELD}
     RETURNING cancel_requested AS "cancelRequested"`,
    [runId, attempt, elapsedSeconds],
  );
  return rows[0] ?? null;
}

/** Puts a run back in the queue with this record, or with a lower score if it has since cleared it. */
export async function requeueRun(
  client: Queryable,
  { runId, attempt, crashes, crashScore }: Lease & CrashRecord,
): Promise<void> {
  const { rowCount } = await client.query(
    `UPDATE runs SET status = 'QUEUED', heartbeat_at = now(), crashes = $3, strikes = least(strikes, $4),
       ${CLEAR_ACTIVITY}
     WHERE ${LEASE_IS_HELD}`,
    [runId, attempt, crashes, crashScore],
  );
  if (rowCount === 1) await client.query(ENQUEUE_RUNS, [[runId]]);
}

/** The runs whose worker has been silent for too long. With `lock`, any that another process is seeing to are left out. */
export async function lapsedLeases(
  client: Queryable,
  leaseSeconds: number,
  lock: boolean,
): Promise<(Lease & CrashRecord & { cancelRequested: boolean })[]> {
  const { rows } = await client.query(
    `SELECT id AS "runId", attempt, crashes, strikes AS "crashScore", cancel_requested AS "cancelRequested" FROM runs
     WHERE status = 'RUNNING' AND heartbeat_at < now() - $1 * interval '1 second'
     ${lock ? 'FOR NO KEY UPDATE SKIP LOCKED' : ''}`,
    [leaseSeconds],
  );
  return rows;
}

/** Cuts off any connection that is storing solutions of these runs. That of a frozen worker would block the next. */
export async function evictWriters(client: Queryable, runIds: readonly number[]): Promise<void> {
  await client.query(
    `SELECT pg_terminate_backend(pid) FROM pg_locks
     WHERE locktype = 'advisory' AND classid = $1 AND objid = ANY($2) AND objsubid = 2
       AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`,
    [LOCKS.solutionWriter, runIds],
  );
}
