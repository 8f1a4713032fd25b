import { afterAll, expect, test } from 'vitest';
import { alternativesOf } from '../../../src/store/history/alternatives.js';
import { bestEver } from '../../../src/store/history/best-ever.js';
import { paretoFront } from '../../../src/store/history/pareto-front.js';
import { runStatistics } from '../../../src/store/history/run-statistics.js';
import { runPage } from '../../../src/store/history/runs.js';
import type { SolutionFilter } from '../../../src/store/history/solution-filter.js';
import { solutionPage } from '../../../src/store/history/solutions.js';
import { loadSamples } from '../../../src/store/solutions/samples.js';
import { openTestContext } from '../../support/database.js';
import { everyPage, solutionsOf, storeNetwork, storeRun } from './stored-runs.js';

const context = await openTestContext();
const { database } = context;
afterAll(() => context.close());

const network = await storeNetwork(database);
const partialBest = await storeRun(database, network, solutionsOf([{ cost: 1, partial: true }]));
// Its best leaves the fewest cases in violation, though one of those has no solution.
const unmended = await storeRun(
  database,
  network,
  solutionsOf([
    { cost: 0, overloadMva: 5 },
    { cost: 8, converged: false, improvement: true },
  ]),
);
const overloaded = await storeRun(database, network, solutionsOf([{ cost: 3, overloadMva: 7 }]));
const feasible = await storeRun(
  database,
  network,
  solutionsOf([
    { overloadMva: 40 },
    { plan: [1], partial: true },
    { plan: [0, 1], improvement: true },
    { plan: [2], partial: true },
    { converged: false },
  ]),
);

const sequences = (solutions: { sequence: number }[]) => solutions.map(({ sequence }) => sequence);

test.each<[SolutionFilter, number[]]>([
  [{}, [3, 1, 2, 4, 5]],
  [{ feasible: true }, [3]],
  [{ maxOverloadMva: 0 }, [3]],
])('a partial solution without violations does not pass for a good one under %j', async (filter, expected) => {
  const query = { networkId: network.networkId, runs: [{ ids: [feasible] }], filter };
  const ranked = await everyPage((after) => solutionPage(database, query, 'BEST', { first: 1, after }));
  expect(sequences(ranked)).toEqual(expected);
});

test('it is neither on the Pareto front nor an alternative', async () => {
  expect(sequences(await paretoFront(database, feasible, 'OVERLOAD', 10))).toEqual([1, 3]);
  const request = { withinPercent: 100, minDifference: 1, first: 5 };
  expect(sequences(await alternativesOf(database, feasible, request))).toEqual([3]);
});

test("as a run's best, it ranks after the plans that converged in every case", async () => {
  const ranked = await everyPage((after) => runPage(database, [], 'BEST', { first: 1, after }));
  expect(ranked).toEqual([feasible, overloaded, partialBest, unmended]);
  expect(await bestEver(database, [])).toMatchObject({ runId: feasible, sequence: 3 });
  expect(await runStatistics(database, [], [])).toMatchObject([
    { runs: 4, feasibleRuns: 1, cost: { min: 20 }, overloadMva: { mean: 3.5 } },
  ]);
});

test("a run's best is its last improvement, whatever has less overload", async () => {
  expect(await bestEver(database, [{ ids: [unmended] }])).toMatchObject({ sequence: 2, converged: false });
  const samplesOf = async (id: number) =>
    loadSamples(database.pool, await database.prisma.run.findUniqueOrThrow({ where: { id } }), 0);
  const samples = await samplesOf(unmended);
  expect(samples.findLast(({ improvement }) => improvement)).toMatchObject({ sequence: 2 });
  expect(await samplesOf(partialBest)).toMatchObject([{ partial: true, feasible: false }]);
});
