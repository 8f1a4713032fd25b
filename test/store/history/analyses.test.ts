import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { makeCorridor } from '../../../src/grid/network.js';
import type { Context } from '../../../src/service/context.js';
import { alternativesOf } from '../../../src/store/history/alternatives.js';
import { buildFrequencies } from '../../../src/store/history/build-frequencies.js';
import { improvementsOf, restartsOf } from '../../../src/store/history/convergence.js';
import { lineageLength, lineagePage } from '../../../src/store/history/lineage.js';
import { paretoFront } from '../../../src/store/history/pareto-front.js';
import { openTestContext } from '../../support/database.js';
import { everyPage, RING, type Sketch, solutionsOf, storeNetwork, storeRun } from './stored-runs.js';

let context: Context;
let ring: Awaited<ReturnType<typeof storeNetwork>>;

beforeAll(async () => {
  context = await openTestContext();
  ring = await storeNetwork(context.database);
});
afterAll(() => context.close());

const store = (sketches: Sketch[], columns = {}) => storeRun(context.database, ring, solutionsOf(sketches), columns);
const frequencies = (run: number, withinPercent: number) =>
  buildFrequencies(context.database, [{ ids: [run] }], withinPercent, ['CIRCUIT', 'PROJECT']);
const sequences = async (found: Promise<{ sequence: number }[]>) => (await found).map(({ sequence }) => sequence);

test('the convergence curve is downsampled evenly, keeping both ends', async () => {
  const sketches = Array.from({ length: 20 }, (_, at) => ({ improvement: at % 2 === 0, restart: Math.floor(at / 6) }));
  const run = await store(sketches);
  expect(await sequences(improvementsOf(context.database, run, 100))).toEqual([1, 3, 5, 7, 9, 11, 13, 15, 17, 19]);
  expect(await sequences(improvementsOf(context.database, run, 4))).toEqual([1, 7, 13, 19]);
  expect(await sequences(improvementsOf(context.database, run, 2))).toEqual([1, 19]);
  expect(await sequences(restartsOf(context.database, run, 100))).toEqual([7, 13, 19]);
  expect(await sequences(restartsOf(context.database, run, 2))).toEqual([7, 19]);
  expect(await restartsOf(context.database, await store(sketches, { prunedAt: new Date() }), 100)).toEqual([]);
});

test('a run without solutions has empty answers', async () => {
  const run = await store([]);
  expect(await improvementsOf(context.database, run, 10)).toEqual([]);
  expect(await paretoFront(context.database, run, 'OVERLOAD', 10)).toEqual([]);
  expect(await frequencies(run, 5)).toEqual({ plans: 0, mixesProblems: false, frequencies: [] });
  expect(await alternativesOf(context.database, run, { withinPercent: 5, minDifference: 1, first: 5 })).toEqual([]);
});

test('the Pareto front leaves out the failed and the partial, and prefers the feasible among equals', async () => {
  const run = await store([
    { cost: 0, converged: false },
    { cost: 5, overloadMva: 1, partial: true },
    { cost: 10, overloadMva: 90, voltageDepressionPu: 0.25, unservedMw: 5 },
    { cost: 20, overloadMva: 90, voltageExcessPu: 0.125 },
    { cost: 30, voltageExcessPu: 0.5 },
    { cost: 30 },
    { cost: 40 },
  ]);
  expect(await sequences(paretoFront(context.database, run, 'OVERLOAD', 10))).toEqual([3, 6]);
  expect(await sequences(paretoFront(context.database, run, 'VOLTAGE', 10))).toEqual([3, 4, 6]);
  expect(await sequences(paretoFront(context.database, run, 'VOLTAGE', 2))).toEqual([3, 6]);
  expect(await sequences(paretoFront(context.database, run, 'UNSERVED', 10))).toEqual([3, 4]);
  expect(await sequences(paretoFront(context.database, run, 'OVERLOAD', 10, 0))).toEqual([4, 6]);
});

