import { expect, test } from 'vitest';
import { additionsOf, planOf } from '../../src/grid/additions.js';
import { makeProject, makeUprate } from '../../src/grid/projects.js';
import { assessPlan, InputError, isFeasible, makeScenario, resolveSettings } from '../../src/index.js';
import { chooser, randomNetwork } from '../criteria/random-problems.js';
import { grid, problemOf, search } from '../support/tiny-grid.js';

const add = (corridor: number, count = 1) => ({ action: 'ADD' as const, corridor, count });
const grown = (year: number, scale: number) =>
  makeScenario({ name: `${year}`, year, demandScale: scale, generationScale: scale });

function randomProblem(seed: number) {
  const { pick, below } = chooser(seed + 2e6);
  const network = randomNetwork(seed, 4, 5);
  for (const corridor of network.corridors) corridor.maxAdd = 0;
  network.corridors[below(5)].maxAdd = pick(1, 2);
  // Projects mostly go where the network is weakest, so that many problems have a plan.
  const weak = [...network.corridors.keys()].sort(
    (a, b) => network.corridors[a].circuits - network.corridors[b].circuits,
  );
  network.projects = [0, 1, 2, 3].map((k) =>
    makeProject({
      key: `p${k}`,
      cost: pick(0, 5, 10, 10, 17, 30),
      works: [
        add(weak[k], pick(1, 2)),
        ...pick([], [add(below(5))], [add(below(5))], [{ action: 'SHUNT' as const, bus: 1, mvar: 20 }]),
      ],
      requires: k % 2 ? pick([], [k - 1]) : [],
      groups: k % 3 ? pick([], ['route']) : [],
      earliestYear: pick(null, null, null, null, 2033, 2040, 2050),
    }),
  );
  const scenarios = pick(
    [grown(2030, 0.4), grown(2035, 0.7), grown(2040, 1)],
    [grown(2040, 0.6), grown(2030, 0.3), makeScenario({ name: 'undated', demandScale: 0.4, generationScale: 0.2 })],
    [grown(2030, 0.3), grown(2035, 0.8), grown(2040, 0.5)],
    [makeScenario({ name: 'base' })],
  );
  const judged = pick<object>(
    {},
    { security: 'N_MINUS_1' },
    { criteria: { contingencies: ['CIRCUITS'], maxLostLoadMw: pick(null, 20) } },
    { criteria: { contingencies: ['CIRCUITS', 'LISTED'], waivers: ['busbar'] } },
  );
  const committed = network.projects[1].earliestYear === 2050 || network.projects[0].earliestYear === 2050;
  const choices = pick({}, {}, { ruledOut: ['p2'] }, committed ? {} : { committed: ['p1'] });
  return problemOf(network, { strategy: 'EXACT', discountRate: pick(0, 0.07), ...judged, ...choices }, scenarios);
}

/** Every plan that the rules allow, with its present value and the money that it has spent before each later year. */
function allowedPlans({ network, scenarios, settings }) {
  const { corridors, buses, projects } = network;
  const years: number[] = [...new Set<number>(scenarios.flatMap(({ year }) => year ?? []))].sort();
  const periods = Math.max(years.length, 1);
  const count = corridors.length + buses.length + projects.length;
  const items = [
    ...projects.map(({ cost }, k) => ({ cost, decision: count - projects.length + k })),
    ...corridors.flatMap(({ cost, maxAdd }, decision) => Array(maxAdd).fill({ cost, decision })),
  ];
  // Each item gets the period in which it is built, or `periods` for never.
  const timings = items.reduce<number[][]>(
    (all) => all.flatMap((some) => Array.from({ length: periods + 1 }, (_, period) => [...some, period])),
    [[]],
  );
  const soonest = (k: number): number =>
    Math.max(years.filter((year) => year < projects[k].earliestYear).length, ...projects[k].requires.map(soonest));
  const isCommitted = (k: number) => settings.committed && (k === 1 || projects[1].requires.includes(k));
  const allowed = (when: number[]) =>
    projects.filter(({ groups }, k) => groups.length > 0 && when[k] < periods).length <= 1 &&
    projects.every(({ key, requires }, k) => {
      if (isCommitted(k)) return when[k] === soonest(k);
      if (when[k] === periods) return true;
      return when[k] >= soonest(k) && requires.every((one) => when[one] <= when[k]) && settings.ruledOut?.[0] !== key;
    });
  return timings.filter(allowed).map((when) => {
    const found = { plan: new Uint8Array(count * periods), cost: 0, haste: 0 };
    items.forEach(({ cost, decision }, k) => {
      if (when[k] === periods) return;
      found.plan[when[k] * count + decision]++;
      found.cost += cost / (1 + settings.discountRate) ** (years[when[k]] - years[0] || 0);
      found.haste += settings.discountRate === 0 ? cost * (periods - 1 - when[k]) : 0;
    });
    return found;
  });
}

