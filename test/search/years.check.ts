import { expect, test } from 'vitest';
import { loadProblem } from '../../bench/problems.js';
import { isFeasible, makeScenario, optimize } from '../../src/index.js';

async function threeYears(settings: object) {
  const problem = await loadProblem('examples/rts24', ['G1'], { simulator: 'dc', discountRate: 0.07, ...settings });
  const scenarios = Object.entries({ 2030: 0.7, 2035: 0.85, 2040: 1 }).map(([name, scale]) =>
    makeScenario({ name, year: Number(name), demandScale: scale, generationScale: scale }),
  );
  return { ...problem, scenarios };
}

test('REFINE equals EXACT on rts24 in DC over three years', { timeout: 900_000 }, async () => {
  const exact = await optimize(await threeYears({ strategy: 'EXACT' }));
  expect(exact.stopReason).toBe('OPTIMAL');
  for (const seed of [1, 2, 3]) {
    const { best } = await optimize(await threeYears({ seed }));
    expect(isFeasible(best!)).toBe(true);
    expect(best!.cost, `seed ${seed}`).toBeCloseTo(exact.best!.cost, 6);
  }
});
