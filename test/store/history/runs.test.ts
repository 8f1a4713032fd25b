import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Context } from '../../../src/service/context.js';
import { bestEver } from '../../../src/store/history/best-ever.js';
import type { RunFilter } from '../../../src/store/history/run-filter.js';
import { runStatistics } from '../../../src/store/history/run-statistics.js';
import { runCount, type RunOrder, runPage } from '../../../src/store/history/runs.js';
import { openTestContext } from '../../support/database.js';
import { everyPage, type Sketch, solutionsOf, storeNetwork, storeRun } from './stored-runs.js';

let context: Context;

const [BASE, PEAK] = [1, 2];
const classic = { strategy: 'CLASSIC', heuristic: 'FLOW_DIVERSION' };
/** Their ids are 1 to 7. */
const RUNS: [number[], Sketch[], object][] = [
  [[BASE], [{ cost: 50 }], { name: 'Été 100%', labels: ['draft'], elapsedSeconds: 3, createdAt: new Date(1000) }],
  [
    [BASE],
    [{ cost: 40 }, { cost: 90 }],
    { seed: 2, elapsedSeconds: 1, startedBy: 'planning', createdAt: new Date(2000) },
  ],
  [[BASE], [{ cost: 90 }], { seed: 3, elapsedSeconds: 8, name: 'a.b' }],
  [[BASE], [{ cost: 5, overloadMva: 12 }], { ...classic, discrepancies: 3, maxWorsening: 4, maxFailures: 6 }],
  [[BASE], [{ cost: 20 }], { simulator: 'dc', strategy: 'EXACT', redispatch: true }],
  [[PEAK, BASE], [{ cost: 1, converged: false }], { security: 'N_MINUS_1', status: 'CANCELLED' }],
  [[PEAK], [], { status: 'QUEUED', studyId: 1 }],
];

beforeAll(async () => {
  context = await openTestContext();
  const { networkId } = await storeNetwork(context.database);
  await context.database.prisma.study.create({ data: { networkId, name: 'Sweep' } });
  for (const [scenarioIds, sketches, columns] of RUNS) {
    await storeRun(context.database, { networkId, scenarioIds }, solutionsOf(sketches), columns);
  }
});
afterAll(() => context.close());

const idsOf = (filters: RunFilter[], order: RunOrder) =>
  everyPage((after) => runPage(context.database, filters, order, { first: 2, after }));

test.each<[RunOrder, number[]]>([
  ['NEWEST', [7, 6, 5, 4, 3, 2, 1]],
  ['OLDEST', [1, 2, 3, 4, 5, 6, 7]],
  ['BEST', [5, 2, 1, 3, 4, 6, 7]],
  ['COST', [6, 4, 5, 2, 1, 3, 7]],
  ['EVALUATIONS', [2, 1, 3, 4, 5, 6, 7]],
  ['DURATION', [3, 1, 2, 4, 5, 6, 7]],
])('runs page in %s order', async (order, ids) => {
  expect(await idsOf([], order)).toEqual(ids);
});

test.each<[RunFilter, number[]]>([
  [{ ids: [2, 5, 99] }, [2, 5]],
  [{ ids: [] }, []],
  [{ networkId: 2 }, []],
  [{ scenarioId: PEAK }, [6, 7]],
  [{ studyId: 1 }, [7]],
  [{ statuses: ['QUEUED', 'CANCELLED'] }, [6, 7]],
  [{ nameContains: 'éTÉ' }, [1]],
  [{ nameContains: '%' }, [1]],
  [{ nameContains: '.' }, [3]],
  [{ nameContains: '\\[(' }, []],
  [{ label: 'draft' }, [1]],
  [{ startedBy: 'planning' }, [2]],
  [{ simulator: 'dc', redispatch: true, seed: null }, [5]],
  [{ strategy: 'CLASSIC', heuristic: 'FLOW_DIVERSION', discrepancies: 3, maxWorsening: 4, maxFailures: 6 }, [4]],
  [{ security: 'N_MINUS_1' }, [6]],
  [{ seed: 3 }, [3]],
  [{ createdAfter: new Date(1000), createdBefore: new Date(2000) }, [1]],
  [{ feasible: false }, [4, 6, 7]],
  [{ feasible: true, maxCost: 40 }, [2, 5]],
])('the filter %j', async (filter, ids) => {
  expect(await idsOf([filter], 'OLDEST')).toEqual(ids);
  expect(await runCount(context.database, [filter])).toBe(ids.length);
});

test('a run must pass every filter', async () => {
  expect(await idsOf([{ scenarioId: BASE }, { scenarioId: PEAK }], 'OLDEST')).toEqual([6]);
});

test('the best plan ever is an AC plan, unless another simulator is asked for', async () => {
  expect(await bestEver(context.database, [{ scenarioId: BASE }])).toMatchObject({ runId: 2, sequence: 1, cost: 40 });
  expect(await bestEver(context.database, [{ simulator: 'dc' }])).toMatchObject({ runId: 5, cost: 20 });
  expect(await bestEver(context.database, [{ studyId: 1 }])).toBeNull();
});

test('statistics count completed runs, and the cost of feasible plans only', async () => {
  expect(await runStatistics(context.database, [{ simulator: 'ac' }], ['SCENARIOS', 'STRATEGY'])).toMatchObject([
    { scenarioIds: [BASE], strategy: 'CLASSIC', runs: 1, feasibleRuns: 0, cost: null, overloadMva: { median: 12 } },
    {
      strategy: 'REFINE',
      heuristic: null,
      runs: 3,
      feasibleRuns: 3,
      cost: { min: 40, median: 50, mean: 60, max: 90 },
      elapsedSeconds: { min: 1, median: 3, mean: 4, max: 8 },
    },
  ]);
  expect(await runStatistics(context.database, [], [])).toMatchObject([{ runs: 5, cost: { median: 45 } }]);
  expect(await runStatistics(context.database, [{ studyId: 1 }], [])).toEqual([]);
});
