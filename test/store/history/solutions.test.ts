import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { compareObjectives, isFeasible } from '../../../src/grid/objective.js';
import type { Solution } from '../../../src/grid/solution.js';
import type { Context } from '../../../src/service/context.js';
import type { SolutionFilter } from '../../../src/store/history/solution-filter.js';
import { solutionCounts, solutionPage, solutionPagesByRun } from '../../../src/store/history/solutions.js';
import { openTestContext } from '../../support/database.js';
import { everyPage, RING, solutionsOf, storeNetwork, storeRun } from './stored-runs.js';

type Known = Solution & { runId: number };

let context: Context;
let networkId: number;
const runIds: number[] = [];
const known: Known[] = [];

// Few distinct values, so that every order has ties to break across a page's edge.
const sketch = fc.record({
  plan: fc.array(fc.nat(1), { minLength: 6, maxLength: 6 }),
  converged: fc.constantFrom(true, true, true, false),
  improvement: fc.boolean(),
  unservedMw: fc.constantFrom(0, 0, 0, 7.3),
  overloadMva: fc.constantFrom(0, 0, 0.1, 25),
  voltageDepressionPu: fc.constantFrom(0, 0, 0.01),
  voltageExcessPu: fc.constantFrom(0, 0, 0.03),
  operatingCost: fc.constantFrom(0, 10, 45.5, -200),
});

beforeAll(async () => {
  context = await openTestContext();
  const stored = await storeNetwork(context.database);
  networkId = stored.networkId;
  for (const seed of [1, 2, 3]) {
    const dispatch = seed === 2 ? 'ECONOMIC' : 'FIXED';
    const solutions = solutionsOf(
      fc
        .sample(sketch, { seed, numRuns: 25 * seed })
        .map((one) => (dispatch === 'FIXED' ? { ...one, operatingCost: 0 } : one)),
    );
    const runId = await storeRun(context.database, stored, solutions, { seed, dispatch });
    runIds.push(runId);
    known.push(...solutions.map((solution) => ({ ...solution, runId })));
  }
  await storeRun(context.database, await storeNetwork(context.database), solutionsOf([{}]));
});
afterAll(() => context.close());

const byPlace = (a: Known, b: Known) => a.runId - b.runId || a.sequence - b.sequence;
const ORDERS = {
  SEQUENCE: byPlace,
  LATEST: (a: Known, b: Known) => byPlace(b, a),
  COST: (a: Known, b: Known) => a.cost + a.operatingCost - (b.cost + b.operatingCost) || byPlace(a, b),
  BEST: (a: Known, b: Known) => compareObjectives(a, b) || byPlace(a, b),
};

function passes(solution: Known, filter: SolutionFilter) {
  const builds = (key: string) => solution.plan[RING.corridors.findIndex((corridor) => corridor.key === key)] > 0;
  const shunts = solution.plan.slice(RING.corridors.length);
  const hasShunt = (key: string) => shunts[Number(key) - 1] > 0;
  return (
    (filter.feasible ?? isFeasible(solution)) === isFeasible(solution) &&
    (filter.converged ?? solution.converged) === solution.converged &&
    (filter.improvement ?? solution.improvement) === solution.improvement &&
    solution.cost >= (filter.minCost ?? 0) &&
    solution.cost <= (filter.maxCost ?? Infinity) &&
    solution.cost + solution.operatingCost >= (filter.minTotalCost ?? -Infinity) &&
    solution.cost + solution.operatingCost <= (filter.maxTotalCost ?? Infinity) &&
    (filter.maxOverloadMva == null || (solution.converged && solution.overloadMva <= filter.maxOverloadMva)) &&
    (filter.builds ?? []).every(builds) &&
    !(filter.avoids ?? []).some(builds) &&
    (filter.buildsShunts ?? []).every(hasShunt) &&
    !(filter.avoidsShunts ?? []).some(hasShunt) &&
    shunts.reduce((sum, added) => sum + added) <= (filter.maxShunts ?? Infinity)
  );
}

const rarely = <T>(value: fc.Arbitrary<T>) => fc.oneof({ arbitrary: fc.constant(null), weight: 4 }, value);
const keys = fc.subarray(['1-2', '2-3', '3-4', '4-1'], { maxLength: 2 });
const filters = fc.record({
  feasible: rarely(fc.boolean()),
  converged: rarely(fc.boolean()),
  improvement: rarely(fc.boolean()),
  minCost: rarely(fc.constantFrom(0, 30)),
  maxCost: rarely(fc.constantFrom(0, 60)),
  minTotalCost: rarely(fc.constantFrom(-150, 30)),
  maxTotalCost: rarely(fc.constantFrom(-150, 60)),
  maxOverloadMva: rarely(fc.constantFrom(0, 0.1)),
  builds: rarely(keys),
  avoids: rarely(keys),
  buildsShunts: rarely(fc.constant(['1'])),
  avoidsShunts: rarely(fc.constant(['2', '3'])),
  maxShunts: rarely(fc.nat(1)),
});
const placeOf = ({ runId, sequence }: { runId: number; sequence: number }) => `${runId}/${sequence}`;

