import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readNetwork } from '../../src/formats/read.js';
import { makeScenario } from '../../src/grid/scenario.js';
import { deleteRun, pruneRun } from '../../src/runs/remove.js';
import { startRun } from '../../src/runs/start.js';
import type { Context } from '../../src/service/context.js';
import { backUp, restore } from '../../src/store/backup/backup.js';
import { loadNetwork, saveNetwork } from '../../src/store/networks/networks.js';
import { loadScenarios, saveScenario } from '../../src/store/networks/scenarios.js';
import { executeRun } from '../../src/worker/execute.js';
import { CHEAPEST_COST, DISCOUNTED, GROWING_LINE, IN_2035, IN_2040 } from '../support/growing-line.js';
import { contextFor, reached, simulatorThat, temporaryFolder, workerFor } from '../support/runs.js';

const START = { circuits: [{ key: 'AB', added: 2, year: 2040 }], projects: [{ key: 'reconductor', year: 2030 }] };
/** These simulators cannot retire a circuit or place a project's shunt, so BC takes a circuit at 30 in 2035. */
const PLAIN = { ...DISCOUNTED, ruledOut: ['rebuild', 'bay'] };

async function saveLine({ database }: Context) {
  const imported = await readNetwork(GROWING_LINE.map(({ name, text }) => ({ name, bytes: Buffer.from(text) })));
  return saveNetwork(database, { name: 'line', ...imported });
}

const solutionsOf = ({ database }: Context, runId: number) =>
  database.prisma.solution.findMany({
    where: { runId },
    orderBy: { sequence: 'asc' },
    omit: { runId: true, elapsedSeconds: true },
  });

test('a run with years that its worker hands back ends as an undisturbed one does', async () => {
  const context = await contextFor({
    simulators: { slow: simulatorThat('await new Promise((done) => setTimeout(done, 25))'), quick: simulatorThat('') },
  });
  const { scenarioIds } = await saveLine(context);
  const request = (simulator: string) => ({ scenarioIds, startFrom: START, settings: { ...PLAIN, simulator } });
  const { id } = await startRun(context, request('slow'));
  const worker = workerFor(context);
  await reached(context, id, 2);
  await worker.stop();
  expect(await context.database.prisma.run.findUnique({ where: { id } })).toMatchObject({ status: 'QUEUED' });

  expect(await executeRun(context, id)).toMatchObject({
    attempt: 2,
    resumedFromBest: null,
    bestCost: expect.closeTo((20 + 30) * IN_2035 + 50 * IN_2040, 6),
  });
  const undisturbed = await executeRun(context, (await startRun(context, request('quick'))).id);
  expect(await solutionsOf(context, id)).toEqual(await solutionsOf(context, undisturbed.id));
});

test('a backup keeps projects and years, and another engine goes on from the best plan in all its years', async () => {
  const [first, context] = await Promise.all([contextFor(), contextFor()]);
  const { networkId, scenarioIds } = await saveLine(first);
  const before = await executeRun(first, (await startRun(first, { scenarioIds, settings: DISCOUNTED })).id);
  const path = join(temporaryFolder(), 'backup.gz');
  await backUp(first.database, path);
  await restore(context.database, path);
  const stored = ({ database }: Context) =>
    Promise.all([loadNetwork(database, networkId), loadScenarios(database, scenarioIds)]);
  expect(await stored(context)).toEqual(await stored(first));

  await context.database.pool.query(
    "UPDATE runs SET status = 'QUEUED', stop_reason = NULL, finished_at = NULL, engine_version = '0.2.0+other'",
  );
  const run = await executeRun(context, before.id);
  expect(run).toMatchObject({ years: [2030, 2035, 2040], bestCost: expect.closeTo(CHEAPEST_COST, 6) });
  const solutions = await solutionsOf(context, run.id);
  expect(solutions[before.evaluations]).toMatchObject({
    plan: solutions[before.bestSequence! - 1].plan,
    feasible: true,
  });

  await pruneRun(context, run.id);
  expect(await solutionsOf(context, run.id)).toEqual(solutions.filter(({ improvement }) => improvement));
  await deleteRun(context, run.id);
  expect(await solutionsOf(context, run.id)).toEqual([]);
});

test('a run with more years than a stored plan has characters for is refused', async () => {
  const context = await contextFor();
  const { networkId } = await saveLine(context);
  // Only the last position is looked at: 3 buses, 4 projects and as if 600,000 corridors.
  await context.database.pool.query("UPDATE corridors SET position = 599999 WHERE key = 'BC'");
  const scenarioIds = await Promise.all(
    [2030, 2031].map((year) =>
      saveScenario(context.database, { networkId, scenario: makeScenario({ name: 'y', year }) }),
    ),
  );
  await expect(startRun(context, { scenarioIds })).rejects.toMatchObject({
    faults: [
      { message: 'The scenarios have 2 years, but this network is too large for more than 1.', field: ['scenarioIds'] },
    ],
  });
});