test.each([...Array(40).keys()])('EXACT finds what enumeration finds for seed %d', async (seed) => {
  const problem = randomProblem(seed);
  const plans = allowedPlans(problem).sort((a, b) => a.cost - b.cost || a.haste - b.haste);
  let expected;
  for (const one of plans) if (!expected && isFeasible(await assessPlan(problem, one.plan))) expected = one;

  const { stopReason, best, dcLowerBound, evaluations } = await search(problem);
  const chosen = plans.find(({ plan }) => plan.join() === best.plan.join());
  expect({ stopReason, evaluations }).toEqual({ stopReason: expected ? 'OPTIMAL' : 'INFEASIBLE', evaluations: 1 });
  expect(chosen).toBeDefined();
  if (!expected) return;
  expect(isFeasible(best)).toBe(true);
  for (const cost of [best.cost, chosen!.cost, dcLowerBound]) expect(cost).toBeCloseTo(expected.cost, 9);
  expect(chosen!.haste).toBe(expected.haste);
});

//  (A) ─── B   100 MVA a circuit. B draws 150 MW in 2030, and 250 MW in 2040.
function growing() {
  const network = grid({ A: { pgMw: 100, pmaxMw: 300 }, B: { pdMw: 100 } }, { 'A-B': { ratingMva: 100 } });
  network.projects = [
    makeProject({ key: 'single', cost: 10, works: [add(0)] }),
    makeProject({ key: 'another', cost: 12, works: [add(0)] }),
    makeProject({ key: 'double', cost: 17, works: [add(0, 2)] }),
  ];
  return network;
}

async function planned(settings: object, scenarios = [grown(2030, 1.5), grown(2040, 2.5)], options = {}) {
  const problem = problemOf(growing(), { strategy: 'EXACT', ...settings }, scenarios);
  const { best, dcLowerBound } = await search(problem, options);
  const years = scenarios.map(({ year }) => year!);
  return [dcLowerBound, ...additionsOf(growing(), best.plan, years).projects!.map(({ key, year }) => `${key} ${year}`)];
}

test("a later year changes the first year's choice, unless money is dear", async () => {
  expect(await planned({}, [grown(2030, 1.5)])).toEqual([10, 'single 2030']);
  // 10 + 12 / 1.03^10 = 18.93 is more than 17, and 10 + 12 / 1.1^10 = 14.6265 is less.
  expect(await planned({ discountRate: 0.03 })).toEqual([17, 'double 2030']);
  const staged = [expect.closeTo(14.6265, 4), 'single 2030', 'another 2040'];
  expect(await planned({ discountRate: 0.1 })).toEqual(staged);
  expect(await planned({ discountRate: 0.1, redispatch: true })).toEqual(staged);
});

test('without discounting, EXACT builds as late as it can, even from a plan that builds early', async () => {
  const scenarios = [grown(2030, 1), grown(2035, 1.5), grown(2040, 2.5)];
  const startFrom = planOf(growing(), { projects: [{ key: 'single' }, { key: 'another' }] }, [2030, 2035, 2040]);
  const late = [22, 'single 2035', 'another 2040'];
  expect(await planned({ ruledOut: ['double'] }, scenarios, { startFrom })).toEqual(late);
  expect(await planned({ committed: ['another'] }, scenarios)).toEqual([22, 'another 2030', 'single 2040']);
});

test('EXACT refuses retirements, uprates and maxCost by name, unless no plan can have them', () => {
  const network = growing();
  const uprate = [makeUprate({ corridor: 0, ratingMva: 200 })];
  network.projects!.push(
    makeProject({ key: 'reconductor', cost: 1, works: uprate, requires: [0] }),
    makeProject({ key: 'remove', cost: 1, works: [{ action: 'RETIRE', corridor: 0, count: 1 }] }),
  );
  const resolve = (settings: object) => () => resolveSettings(network, { strategy: 'EXACT', ...settings });
  expect(resolve({})).toThrow(InputError);
  expect(resolve({ ruledOut: ['remove'] })).toThrow(
    'EXACT cannot hold a project that uprates circuits, as "reconductor" does. Rule it out with --ruled-out',
  );
  expect(resolve({ ruledOut: ['reconductor'] })).toThrow('a project that retires circuits, as "remove" does.');
  expect(resolve({ ruledOut: ['single', 'remove'] })).not.toThrow();
  expect(resolve({ ruledOut: ['single', 'remove'], maxCost: 0 })).toThrow('EXACT cannot hold maxCost');
});
