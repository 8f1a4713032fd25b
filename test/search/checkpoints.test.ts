import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { StateCoder } from '../../src/search/evaluation/saved-state.js';
import { randomNetwork } from '../criteria/random-problems.js';
import { meshedGrid } from '../support/meshed-grid.js';
import { growing, randomProjectGrids } from '../support/small-projects.js';
import { problemOf, search } from '../support/tiny-grid.js';

/** Resumes from every checkpoint. Each must lead to the next by the same solutions, and the first and last to the end. */
async function resumeFromEach(problem, workPerCheckpoint: number, largeBuses?: number): Promise<number> {
  const common = { workPerCheckpoint, largeBuses };
  const checkpoints: any[] = [];
  const whole = await search(problem, { ...common, onCheckpoint: (one) => void checkpoints.push(one) });
  expect(await search(problem, common)).toEqual(whole);
  for (const [k, resumeFrom] of checkpoints.entries()) {
    const until = k === 0 ? undefined : checkpoints[k + 2];
    const signal = { aborted: false };
    const onCheckpoint = ({ nodes }) => void (signal.aborted ||= nodes === until?.nodes);
    const resumed = await search(problem, { ...common, resumeFrom, signal, onCheckpoint });
    const solutions = whole.solutions.slice(resumeFrom.evaluations, until?.evaluations);
    expect(resumed.solutions).toEqual(solutions);
    if (!until) expect(resumed).toEqual({ ...whole, solutions });
  }
  return checkpoints.length;
}

describe.each(['CLASSIC', 'REFINE'] as const)('%s goes on from any checkpoint as if undisturbed', (strategy) => {
  const contingencies = ['CIRCUITS', 'GENERATORS'];
  test.each<any>([
    { simulator: 'ac' },
    { simulator: 'dc', security: 'N_MINUS_1' },
    { simulator: 'ac', criteria: { contingencies } },
    { simulator: 'dc', criteria: { contingencies }, maxCost: 60 },
  ])('with %j', async (settings) => {
    const network = randomNetwork(3, 8, 18);
    for (const one of network.corridors) Object.assign(one, { maxAdd: 3, ratingMva: 45, emergencyRatingMva: 55 });
    for (const unit of network.generators)
      Object.assign(unit, { pminMw: 0, pmaxMw: 400, participation: null, qminMvar: -150, qmaxMvar: 150 });
    const problem = problemOf(network, { ...settings, strategy, maxEvaluations: 400 });
    expect(await resumeFromEach(problem, Object.keys(settings).length > 1 ? 3000 : 300)).toBeGreaterThan(2);
  });

  test.each<any>([{ simulator: 'ac' }, { simulator: 'dc', criteria: { contingencies } }])(
    'with ECONOMIC dispatch and %j',
    async (settings) => {
      const network = randomNetwork(3, 6, 9);
      for (const one of network.corridors) Object.assign(one, { maxAdd: 2, ratingMva: 45, emergencyRatingMva: 55 });
      for (const [k, unit] of network.generators.entries())
        Object.assign(unit, { pminMw: 0, pmaxMw: 400, qminMvar: -150, qmaxMvar: 150, costPerMwh: 1 + k });
      const problem = problemOf(network, { ...settings, strategy, dispatch: 'ECONOMIC', maxEvaluations: 25 });
      expect(await resumeFromEach(problem, settings.criteria ? 6000 : 800)).toBeGreaterThan(0);
    },
  );

  test('with projects and years', async () => {
    let checkpoints = 0;
    const criteria = fc.constantFrom<any>(null, { contingencies: ['CIRCUITS'] });
    await fc.assert(
      fc.asyncProperty(randomProjectGrids(5), criteria, async (network, criteria) => {
        const settings = { strategy, criteria, discountRate: 0.07, maxEvaluations: 80 };
        checkpoints += await resumeFromEach(problemOf(network, settings, growing()), 600);
      }),
      { seed: 14, numRuns: 5 },
    );
    expect(checkpoints).toBeGreaterThan(10);
  });
});

test('so does a search by areas', async () => {
  const settings = { criteria: { contingencies: ['CIRCUITS', 'GENERATORS'] }, maxEvaluations: 500 };
  expect(await resumeFromEach(problemOf(meshedGrid(6, 1), settings as any), 15_000, 1)).toBeGreaterThan(2);
});

test('a checkpoint of another problem, or a damaged one, is refused', async () => {
  const network = randomNetwork(1, 14, 26);
  for (const corridor of network.corridors) corridor.maxAdd = 2;
  let resumeFrom;
  const onCheckpoint = (one) => void (resumeFrom = one);
  await search(problemOf(network, { maxEvaluations: 100 }), { workPerCheckpoint: 1, onCheckpoint });
  await expect(search(problemOf(network, { seed: 2 }), { resumeFrom })).rejects.toThrow('is of another problem');
  const damaged = { ...resumeFrom, state: resumeFrom.state.subarray(0, 50) };
  await expect(search(problemOf(network), { resumeFrom: damaged })).rejects.toThrow('cannot be read');
});

test('saved state keeps what is one object, refers to what is fixed, and refuses what it cannot hold', () => {
  const [plan, fixed] = [new Uint8Array([9, 1, 2]).subarray(1), [new AbortController()]];
  const state = { plan, byPlan: new Map([[plan, new Set([fixed[0], -Infinity])]]), starts: [() => 0] };
  const read: any = new StateCoder(fixed).read(new StateCoder(fixed).write(state));
  expect(read).toEqual({ ...state, starts: [] });
  expect(read.byPlan.get(read.plan).has(fixed[0])).toBe(true);
  expect(() => new StateCoder([]).write(state)).toThrow('Only plain data can be saved, and no AbortController.');
});

test('a search is cancelled inside its first sweep, which reports its cases', async () => {
  const criteria = { contingencies: ['CIRCUITS'] };
  for (const settings of [
    { security: 'N_MINUS_1' },
    { criteria },
    { criteria: { ...criteria, tolerateExisting: 'BASE' } },
  ]) {
    const [signal, heard] = [{ aborted: false }, [] as any[]];
    const onSweep = (progress) => void (signal.aborted ||= heard.push(progress) > 0);
    const result = await search(problemOf(randomNetwork(1, 40, 90), settings as any), { signal, onSweep });
    expect(result).toMatchObject({ best: null, stopReason: 'CANCELLED', evaluations: 0, solutions: [] });
    expect(heard.at(-1).solved).toBeLessThan(heard.at(-1).total);
  }
});
