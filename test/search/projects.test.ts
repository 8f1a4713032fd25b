import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  acSimulator,
  additionsOf,
  assessPlan,
  dcSimulator,
  emptyPlan,
  isFeasible,
  justifyPlan,
  makeProject,
  makeScenario,
  makeUprate,
  planOf,
  reviewPlan,
  solveCase,
  yearsOf,
} from '../../src/index.js';
import { builtByHand, growing, randomProjectGrids, YEARS } from '../support/small-projects.js';
import { grid, problemOf, search } from '../support/tiny-grid.js';

const add = (corridor: number) => ({ action: 'ADD' as const, corridor, count: 1 });
const retire = (corridor: number) => ({ action: 'RETIRE' as const, corridor, count: 1 });
const uprate = (ratingMva: number, more = {}) => [makeUprate({ corridor: 0, ratingMva, ...more })];
const demand = (byYear: Record<number, number>) =>
  Object.entries(byYear).map(([name, mw]) => makeScenario({ name, year: Number(name), demandScale: mw / 100 }));

// A ──100 MVA── B, whose demand is 110 MW in 2030 and 160 MW in 2040.
function line(rebuild = {}) {
  const network = grid({ A: { pgMw: 0 }, B: { pdMw: 100 } }, { 'A-B': { ratingMva: 100 } });
  network.projects = [
    makeProject({ key: 'Reconductor', cost: 10, works: uprate(130), groups: ['line'] }),
    makeProject({ key: 'Rebuild', cost: 25, works: uprate(200), groups: ['line'], ...rebuild }),
    makeProject({ key: 'Circuit', cost: 40, works: [add(0)] }),
  ];
  return network;
}
const dc = (network, settings = {}, scenarios = demand({ 2030: 110, 2040: 160 })) =>
  problemOf(network, { simulator: 'dc', discountRate: 0.07, ...settings }, scenarios);

async function planned(problem, options = {}) {
  const { best, unmendable } = await search(problem, options);
  const { projects } = additionsOf(problem.network, best.plan, yearsOf(problem.scenarios));
  return { best, unmendable, built: projects!.map(({ key, year }) => `${key} ${year}`) };
}

describe.each([{}, { criteria: {} }])('with the settings %j', (rules) => {
  test("a later year's need changes the first year's choice, unless money is dear", async () => {
    // Year by year one would reconductor and then add a circuit: 10 + 40 / 1.07¹⁰ = 30.33.
    expect(await planned(dc(line(), rules))).toMatchObject({ built: ['Rebuild 2030'], best: { cost: 25 } });
    const dear = await planned(dc(line(), { ...rules, discountRate: 0.15 }));
    expect(dear.built).toEqual(['Reconductor 2030', 'Circuit 2040']);
    expect(dear.best.cost).toBeCloseTo(19.8874, 4);
  });

  test('a project that comes too late cannot replace its rival', async () => {
    const { built, best } = await planned(dc(line({ earliestYear: 2031 }), rules));
    expect(built).toEqual(['Reconductor 2030', 'Circuit 2040']);
    expect(best.cost).toBeCloseTo(30.334, 3);
  });

  test('without discounting, nothing is built before it is needed', async () => {
    const problem = dc(line(), { ...rules, discountRate: 0 }, demand({ 2030: 90, 2035: 120, 2040: 125 }));
    const startFrom = planOf(problem.network, { projects: [{ key: 'Reconductor' }] });
    expect((await planned(problem, { startFrom })).built).toEqual(['Reconductor 2035']);
  });

  test('committed projects are in every plan, and those ruled out in none', async () => {
    expect((await planned(dc(line(), { ...rules, ruledOut: ['Rebuild', 'Reconductor'] }))).built).toEqual([
      'Circuit 2030',
    ]);
    const problem = dc(line(), { ...rules, committed: ['Reconductor'] });
    const { solutions } = await search(problem);
    const first = ({ plan }) => additionsOf(problem.network, plan, [2030, 2040]).projects![0];
    for (const solution of solutions) expect(first(solution)).toMatchObject({ key: 'Reconductor', year: 2030 });
    expect(solutions.findLast(({ improvement }) => improvement).cost).toBeCloseTo(30.334, 3);
  });

  test('under maxCost the least violation is left', async () => {
    // 13 buys the rebuild in 2040 (12.71), which leaves 10 MVA in 2030. To reconductor would leave 30 in 2040.
    const { built, best, unmendable } = await planned(dc(line(), { ...rules, maxCost: 13 }));
    expect([built, Math.round(best.overloadMva)]).toEqual([['Rebuild 2040'], 10]);
    expect(unmendable.map(({ reason }) => reason)).toEqual('criteria' in rules ? ['MAX_COST'] : []);
    expect((await planned(dc(line(), { ...rules, maxCost: 0 }))).built).toEqual([]);
  });
});

