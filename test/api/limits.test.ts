import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test, vi } from 'vitest';
import { connect } from '../../src/store/postgres/connections.js';
import { TRANSPORTS } from '../support/api-client.js';
import { apiFor, startTestApi, type TestApi, TRIANGLE } from '../support/api.js';

const metric = async (api: TestApi) =>
  /^gridwright_subscriptions (\d+)/m.exec(await (await api.get('/metrics')).text())![1];

describe.each(TRANSPORTS)('over %s', (transport) => {
  let api: TestApi;
  beforeAll(async () => void (api = await startTestApi({ workers: 0, maxBodyBytes: 200_000, maxSqlSeconds: 1 })));
  afterAll(() => api.close());
  const errorOf = async (query: string, variables = {}) => (await api.all(transport, query, variables))[0].errors![0];

  test.each([
    [
      'depth',
      `{ solution(id: 1) ${'{ parent '.repeat(19)} { id } ${'}'.repeat(19)} }`,
      'a depth of 21; the limit is 20',
    ],
    [
      'cost',
      'query ($n: Int = 1000) { runs(first: $n) { nodes { solutions(first: $n) { nodes { id } } } } }',
      'costs 2102101; the limit is 1000000',
    ],
    ['width', `{ ${'simulators '.repeat(2001)} }`, 'selects 2001 fields; the limit is 2000'],
    ['nesting', `{ run(id: ${'['.repeat(40_000)}`, 'nested too deeply'],
  ])('a query of too much %s is refused', async (_, query, message) => {
    expect(await errorOf(query)).toMatchObject({
      message: expect.stringContaining(message),
      extensions: { code: 'QUERY_TOO_COMPLEX' },
    });
  });

  test('page sizes count when they come as variables', async () => {
    const query = 'query ($n: Int) { runs(first: $n) { nodes { solutions(first: $n) { nodes { id } } } } }';
    expect((await errorOf(query, { n: 1000 })).extensions.code).toBe('QUERY_TOO_COMPLEX');
    expect(await api.all(transport, query, { n: 10 })).toEqual([{ data: { runs: { nodes: [] } } }]);
  });

  test.each([
    ['{ runs {', 'GRAPHQL_PARSE_FAILED'],
    ['{ nothing }', 'GRAPHQL_VALIDATION_FAILED'],
    ['{ ...A } fragment A on Query { ...A }', 'GRAPHQL_VALIDATION_FAILED'],
    ['query ($id: ID!) { run(id: $id) { id } }', 'BAD_USER_INPUT'],
    ['query A { simulators } query B { simulators }', 'BAD_REQUEST'],
  ])('%s is refused as %s', async (query, code) => {
    expect((await errorOf(query)).extensions).toEqual({ code });
  });

  test('too large a body is refused', async () => {
    const error = await errorOf('query ($name: String) { networks(name: $name) { totalCount } }', {
      name: 'x'.repeat(200_000),
    });
    expect(JSON.stringify(error)).toMatch({ http: /limit is 200000 bytes/, sse: /413/, ws: /1009/ }[transport]);
  });

  test('a slow statement is stopped', async () => {
    const blocker = await connect(api.context.database.url);
    onTestFinished(() => blocker.end());
    await blocker.query('BEGIN; LOCK studies');
    expect(await errorOf('{ studies { totalCount } }')).toMatchObject({
      message: 'The database took longer than the limit of 1 s.',
      extensions: { code: 'TIME_LIMIT' },
    });
  });

  test('an unforeseen failure shows no SQL and no stack', async () => {
    await api.context.database.writePool.query('ALTER TABLE networks RENAME TO gone');
    const [{ errors }] = await api.all(transport, '{ networks { totalCount } }');
    expect(errors).toEqual([
      {
        message: 'The server failed. Its log has the cause.',
        locations: expect.anything(),
        path: ['networks', 'totalCount'],
        extensions: { code: 'INTERNAL_SERVER_ERROR' },
      },
    ]);
  });
});

test('a body that declares too great a length is refused before it is sent', async () => {
  const api = await apiFor();
  const headers = { 'content-type': 'application/json', 'content-length': 2 ** 30 };
  const upload = request(`${api.url}/graphql`, { method: 'POST', headers }).on('error', () => {});
  upload.write('{');
  expect((await once(upload, 'response'))[0].statusCode).toBe(413);
  upload.destroy();
});

