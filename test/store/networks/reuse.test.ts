import { expect, test } from 'vitest';
import { readNetwork } from '../../../src/formats/read.js';
import { saveNetwork } from '../../../src/store/networks/networks.js';
import { saveOrReuseNetwork } from '../../../src/store/networks/reuse.js';
import { identifyStored } from '../../../src/store/history/identities.js';
import { startRun } from '../../../src/runs/start.js';
import { TRIANGLE } from '../../support/api.js';
import { exampleFiles } from '../../support/api-client.js';
import { contextFor } from '../../support/runs.js';

const read = async (files: { name: string; text: string }[]) => ({
  name: 'grid',
  ...(await readNetwork(files.map(({ name, text }) => ({ name, bytes: Buffer.from(text) })))),
});

test('the same import is stored once, even at the same time, and one that would lose anything is stored anew', async () => {
  const { database } = await contextFor();
  const input = await read(TRIANGLE);
  const idOf = async (changes: object = {}) => (await saveOrReuseNetwork(database, { ...input, ...changes })).networkId;
  expect(await Promise.all([idOf(), idOf(), idOf(), idOf()])).toEqual([1, 1, 1, 1]);
  await database.prisma.network.update({ where: { id: 1 }, data: { name: 'Mine' } });
  expect(await saveOrReuseNetwork(database, input)).toEqual({ networkId: 1, scenarioIds: [1], reusedName: 'Mine' });

  const { network, scenarios, sources } = input;
  const others = [
    { network: { ...network, buses: network.buses.map((bus) => ({ ...bus, name: 'Town' })) } },
    { scenarios: [{ ...scenarios[0], name: 'winter' }] },
    { warnings: [{ message: 'Something was left out.' }] },
    { caseFile: { name: 'grid.m', bytes: Buffer.from('% A comment') } },
    { sources: sources.with(0, { ...sources[0], contentHash: 'other' }) },
    { candidateRule: { maxAdd: 1 } },
  ];
  for (const [k, changes] of others.entries())
    expect([await idOf(changes), await idOf(changes)]).toEqual([k + 2, k + 2]);
  expect(await database.prisma.network.groupBy({ by: 'contentHash' })).toHaveLength(1);
  await database.prisma.network.updateMany({ data: { archivedAt: new Date() } });
  expect(await idOf()).toBe(others.length + 2);
});

test('what was stored without identities gets those of what is stored today', async () => {
  const context = await contextFor();
  const { database } = context;
  const { scenarioIds } = await saveNetwork(
    database,
    await read(exampleFiles('rts24-projects').filter(({ name }) => name.endsWith('.csv'))),
  );
  await saveNetwork(database, await read(exampleFiles('rts24')));
  for (const settings of [
    {},
    { security: 'N_MINUS_1' },
    { criteria: { contingencies: ['LISTED'] }, discountRate: 0.07 },
  ] as const) {
    await startRun(context, { scenarioIds: scenarioIds.slice(1), settings });
  }
  const identities = `SELECT content_hash AS id FROM networks UNION ALL SELECT content_hash FROM scenarios
    UNION ALL SELECT problem_id FROM runs ORDER BY 1`;
  const { rows } = await database.pool.query(identities);
  expect(rows).not.toContainEqual({ id: null });
  await database.pool.query(
    'UPDATE networks SET content_hash = NULL; UPDATE scenarios SET content_hash = NULL; UPDATE runs SET problem_id = NULL',
  );
  await identifyStored(database.pool);
  expect((await database.pool.query(identities)).rows).toEqual(rows);
});
