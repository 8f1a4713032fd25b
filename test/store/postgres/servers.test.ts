// Other people's servers: their URLs, one that freezes, and one that drops connections.
import { once } from 'node:events';
import { type AddressInfo, connect as connectTo, createServer, type Socket } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { startApi } from '../../../src/api/server.js';
import { createKey } from '../../../src/store/keys.js';
import { createLogin, deleteLogin } from '../../../src/store/logins.js';
import { connect } from '../../../src/store/postgres/connections.js';
import { urlForPg } from '../../../src/store/postgres/database-url.js';
import { apiFor } from '../../support/api.js';
import { createTestDatabase, openTestContext } from '../../support/database.js';
import { contextFor, saveChain } from '../../support/runs.js';

test('a schema of its own is refused for a new database, and stays ignored for one in use', async () => {
  const url = await createTestDatabase({ bare: true });
  await expect(openTestContext({ databaseUrl: `${url}?schema=grid` })).rejects.toThrow('?schema=grid is not supported');
  await saveChain(await contextFor({ databaseUrl: `${url}?schema=public&sslmode=prefer&connection_limit=5` }));
  const { database } = await contextFor({ databaseUrl: `${url}?schema=grid` });
  expect(await database.prisma.network.count()).toBe(1);
});

test.each([
  ['sslmode=require', 'does not support SSL'],
  ['sslmode=yes', 'sslmode must be one of'],
  ['sslidentity=me.p12', 'sslidentity is not supported'],
])('%s is refused on a server without TLS', async (query, cause) => {
  await expect(openTestContext({ databaseUrl: `${await createTestDatabase()}?${query}` })).rejects.toThrow(cause);
});

test.each([
  ['sslmode=require', { sslmode: 'require', uselibpqcompat: 'true' }],
  ['sslmode=require&sslaccept=strict', { sslmode: 'verify-full' }],
  ['sslmode=require&sslcert=ca.pem', { sslmode: 'require', sslrootcert: 'ca.pem' }],
  ['sslmode=verify-full&sslcert=me.pem&sslkey=me.key', { sslcert: 'me.pem', sslkey: 'me.key' }],
])('%s means what it does to Prisma and psql', async (query, meant) => {
  const url = new URL(await urlForPg(`postgresql://host/name?${query}`));
  expect(Object.fromEntries(url.searchParams)).toMatchObject(meant);
});

test('a login reads the views and nothing else, until it is deleted', async () => {
  const context = await contextFor();
  await saveChain(context);
  const name = `${new URL(context.database.url).pathname.slice(1)}_reader`;
  const url = await createLogin(context.database, name);
  const client = await connect(url);
  expect((await client.query('SELECT network FROM reporting.networks')).rows).toEqual([{ network: 'chain' }]);
  await client.query('SET default_transaction_read_only = off');
  for (const sql of ['TABLE api_keys', 'DELETE FROM runs', 'DELETE FROM reporting.solutions'])
    await expect(client.query(sql)).rejects.toThrow('permission denied');
  await expect(createLogin(context.database, name)).rejects.toThrow('already has a role');
  await expect(deleteLogin(context.database, new URL(context.database.url).username)).rejects.toThrow(
    'There is no login',
  );
  await deleteLogin(context.database, name);
  await expect(connect(url)).rejects.toThrow(name);
});

/** A URL that reaches the database through a relay, which shows each client's socket and its server's to `onConnection`. */
async function relayed(databaseUrl: string, onConnection: (near: Socket, far: Socket) => void): Promise<string> {
  const url = new URL(databaseUrl);
  const port = Number(url.port);
  const relay = createServer((near) => {
    const far = connectTo(port, url.hostname);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      from
        .on('data', (data) => to.write(data))
        .on('error', () => {})
        .on('close', () => to.destroy());
    }
    onConnection(near, far);
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  onTestFinished(() => void relay.close());
  url.port = String((relay.address() as AddressInfo).port);
  return url.href;
}

test('a start survives the loss of its connection at each of its statements', async () => {
  const { database } = await contextFor();
  await createKey(database, 'reader', 'READ');
  const seen = new Set<string>();
  const databaseUrl = await relayed(database.url, (near) =>
    near.on('data', (data) => {
      const statement = /^(?:Q.{4}|P.{4}[^\0]*\0)([^\0]+)/s.exec(data.toString('latin1'))?.[1];
      if (!statement || seen.has(statement)) return;
      seen.add(statement);
      near.destroy();
    }),
  );
  const context = await contextFor({ databaseUrl, databaseWaitSeconds: 60 });
  // Beyond loopback, it first asks whether there is a key.
  await (await startApi(context, { host: '0.0.0.0', port: 0 })).close();
  expect([...seen]).toEqual(expect.arrayContaining(['LISTEN run_changed', expect.stringContaining('api_keys')]));
});

test('while the database is frozen, reads and writes fail and /readyz does, and afterwards all work', async () => {
  const sockets = new Set<Socket>();
  let frozen = false;
  const databaseUrl = await relayed(await createTestDatabase(), (...ends) => {
    for (const socket of ends) sockets.add(frozen ? socket.pause() : socket);
  });
  const api = await apiFor({ databaseUrl, workers: 0, maxSqlSeconds: 600 });
  const freeze = (on: boolean) => {
    frozen = on;
    for (const socket of sockets) socket[on ? 'pause' : 'resume']();
  };
  const ready = async () => (await fetch(`${api.url}/readyz`)).status;
  const { pool, writePool } = api.context.database;
  await Promise.all(
    [pool, pool, pool, pool, writePool, writePool, writePool].map((one) => one.query('SELECT pg_sleep(0.1)')),
  );

  freeze(true);
  await Promise.all([
    expect(api.ask('{ runs { totalCount } }')).rejects.toThrow('The database cannot be reached'),
    expect(writePool.query('SELECT')).rejects.toThrow('Connection terminated'),
    expect(ready()).resolves.toBe(503),
  ]);
  freeze(false);
  expect([await ready(), await api.ask('{ runs { totalCount } }')]).toEqual([200, { runs: { totalCount: 0 } }]);
});