test.each(['SEQUENCE', 'LATEST', 'COST', 'BEST'] as const)(
  'pages in %s order equal a sort in memory',
  async (order) => {
    const property = fc.asyncProperty(filters, fc.integer({ min: 3, max: 30 }), async (filter, first) => {
      const query = { networkId, runs: [], filter };
      const expected = known.filter((solution) => passes(solution, filter)).sort(ORDERS[order]);
      const ofRun = (id: number) => expected.filter(({ runId }) => runId === id);

      const found = await everyPage((after) => solutionPage(context.database, query, order, { first, after }));
      expect(found.map(placeOf)).toEqual(expected.map(placeOf));
      expect(await solutionCounts(context.database, query)).toEqual(
        new Map(runIds.map((id) => [id, ofRun(id).length])),
      );
      const pages = await solutionPagesByRun(context.database, { networkId, runIds, filter }, order, { first });
      expect(pages.map(({ nodes, hasNextPage }) => [nodes.map(placeOf), hasNextPage])).toEqual(
        runIds.map((id) => [ofRun(id).slice(0, first).map(placeOf), ofRun(id).length > first]),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 20 });
  },
);

test.each(['SEQUENCE', 'LATEST', 'COST', 'BEST'] as const)(
  'any window in %s order is read from either end',
  async (order) => {
    const query = { networkId, runs: [], filter: {} };
    const all = await solutionPage(context.database, query, order, { first: 1000 });
    const place = fc.option(fc.nat(known.length - 1));
    const property = fc.asyncProperty(place, place, fc.nat(40), fc.boolean(), async (low, high, size, backward) => {
      const [after, before] = [low, high].map((at) => (at === null ? null : all.cursors[at]));
      const between = known.toSorted(ORDERS[order]).slice((low ?? -1) + 1, high ?? undefined);
      const page = await solutionPage(context.database, query, order, {
        after,
        before,
        [backward ? 'last' : 'first']: size,
      });
      const expected = backward ? between.slice(Math.max(between.length - size, 0)) : between.slice(0, size);
      expect(page.nodes.map(placeOf)).toEqual(expected.map(placeOf));
      expect(backward ? page.hasPreviousPage : page.hasNextPage).toBe(between.length > size);
    });
    await fc.assert(property, { seed: 2, numRuns: 30 });
  },
);

test('a row equals the one that Prisma reads', async () => {
  const query = { networkId, runs: [{ seed: 2 }], filter: {} };
  const { nodes } = await solutionPage(context.database, query, 'SEQUENCE', { first: 100 });
  const where = { runId: runIds[1] };
  expect(nodes).toMatchObject(await context.database.prisma.solution.findMany({ where, orderBy: { sequence: 'asc' } }));
});

test('a partly evaluated solution is not flattered by its lower bound', async () => {
  const stored = await storeNetwork(context.database);
  await storeRun(context.database, stored, solutionsOf([{ overloadMva: 1, partial: true }, { overloadMva: 5 }]));
  const ask = async (filter: SolutionFilter) => {
    const { nodes } = await solutionPage(context.database, { ...stored, runs: [], filter }, 'BEST', { first: 5 });
    return nodes.map(({ sequence }) => sequence);
  };
  expect(await ask({})).toEqual([2, 1]);
  expect(await ask({ maxOverloadMva: 5 })).toEqual([2]);
});

test('a misspelt corridor is refused, not avoided by every plan', async () => {
  const query = { networkId, runs: [], filter: { avoids: ['1-2', '7-8'] } };
  await expect(solutionPage(context.database, query, 'BEST', { first: 1 })).rejects.toMatchObject({
    faults: [{ message: 'The network has no corridor "7-8".', field: ['filter', 'avoids', '1'] }],
  });
});

test('a cursor fits only its own order', async () => {
  const query = { networkId, runs: [], filter: {} };
  const { endCursor } = await solutionPage(context.database, query, 'LATEST', { first: 1 });
  const forged = ['SEQUENCE,1', 'SEQUENCE,1,x', 'SEQUENCE,1,1.5', 'SEQUENCE,1e10,1'];
  for (const after of [endCursor, '', 'nonsense', ...forged.map((text) => Buffer.from(text).toString('base64url'))]) {
    await expect(solutionPage(context.database, query, 'SEQUENCE', { first: 1, after })).rejects.toThrow(
      'after is not a cursor of this list in this order.',
    );
  }
});
