import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startRun } from '../../src/runs/start.js';
import { openContext } from '../../src/service/context.js';
import { backUp, restore } from '../../src/store/backup/backup.js';
import { verifyBackup } from '../../src/store/backup/verify.js';
import { createKey, findKey } from '../../src/store/keys.js';
import { loadNetwork } from '../../src/store/networks/networks.js';
import { createTestDatabase } from '../support/database.js';
import { gridwright } from '../support/processes.js';
import { contextFor, reached, saveChain, temporaryFolder, workerFor } from '../support/runs.js';
import { G1, saveG1, storedHistory, undisturbedHistory } from '../support/undisturbed.js';

test('a backup taken in mid-run is restored into an embedded database, where the run ends as if undisturbed', async () => {
  const folder = temporaryFolder();
  const [file, dataDir] = [join(folder, 'backup.gz'), join(folder, 'restored')];
  const original = await contextFor();
  const secret = await createKey(original.database, 'desk', 'WRITE');
  const settings = { maxEvaluations: 20_000 };
  const name = 'tab\t, line\n\\.\n and \\N';
  const { id, networkId } = await startRun(original, { scenarioIds: await saveG1(original.database), settings, name });
  const worker = workerFor(original);
  await reached(original, id, 1);
  await Promise.all([backUp(original.database, file), worker.stop()]);
  expect(statSync(file).mode & 0o777).toBe(0o600);

  expect((await gridwright(['restore', file, '--data-dir', dataDir])).stdout).toMatch(
    /^Restored networks: 1, runs: 1, solutions: [1-9]/,
  );
  const restored = await openContext({ ...original.config, databaseUrl: null, dataDir, leaseSeconds: 1 });
  onTestFinished(() => restored.close());
  workerFor(restored);
  expect(await reached(restored, id)).toMatchObject({ status: 'COMPLETED', name });
  expect(await storedHistory(restored.database, id)).toEqual(await undisturbedHistory(settings));
  expect(await loadNetwork(restored.database, networkId)).toMatchObject({ contingencies: [], ...G1.network });
  expect(await findKey(restored.database, secret)).toMatchObject({ name: 'desk', role: 'WRITE' });
  expect(await saveChain(restored)).toEqual([2, 3]);
  expect((await gridwright(['backup', file, '--data-dir', dataDir])).stdout).toContain('solutions: 20000');
});

test('a mistyped folder or an empty database leaves a good backup as it is, and no command that reads makes a database', async () => {
  const folder = temporaryFolder();
  const [file, mistyped] = [join(folder, 'backup.gz'), ['--data-dir', join(folder, 'mistyped')]];
  const original = await contextFor();
  await saveChain(original);
  await backUp(original.database, file);
  const good = readFileSync(file);
  const refused = { status: 1, stderr: expect.stringContaining('There is no database in') };
  for (const command of [
    ['backup', file],
    ['export', '1', '-o', join(folder, 'a.m')],
    ['network', 'list'],
  ])
    expect(await gridwright([...command, ...mistyped])).toMatchObject(refused);
  expect(await gridwright(['key', 'list', '--json', ...mistyped])).toMatchObject({
    ...refused,
    status: 0,
    stdout: '[]\n',
  });
  expect(await gridwright(['backup', file], { DATABASE_URL: await createTestDatabase({ bare: true }) })).toMatchObject({
    status: 1,
    stderr: 'The database at DATABASE_URL holds nothing of Gridwright.\n',
  });
  await expect(backUp((await contextFor()).database, file)).rejects.toThrow('this database is empty');
  expect([readdirSync(folder), readFileSync(file)]).toEqual([['backup.gz'], good]);
  await expect(verifyBackup(file, new Map([['networks', 2]]))).rejects.toThrow('1 of the 2 rows of networks');
});

test('a damaged backup, or a database in use, restores nothing', async () => {
  const file = join(temporaryFolder(), 'backup.gz');
  const [original, empty] = [await contextFor(), await contextFor()];
  await saveG1(original.database);
  await backUp(original.database, file);
  await expect(restore(original.database, file)).rejects.toThrow('the database already has networks');

  const whole = readFileSync(file);
  const wrongSum = Buffer.from(whole.map((byte, at) => (at === whole.length - 6 ? ~byte : byte)));
  for (const damaged of [whole.subarray(0, -4), whole.subarray(0, whole.length >> 1), wrongSum, 'bus,pd_mw', '']) {
    writeFileSync(file, damaged);
    await expect(restore(empty.database, file)).rejects.toThrow(`Nothing was restored from ${file}: `);
  }
  await expect(restore(empty.database, `${file}.missing`)).rejects.toThrow('no such file');
  expect(await empty.database.prisma.network.count()).toBe(0);
});
