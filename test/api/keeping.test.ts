// Renaming, approving, archiving and deleting.
import { expect, test } from 'vitest';
import { approve } from '../../src/runs/annotate.js';
import { deleteNetwork } from '../../src/runs/networks.js';
import { pruneRun } from '../../src/runs/remove.js';
import { startRun } from '../../src/runs/start.js';
import { TABLES } from '../../src/store/backup/backup.js';
import { createKey } from '../../src/store/keys.js';
import { solutionsOf, storeNetwork, storeRun } from '../store/history/stored-runs.js';
import { apiClient } from '../support/api-client.js';
import { apiFor } from '../support/api.js';

async function ringWithRun() {
  const api = await apiFor();
  const { database } = api.context;
  const ring = await storeNetwork(database);
  const study = await database.prisma.study.create({ data: { name: 'one', networkId: ring.networkId } });
  await storeRun(database, ring, solutionsOf([{}, {}, {}]), { studyId: study.id, name: 'old', labels: ['a'] });
  const errorsOf = async (call: string) =>
    (await api.ask(`mutation { done: ${call} { userErrors { message } } }`)).done.userErrors.map(
      (error: any) => error.message,
    );
  return { api, database, ring, errorsOf };
}

test("a run's name, notes and labels change, and what is left out stays", async () => {
  const { api } = await ringWithRun();
  const update = (input: object) => api.mutate('runUpdate', { id: '1', ...input }, 'run { name notes labels }');
  expect((await update({ notes: 'Two\nlines' })).run).toEqual({ name: 'old', notes: 'Two\nlines', labels: ['a'] });
  expect((await update({ name: 'new', labels: ['b', 'b'] })).run).toEqual({
    name: 'new',
    notes: 'Two\nlines',
    labels: ['b'],
  });
  for (const wrong of [{ name: ' ' }, { notes: 'x'.repeat(20_001) }, { notes: '\0' }, { labels: [''] }, { id: '9' }]) {
    expect(await update(wrong)).toMatchObject({
      run: null,
      userErrors: [{ field: expect.arrayContaining(Object.keys(wrong)) }],
    });
  }
  expect((await update({ name: null, notes: null, labels: null })).run).toEqual({
    name: null,
    notes: null,
    labels: [],
  });
});

test('an approved plan keeps who and when, and survives pruning and every deletion until that is withdrawn', async () => {
  const { api, database, errorsOf } = await ringWithRun();
  expect(await errorsOf('solutionApprove(input: { id: "1-2" })')).toEqual(['Say who approves the plan in approvedBy.']);
  const input = { id: '1-2', approvedBy: 'Board', note: 'Minute 4' };
  const { approval } = (
    await api.mutate('solutionApprove', input, 'solution { approval { approvedBy approvedAt note recordedBy } }')
  ).solution;
  expect(approval).toMatchObject({ approvedBy: 'Board', note: 'Minute 4', recordedBy: null });
  expect(await errorsOf('solutionApprove(input: { id: "1-2", approvedBy: "Other" })')).toEqual([
    `Solution 1-2 was already approved by Board at ${approval.approvedAt}.`,
  ]);

  expect(await errorsOf('runPrune(id: 1)')).toEqual([]);
  for (const call of ['runDelete(id: 1)', 'studyDelete(id: 1)', 'networkDelete(id: 1, withRuns: true)']) {
    expect(await errorsOf(call)).toEqual(['That would delete approved plans: 1-2. Withdraw their approval first.']);
  }
  const { runs } =
    await api.ask(`{ runs(filter: { approved: true }) { nodes { approvals { solution { id } } solutions { totalCount }
    yes: solutions(filter: { approved: true }) { nodes { id } } no: solutions(filter: { approved: false }) { nodes { id } } } } }`);
  expect(runs.nodes).toEqual([
    {
      approvals: [{ solution: { id: '1-2' } }],
      solutions: { totalCount: 2 },
      yes: { nodes: [{ id: '1-2' }] },
      no: { nodes: [{ id: '1-1' }] },
    },
  ]);

  const writer = apiClient(api.url, await createKey(database, 'Ann', 'WRITE'));
  const admin = apiClient(api.url, await createKey(database, 'Root', 'ADMIN'));
  const byKey = await writer.mutate(
    'solutionApprove',
    { id: '1-1' },
    'solution { approval { approvedBy recordedBy } }',
  );
  expect(byKey.solution.approval).toEqual({ approvedBy: 'Ann', recordedBy: 'Ann' });
  for (const call of ['solutionUnapprove(id: "1-1")', 'networkDelete(id: 1)']) {
    await expect(writer.ask(`mutation { ${call} { __typename } }`)).rejects.toThrow(/admin/i);
  }
  const done = await admin.ask(`mutation { a: solutionUnapprove(id: "1-1") { solution { approval { note } } }
    b: solutionUnapprove(id: "1-2") { __typename } runDelete(id: 1) { deletedId } }`);
  expect(done).toMatchObject({ a: { solution: { approval: null } }, runDelete: { deletedId: '1' } });
});