test('a year that no project can reach is named, and the later ones are planned for', async () => {
  const problem = dc(line({ earliestYear: 2035 }), { criteria: {}, ruledOut: ['Reconductor', 'Circuit'] });
  expect(await planned(problem)).toMatchObject({
    built: ['Rebuild 2040'],
    unmendable: [{ scenario: 0, element: 'A-B', reason: 'EARLIEST_YEAR' }],
  });
});

test('a case that no plan mends is reported as the best plan leaves it', async () => {
  // With "A-B strong" out, the weak line is overloaded if it stays, and B is cut off if it is retired.
  const network = grid(
    { A: { pgMw: 0 }, B: { pdMw: 150 } },
    { 'A-B weak': { ratingMva: 50 }, 'A-B strong': { ratingMva: 200 } },
  );
  network.projects = [
    makeProject({ key: 'Open', cost: 1, works: [retire(0)] }),
    makeProject({ key: 'Up', cost: 5, works: uprate(100) }),
  ];
  const problem = dc(network, { criteria: { contingencies: ['CIRCUITS'] } }, demand({ 2030: 100 }));
  expect(await planned(problem)).toMatchObject({
    built: ['Open 2030'],
    unmendable: [{ contingency: 'A-B strong', limit: 'CUT_OFF', value: 150 }],
  });
});

test('CLASSIC falls back on the plan that mended each case, where no overload leads it to one', async () => {
  // A ── B ── C, and no load may be lost.
  const network = grid(
    { A: { pgMw: 100, pmaxMw: 2000 }, B: { pdMw: 62 }, C: { pdMw: 38 } },
    { 'A-B': { ratingMva: 121 }, 'A-C': { circuits: 0, ratingMva: 121 }, 'B-C': { ratingMva: 131 } },
  );
  network.projects = [
    makeProject({ key: 'Ring', cost: 0, works: [add(2), add(1)] }),
    makeProject({ key: 'Double', cost: 3, works: [add(2), { ...add(0), count: 2 }] }),
  ];
  const settings = { strategy: 'CLASSIC', criteria: { contingencies: ['CIRCUITS'], maxLostLoadMw: 0 } };
  expect(isFeasible((await planned(dc(network, settings, demand({ 2030: 104, 2035: 134 })))).best)).toBe(true);
});

test('a start that the run does not allow is refused', async () => {
  const startFrom = planOf(line(), { projects: [{ key: 'Rebuild' }] });
  await expect(search(dc(line(), { maxCost: 20 }), { startFrom })).rejects.toThrow(
    'The starting plan costs 25, which is more than maxCost, 20.',
  );
  await expect(search(dc(line(), { ruledOut: ['Rebuild'] }), { startFrom })).rejects.toThrow(
    'is ruled out for this run',
  );
  await expect(search(dc(line({ earliestYear: 2050 }), { committed: ['Rebuild'] }))).rejects.toThrow(
    'The committed project "Rebuild" cannot be in service by 2040, the run\'s last year.',
  );
  expect(() => dc(line(), { committed: ['Rebuild', 'Reconductor'] })).toThrow(
    '"Reconductor" is committed, but so is "Rebuild" of the same group.',
  );
});

test('the need year is the first in which a limit breaks without the project', async () => {
  const needOf = async (scenarios, year) => {
    const problem = dc(line(), { criteria: {} }, scenarios);
    const plan = planOf(problem.network, { projects: [{ key: 'Rebuild', year }] }, yearsOf(scenarios));
    const [{ needYear, need }] = (await reviewPlan(problem, plan, acSimulator)).reasons;
    return [needYear, need && Math.round(need.value)];
  };
  const growth = demand({ 2030: 90, 2035: 120, 2040: 160 });
  expect(await needOf(growth, 2030)).toEqual([2035, 120]);
  expect(await needOf(growth, 2035)).toEqual([2035, 120]);
  // Built late, it was needed before.
  expect(await needOf(growth, 2040)).toEqual([2035, 120]);
  expect(await needOf(demand({ 2030: 90 }), 2030)).toEqual([null, null]);
});

