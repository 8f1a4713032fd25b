import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { compareObjectives, isFeasible } from '../../src/grid/objective.js';
import { additionsOf } from '../../src/grid/additions.js';
import { makeScenario } from '../../src/grid/scenario.js';
import { assessPlan } from '../../src/search/assess.js';
import { acSimulator } from '../../src/simulation/built-in.js';
import { grid, problemOf, search } from '../support/tiny-grid.js';

const limits = { vminPu: 0.95, vmaxPu: 1.05, shuntMvar: 40, shuntMaxAdd: 3 };
const line = (cost, more = {}) => ({ ratingMva: 150, maxAdd: 3, cost, xPu: 0.2, rPu: 0.02, ...more });

//  A ── B ── C ┈┈ D ┈┈ W      Too weak to converge, and with wind at W, two empty corridors away.
//  └┈┈┈┈┈┈┈┈┈┘
const stressed = grid(
  {
    A: { pgMw: 0 },
    B: { pdMw: 200, qdMvar: 60, ...limits },
    C: { pdMw: 250, qdMvar: 80, ...limits },
    D: {},
    W: { pgMw: 100 },
  },
  {
    'A-B': line(10),
    'B-C': line(12),
    'A-C': line(25, { circuits: 0 }),
    'C-D': line(7, { circuits: 0 }),
    'D-W': line(9, { circuits: 0 }),
  },
);

describe.each(['CLASSIC', 'REFINE'] as const)('%s', (strategy) => {
  test('gets from a start that fails, with a bus cut off, to a feasible plan, and records the way', async () => {
    const problem = problemOf(stressed, { strategy });
    const { best, solutions, evaluations, nodes, stopReason } = await search(problem);
    expect(solutions[0]).toMatchObject({ converged: false, failure: 'DIVERGED', parent: null, cost: 0 });
    expect(stopReason).toBe('FINISHED');
    expect(isFeasible(await assessPlan(problem, best.plan))).toBe(true);

    expect(solutions.map(({ sequence }) => sequence)).toEqual(Array.from({ length: evaluations }, (_, k) => k + 1));
    expect(new Set(solutions.map(({ plan }) => plan.join())).size).toBe(evaluations);
    expect(nodes).toBeGreaterThan(evaluations);
    for (const { parent, sequence } of solutions.slice(1)) expect(parent).toBeLessThan(sequence);
    const improvements = solutions.filter(({ improvement }) => improvement);
    improvements.slice(1).forEach((later, k) => expect(compareObjectives(later, improvements[k])).toBeLessThan(0));
    expect(solutions.toSorted(compareObjectives)[0]).toBe(best);
  });

  test('gives the same solutions again, and with a slow simulator too', async () => {
    const problem = problemOf(stressed, { strategy, maxEvaluations: 15 });
    const slow = async (network, options) => {
      const inner: any = await acSimulator(network, options);
      const simulate = inner.simulate.bind(inner);
      return Object.assign(inner, { simulate: (...args) => setTimeout(1).then(() => simulate(...args)) });
    };
    const first = await search(problem);
    expect(first).toMatchObject({ stopReason: 'MAX_EVALUATIONS', evaluations: 15 });
    expect(await search({ ...problem, simulator: slow })).toEqual(first);
  });

  test('stops when cancelled or out of time, with its best so far', async () => {
    const cancel = new AbortController();
    const onSolution = ({ sequence }) => void (sequence === 7 && cancel.abort());
    const cancelled = await search(problemOf(stressed, { strategy }), { signal: cancel.signal, onSolution });
    expect(cancelled).toMatchObject({ stopReason: 'CANCELLED', evaluations: 7, best: { converged: true } });
    expect(await search(problemOf(stressed, { strategy, maxSeconds: 1e-9 }))).toMatchObject({
      stopReason: 'MAX_SECONDS',
      evaluations: 1,
    });
  });

  test('ends by itself where nothing can converge', async () => {
    const hopeless = grid({ A: { pgMw: 0 }, B: { pdMw: 90_000 } }, { 'A-B': line(1) });
    expect(await search(problemOf(hopeless, { strategy }))).toMatchObject({
      stopReason: 'FINISHED',
      best: { converged: false },
    });
  });
});

describe('CLASSIC', () => {
  //  A ── B ── C    250 MW over circuits of 100
  const chain = grid(
    { A: { pgMw: 0 }, B: {}, C: { pdMw: 250 } },
    { 'A-B': line(1, { ratingMva: 100, maxAdd: 2 }), 'B-C': line(1, { ratingMva: 100, maxAdd: 2 }) },
  );
  const walk = async (discrepancies) => {
    const { solutions } = await search(problemOf(chain, { strategy: 'CLASSIC', simulator: 'dc', discrepancies }));
    return solutions.map(({ plan, depth }) => `${plan[0]}${plan[1]}@${depth}`).join(' ');
  };

  test('walks the tree of Figure 2: the first value is free, and the i-th costs i − 1 discrepancies', async () => {
    expect(await walk(3)).toBe('00@0 10@1 11@2 12@2 20@1 21@2 22@2 01@2 02@2');
    expect(await walk(1)).toBe('00@0 10@1 11@2 12@2 20@1 22@1 02@1');
  });
});

