import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readPaths } from '../../src/cli/input.js';
import { readNetwork } from '../../src/formats/read.js';
import { isFeasible } from '../../src/grid/objective.js';
import { resolveSettings } from '../../src/grid/settings.js';
import { optimize } from '../../src/search/optimize.js';
import { BUILT_IN_SIMULATORS } from '../../src/simulation/built-in.js';
import { referencePath } from '../support/reference-data.js';
import { flowOf, largestGap, warningsOf } from './support.js';

const MODES = {
  dc: { simulator: 'dc', qLimits: 'off' },
  ac: { simulator: 'ac', qLimits: 'off' },
  'ac-qlim': { simulator: 'ac', qLimits: 'one-way' },
} as const;

const TOLERANCE = { pu: 1e-6, degrees: 1e-4, power: 0.01 };
/** Its reference rescales an impedance that PSS/E does not. SOURCES.md puts that at 4e-6 pu and 0.007 degrees. */
const THREE_MIB_TOLERANCE = { pu: 5e-6, degrees: 0.0075, power: 0.1 };

const open = async (path: string) => readNetwork(await readPaths([referencePath('powerflow', path)]));

async function expectMatch(path: string, mode: keyof typeof MODES, tolerance = TOLERANCE) {
  const expected = JSON.parse(readFileSync(referencePath('powerflow', path.replace(/\w+$/, `${mode}.json`)), 'utf8'));
  const { converged, buses, branches } = await flowOf(await open(path), MODES[mode]);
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

// PowerModels' own tests expect 1 for case5, and for case3 too once its angle limits are left out.
describe.each([
  { name: 'case3_tnep.m', candidates: ['2-4', '4-3', '4-3#2'], leftOut: /angle/ },
  { name: 'case5_tnep.m', candidates: ['1-2', '1-4', '1-4#2'], leftOut: /HVDC/ },
])('$name', ({ name, candidates, leftOut }) => {
  test('imports with its candidates and warnings', async () => {
    const imported = await open(`tnep/${name}`);
    const buildable = imported.network.corridors.filter(({ maxAdd }) => maxAdd > 0);
    expect(buildable).toMatchObject(candidates.map((key) => ({ key, circuits: 0, maxAdd: 1, cost: 1 })));
    expect(imported.candidateRule).toBeNull();
    expect(warningsOf(imported)).toMatch(leftOut);
  });

  test.each([{ strategy: 'REFINE' }, { strategy: 'EXACT', redispatch: true }] as const)(
    'is optimized by $strategy',
    async (given) => {
      const { network, scenarios } = await open(`tnep/${name}`);
      const settings = resolveSettings(network, { simulator: 'dc', ...given });
      const { best } = await optimize({ network, scenarios, settings, simulator: BUILT_IN_SIMULATORS.get('dc')! });
      expect(isFeasible(best!)).toBe(true);
      expect(best!.cost).toBe(1);
    },
  );
});
