import fc from 'fast-check';
import { expect, test } from 'vitest';
import { additionsOf, buildsOf, planOf } from '../../src/grid/additions.js';
import { applyPlan } from '../../src/grid/apply-plan.js';
import { PlanRules } from '../../src/grid/plan-rules.js';
import { emptyPlan, planCost } from '../../src/grid/plan.js';
import { checkProjects } from '../../src/grid/project-checks.js';
import { makeProject, makeUprate } from '../../src/grid/projects.js';
import { randomProjectGrids, YEARS } from '../support/small-projects.js';
import { grid } from '../support/tiny-grid.js';

const add = { action: 'ADD' as const, corridor: 0, count: 1 };
const retire = { action: 'RETIRE' as const, corridor: 0, count: 1 };
const uprate = makeUprate({ corridor: 0, ratingMva: 150 });

function withProjects(projects: Record<string, object>) {
  const network = grid({ A: { pgMw: 0 }, B: {} }, { 'A-B': { ratingMva: 100, maxAdd: 2, cost: 10 } });
  network.projects = Object.entries(projects).map(([key, more]) =>
    makeProject({ key, cost: 5, works: [add], ...more }),
  );
  return network;
}

test.each([
  [
    { P: { requires: [1] }, Q: { requires: [2] }, R: { requires: [0] } },
    'The prerequisites go round in a circle: "P" requires "Q" requires "R" requires "P".',
  ],
  [{ P: { cost: -1 } }, 'Project "P" must cost 0 or more, not -1.'],
  [{ P: { works: [] } }, 'Project "P" does nothing.'],
  [{ P: { requires: [0] } }, 'The prerequisites go round in a circle: "P" requires "P".'],
  [
    { P: { groups: ['g'] }, Q: { groups: ['g'], requires: [0] } },
    'Project "Q" can never be built: that takes both "Q" and "P", and they are in one group.',
  ],
  [
    { P: { works: [uprate] }, Q: { works: [uprate] } },
    'Projects "P" and "Q" both uprate corridor "A-B". Give them the same group.',
  ],
  [{ P: { works: [uprate, uprate] } }, 'Project "P" uprates corridor "A-B" twice.'],
  [{ P: { works: [retire, retire] } }, 'Project "P" retires more circuits of corridor "A-B" than the 1 that it has.'],
  [
    { P: { works: [retire] }, Q: { works: [retire] } },
    'Projects "P" and "Q" together retire more circuits of corridor "A-B" than the 1 that it has. ' +
      'If they are alternatives, give them the same group.',
  ],
  [{ P: { works: [retire], groups: ['g'] }, Q: { works: [retire], groups: ['g'] } }, null],
  [{ P: {}, Q: { works: [retire, retire], requires: [0] } }, null],
])('the projects %j give %s', (projects, message) => {
  expect(checkProjects(withProjects(projects)).map((fault) => fault.message)).toEqual(message ? [message] : []);
});

test('a project cannot count on the circuits of one that it does not require', () => {
  const network = withProjects({
    P: { works: [retire] },
    Q: { works: [retire] },
    R: { works: [add, add, retire] },
  });
  expect(checkProjects(network)).toHaveLength(1);
});

const network = withProjects({
  First: { earliestYear: 2032 },
  Second: { requires: [0] },
  Uprate: { works: [uprate], groups: ['g'] },
  Retire: { works: [retire], groups: ['g'] },
});

test('a plan by name has its costs by year, and makes the network of each year', () => {
  const additions = {
    circuits: [2030, 2040].map((year) => ({ key: 'A-B', added: 1, year })),
    shunts: [],
    projects: [
      { key: 'First', added: 1, year: 2034 },
      { key: 'Uprate', added: 1, year: 2040 },
    ],
  };
  const plan = planOf(network, additions, YEARS);
  expect(additionsOf(network, plan, YEARS)).toEqual(additions);
  const values = buildsOf(network, plan, { years: YEARS, discountRate: 0.1 }).map(({ presentValue }) => presentValue);
  expect(values.map((value) => value.toFixed(3))).toEqual(['10.000', '3.415', '3.855', '1.928']);
  const asOf = (period: number) => {
    const { corridors, projects } = applyPlan(network, plan, period);
    return [corridors[0].circuits, corridors[0].ratingMva, projects!.map(({ key, requires }) => `${key}${requires}`)];
  };
  expect([0, 1, 2].map(asOf)).toEqual([
    [2, 100, ['First', 'Second0', 'Uprate', 'Retire']],
    [3, 100, ['Second', 'Uprate', 'Retire']],
    [4, 150, ['Second']],
  ]);
});

