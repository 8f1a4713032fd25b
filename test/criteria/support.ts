import { expect } from 'vitest';
import { assessPlan, emptyPlan, INTACT, planOf, solveCase } from '../../src/index.js';
import { problemOf } from '../support/tiny-grid.js';

/** On a lossless network both models give the same MW over a radial path. */
export const MODELS = ['ac', 'dc'];

export const near = (value: number, digits = 4) => expect.closeTo(value, digits);

export const building = (network, circuits: Record<string, number>) =>
  planOf(network, { circuits: Object.entries(circuits).map(([key, added]) => ({ key, added })) });

/** Assesses a plan, and gives its cases by name too, as "CIRCUITS A-B". */
export async function judge(network, settings, { plan = emptyPlan(network), scenarios = undefined as any } = {}) {
  const assessment = await assessPlan(problemOf(network, settings, scenarios), plan);
  const names = assessment.cases.map(({ kind, contingency }) => (contingency ? `${kind} ${contingency}` : kind));
  return { ...assessment, names, of: (name: string) => assessment.cases[names.indexOf(name)] };
}

export function flowsOf(network, settings, kind: any = 'INTACT', contingency: string | null = null) {
  return solveCase(problemOf(network, settings), emptyPlan(network), {
    scenario: 0,
    outage: INTACT,
    kind,
    contingency,
  });
}

/** The voltage at the end of a lossless line from 1 pu, for a demand in pu: V⁴ + (2QX − 1)V² + X²(P² + Q²) = 0. */
export function farVoltage(p: number, q: number, x: number) {
  const half = 0.5 - q * x;
  return Math.sqrt(half + Math.sqrt(half ** 2 - x ** 2 * (p ** 2 + q ** 2)));
}
