import { expect, test } from 'vitest';
import { gridwright } from '../support/processes.js';
import { simulatorThat } from '../support/runs.js';
import { jsonFile, spurGrid } from './spur-grid.js';

const solve = (flags: string[], tables = {}) =>
  gridwright(['contingencies', spurGrid(tables), '--simulator', 'dc', ...flags]);

test('by default it says that the standard criteria apply, and lists the worst cases first', async () => {
  const { status, stdout, stderr } = await solve([]);
  expect([status, stderr]).toEqual([0, 'No criteria were given, so the standard ones apply.\n']);
  expect(stdout).toContain('The network as it stands fails 2 of the 6 cases of base');
  expect(stdout).toContain('under --criteria standard in 6 cases: 1 intact, 3 circuit outages, 2 unit outages.');
  expect(stdout).toMatch(/\ncircuit 1-2 +fails +1-2 at 160.0% of 100 MVA +60\ncircuit 2-3 +fails +2-3 at 125.0% of 40/);
  expect(stdout).toContain('Demand is cut off in 1 case: 10 MW with a circuit of 2-4 out.');
});

test('a settings file without criteria gives the cases that optimize plans for', async () => {
  const { stdout, stderr } = await solve(['--settings', jsonFile({ scenarios: ['base'], settings: {} }), '--json']);
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toMatchObject({ feasible: true, cases: [{ kind: 'INTACT' }] });
});

test('its JSON has the cases of a plan, scenario by scenario', async () => {
  const criteria = { contingencies: ['CIRCUITS'], waivers: ['2-3'] };
  const settings = jsonFile({ scenarios: [2030, 'base'], settings: { criteria } });
  const plan = jsonFile({ circuits: [{ key: '1-2', added: 1, year: null }], shunts: [], projects: [] });
  const result = JSON.parse((await solve(['--settings', settings, '--plan', plan, '--json'])).stdout);
  const row = (scenario: string, contingency: string | null, loading: number, overload = 0, lost = 0) => ({
    ...{ scenario, kind: contingency ? 'CIRCUITS' : 'INTACT', contingency, converged: true, unservedMw: 0 },
    ...{ maxLoading: expect.closeTo(loading), overloadMva: expect.closeTo(overload), lostLoadMw: lost },
    waived: contingency === '2-3',
  });
  expect(result).toMatchObject({ seconds: expect.any(Number), feasible: true, cost: 10 });
  expect(result.cases).toMatchObject([
    ...[row('2030', null, 25 / 80), row('2030', '1-2', 80 / 200)],
    ...[row('2030', '2-3', 25 / 40), row('2030', '2-4', 25 / 80, 0, 5)],
    ...[row('base', null, 50 / 80), row('base', '1-2', 160 / 200)],
    ...[row('base', '2-3', 50 / 40, 10), row('base', '2-4', 50 / 80, 0, 10)],
  ]);
});

test('a case without a solution has no figures', async () => {
  // One circuit of x = 0.5 carries at most 1 / 2x = 100 MW at unity power factor, and two carry 200.
  const tables = {
    'buses.csv': 'bus,reference,pd_mw\n1,1,0\n2,0,160\n',
    'corridors.csv': 'from_bus,to_bus,x_pu,circuits,max_add,cost\n1,2,0.5,2,1,1\n',
  };
  const { stdout, stderr } = await solve(['--simulator', 'ac', '--criteria', 'circuits', '--json'], tables);
  expect(JSON.parse(stdout).cases[1]).toMatchObject({
    ...{ converged: false, overloadMva: null, voltageViolationPu: null, unservedMw: null, lostLoadMw: null },
    ...{ maxLoading: null, minVmPu: null, worst: { limit: 'CONVERGENCE' } },
  });
  expect(stderr).toContain('Warning: 1 of the 1 corridors have no rating');
});

test('its CSV has every case, worst first, and no formula', async () => {
  const [header, ...rows] = (await solve(['--csv'])).stdout.trimEnd().split('\n');
  expect(header).toMatch(/^scenario,kind,contingency,converged,overload_mva,.*,worst_limit,worst_element,/);
  const names = rows.map((row) => row.split(',')[2]);
  expect([names.slice(0, 2), names.slice(2).sort()]).toEqual([
    ['1-2', '2-3'],
    ['', "'=b", '2-4', 'a'],
  ]);
});

test("a printed result's dispatch is applied", async () => {
  const tables = { 'generators.csv': 'generator,bus,pg_mw,pmin_mw,pmax_mw\na,1,160,0,300\nb,2,0,0,300\n' };
  const dispatch = Object.entries({ a: 20, b: 140 }).map(([generator, pgMw]) => ({
    scenario: 'base',
    generator,
    pgMw,
  }));
  const file = jsonFile({
    ...{ best: { circuits: [], shunts: [] }, dispatch, scenarios: ['base'] },
    settings: { strategy: 'EXACT', redispatch: true, security: 'N_MINUS_1', outages: ['1-2'] },
  });
  const { cases } = JSON.parse((await solve(['--settings', file, '--plan', file, '--json'], tables)).stdout);
  expect(cases[1]).toMatchObject({ contingency: '1-2', overloadMva: 0, maxLoading: expect.closeTo(50 / 80) });
});

test('a talkative simulator of your own leaves the JSON clean', async () => {
  const own = ['--simulator-module', `own=${simulatorThat("console.log('solving')")}`, '--simulator', 'own'];
  const { stdout } = await solve([...own, '--criteria', 'circuits', '--balance', 'reference', '--json']);
  expect(JSON.parse(stdout).cases[1]).toMatchObject({ contingency: '1-2', overloadMva: expect.closeTo(60) });
});

test('flow warns of a reference bus beyond its limits', async () => {
  const folder = spurGrid({ 'generators.csv': 'generator,bus,pg_mw,pmax_mw\na,1,160,200\n' });
  const flow = (scenario: string) => gridwright(['flow', folder, '--simulator', 'dc', '--scenario', scenario]);
  expect((await flow('hot')).stderr).toContain('produces 288 MW in the intact network, against a limit of 200 MW.');
  expect((await flow('base')).stderr).toBe('');
});
