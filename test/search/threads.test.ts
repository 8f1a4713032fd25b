import { Worker } from 'node:worker_threads';
import { afterEach, expect, test, vi } from 'vitest';
import { emptyPlan } from '../../src/grid/plan.js';
import { assessPlan } from '../../src/search/assess.js';
import { SharedBatch } from '../../src/search/threads/shared-batch.js';
import { meshedGrid } from '../support/meshed-grid.js';
import { problemOf, search } from '../support/tiny-grid.js';

const criteria = { contingencies: ['CIRCUITS', 'GENERATORS'] };
const network = meshedGrid(13, 1);

afterEach(() => void vi.restoreAllMocks());

/** Slows this thread until another has answered, so that the work is shared however fast the machine is. */
function sharing(count: number) {
  const replies = vi.spyOn(SharedBatch.prototype, 'hear');
  const resultOf = SharedBatch.prototype.resultOf;
  vi.spyOn(SharedBatch.prototype, 'resultOf').mockImplementation(async function (this: SharedBatch, ...given) {
    await vi.waitUntil(() => replies.mock.calls.length > 0, { timeout: 60_000 });
    return resultOf.apply(this, given);
  });
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 50));
  return { replies, threads: { count } };
}

test.each<any>([
  { simulator: 'ac', criteria },
  { simulator: 'ac', criteria: { ...criteria, tolerateExisting: 'BASE' } },
  { simulator: 'dc', criteria },
  { simulator: 'ac', security: 'N_MINUS_1' },
])('an assessment on three threads is that of one, with %j', async (settings) => {
  const problem = problemOf(network, settings);
  const plan = emptyPlan(network).fill(1, 0, 10);
  const alone = await assessPlan(problem, plan);
  const { replies, threads } = sharing(3);
  expect(await assessPlan(problem, plan, { threads })).toEqual(alone);
  expect(replies.mock.calls.filter(([{ result }]) => result)).not.toEqual([]);
});

test.each([
  { kind: 'search', maxEvaluations: 60, largeBuses: undefined },
  { kind: 'search by areas', maxEvaluations: 450, largeBuses: 1 },
])('a $kind on two threads evaluates the same solutions as on one', async ({ maxEvaluations, largeBuses }) => {
  const problem = problemOf(network, { simulator: 'ac', criteria, maxEvaluations, maxSeconds: null } as any);
  const alone = await search(problem, { largeBuses });
  const { replies, threads } = sharing(2);
  expect(await search(problem, { threads, largeBuses })).toEqual(alone);
  expect(replies.mock.calls.filter(([{ result }]) => result)).not.toEqual([]);
});

test('the work of a thread that ends falls to the others', async () => {
  const problem = problemOf(network, { simulator: 'ac', criteria } as any);
  const alone = await assessPlan(problem, emptyPlan(network));
  const posted = vi.spyOn(Worker.prototype, 'postMessage');
  const { replies, threads } = sharing(2);
  let ended;
  replies.mockImplementation(() => void (ended ??= (posted.mock.contexts[0] as Worker).terminate()));
  expect(await assessPlan(problem, emptyPlan(network), { threads })).toEqual(alone);
  expect(ended).toBeDefined();
});
