import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { anyKeyCreated, findKey } from '../../src/store/keys.js';
import { gridwright } from '../support/processes.js';
import { contextFor } from '../support/runs.js';

test('a key is shown once, stored as its hash, and revoked for good', async () => {
  const { database } = await contextFor();
  const key = (...args: string[]) => gridwright(['key', ...args], { DATABASE_URL: database.url });
  expect(await anyKeyCreated(database)).toBe(false);
  const secret = (await key('create', 'night desk', '--role', 'write')).stdout.trim();
  expect(await findKey(database, secret)).toMatchObject({ name: 'night desk', role: 'WRITE' });
  const stored = await database.prisma.apiKey.findFirstOrThrow();
  expect(stored.secretHash).toBe(createHash('sha256').update(secret).digest('hex'));
  expect(await findKey(database, stored.secretHash)).toBeNull();

  expect((await key('revoke', 'night desk')).status).toBe(0);
  expect([await findKey(database, secret), await anyKeyCreated(database)]).toEqual([null, true]);
  const [listed, again, unknown] = await Promise.all([key('list'), key('create', 'night desk'), key('revoke', 'x')]);
  expect(listed.stdout).toMatch(/^night desk +write +\S+Z +\S+Z$/m);
  expect(again).toMatchObject({
    status: 1,
    stderr: 'There is or was a key named "night desk". Choose another name.\n',
  });
  expect(unknown).toMatchObject({ status: 1, stderr: 'There is no key named "x".\n' });
});