test('an archived network is hidden and takes no runs, and a deleted one leaves nothing behind', async () => {
  const { api, database, errorsOf } = await ringWithRun();
  const names = async (given: string) => (await api.ask(`{ networks${given} { nodes { name } } }`)).networks.nodes;
  await api.mutate('networkUpdate', { id: '1', archived: true });
  await api.mutate('networkUpdate', { id: '1', name: 'Old ring' });
  expect([await names(''), await names('(archived: true)'), await names('(archived: null)')]).toEqual([
    [],
    [{ name: 'Old ring' }],
    [{ name: 'Old ring' }],
  ]);
  expect(await errorsOf('runStart(input: { scenarioIds: [1] })')).toEqual([
    'Network 1 is archived, and takes no new runs. Unarchive it first.',
  ]);
  await api.mutate('networkUpdate', { id: '1', archived: false });
  await api.mutate('scenarioCreate', { networkId: '1', parentId: '2', name: 'child', demandScale: 2 });
  const open = await api.startRun({ scenarioIds: ['3'] });
  await api.mutate('networkRevise', { networkId: '1', corridors: [{ key: '1-2', cost: 5 }] });

  expect(await errorsOf('networkDelete(id: 1, withRuns: true)')).toEqual([
    'Network 1 has later versions: 2. Delete those first, or archive it.',
  ]);
  expect(await errorsOf('networkDelete(id: 2)')).toEqual([]);
  expect(await errorsOf('networkDelete(id: 1)')).toEqual([
    'Network 1 has runs: 1, 2. Archive it, or delete it with its runs.',
  ]);
  expect(await errorsOf('networkDelete(id: 1, withRuns: true)')).toEqual(['Run 2 has not ended. Cancel it first.']);
  await errorsOf(`runCancel(id: ${open})`);
  expect(await errorsOf('networkDelete(id: 1, withRuns: true)')).toEqual([]);
  for (const table of TABLES) expect((await database.pool.query(`TABLE ${table}`)).rows, table).toEqual([]);
});

test('of two that race, one wins whole', async () => {
  const { api, database } = await ringWithRun();
  const { context } = api;
  for (let round = 0; round < 5; round++) {
    const ring = await storeNetwork(database);
    const [started, deleted] = await Promise.allSettled([
      startRun(context, ring),
      deleteNetwork(context, ring.networkId, false),
    ]);
    expect([started.status, deleted.status].sort()).toEqual(['fulfilled', 'rejected']);

    const key = { runId: await storeRun(database, await storeNetwork(database), solutionsOf([{}, {}])), sequence: 2 };
    const [, approved] = await Promise.allSettled([
      pruneRun(context, key.runId),
      approve(context, key, { recordedBy: 'Ann' }),
    ]);
    const kept = Number(approved.status === 'fulfilled');
    expect([
      await database.prisma.solution.count({ where: key }),
      await database.prisma.approval.count({ where: key }),
    ]).toEqual([kept, kept]);
  }
});
