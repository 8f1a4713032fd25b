import { expect, test } from 'vitest';
import { compareAdditions } from '../../src/dashboard/compare/comparison.js';
import { agreementLabel, delayLabel } from '../../src/dashboard/compare/labels.js';
import type { Addition } from '../../src/dashboard/queries/solutions.js';

function built(kind: Addition['kind'], key: string, year: number | null, added = 1): Addition {
  return { kind, key, year, added, cost: added, presentValue: added, detail: '', works: [] };
}

const outline = (a: Addition[], b: Addition[]) =>
  compareAdditions(a, b).map(({ subject, more, delays }) => [subject.kind, subject.key, more, delays]);

test('what differs comes first, then what only moved in time, and then what is the same', () => {
  const a = [built('buses', 'x', 2030), built('corridors', 'x', 2030, 2), built('projects', 'x', 2040)];
  const b = [built('buses', 'x', 2030), built('corridors', 'x', 2030), built('corridors', 'x', 2035)];
  expect(outline(a, b)).toEqual([
    ['projects', 'x', -1, []],
    ['corridors', 'x', 0, [5]],
    ['buses', 'x', 0, []],
  ]);
  expect(agreementLabel(compareAdditions(a, b))).toBe(
    'Their best plans agree in 1 addition and differ in 1. Another 1 only moved in time.',
  );
});

test('a plan without years is not earlier or later than another', () => {
  expect(outline([built('projects', 'x', null)], [built('projects', 'x', 2040)])).toEqual([['projects', 'x', 0, []]]);
});

test('a move is told in years where it is the same for all that moved', () => {
  expect([[1], [-5, -5], [5, -5]].map(delayLabel)).toEqual(['1 year later', '5 years earlier', 'In other years']);
});
