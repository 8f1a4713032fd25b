import { parse } from 'csv-parse/sync';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runRows } from '../../src/api/exports/runs.js';
import { type Criteria, DEFAULT_CRITERIA } from '../../src/grid/criteria.js';
import type { UnmendableCase } from '../../src/grid/limit-check.js';
import { makeContingency } from '../../src/grid/network.js';
import { DEFAULT_SETTINGS, type SettingsInput } from '../../src/grid/settings.js';
import { deleteRun } from '../../src/runs/remove.js';
import { rerun, startRun } from '../../src/runs/start.js';
import { backUp, restore } from '../../src/store/backup/backup.js';
import { runPage } from '../../src/store/history/runs.js';
import { networkSizes } from '../../src/store/networks/network-sizes.js';
import { loadNetwork } from '../../src/store/networks/networks.js';
import { claimRun } from '../../src/store/queue/leases.js';
import { settingsOf } from '../../src/store/runs/run-settings.js';
import { loadUnmendable } from '../../src/store/runs/unmendable.js';
import { importNetwork } from '../../src/tasks/import-network.js';
import { TaskContext } from '../../src/tasks/task-context.js';
import { executeRun } from '../../src/worker/execute.js';
import { ThreadSupply } from '../../src/worker/search-thread/supply.js';
import { RunWriter } from '../../src/worker/writer.js';
import { CHAIN, contextFor, saveChain, temporaryFolder } from '../support/runs.js';

const NETWORK = {
  ...CHAIN,
  buses: CHAIN.buses.map((bus) => ({ ...bus, area: 'north', baseKv: 230 })),
  contingencies: [
    makeContingency({ key: 'tower, "west"', corridors: [0, 1] }),
    makeContingency({ key: 'station', buses: [2] }),
  ],
};
const CRITERIA: Criteria = {
  ...DEFAULT_CRITERIA,
  contingencies: ['LISTED', 'CIRCUITS'],
  maxLostLoadMw: 0.1 + 0.2,
  worseningMargin: 1e-30,
  waivers: ['tower, "west"', 'G'],
  monitorAreas: ['north'],
  outageMinKv: 100,
};

async function opened() {
  const context = await contextFor();
  const scenarioIds = await saveChain(context, NETWORK);
  return { context, scenarioIds, start: (settings: SettingsInput) => startRun(context, { scenarioIds, settings }) };
}

test('criteria are checked against the network, stored exactly, filtered and exported', async () => {
  const { context, start } = await opened();
  const { database } = context;
  await expect(start({ criteria: { waivers: ['c'] } })).rejects.toThrow('The waiver "c" names no corridor');
  const ids = [(await start({})).id, (await start({ criteria: CRITERIA })).id];
  const runs = await database.prisma.run.findMany({ orderBy: { id: 'asc' } });
  expect(runs.map(settingsOf)).toEqual([DEFAULT_SETTINGS, { ...DEFAULT_SETTINGS, criteria: CRITERIA }]);
  for (const [k, criteria] of [false, true].entries()) {
    expect((await runPage(database, [{ criteria }], 'OLDEST', { first: 5 })).nodes).toEqual([ids[k]]);
  }

  const exported = async (format: 'csv' | 'ndjson') => (await runRows(database, {}, format).next()).value as string;
  const rows = parse<{ criteria: string }>(await exported('csv'), { columns: true });
  expect(rows.map(({ criteria }) => criteria)).toEqual(['', JSON.stringify(CRITERIA)]);
  const lines = (await exported('ndjson')).trim().split('\n');
  expect(lines.map((line) => JSON.parse(line).criteria)).toEqual([null, CRITERIA]);
});

test('a rerun drops the settings that its changes contradict', async () => {
  const { context, start } = await opened();
  const again = async ({ id }: { id: number }, settings: SettingsInput) =>
    settingsOf(await rerun(context, { runId: id, settings }));
  const secure = await start({ security: 'N_MINUS_1', outages: ['a'], emergencyRatingFactor: 1.2 });
  const judged = await start({ criteria: CRITERIA, emergencyRatingFactor: 1.2 });
  const kept = { ...DEFAULT_SETTINGS, emergencyRatingFactor: 1.2 };

  expect(await again(secure, { criteria: CRITERIA })).toEqual({ ...kept, criteria: CRITERIA });
  expect(await again(secure, { criteria: null })).toEqual(settingsOf(secure));
  expect(await again(secure, { security: 'NONE' })).toEqual(DEFAULT_SETTINGS);
  expect(await again(judged, { security: 'N_MINUS_1' })).toEqual({ ...kept, security: 'N_MINUS_1' });
  expect(await again(judged, { security: 'NONE' })).toEqual(settingsOf(judged));
  expect(await again(judged, { criteria: null })).toEqual(DEFAULT_SETTINGS);
  expect((await again(judged, { criteria: { waivers: ['b'] } })).criteria).toEqual({
    ...DEFAULT_CRITERIA,
    waivers: ['b'],
  });
  await expect(again(judged, { security: 'N_MINUS_1', criteria: {} })).rejects.toThrow('not both');
});

