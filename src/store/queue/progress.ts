import type { Queryable } from '../postgres/connections.js';
import { type Lease, LEASE_IS_HELD } from './leases.js';

/** What a run is doing now, beside storing solutions. */
export interface Activity {
  sweep: { solved: number; total: number } | null;
  /** Where it is searched, the most threads that it could use there, and those that it has. */
  host: string;
  threadsWanted: number;
  threadShare: number;
}

/** A run that is under way, and asks for cores. */
export interface Neighbour extends Pick<Activity, 'host' | 'threadsWanted'> {
  runId: number;
}

export async function noteActivity(
  client: Queryable,
  { runId, attempt }: Lease,
  { sweep, host, threadsWanted, threadShare }: Activity,
  elapsedSeconds: number,
): Promise<void> {
  await client.query(
    `UPDATE runs SET sweep_solved = $3, sweep_total = $4, host = $5, threads_wanted = $6, thread_share = $7,
       elapsed_seconds = greatest(elapsed_seconds, $8)
     WHERE ${LEASE_IS_HELD}`,
    [runId, attempt, sweep?.solved, sweep?.total, host, threadsWanted, threadShare, elapsedSeconds],
  );
}

/** The runs under way on the hosts whose names begin so. */
export async function runsOnMachine(client: Queryable, machine: string): Promise<Neighbour[]> {
  const { rows } = await client.query<Neighbour>(
    `SELECT id AS "runId", host, threads_wanted AS "threadsWanted" FROM runs
     WHERE status = 'RUNNING' AND starts_with(host, $1)`,
    [machine],
  );
  return rows;
}
