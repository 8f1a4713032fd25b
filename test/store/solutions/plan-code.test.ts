import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodePlan, encodePlan, MAX_VARIABLES, planCharacter } from '../../../src/store/solutions/plan-code.js';
import { contextFor } from '../../support/runs.js';

test('a plan is one character for each addition', () => {
  expect(encodePlan(Uint8Array.of(2, 0, 1))).toBe('!!#');
  expect([55262, 55263, MAX_VARIABLES - 1].map(planCharacter)).toEqual(['\ud7ff', '\ue000', '\u{10ffff}']);
});

test('SQL and TypeScript read any plan alike', async () => {
  const { pool } = (await contextFor()).database;
  const variable = fc.oneof(fc.nat(200), fc.integer({ min: 55260, max: 55266 }), fc.nat(MAX_VARIABLES - 1));
  const entries = fc.uniqueArray(fc.tuple(variable, fc.integer({ min: 1, max: 255 })), { selector: ([key]) => key });
  const property = fc.asyncProperty(entries, async (additions) => {
    const plan = new Uint8Array(MAX_VARIABLES);
    for (const [position, added] of additions) plan[position] = added;
    const code = encodePlan(plan);
    expect(Buffer.compare(decodePlan(code, plan.length), plan)).toBe(0);
    const text = 'SELECT variable, added, plan_character(variable) FROM plan_variables($1) ORDER BY 1';
    expect((await pool.query({ text, values: [code], rowMode: 'array' })).rows).toEqual(
      additions.toSorted(([a], [b]) => a - b).map(([position, added]) => [position, added, planCharacter(position)]),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});
