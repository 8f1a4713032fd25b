import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gridwright } from '../support/processes.js';
import { referencePath } from '../support/reference-data.js';
import { contextFor } from '../support/runs.js';

// Those that the reference data's README asks for.
const TOLERANCES = {
  ...{ overloadMva: 0.01, unservedMw: 0.01, lostLoadMw: 0.01 },
  ...{ minVmPu: 1e-5, voltageViolationPu: 1e-4, maxLoading: 1e-4 },
};

// The reference leaves out the cases that have no solution, or more than one.
test.each([
  ['carolina500', 682, 682],
  ['gmlc73', 837, 829],
])("%s's incomplete plan matches an independent power flow in every case", async (name, count, known) => {
  const path = (file = '') => referencePath('benchmarks', name, file);
  const files = ['--settings', path('settings.json'), '--plan', path('plan.json')];
  const { cases } = JSON.parse((await gridwright(['contingencies', path(), ...files, '--json'])).stdout);
  const expected = JSON.parse(readFileSync(path('expected-cases.json'), 'utf8')).cases;
  const nameOf = (one: any) => `${one.scenario} ${one.kind} ${one.contingency}`;
  const solved = new Map<string, any>(cases.map((one: any) => [nameOf(one), one]));
  expect([cases.length, expected.length]).toEqual([count, known]);
  for (const one of expected) {
    const found = solved.get(nameOf(one));
    expect(found?.converged, nameOf(one)).toBe(one.converged);
    for (const [field, tolerance] of Object.entries(TOLERANCES)) {
      expect(Math.abs((found[field] ?? NaN) - one[field]), `${nameOf(one)} ${field}`).toBeLessThanOrEqual(tolerance);
    }
  }
});

test('ACTIVSg200 withstands its 283 contingencies as it is', async () => {
  const { database } = await contextFor();
  const flags = [referencePath('powerflow/case_ACTIVSg200.m'), '--criteria', 'standard'];
  const { stdout } = await gridwright(['optimize', ...flags], { DATABASE_URL: database.url });
  expect(stdout).toContain('is feasible and builds nothing.');
  expect(stdout).toContain('in 284 cases: 1 intact, 245 circuit outages, 38 unit outages.');
});