test('the Pareto front of a run larger than its sample equals that of comparing every pair', async () => {
  const points = fc
    .sample(fc.tuple(fc.noBias(fc.nat(300)), fc.noBias(fc.nat(200))), { seed: 4, numRuns: 4500 })
    .map(([cost, noise]) => ({ cost, overloadMva: Math.max(0, 200 - cost + noise) }));
  const beaten = (a: (typeof points)[0], at: number) =>
    points.some((b, other) => {
      const same = b.cost === a.cost && b.overloadMva === a.overloadMva;
      return same ? other < at : b.cost <= a.cost && b.overloadMva <= a.overloadMva;
    });
  const front = points.flatMap((point, at) => (beaten(point, at) ? [] : [{ ...point, sequence: at + 1 }]));
  expect(front.length).toBeGreaterThan(20);
  expect(await paretoFront(context.database, await store(points), 'OVERLOAD', 10_000)).toMatchObject(
    front.sort((a, b) => a.cost - b.cost),
  );
});

test('a lineage leads back to the start, page by page', async () => {
  const runId = await store([null, 1, 1, 3, 2, 4, 6].map((parent) => ({ parent })));
  const origin = { runId, sequence: 7 };
  const found = everyPage((after) => lineagePage(context.database, origin, { first: 2, after }));
  expect(await sequences(found)).toEqual([7, 6, 4, 3, 1]);
  expect(await lineageLength(context.database, origin)).toBe(5);
  const end = await lineagePage(context.database, origin, { last: 2 });
  const rest = await lineagePage(context.database, origin, { last: 3, before: end.startCursor });
  expect([rest, end]).toMatchObject([
    { nodes: [7, 6, 4].map((sequence) => ({ sequence })), hasPreviousPage: false },
    { nodes: [3, 1].map((sequence) => ({ sequence })), hasPreviousPage: true },
  ]);
});

const NEAR_BEST: Sketch[] = [
  { plan: [0, 0, 0, 1], overloadMva: 3 },
  { plan: [1, 1, 1, 1, 1] }, // 101: the best's circuits, and a shunt
  { plan: [1, 1, 1, 1], improvement: true }, // 100
  { plan: [1, 1, 1, 1] }, // the same plan again
  { plan: [2, 1, 1, 1] }, // 110: one corridor from the best
  { plan: [3, 0, 1, 1, 2] }, // 102: two from the best
  { plan: [0, 1, 0, 2, 3] }, // 103: three from the best, and four from the last
  { plan: [3, 3, 1, 0] }, // 120
];

test('build frequencies count each distinct feasible plan within the margin once', async () => {
  const run = await store(NEAR_BEST);
  expect(await frequencies(run, 10)).toEqual({
    plans: 5,
    mixesProblems: false,
    frequencies: [
      { kind: 'CIRCUIT', position: 3, plans: 5, share: 1, meanAdded: 1.2, years: [] },
      { kind: 'CIRCUIT', position: 0, plans: 4, share: 0.8, meanAdded: 1.4, years: [] },
      { kind: 'CIRCUIT', position: 1, plans: 4, share: 0.8, meanAdded: 0.8, years: [] },
      { kind: 'CIRCUIT', position: 2, plans: 4, share: 0.8, meanAdded: 0.8, years: [] },
    ],
  });
  expect(await frequencies(run, 0)).toMatchObject({ plans: 1 });
});

test.each([
  [10, 1, 10, [3, 6, 7, 5]],
  [10, 2, 10, [3, 6, 7]],
  [20, 3, 10, [3, 7, 8]],
  [20, 2, 2, [3, 6]],
  [1, 1, 10, [3]],
  [1, 1, 0, []],
])('alternatives within %i percent and %i corridors apart', async (withinPercent, minDifference, first, expected) => {
  const found = alternativesOf(context.database, await store(NEAR_BEST), { withinPercent, minDifference, first });
  expect(await sequences(found)).toEqual(expected);
});

test('corridors are told from shunts where their characters mean something in a pattern, or lie beyond ASCII', async () => {
  for (const count of [13, 60, 61, 300]) {
    const corridors = Array.from({ length: count }, (_, at) =>
      makeCorridor({ key: `c${at}`, fromBus: 0, toBus: 1, xPu: 1 }),
    );
    const network = { ...RING, corridors };
    const plan = [...Array(count - 1).fill(0), 2, 1];
    const run = await storeRun(
      context.database,
      await storeNetwork(context.database, network),
      solutionsOf([{ plan }], network),
    );
    const { frequencies: built } = await frequencies(run, 5);
    expect(built).toEqual([{ kind: 'CIRCUIT', position: count - 1, plans: 1, share: 1, meanAdded: 2, years: [] }]);
  }
});
