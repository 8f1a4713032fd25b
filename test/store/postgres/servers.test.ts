// Other people's servers: their URLs, and one that freezes.
import { once } from 'node:events';
import { type AddressInfo, connect as connectTo, createServer, type Socket } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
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

test('while the database is frozen, reads and writes fail and /readyz does, and afterwards all work', async () => {
  const url = new URL(await createTestDatabase());
  const [sockets, port] = [new Set<Socket>(), Number(url.port)];
  let frozen = false;
  const relay = createServer((near) => {
    const far = connectTo(port, url.hostname);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(
        from
          .on('data', (data) => to.write(data))
          .on('error', () => {})
          .on('close', () => to.destroy()),
      );
      if (frozen) from.pause();
    }
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  onTestFinished(() => void relay.close());
  url.port = String((relay.address() as AddressInfo).port);
  const api = await apiFor({ databaseUrl: url.href, workers: 0, maxSqlSeconds: 600 });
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