test("an addition counts from the run's next year, and without a year from the first allowed", () => {
  const circuits = [2030, 2040].map((year) => ({ key: 'A-B', added: 1, year }));
  expect(additionsOf(network, planOf(network, { circuits }, [2034], YEARS), [2034]).circuits).toEqual([
    { key: 'A-B', added: 1, year: 2034 },
  ]);
  const plan = planOf(network, { projects: [{ key: 'Second' }, { key: 'First' }] }, YEARS);
  expect(additionsOf(network, plan, YEARS).projects!.map(({ year }) => year)).toEqual([2034, 2034]);
});

test.each([
  [{ projects: [{ key: 'Third' }] }, 'The network has no project "Third".'],
  [
    { projects: [{ key: 'First', year: 2030 }] },
    'The project "First" cannot be in service before 2032, so not in 2030.',
  ],
  [{ projects: [{ key: 'First', year: 2035 }] }, "cannot be built in 2035. The scenarios' years are 2030, 2034, 2040."],
  [
    {
      projects: [
        { key: 'First', year: 2040 },
        { key: 'Second', year: 2034 },
      ],
    },
    'The project "Second" requires "First" by 2034.',
  ],
  [
    { projects: [{ key: 'Uprate' }, { key: 'Retire' }] },
    'cannot be built beside "Uprate", which is in the same group.',
  ],
  [{ projects: [2034, 2040].map((year) => ({ key: 'First', year })) }, 'The plan names project "First" twice.'],
  [{ circuits: [2030, 2040].map((year) => ({ key: 'A-B', added: 2, year })) }, 'can gain 0 to 2 circuits, not 4.'],
])('the plan %j is refused', (additions, message) => {
  expect(() => planOf(network, additions, YEARS)).toThrow(message);
});

test('any steps keep the rules, do what they say, and cost what was foretold', () => {
  const steps = fc.array(fc.tuple(fc.nat(), fc.constantFrom(1, 1, -1)), { minLength: 40, maxLength: 40 });
  fc.assert(
    fc.property(randomProjectGrids(6), steps, (random, chosen) => {
      const rules = new PlanRules(random, { years: YEARS, discountRate: 0.07 });
      const open = [...rules.openVariables().entries()].flatMap(([variable, isOpen]) => (isOpen ? variable : []));
      const plan = emptyPlan(random, YEARS);
      for (const [pick, step] of chosen) {
        const variable = open[pick % open.length];
        if (!rules.allows(plan, variable, step)) continue;
        const [before, cost] = [rules.inService(plan, variable), planCost(rules.costs, plan)];
        const foretold = rules.costOfStep(plan, variable, step);
        rules.step(plan, variable, step);
        expect(rules.inService(plan, variable)).toBe(before + step);
        expect(planCost(rules.costs, plan) - cost).toBeCloseTo(foretold, 9);

        const years = new Map(additionsOf(random, plan, YEARS).projects!.map(({ key, year }) => [key, year!]));
        const built = random.projects!.filter(({ key }) => years.has(key));
        const groups = built.flatMap((project) => project.groups);
        expect(new Set(groups).size).toBe(groups.length);
        for (const { key, requires, earliestYear } of built) {
          const needed = requires.map((one) => years.get(random.projects![one].key) ?? Infinity);
          expect(years.get(key)).toBeGreaterThanOrEqual(Math.max(earliestYear ?? 0, ...needed));
        }
      }
    }),
    { seed: 2, numRuns: 100 },
  );
});