test('unmendable cases are stored with the end of their run or not at all, and are backed up', async () => {
  const { context, scenarioIds } = await opened();
  const { database } = context;
  const { pool } = database;
  const { id } = await startRun(context, { scenarioIds: scenarioIds.toReversed(), settings: { criteria: CRITERIA } });
  const worker = { context, pool, threads: new ThreadSupply(64), closing: new AbortController().signal };
  const writer = new RunWriter(worker, (await claimRun(pool, id, 'test'))!, () => 1);
  const common = { value: 70, bound: 0.3, violated: true, reason: 'NO_CANDIDATE' } as const;
  const unmendable: UnmendableCase[] = [
    { ...common, scenario: 1, kind: 'LISTED', contingency: 'station', limit: 'CUT_OFF', element: '3' },
    { ...common, scenario: 0, kind: 'INTACT', contingency: null, limit: 'BALANCE', element: null },
  ];
  const outcome = { stopReason: 'FINISHED', nodes: 0, dcLowerBound: null, dispatch: null, unmendable } as const;
  const end = () => writer.end({ rows: Buffer.alloc(0) }, { stopReason: 'FINISHED' }, outcome);

  await pool.query('ALTER TABLE runs ADD CONSTRAINT refuses CHECK (finished_at IS NULL)');
  await expect(end()).rejects.toThrow('refuses');
  expect(await loadUnmendable(database, id)).toEqual([]);
  await pool.query('ALTER TABLE runs DROP CONSTRAINT refuses');
  await end();
  expect(await database.prisma.unmendableCase.findFirst({ where: { position: 0 } })).toMatchObject({
    scenarioId: scenarioIds[0],
  });

  const [file, copy] = [join(temporaryFolder(), 'backup.gz'), await contextFor()];
  await backUp(database, file);
  await restore(copy.database, file);
  expect(await loadUnmendable(copy.database, id)).toEqual(unmendable);
  expect(await loadNetwork(copy.database, 1)).toMatchObject(NETWORK);
  expect(await copy.database.prisma.run.findFirst()).toMatchObject({ criteria: CRITERIA });
  await deleteRun(context, id);
  expect(await database.prisma.unmendableCase.count()).toBe(0);
});

test('a run that goes on from its best under criteria still says what it cannot mend', async () => {
  const context = await contextFor();
  const { database } = context;
  const scenarioIds = (await saveChain(context, NETWORK)).slice(0, 1);
  // Losing the station cuts off its 70 MW whatever is built. The tower needs one circuit more in each corridor.
  const criteria = { contingencies: ['LISTED'], maxLostLoadMw: 0 } as const;
  const { id } = await startRun(context, { scenarioIds, settings: { simulator: 'dc', criteria } });
  for (const resumedFromBest of [null, expect.stringContaining('engine 0.1.0')]) {
    expect(await executeRun(context, id)).toMatchObject({ bestFeasible: false, bestCost: 37, resumedFromBest });
    expect(await loadUnmendable(database, id)).toMatchObject([{ contingency: 'station', limit: 'CUT_OFF', value: 70 }]);
    await database.pool.query(`
      DELETE FROM unmendable_cases; UPDATE runs SET status = 'QUEUED', finished_at = NULL, engine_version = '0.1.0'`);
  }
});

test('a new version of a network keeps its contingencies', async () => {
  const { database } = (await opened()).context;
  const files = [{ name: 'corridors.csv', text: 'corridor,cost\nb,9\n' }];
  const { networkId } = await importNetwork(new TaskContext(database, {}), { name: 'dearer', baseId: 1, files });
  const { corridors, contingencies } = await loadNetwork(database, networkId!);
  expect([corridors[1].cost, contingencies]).toEqual([9, NETWORK.contingencies]);
  expect(await networkSizes(database, [networkId!])).toMatchObject([{ contingencies: 2 }]);
});
