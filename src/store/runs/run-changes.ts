import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import type { Run } from '../generated/index.js';
import { connect } from '../postgres/connections.js';

const RECONNECT_MS = 250;
const PING_MS = 5000;

/** What the database announces when a run is queued, stores solutions, is asked to stop, or changes status. */
export interface RunChange extends Pick<Run, 'networkId' | 'studyId' | 'status' | 'cancelRequested'> {
  runId: number;
  statusChanged: boolean;
}

export type RunListener = (change: RunChange) => void;

/**
 * One connection that listens for the whole process. After a break it announces the runs that changed meanwhile, so a
 * listener may hear of a change twice, but misses none.
 */
export class RunChanges {
  private readonly listeners = new Set<RunListener>();
  private client: pg.Client | null = null;
  /** The last time, by the database's clock, that the connection was known to work. */
  private heardAt: Date | null = null;
  private closed = false;

  private constructor(private readonly url: string) {}

  static async open(url: string): Promise<RunChanges> {
    const changes = new RunChanges(url);
    await changes.connect();
    return changes;
  }

  /** Gives the function that stops listening. */
  listen(listener: RunListener): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.client?.end();
  }

  private async connect(): Promise<void> {
    const client = await connect(this.url, { query_timeout: 2 * PING_MS });
    try {
      client.on('notification', ({ payload }) => this.announce(JSON.parse(payload!)));
      await client.query('LISTEN run_changed');
      if (this.heardAt) await this.announceMissed(client, this.heardAt);
      await this.ping(client);
    } catch (error) {
      await client.end();
      throw error;
    }
    const pings = setInterval(() => void this.ping(client).catch(() => client.end()), PING_MS);
    this.client = client.once('end', () => {
      clearInterval(pings);
      void this.reconnect();
    });
    if (this.closed) await client.end();
  }

  private async reconnect(): Promise<void> {
    while (!this.closed) {
      try {
        return await this.connect();
      } catch {
        await sleep(RECONNECT_MS);
      }
    }
  }

  private async ping(client: pg.Client): Promise<void> {
    this.heardAt = (await client.query<{ now: Date }>('SELECT now()')).rows[0].now;
  }

  private async announceMissed(client: pg.Client, heardAt: Date): Promise<void> {
    // The margin is for a change that was stamped before the last ping and committed after it.
    const since = new Date(heardAt.getTime() - PING_MS);
    const { rows } = await client.query<RunChange>(
      `SELECT id AS "runId", network_id AS "networkId", study_id AS "studyId", status,
         cancel_requested AS "cancelRequested", status <> 'RUNNING' OR started_at > $1 AS "statusChanged"
       FROM runs WHERE heartbeat_at > $1 ORDER BY heartbeat_at`,
      [since],
    );
    for (const change of rows) this.announce(change);
  }

  private announce(change: RunChange): void {
    for (const listener of this.listeners) listener(change);
  }
}
