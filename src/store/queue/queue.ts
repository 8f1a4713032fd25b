import { randomBytes } from 'node:crypto';
import type { Queryable } from '../postgres/connections.js';

// A run's row says who may work on it. Its job only wakes a worker, so a second job for one run does no harm.

export const WEBHOOK_TASK = 'webhook';
/** With graphile-worker's exponential back-off, the last comes about a day and a half after the first. */
const WEBHOOK_ATTEMPTS = 16;
/** Well beyond the time that one delivery may take. */
const WEBHOOK_LOCK_SECONDS = 20;

/** Each simulator has its own task, so that a run goes only to a worker that has its simulator. */
export function searchTaskName(simulator: string): string {
  return `run:${simulator}`;
}

/** Takes the ids of runs. Jobs go in order of time, so each is dated by its run's id: the oldest run goes first. */
export const ENQUEUE_RUNS = `
  SELECT count(*)::int FROM graphile_worker.add_jobs(ARRAY(
    SELECT ('run:' || simulator, json_build_object('runId', id), NULL, to_timestamp(id / 1000.0), NULL, 'run:' || id,
      NULL, NULL)::graphile_worker.job_spec
    FROM runs WHERE id = ANY($1::int[]) AND NOT waiting
  ))`;

export async function enqueueWebhook(client: Queryable, body: object): Promise<void> {
  const sql = 'SELECT FROM graphile_worker.add_job($1, $2, max_attempts => $3, job_key => $4)';
  // Jobs are numbered afresh after a restore, so a delivery has an id of its own: the 53 bits that any JSON number holds.
  const delivery = String(randomBytes(8).readBigUInt64BE() >> 11n);
  await client.query(sql, [WEBHOOK_TASK, JSON.stringify(body), WEBHOOK_ATTEMPTS, delivery]);
}

/** Frees the jobs of dead workers, which graphile-worker would leave locked for hours, and replaces any that are lost. */
export async function repairQueue(client: Queryable, leaseSeconds: number): Promise<void> {
  await client.query(
    `SELECT graphile_worker.force_unlock_workers(ARRAY(
       SELECT locked_by FROM graphile_worker.jobs
       WHERE CASE WHEN task_identifier = $2 THEN locked_at < now() - $3 * interval '1 second'
         ELSE locked_at < now() - $1 * interval '1 second'
           AND NOT EXISTS (SELECT FROM runs WHERE status = 'RUNNING' AND 'run:' || runs.id = jobs.key) END
     ))`,
    [leaseSeconds, WEBHOOK_TASK, WEBHOOK_LOCK_SECONDS],
  );
  // A job that was replaced while it was locked is left with no attempts.
  await client.query(
    `SELECT FROM graphile_worker.complete_jobs(ARRAY(
       SELECT id FROM graphile_worker.jobs WHERE attempts >= max_attempts AND locked_at IS NULL
     ))`,
  );
  const { rows } = await client.query<{ id: number }>(
    `SELECT id FROM runs
     WHERE status = 'QUEUED' AND NOT waiting AND heartbeat_at < now() - $1 * interval '1 second'
       AND NOT EXISTS (SELECT FROM graphile_worker.jobs WHERE key = 'run:' || runs.id)`,
    [leaseSeconds],
  );
  if (rows.length > 0) await client.query(ENQUEUE_RUNS, [rows.map(({ id }) => id)]);
}
