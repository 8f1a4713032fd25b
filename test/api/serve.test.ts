import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../src/store/postgres/connections.js';
import { apiClient } from '../support/api-client.js';
import { createTestDatabase } from '../support/database.js';
import { Gridwright, gridwright } from '../support/processes.js';

test('a real server obeys its limits and the keys of the command line, and logs no secret, SQL or stack', async () => {
  const DATABASE_URL = await createTestDatabase();
  const limits = { GRIDWRIGHT_MAX_QUERY_DEPTH: '3', GRIDWRIGHT_LOG_LEVEL: 'debug' };
  const server = new Gridwright(['serve', '--port', '0', '--workers', '0'], { DATABASE_URL, ...limits });
  onTestFinished(async () => void (await server.kill()));
  const key = /gw_\S+/.exec((await gridwright(['key', 'create', 'grafana'], { DATABASE_URL })).stdout)![0];
  const url = await server.url();
  const api = apiClient(url, key);

  expect((await apiClient(url, 'gw_mistyped').post('{ simulators }')).status).toBe(401);
  expect(await api.ask('{ viewer { name role } }')).toEqual({ viewer: { name: 'grafana', role: 'READ' } });
  await expect(api.ask('{ runs { nodes { best { cost } } } }')).rejects.toThrow('the limit is 3');
  await api.all('ws', `{ simulators } #${'x'.repeat(2 ** 20)}`);
  const database = await connect(DATABASE_URL);
  await database.query('ALTER TABLE studies RENAME TO gone');
  await database.end();
  await expect(api.ask('{ studies { totalCount } }')).rejects.toThrow('The server failed.');

  await gridwright(['key', 'revoke', 'grafana'], { DATABASE_URL });
  expect((await api.post('{ simulators }')).status).toBe(401);
  expect(await server.kill('SIGTERM')).toBe(0);
  const entries = server.stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(entries).toContainEqual(expect.objectContaining({ level: 'error', msg: 'A request failed' }));
  expect(server.stderr).not.toMatch(/gw_|SELECT|node_modules|\bat .+:\d+|postgres(ql)?:/);
});
