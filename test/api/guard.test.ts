import { once } from 'node:events';
import { get } from 'node:http';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { startApi } from '../../src/api/server.js';
import { createKey, revokeKey } from '../../src/store/keys.js';
import { apiFor, startTestApi, type TestApi, TRIANGLE } from '../support/api.js';
import { apiClient, TRANSPORTS } from '../support/api-client.js';

const VIEWER = '{ viewer { name role } }';
const PROGRESS = 'subscription { runProgress(runId: 1) { status } }';

/** The status of a WebSocket handshake. */
async function handshake(url: string, headers: Record<string, string>) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/graphql`, 'graphql-transport-ws', { headers });
  const status = await new Promise((resolve) => {
    socket.on('open', () => resolve(101)).on('unexpected-response', (_, response) => resolve(response.statusCode));
  });
  socket.on('error', () => {}).terminate();
  return status;
}

/** fetch cannot set Host. */
async function statusUnder(host: string, url: string, headers = {}) {
  const [response] = await once(get(url, { headers: { ...headers, host } }), 'response');
  return response.resume().statusCode;
}

describe('with keys', () => {
  let api: TestApi;
  const keys = { READ: '', WRITE: '', ADMIN: '' };
  beforeAll(async () => {
    api = await startTestApi({ workers: 0 });
    await api.startRun({ scenarioIds: (await api.importFiles(TRIANGLE)).scenarioIds });
    for (const role of ['READ', 'WRITE', 'ADMIN'] as const)
      keys[role] = await createKey(api.context.database, role, role);
  });
  afterAll(() => api.close());

  describe.each(TRANSPORTS)('over %s', (transport) => {
    const as = async (key: string | undefined, query: string) =>
      (await apiClient(api.url, key).all(transport, query))[0];

    test('a missing or wrong key is refused', async () => {
      for (const key of [undefined, 'gw_wrong']) {
        const { data, errors } = await as(key, VIEWER);
        expect(data).toBeUndefined();
        expect(errors![0].message).toMatch(/API key|401/);
      }
    });

    test('each role may do its own part, and no more', async () => {
      const start = 'mutation { runStart(input: { scenarioIds: [1] }) { run { startedBy } } }';
      expect((await as(keys.READ, VIEWER)).data).toEqual({ viewer: { name: 'READ', role: 'READ' } });
      expect((await as(keys.READ, start)).errors![0].extensions.code).toBe('FORBIDDEN');
      expect((await as(keys.WRITE, start)).data.runStart.run).toEqual({ startedBy: 'WRITE' });
      for (const name of ['runDelete', 'runPrune', 'studyDelete']) {
        const remove = `mutation { ${name}(id: 999) { userErrors { field } } }`;
        expect((await as(keys.WRITE, remove)).errors![0].extensions.code).toBe('FORBIDDEN');
        expect((await as(keys.ADMIN, remove)).data[name].userErrors).toEqual([{ field: ['id'] }]);
      }
    });
  });

  test('exports take a key as Bearer or Basic, and GraphQL as Bearer only', async () => {
    const basic = (pair: string) => ({ authorization: `Basic ${Buffer.from(pair).toString('base64')}` });
    const refused = await api.get('/export/runs.csv');
    expect([refused.status, refused.headers.get('www-authenticate')]).toEqual([401, 'Basic realm="Gridwright"']);
    expect((await api.get('/export/runs.csv', basic('me:wrong'))).status).toBe(401);
    expect((await api.get('/export/runs.csv', basic(`me:${keys.READ}`))).status).toBe(200);
    expect((await api.get('/export/runs.csv', basic(`${keys.READ}:`))).status).toBe(200);
    expect((await apiClient(api.url, keys.READ).get('/export/runs.csv')).status).toBe(200);
    expect((await api.post(VIEWER, {}, basic(`me:${keys.READ}`))).status).toBe(401);
  });

  test('metrics need a key, while probes and pages need none', async () => {
    const paths = ['/metrics', '/healthz', '/readyz', '/', '/graphiql'];
    expect(await Promise.all(paths.map(async (path) => (await api.get(path)).status))).toEqual([
      401, 200, 200, 200, 200,
    ]);
    expect(await (await apiClient(api.url, keys.READ).get('/metrics')).text()).toContain(
      'gridwright_http_request_seconds_count{route="/metrics",status="401"} 1',
    );
  });

  test('any Host passes', async () => {
    expect(await statusUnder('grid.example', `${api.url}/metrics`, { authorization: `Bearer ${keys.READ}` })).toBe(200);
  });

  test.each(['ws', 'sse'] as const)('revoking a key ends its open subscription over %s', async (transport) => {
    const client = apiClient(api.url, await createKey(api.context.database, transport, 'READ'));
    const messages = client.subscribe(transport, PROGRESS);
    expect((await messages.next()).value.data.runProgress.status).toBe('QUEUED');
    await revokeKey(api.context.database, transport);
    const reason = await messages.next().then(
      ({ value }) => value.errors[0].message,
      (closed) => closed.reason,
    );
    expect(reason).toBe('The API key is unknown or was revoked.');
    expect((await client.post(VIEWER)).status).toBe(401);
  });
});

describe('without keys', () => {
  test('the server refuses to listen beyond loopback', async () => {
    const { context } = await apiFor();
    await expect(startApi(context, { host: '0.0.0.0', port: 0 })).rejects.toThrow('first create an API key');
  });

  test('the first key shuts out those already connected, and revoking it lets nobody back in', async () => {
    const api = await apiFor();
    const closed = new Promise<any>((resolve) => api.socket({ lazy: false, onNonLazyError: resolve }));
    expect((await api.ask(VIEWER)).viewer).toEqual({ name: null, role: 'ADMIN' });
    await createKey(api.context.database, 'first', 'READ');
    expect((await closed).code).toBe(4403);
    await revokeKey(api.context.database, 'first');
    expect((await api.post(VIEWER)).status).toBe(401);
  });

  test('a page of another origin is kept out, unless it is listed', async () => {
    const api = await apiFor({ allowedOrigins: ['https://grafana.example'], allowedHosts: ['grid.example'] });
    for (const origin of ['https://evil.example', 'null', 'http://127.0.0.1:1', `${api.url}.evil.example`]) {
      const response = await api.post(VIEWER, {}, { origin });
      expect([response.status, response.headers.get('access-control-allow-origin')]).toEqual([403, null]);
      expect((await api.post(VIEWER, {}, { origin, accept: 'text/event-stream' })).status).toBe(403);
      expect((await api.get('/export/runs.csv', { origin })).status).toBe(403);
      expect(await handshake(api.url, { origin })).toBe(403);
    }
    for (const origin of [api.url, 'https://grafana.example']) {
      expect((await api.post(VIEWER, {}, { origin })).status).toBe(200);
      expect(await handshake(api.url, { origin })).toBe(101);
    }
    const preflight = await fetch(`${api.url}/graphql`, {
      method: 'OPTIONS',
      headers: { origin: 'https://grafana.example', 'access-control-request-method': 'POST' },
    });
    expect(preflight.headers.get('access-control-allow-origin')).toBe('https://grafana.example');

    for (const host of ['evil.example', 'localhost.evil.example', '127.0.0.1.evil.example:4000']) {
      expect(await statusUnder(host, `${api.url}/export/runs.csv`)).toBe(403);
      expect(await handshake(api.url, { host, origin: `http://${host}` })).toBe(403);
    }
    for (const host of ['localhost:4000', '[::1]:4000', 'Grid.example']) {
      expect(await statusUnder(host, `${api.url}/export/runs.csv`)).toBe(200);
    }
  });

  test('a form or a link, which may carry no Origin, can run nothing', async () => {
    const api = await apiFor();
    const query = 'mutation { runCancel(id: 1) { run { id } } }';
    const form = await fetch(`${api.url}/graphql`, { method: 'POST', body: JSON.stringify({ query }) });
    expect(form.status).toBe(415);
    expect((await api.get(`/graphql?query=${encodeURIComponent(VIEWER)}`)).status).toBe(400);
    expect(
      (await api.get(`/graphql?query=${encodeURIComponent(query)}`, { 'content-type': 'application/json' })).status,
    ).toBe(405);
  });
});
