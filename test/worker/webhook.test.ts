import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { cancelRun } from '../../src/runs/cancel.js';
import { startRun } from '../../src/runs/start.js';
import { until } from '../support/processes.js';
import { contextFor, saveChain, workerFor } from '../support/runs.js';

const SECRET = 'a secret of some length';

test('the end of each run is posted, signed, and repeated until it is accepted', async () => {
  const received: { url?: string; headers: IncomingMessage['headers']; body: string }[] = [];
  const receiver = createServer(async (request, response) => {
    received.push({ url: request.url, headers: request.headers, body: await text(request) });
    response.writeHead(received.length === 1 ? 307 : 204, { Location: '/elsewhere' }).end();
  }).listen(0, '127.0.0.1');
  await once(receiver, 'listening');
  onTestFinished(() => void receiver.close());
  const webhookUrl = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/hook`;
  const context = await contextFor({ webhookUrl, webhookSecret: SECRET });
  const [base] = await saveChain(context);

  const cancelled = await cancelRun(context, (await startRun(context, { scenarioIds: [base] })).id);
  workerFor(context);
  await until(() => received.length === 1);
  const completed = await startRun(context, { scenarioIds: [base], name: 'né', settings: { simulator: 'dc' } });
  await until(() => received.length === 3);
  await until(async () => (await context.database.pool.query('SELECT FROM graphile_worker.jobs')).rowCount === 0);

  for (const { url, headers, body } of received) {
    const signature = createHmac('sha256', SECRET).update(`${headers['gridwright-timestamp']}.${body}`).digest('hex');
    expect([url, headers['gridwright-signature']]).toEqual(['/hook', `sha256=${signature}`]);
  }
  const about = (id: number) => received.filter(({ body }) => JSON.parse(body).run.id === String(id));
  const [first, repeat] = about(cancelled.id);
  expect([repeat.body, repeat.headers['gridwright-delivery']]).toEqual([
    first.body,
    first.headers['gridwright-delivery'],
  ]);
  // A restore numbers jobs from 1 again.
  expect(Number(first.headers['gridwright-delivery'])).toBeGreaterThan(1000);
  expect(JSON.parse(first.body).run).toMatchObject({ status: 'CANCELLED', best: null });
  expect(JSON.parse(about(completed.id)[0].body)).toMatchObject({
    event: 'run.ended',
    run: { name: 'né', status: 'COMPLETED', best: { feasible: true, cost: 20 } },
  });
});