test('a prerequisite is needed for the sake of what requires it', async () => {
  const network = line({ requires: [3] });
  network.projects!.push(makeProject({ key: 'Bay', cost: 1, works: [{ action: 'SHUNT', bus: 1, mvar: 1 }] }));
  const problem = dc(network);
  const { best, built } = await planned(problem);
  expect(built).toEqual(['Rebuild 2030', 'Bay 2030']);
  const justified = await justifyPlan(problem, best.plan);
  expect(justified.map(({ needed, without }) => [needed, without.cost])).toEqual([
    [true, 1],
    [true, 0],
  ]);
});

test('a line is looped into a new station in the year that its demand comes', async () => {
  // A ───── B    becomes    A ── N ── B
  const network = grid(
    { A: { pgMw: 0 }, B: { pdMw: 50 }, N: {} },
    { 'A-B': {}, 'A-N': { circuits: 0, maxAdd: 1, cost: 30 }, 'N-B': { circuits: 0 } },
  );
  network.projects = [makeProject({ key: 'Loop-in', cost: 8, works: [retire(0), add(1), add(2)] })];
  const scenarios = [
    makeScenario({ name: 'now', year: 2030 }),
    makeScenario({ name: 'then', year: 2035, buses: [{ position: 2, pdMw: 20 }] }),
  ];
  const problem = dc(network, {}, scenarios);
  const { built, best } = await planned(problem);
  expect(built).toEqual(['Loop-in 2035']);
  const flowsIn = async (scenario) =>
    (await solveCase(problem, best.plan, { scenario, outage: -1 })).corridors.map(({ flowMva }) => Math.round(flowMva));
  expect([await flowsIn(0), await flowsIn(1)]).toEqual([
    [50, 0, 0],
    [0, 70, 50],
  ]);
});

test("an uprate rates new circuits too, replaces the emergency rating, and follows a scenario's ratings", async () => {
  const network = grid(
    { A: { pgMw: 0 }, B: { pdMw: 100 } },
    { 'A-B': { ratingMva: 80, emergencyRatingMva: 140, maxAdd: 1 } },
  );
  network.projects = [makeProject({ key: 'Uprate', cost: 1, works: uprate(125) })];
  const plan = planOf(network, { circuits: [{ key: 'A-B', added: 1 }], projects: [{ key: 'Uprate' }] });
  const scenarios = [
    makeScenario({ name: 'base' }),
    makeScenario({ name: 'summer', ratingScale: 0.8 }),
    makeScenario({ name: 'winter', corridors: [{ position: 0, ratingMva: 128 }] }),
  ];
  const { cases } = await assessPlan(dc(network, { criteria: { contingencies: ['CIRCUITS'] } }, scenarios), plan);
  // 100 MW on two circuits and then on one, of 125, 100 and 200 MVA.
  expect(cases.map(({ maxLoading }) => Number(maxLoading!.toFixed(9)))).toEqual([0.4, 0.5, 0.25, 0.8, 1, 0.5]);
});

test('a transformer keeps its tap changer through an uprate of its impedance', async () => {
  const network = grid({ A: { pgMw: 0 }, B: { pdMw: 60, qdMvar: 40 } }, { 'A-B': { xPu: 0.2, circuits: 2 } });
  const range = { lowest: 0.85, highest: 1.1, positions: 21, correction: [] };
  network.tapChangers = [{ corridor: 0, regulates: 'VOLTAGE', regulatedBus: 1, min: 0.99, max: 1.01, ...range }];
  network.projects = [makeProject({ key: 'Replace', cost: 1, works: uprate(200, { xPu: 0.1 }) })];
  const uprated = planOf(network, { projects: [{ key: 'Replace' }] });
  const simulator = await acSimulator(network, { reactiveLimits: 'SWITCHING', controls: 'ON' });
  const plain = await acSimulator(builtByHand(network as any, [0]), { reactiveLimits: 'SWITCHING', controls: 'ON' });
  const solve = async (one, plan) => {
    const { vmPu, moved } = await one.simulate(plan, -1);
    return [vmPu[1], moved.tap[0]];
  };
  const before = await solve(simulator, emptyPlan(network));
  expect(await solve(simulator, uprated)).toEqual(await solve(plain, new Uint8Array(3)));
  expect(await solve(simulator, uprated)).not.toEqual(before);
  expect(await solve(simulator, emptyPlan(network))).toEqual(before);
});

