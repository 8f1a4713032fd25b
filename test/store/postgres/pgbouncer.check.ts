import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startRun } from '../../../src/runs/start.js';
import { connect } from '../../../src/store/postgres/connections.js';
import { createTestDatabase, openTestContext } from '../../support/database.js';
import { contextFor, reached, saveChain, temporaryFolder, workerFor } from '../../support/runs.js';

const PGBOUNCER = '/usr/sbin/pgbouncer';

test('a run goes through PgBouncer in session mode, over TLS, with true times on a server of another zone', async () => {
  const url = new URL(await createTestDatabase({ bare: true }));
  const admin = await connect(url.href);
  await admin.query(`ALTER DATABASE ${url.pathname.slice(1)} SET TimeZone = 'Asia/Tokyo'`);
  await admin.end();

  const free = createServer().listen(0, '127.0.0.1');
  await once(free, 'listening');
  const { port } = free.address() as AddressInfo;
  await once(free.close(), 'close');
  const cwd = temporaryFolder();
  const certificate = '-x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=localhost'.split(' ');
  expect(spawnSync('openssl', ['req', ...certificate], { cwd }).status).toBe(0);
  writeFileSync(join(cwd, 'users'), `"${url.username}" "${url.password || 'none'}"\n`);
  const settings = [
    ...['[databases]', `* = host=${url.hostname} port=${url.port}`, '[pgbouncer]', 'listen_addr = 127.0.0.1'],
    ...[`listen_port = ${port}`, 'unix_socket_dir =', 'auth_type = scram-sha-256', 'auth_file = users'],
    ...['pool_mode = session', 'default_pool_size = 40', 'client_tls_sslmode = require'],
    ...['client_tls_key_file = key', 'client_tls_cert_file = cert'],
  ];
  writeFileSync(join(cwd, 'settings'), settings.join('\n'));
  for (const name of ['', 'key']) chmodSync(join(cwd, name), 0o755);
  const pooler = spawn(PGBOUNCER, ['settings', '--quiet', ...(process.getuid?.() === 0 ? ['--user=nobody'] : [])], {
    cwd,
  });
  onTestFinished(() => void pooler.kill());
  const pooled = Object.assign(url, { host: `localhost:${port}`, password: url.password || 'none' }).href;

  const context = await contextFor({ databaseUrl: `${pooled}?sslmode=require&schema=public`, maxSqlSeconds: 7 });
  const scenarioIds = await saveChain(context);
  workerFor(context);
  const run = await reached(context, (await startRun(context, { scenarioIds, settings: { simulator: 'dc' } })).id);
  expect(run).toMatchObject({ status: 'COMPLETED', bestCost: 20 });
  expect(Math.abs(run.finishedAt!.getTime() - Date.now())).toBeLessThan(600_000);
  expect((await context.database.pool.query('SHOW statement_timeout')).rows).toEqual([{ statement_timeout: '7s' }]);

  const opened = (query: string) => openTestContext({ databaseUrl: `${pooled}?${query}` }).then(({ close }) => close());
  await expect(opened('sslmode=require&sslaccept=strict')).rejects.toThrow('self-signed certificate');
  await opened(`sslmode=require&sslaccept=strict&sslcert=${join(cwd, 'cert')}`);
  await opened('sslmode=prefer');
});
