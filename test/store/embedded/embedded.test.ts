import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useEmbedded } from '../../../src/store/embedded/embedded.js';
import { connect, retryWhileDisconnected } from '../../../src/store/postgres/connections.js';
import { postgresPid, until } from '../../support/processes.js';
import { temporaryFolder } from '../../support/runs.js';

async function ask(url: string, sql: string) {
  const client = await connect(url);
  return (await client.query(sql).finally(() => client.end())).rows;
}

test('it starts once for two users below a closed folder, stops with the last, and keeps its data', async () => {
  const closed = temporaryFolder();
  const dataDir = join(closed, 'a $folder `x` "y"', 'données');
  const [first, second] = await Promise.all([useEmbedded(dataDir), useEmbedded(dataDir)]);
  expect(second.url).toBe(first.url);
  expect(readFileSync(join(dataDir, 'database-url'), 'utf8').trim()).toBe(first.url);
  expect(statSync(closed).mode & 0o777).toBe(0o700);
  expect(await ask(first.url, "SELECT current_setting('listen_addresses') AS on, length('é') AS n")).toEqual([
    { on: '127.0.0.1', n: 1 },
  ]);
  await expect(ask(first.url.replace(/:\w+@/, ':wrong@'), 'SELECT')).rejects.toThrow('password authentication failed');

  await first.release();
  await ask(second.url, 'CREATE TABLE kept AS SELECT 7 AS n');
  await second.release();
  expect(postgresPid(dataDir)).toBeNull();

  // A copy has other owners and modes, and here its port is taken.
  const copy = join(closed, 'copy');
  mkdirSync(copy);
  cpSync(dataDir, copy, { recursive: true });
  chmodSync(join(copy, 'postgres'), 0o755);
  const squatter = createServer().listen(Number(new URL(first.url).port), '127.0.0.1');
  await once(squatter, 'listening');
  const third = await useEmbedded(copy);
  expect(await ask(third.url, 'SELECT n FROM kept')).toEqual([{ n: 7 }]);
  await third.release();
  squatter.close();
});

test("a copy of a running folder gets a server of its own, and leaves the original's running", async () => {
  const [dataDir, copy] = [temporaryFolder(), temporaryFolder()];
  const original = await useEmbedded(dataDir);
  await ask(original.url, 'CREATE TABLE kept AS SELECT 7 AS n; CHECKPOINT');
  cpSync(dataDir, copy, { recursive: true });
  const pid = postgresPid(dataDir);
  const copied = await useEmbedded(copy);
  expect(await ask(copied.url, 'UPDATE kept SET n = n + 1 RETURNING n')).toEqual([{ n: 8 }]);
  await copied.release();
  expect([postgresPid(copy), postgresPid(dataDir)]).toEqual([null, pid]);
  expect(await ask(original.url, 'SELECT n FROM kept')).toEqual([{ n: 7 }]);

  // A lock file may be empty, or name a process that lives but is not the server of this folder.
  const lock = readFileSync(join(dataDir, 'postgres/postmaster.pid'), 'utf8').split('\n');
  const closedPort = lock.with(3, new URL(copied.url).port).slice(0, 4);
  for (const stale of [[], closedPort, lock.with(0, String(process.pid))]) {
    writeFileSync(join(copy, 'postgres/postmaster.pid'), stale.join('\n'));
    const again = await useEmbedded(copy);
    expect(await ask(again.url, 'SELECT n FROM kept')).toEqual([{ n: 8 }]);
    await again.release();
  }
  await original.release();
});

test('it comes back after kill -9, and stops after kill -9 of its last user', async () => {
  const dataDir = temporaryFolder();
  const module = new URL('../../../dist/store/embedded/embedded.js', import.meta.url);
  const script = `import('${module}').then((m) => m.useEmbedded(process.argv[1])).then(({ url }) => console.log(url))`;
  const user = spawn(process.execPath, ['-e', script, dataDir]);
  const url = String((await once(user.stdout, 'data'))[0]).trim();
  await ask(url, 'CREATE TABLE kept AS SELECT 7 AS n');

  const killed = postgresPid(dataDir)!;
  process.kill(killed, 'SIGKILL');
  await until(() => ![killed, null].includes(postgresPid(dataDir)));
  expect(await retryWhileDisconnected(() => ask(url, 'SELECT n FROM kept'))).toEqual([{ n: 7 }]);

  user.kill('SIGKILL');
  await until(() => postgresPid(dataDir) === null);
  await expect(ask(url, 'SELECT')).rejects.toThrow();
});

test.each(['/proc/gridwright/data', 'package.json'])(
  'the data directory %s is refused with the cause',
  async (path) => {
    await expect(useEmbedded(path)).rejects.toThrow(
      new RegExp(`^The embedded PostgreSQL in ${path} cannot start: E[A-Z]+`),
    );
  },
);