test.each([
  ['{"query": ', 400],
  ['[]', 400],
  ['{"query": 7}', 400],
  ['{"query": "{ simulators }", "variables": 7}', 400],
])('the body %s is refused as JSON', async (body, status) => {
  const api = await apiFor();
  const response = await fetch(`${api.url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body,
  });
  expect([response.status, ((await response.json()) as any).errors[0].extensions]).toEqual([
    status,
    { code: 'BAD_REQUEST' },
  ]);
});

test('an answer is stopped when lists of no stated size outgrow the limit', async () => {
  const api = await apiFor();
  const { networkId } = await api.importFiles(TRIANGLE);
  const scenarioIds = [];
  for (let k = 0; k < 30; k++) {
    scenarioIds.push((await api.mutate('scenarioCreate', { networkId, name: `s${k}` }, 'scenario { id }')).scenario.id);
  }
  const query = `{ run(id: ${await api.startRun({ scenarioIds })}) { scenarios { id } } }`;
  api.context.config.maxQueryCost = 30;
  expect((await api.ask(query)).run.scenarios).toHaveLength(30);
  api.context.config.maxQueryCost = 29;
  await expect(api.ask(query)).rejects.toThrow('The answer has more than 29 entries');
});

test('a client that offers HTTP/2 gets an ordinary answer', async () => {
  const api = await apiFor();
  const headers = { 'content-type': 'application/json', connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c' };
  const sent = request(`${api.url}/graphql`, { method: 'POST', headers }).end('{"query": "{ simulators }"}');
  expect(await json((await once(sent, 'response'))[0])).toEqual({ data: { simulators: ['ac', 'dc'] } });
});

test('the rate limit counts every transport together', async () => {
  const api = await apiFor({ maxRequestsPerMinute: 4 });
  const socket = api.socket({ lazy: false });
  onTestFinished(() => socket.dispose());
  const overSocket = () => socket.iterate({ query: '{ simulators }' }).next();
  await overSocket();
  await api.all('sse', '{ simulators }');
  expect((await api.get('/export/runs.csv')).status).toBe(200);

  const refused = await api.post('{ simulators }');
  expect(refused.status).toBe(429);
  expect(Number(refused.headers.get('retry-after'))).toBeGreaterThan(0);
  await expect(overSocket()).rejects.toMatchObject([{ extensions: { code: 'RATE_LIMITED' } }]);
  expect((await api.get('/healthz')).status).toBe(200);
});

test('subscriptions and queued runs are limited, and a subscriber who leaves frees its place', async () => {
  const api = await apiFor({ maxSubscriptions: 2, maxQueuedRuns: 1 });
  const { scenarioIds } = await api.importFiles(TRIANGLE);
  const query = `subscription { runProgress(runId: ${await api.startRun({ scenarioIds })}) { status } }`;
  await expect(api.startRun({ scenarioIds })).rejects.toThrow(/queue/i);

  const socket = api.socket({ lazy: false });
  onTestFinished(() => socket.dispose());
  const open = [socket.iterate({ query }), api.subscribe('sse', query)];
  await Promise.all(open.map((messages) => messages.next()));
  expect((await api.all('ws', query))[0].errors![0].extensions.code).toBe('TOO_MANY_SUBSCRIPTIONS');
  expect((await api.post(query, {}, { accept: 'text/event-stream' })).status).toBe(429);
  await Promise.all(open.map((messages) => messages.return!()));
  await vi.waitFor(async () => expect(await metric(api)).toBe('0'), 5000);
});

test('while the database is away, the server is alive but not ready', async () => {
  const api = await apiFor();
  const { url } = api.context.database;
  const name = new URL(url).pathname.slice(1);
  const admin = await connect(inject('postgres').url);
  onTestFinished(() => admin.end());
  await admin.query(`ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
  await admin.query('SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = $1', [name]);
  expect([(await api.get('/healthz')).status, (await api.get('/readyz')).status]).toEqual([200, 503]);
  await admin.query(`ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
  expect((await api.get('/readyz')).status).toBe(200);
});