describe('REFINE', () => {
  test('needs nothing of a simulator but flows and voltages', async () => {
    const problem = problemOf(stressed);
    const bare = async (network, options) => {
      const inner = await acSimulator(network, options);
      return { modelsVoltage: true, simulate: (plan, outage) => inner.simulate(plan, outage) };
    };
    expect((await search({ ...problem, simulator: bare })).best.cost).toBe((await search(problem)).best.cost);
  });

  test('refuses a result with a hole in it, which would pass for feasible', async () => {
    const broken = async (network, options) => {
      const inner = await acSimulator(network, options);
      return { modelsVoltage: true, simulate: (plan) => ({ ...inner.simulate(plan, -1), pFromMw: [] }) as any };
    };
    await expect(search({ ...problemOf(stressed), simulator: broken })).rejects.toThrow(
      'left a flow or voltage without a number',
    );
  });

  //  B ── A ── C     B needs 150 MW by day, and C by night.
  const star = grid(
    { A: { pgMw: 0 }, B: { pdMw: 50 }, C: { pdMw: 50 } },
    { 'A-B': line(10, { ratingMva: 100 }), 'A-C': line(20, { ratingMva: 100 }) },
  );
  const peaks = [1, 2].map((position) => makeScenario({ name: `peak ${position}`, buses: [{ position, pdMw: 150 }] }));

  test.each([
    [{}, [1, 1]],
    [{ security: 'N_MINUS_1' }, [2, 2]],
    [{ security: 'N_MINUS_1', outages: ['A-C'] }, [1, 2]],
    [{ security: 'N_MINUS_1', emergencyRatingFactor: 1.5 }, [1, 1]],
  ])('and EXACT serve both scenarios under %j', async (settings: any, expected) => {
    for (const strategy of ['REFINE', 'EXACT']) {
      const { best } = await search(problemOf(star, { simulator: 'dc', strategy, ...settings }, peaks));
      expect([...best.plan.subarray(0, 2)]).toEqual(expected);
    }
  });

  test('where no plan is feasible, cures what it can and builds nothing in vain', async () => {
    const network = grid(
      { A: { pgMw: 0 }, B: { pdMw: 500 }, C: { pdMw: 101 }, D: { pdMw: 5 } },
      { 'A-B': line(1, { ratingMva: 100, maxAdd: 1 }), 'A-C': line(1, { ratingMva: 100 }) },
    );
    const problem = problemOf(network, { simulator: 'dc' });
    const { best, stopReason } = await search(problem);
    expect(stopReason).toBe('FINISHED');
    expect(additionsOf(network, best.plan).circuits).toEqual([
      { key: 'A-B', added: 1 },
      { key: 'A-C', added: 1 },
    ]);
    expect(await assessPlan(problem, best.plan)).toMatchObject({
      overloads: [{ corridor: 0, overloadMva: expect.closeTo(300) }],
      busViolations: [{ bus: 3, unservedMw: 5 }],
    });
  });

  test('simulates every outage of a plan for as long as no plan is feasible', async () => {
    // Seven loads of 10 MW on a line each, of which only two can be doubled.
    const leaves = [...'BCDEFGH'];
    const network = grid(
      { A: { pgMw: 0 }, ...Object.fromEntries(leaves.map((leaf) => [leaf, { pdMw: 10 }])) },
      Object.fromEntries(leaves.map((leaf, k) => [`A-${leaf}`, line(1, { maxAdd: k < 2 ? 1 : 0 })])),
    );
    const { solutions } = await search(problemOf(network, { simulator: 'dc', security: 'N_MINUS_1' }));
    expect(solutions.map(({ cost, unservedMw, partial }) => [cost, unservedMw, partial]).sort()).toEqual([
      [0, 70, false],
      [1, 60, false],
      [1, 60, false],
      [2, 50, false],
    ]);
  });

  test('strips a starting plan of what it does not need, even if that is free', async () => {
    const free = grid({ A: { pgMw: 0 }, B: { pdMw: 200, ...limits } }, { 'A-B': line(0) });
    const { best } = await search(problemOf(free, { simulator: 'dc' }), { startFrom: Uint8Array.of(3, 0, 2) });
    expect([...best.plan]).toEqual([1, 0, 0]);
  });
});
