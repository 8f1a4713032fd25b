import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { WebSocket } from 'ws';
import { connect } from '../../src/store/postgres/connections.js';
import { startWorker } from '../../src/worker/worker.js';
import { apiFor, TRIANGLE } from '../support/api.js';

const sequencesIn = (messages: any[]) =>
  messages.flatMap(({ data }) => data.runProgress.improvements.map(({ sequence }: any) => sequence));

/** A run that stays queued until `work` is called. */
async function queuedRun() {
  const api = await apiFor();
  const id = await api.startRun({
    scenarioIds: (await api.importFiles(TRIANGLE)).scenarioIds,
    settings: { simulator: 'dc' },
  });
  async function work() {
    const worker = startWorker({ ...api.context, config: { ...api.context.config, workers: 1 } });
    onTestFinished(() => worker.stop());
    return sequencesIn(await api.all('ws', `subscription { runProgress(runId: ${id}) { improvements { sequence } } }`));
  }
  return { api, id, work };
}

test('a subscriber who stops reading slows nobody, is sent no more, and then misses nothing', async () => {
  const { api, id, work } = await queuedRun();
  // One message is then more than the sockets' buffers hold.
  await api.context.database.writePool.query("UPDATE runs SET name = repeat('x', 100000)");
  const names = Array.from({ length: 200 }, (_, k) => `n${k}: name`).join(' ');
  const query = `subscription { runProgress(runId: ${id}) { status improvements { sequence } run { ${names} } } }`;

  const headers = { 'content-type': 'application/json', accept: 'text/event-stream' };
  const sent = request(`${api.url}/graphql`, { method: 'POST', headers }).end(JSON.stringify({ query }));
  const [stream] = (await once(sent, 'response')) as [IncomingMessage];
  let socket!: WebSocket;
  const client = api.socket({ on: { connected: (opened) => (socket = opened as WebSocket).pause() } });
  const messages = client.iterate({ query });
  await vi.waitFor(
    async () => expect(await (await api.get('/metrics')).text()).toContain('gridwright_subscriptions 2'),
    30_000,
  );

  const improvements = await work();
  expect(improvements.length).toBeGreaterThan(1);

  socket.resume();
  const overSocket = [];
  for await (const message of messages) overSocket.push(message);
  const overStream = [...(await text(stream)).matchAll(/^data: (.+)/gm)].map(([, data]) => JSON.parse(data));
  for (const heard of [overSocket, overStream]) {
    expect(sequencesIn(heard)).toEqual(improvements);
    expect(heard.map(({ data }) => data.runProgress.status)).not.toContain('RUNNING');
  }
});

test('a message whose reading loses its connection is read again', async () => {
  const { api, id, work } = await queuedRun();
  const improvements = await work();
  const blocker = await connect(api.context.database.url);
  onTestFinished(() => blocker.end());
  await blocker.query('BEGIN; LOCK corridors');
  const query = `subscription { runProgress(runId: ${id}) { improvements { sequence circuits { added } } } }`;
  const heard = api.all('sse', query);
  const cutOff =
    "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE NOT granted AND relation = 'corridors'::regclass AND database = (SELECT oid FROM pg_database WHERE datname = current_database())";
  await vi.waitFor(async () => expect((await blocker.query(cutOff)).rowCount).toBe(1), 30_000);
  await blocker.query('ROLLBACK');
  expect(sequencesIn(await heard)).toEqual(improvements);
});