test('a simulator that knows only plans serves new circuits and ratings, and refuses the rest by name', async () => {
  const lengths = new Set<number>();
  const simulator = async (network, options) => {
    const inner = await dcSimulator(network, options);
    return {
      modelsVoltage: false,
      simulate: (plan, outage) => (lengths.add(plan.length), inner.simulate(plan, outage)),
    };
  };
  const { built } = await planned({ ...dc(line(), { discountRate: 0.15 }), simulator });
  expect([built, [...lengths]]).toEqual([['Reconductor 2030', 'Circuit 2040'], [3]]);
  const network = line({ works: uprate(200, { xPu: 0.08 }) });
  await expect(search({ ...dc(network), simulator })).rejects.toThrow(
    'which it needs for the project "Rebuild", since that changes an impedance. Add that, or rule the project out.',
  );
  expect(isFeasible((await planned({ ...dc(network, { ruledOut: ['Rebuild'] }), simulator })).best)).toBe(true);
});

test('a solve with projects equals that of the network built by hand, whatever was solved before', async () => {
  await fc.assert(
    fc.asyncProperty(randomProjectGrids(5), fc.constantFrom(acSimulator, dcSimulator), async (network, factory) => {
      const options = { reactiveLimits: 'SWITCHING' as const };
      const simulator = await factory(network, options);
      for (const [k, { key, requires }] of network.projects!.entries()) {
        const names = [key, ...requires.map((one) => network.projects![one].key)];
        if (requires.some((one) => network.projects![one].requires.length > 0)) continue;
        const plain = builtByHand(network as any, [k, ...requires]);
        const found: any = await simulator.simulate(
          planOf(network, { projects: names.map((one) => ({ key: one })) }),
          1,
        );
        const wanted: any = await (await factory(plain, options)).simulate(emptyPlan(plain), 1);
        expect([found.converged, found.pFromMw, found.vmPu]).toEqual([wanted.converged, wanted.pFromMw, wanted.vmPu]);
      }
    }),
    { seed: 4, numRuns: 40 },
  );
});

test('with many cases over years, only a plan that passes all of them is feasible or the best', async () => {
  // A ladder of six rungs, fed at one corner.
  const names = [...'abcdef'].flatMap((rung) => [`${rung}1`, `${rung}2`]);
  const keys = names.flatMap((name, k) => [
    ...(k % 2 === 0 ? [`${name}-${names[k + 1]}`] : []),
    ...(k + 2 < names.length ? [`${name}-${names[k + 2]}`] : []),
  ]);
  const network = grid(
    Object.fromEntries(names.map((name, k) => [name, k === 0 ? { pgMw: 200, pmaxMw: 900 } : { pdMw: 20 }])),
    Object.fromEntries(keys.map((key, k) => [key, { ratingMva: 170 - 9 * k, maxAdd: 1, cost: 20 + k }])),
  );
  network.projects = network.corridors.map(({ key, ratingMva }, corridor) =>
    makeProject({ key, cost: 6, works: [makeUprate({ corridor, ratingMva: 1.3 * ratingMva! })] }),
  );
  const settings = { criteria: { contingencies: ['CIRCUITS'] }, maxEvaluations: 1500 };
  const problem = dc(network, settings, growing([0.9, 1.1, 1.3]));
  const { best, solutions } = await search(problem);
  expect(new Set(additionsOf(network, best.plan, YEARS).projects!.map(({ year }) => year)).size).toBeGreaterThan(1);
  expect(solutions.filter(({ partial }) => partial).length).toBeGreaterThan(1000);
  for (const solution of solutions.filter(({ partial, improvement }) => !partial || improvement)) {
    const whole = await assessPlan(problem, solution.plan);
    expect([solution.partial, isFeasible(solution)]).toEqual([false, isFeasible(whole)]);
    expect(solution.overloadMva).toBeCloseTo(whole.overloadMva, 6);
  }
  expect(isFeasible(best)).toBe(true);
  expect((await search(problem)).solutions).toEqual(solutions);
});
