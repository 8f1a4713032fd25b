import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import { connect } from './connections.js';

const RECONNECT_MS = 250;

/** What the database announces when a run is queued, stores solutions, is asked to stop, or changes status. */
export interface RunChange {
  runId: number;
  networkId: number;
  studyId: number | null;
  statusChanged: boolean;
}

/** Hears null after a break in the connection, when any run may have changed unheard. */
export type RunListener = (change: RunChange | null) => void;

/** One connection that listens for the whole process. A change only wakes its listeners, who read what they need. */
export class RunChanges {
  private readonly listeners = new Set<RunListener>();
  private client: pg.Client | null = null;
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
    const client = await connect(this.url);
    client.on('notification', ({ payload }) => this.announce(JSON.parse(payload!)));
    await client.query('LISTEN run_changed');
    this.client = client.once('end', () => void this.reconnect());
    if (this.closed) await client.end();
  }

  private async reconnect(): Promise<void> {
    while (!this.closed) {
      try {
        await this.connect();
        return this.announce(null);
      } catch {
        await sleep(RECONNECT_MS);
      }
    }
  }

  private announce(change: RunChange | null): void {
    for (const listener of this.listeners) listener(change);
  }
}
