// The functions of the search's inner loop name each measure. Here they are held to the declarations.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  ALL_MEASURES,
  RANKING_MEASURES,
  STORED_MEASURES,
  summaryOf,
  valueOf,
  VIOLATION_MEASURES,
} from '../../src/grid/measures.js';
import {
  addViolations,
  clearViolations,
  compareObjectives,
  compareViolations,
  isFeasible,
  noViolations,
  type Objective,
  objectiveOf,
} from '../../src/grid/objective.js';

const names = STORED_MEASURES.map(({ name }) => name);
const violations = STORED_MEASURES.filter(({ violation }) => violation).map(({ name }) => name);

// Many are equal, and the others lie on both sides of every tie.
const figure = fc.oneof(
  { weight: 4, arbitrary: fc.constant(0) },
  { weight: 1, arbitrary: fc.constantFrom(1, 1 + 1e-13, 1 + 1e-11) },
  { weight: 2, arbitrary: fc.integer({ min: -11, max: 1 }).map((power) => 3 * 10 ** power) },
);
const objective = fc.record({
  converged: fc.constant(true),
  failure: fc.constant(null),
  ...Object.fromEntries(names.map((name) => [name, figure])),
}) as fc.Arbitrary<Objective>;

function forPairs(check: (a: Objective, b: Objective) => void) {
  fc.assert(
    fc.property(objective, objective, (a, b) => void check(a, b)),
    { seed: 1, numRuns: 2000 },
  );
}

test('each measure is stored, or else is a sum of stored ones', () => {
  for (const { column, sumOf, parts } of ALL_MEASURES) {
    expect(column === undefined).toBe(sumOf !== undefined);
    expect(names).toEqual(expect.arrayContaining([...parts]));
  }
});

test('plans rank by the declared measures, in order, beyond their ties', () => {
  forPairs((a, b) => {
    const differences = RANKING_MEASURES.map((measure) => {
      const [x, y, tie] = [valueOf(measure, a)!, valueOf(measure, b)!, measure.tie!];
      const noise = 'absolute' in tie ? tie.absolute : tie.relative * Math.max(x, y);
      return Math.abs(x - y) > noise ? x - y : 0;
    });
    expect(compareObjectives(a, b)).toBe(differences.find(Boolean) ?? 0);
    expect(compareViolations(a, b)).toBe(differences.find((one, k) => one && RANKING_MEASURES[k].violation) ?? 0);
  });
});

test('a plan is feasible when every declared violation is 0', () => {
  forPairs((a) => expect(isFeasible(a)).toBe(VIOLATION_MEASURES.every((measure) => valueOf(measure, a) === 0)));
});

test('violations begin at 0 and add up, and nothing else does', () => {
  expect(noViolations()).toEqual({
    converged: true,
    failure: null,
    ...Object.fromEntries(violations.map((name) => [name, 0])),
  });
  forPairs((a, b) => {
    const total = { ...a };
    addViolations(total, b);
    expect(total).toEqual({ ...a, ...Object.fromEntries(violations.map((name) => [name, a[name] + b[name]])) });
    clearViolations(total);
    expect(total).toEqual({ ...a, ...noViolations() });
  });
});

test('an objective has every stored measure, and nothing else', () => {
  forPairs((a) => expect(objectiveOf(Object.assign({ notes: [] }, a), a.cost, a.operatingCost)).toEqual(a));
});

test('a plan that did not converge has a cost, but no violations', () => {
  const plan = objectiveOf({ ...noViolations(), overloadMva: 3, voltageDepressionPu: 0.25, voltageExcessPu: 0.5 }, 7);
  expect(summaryOf(plan)).toMatchObject({ cost: 7, unservedMw: 0, overloadMva: 3, voltageViolationPu: 0.75 });
  expect(summaryOf({ ...plan, converged: false })).toMatchObject({
    cost: 7,
    overloadMva: null,
    voltageViolationPu: null,
  });
});
