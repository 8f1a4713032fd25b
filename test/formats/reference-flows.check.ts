import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readPaths } from '../../src/cli/input.js';
import { readNetwork } from '../../src/formats/read.js';
import { compareObjectives, isFeasible } from '../../src/grid/objective.js';
import { planOf } from '../../src/grid/additions.js';
import { resolveSettings, type SettingsInput } from '../../src/grid/settings.js';
import { assessPlan } from '../../src/search/assess.js';
import { optimize } from '../../src/search/optimize.js';
import { BUILT_IN_SIMULATORS } from '../../src/simulation/built-in.js';
import { referencePath } from '../support/reference-data.js';
import { flowOf, largestGap, read, warningsOf } from './support.js';

const MODES = {
  dc: { simulator: 'dc', qLimits: 'off' },
  ac: { simulator: 'ac', qLimits: 'off' },
  'ac-qlim': { simulator: 'ac', qLimits: 'one-way' },
} as const;

const TOLERANCE = { pu: 1e-6, degrees: 1e-4, power: 0.01 };
/**
 * Its reference rescales an impedance that PSS/E does not. SOURCES.md puts that at 4e-6 pu and 0.007 degrees, and that
 * angle across 1,400 MW is 0.17 Mvar.
 */
const THREE_MIB_TOLERANCE = { pu: 5e-6, degrees: 0.0075, power: 0.2 };

const open = async (path: string) => readNetwork(await readPaths([referencePath('powerflow', path)]));

async function expectMatch(path: string, mode: keyof typeof MODES, tolerance = TOLERANCE, imported = open(path)) {
  const expected = JSON.parse(readFileSync(referencePath('powerflow', path.replace(/\w+$/, `${mode}.json`)), 'utf8'));
  const { converged, buses, branches } = await flowOf(await imported, MODES[mode]);
  expect(converged).toBe(true);
  expect([buses.id, branches.from, branches.to]).toEqual([
    expected.buses.id,
    expected.branches.from,
    expected.branches.to,
  ]);
  expect(largestGap(buses.vm, expected.buses.vm)).toBeLessThan(tolerance.pu);
  expect(largestGap(buses.vaDeg, expected.buses.vaDeg)).toBeLessThan(tolerance.degrees);
  for (const field of ['pFromMw', 'qFromMvar', 'pToMw', 'qToMvar'] as const) {
    expect(largestGap(branches[field], expected.branches[field]), field).toBeLessThan(tolerance.power);
  }
}

const cases = readdirSync(referencePath('powerflow')).filter((name) => name.endsWith('.m'));
const rawFiles = readdirSync(referencePath('powerflow/raw')).filter((name) => /\.raw$/i.test(name));

test('the reference data is all there', () => {
  expect([cases.length, rawFiles.length]).toEqual([14, 6]);
});

describe.each(cases)('%s', (name) => {
  test.each(['dc', 'ac', 'ac-qlim'] as const)('matches MATPOWER in %s', (mode) => expectMatch(name, mode));
});

describe.each(rawFiles)('%s', (name) => {
  test.each(['ac', 'ac-qlim'] as const)('matches its reference in %s', (mode) =>
    expectMatch(`raw/${name}`, mode, name.startsWith('ThreeMIB') ? THREE_MIB_TOLERANCE : TOLERANCE),
  );
});

test('ThreeMIB matches to the full tolerance once its impedance is rescaled as in the reference', async () => {
  const path = 'raw/ThreeMIB_T3W_modified.raw';
  const scale = (15.998 / 16) ** 2;
  const text = readFileSync(referencePath('powerflow', path), 'utf8');
  const rescaled = text.replace('1.51500E+3, 1.06520E-1', `${1515 * scale}, ${0.10652 * scale}`);
  await expectMatch(path, 'ac', TOLERANCE, read({ [path]: rescaled }));
});

describe.each([
  { name: 'case3_tnep.m', candidates: ['2-4', '4-3', '4-3#2'], leftOut: /angle/ },
  { name: 'case5_tnep.m', candidates: ['1-2', '1-4', '1-4#2'], leftOut: /HVDC/ },
])('$name', ({ name, candidates, leftOut }) => {
  async function problemOf(given: SettingsInput) {
    const { network, scenarios } = await open(`tnep/${name}`);
    const settings = resolveSettings(network, given);
    return { network, scenarios, settings, simulator: BUILT_IN_SIMULATORS.get(settings.simulator)! };
  }

  test('imports with its candidates and warnings', async () => {
    const imported = await open(`tnep/${name}`);
    const buildable = imported.network.corridors.filter(({ maxAdd }) => maxAdd > 0);
    expect(buildable).toMatchObject(candidates.map((key) => ({ key, circuits: 0, maxAdd: 1, cost: 1 })));
    expect(imported.candidateRule).toBeNull();
    expect(warningsOf(imported)).toMatch(leftOut);
  });

  test("costs 1 with redispatch, as PowerModels' own tests expect without angle limits", async () => {
    const { best } = await optimize(await problemOf({ strategy: 'EXACT', redispatch: true }));
    expect([isFeasible(best!), best!.cost]).toEqual([true, 1]);
  });

  // With the file's own dispatch, no plan of case5 is feasible.
  test.each(['dc', 'ac'])('gets the best of its eight plans from REFINE in %s', async (simulator) => {
    const problem = await problemOf({ simulator });
    const all = await Promise.all(
      Array.from({ length: 8 }, (_, bits) => {
        const circuits = candidates.map((key, k) => ({ key, added: (bits >> k) & 1 }));
        return assessPlan(problem, planOf(problem.network, { circuits }));
      }),
    );
    const { best } = await optimize(problem);
    expect(compareObjectives(best!, all.sort(compareObjectives)[0])).toBe(0);
  });
});
