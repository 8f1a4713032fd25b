import { expect, test } from 'vitest';
import { gridwright } from '../support/processes.js';
import { contextFor, simulatorThat } from '../support/runs.js';
import { jsonFile, spurGrid } from './spur-grid.js';

const optimize = (...flags: string[]) => optimizeWith({}, ...flags);

async function optimizeWith(tables: Record<string, string>, ...flags: string[]) {
  const { database } = await contextFor();
  return gridwright(['optimize', spurGrid(tables), '--simulator', 'dc', ...flags], { DATABASE_URL: database.url });
}

test('a hopeless contingency is named, the rest is planned, and the waiver accepts the plan', async () => {
  const { status, stdout } = await optimize('--criteria', 'standard');
  expect(status).toBe(0);
  expect(stdout).toMatch(/1 case could not be mended. The cheapest plan found for all the rest, .*, costs 10\./);
  expect(stdout).toContain('under --criteria standard in 6 cases');
  expect(stdout).toMatch(/Circuits in 1-2 +1 +10 +1-2 at 160.0% of 100 MVA, with a circuit of 1-2 out/);
  expect(stdout).toContain('Tightest margins:\n  1-2 at 80.0% of 200 MVA, with a circuit of 1-2 out');
  expect(stdout).toContain('2-3 at 125.0%, 10 MVA over, with a circuit of 2-3 out');
  expect(stdout).toContain('with a circuit of 2-3 out: 2-3 at 125.0% of 40 MVA. No candidate helps.');

  const waivers = /would accept this plan:\n +(.*)/.exec(stdout)![1].split(' ');
  const accepted = (await optimize(...waivers)).stdout;
  expect(accepted).toContain('is feasible and costs 10.');
  expect(accepted).toContain('Waived, and in violation:\n  2-3 at 125.0% of 40 MVA, with a circuit of 2-3 out');
});

test('the JSON says the same, leaves waived cases out of the violations, and is a settings file', async () => {
  const { stdout } = await optimize('--waive', '2-3', '--max-lost-load-mw', '4', '--json');
  const spur = { scenario: 'base', kind: 'CIRCUITS', contingency: '2-4' };
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({
    best: { feasible: false, cost: 10, unservedMw: 6 },
    violations: { overloads: [], buses: [{ ...spur, outage: '2-4', bus: '4', unservedMw: 6 }], cases: [spur] },
    reasons: [{ kind: 'CIRCUIT', key: '1-2', added: 1, need: { contingency: '1-2', value: expect.closeTo(160) } }],
    unmendable: [{ ...spur, limit: 'CUT_OFF', value: 10, bound: 4, reason: 'NO_CANDIDATE' }],
    waivedViolations: [{ contingency: '2-3', overloadMva: expect.closeTo(10) }],
    ...{ suggestedWaivers: ['2-4'], resumedFromBest: null },
  });
  expect(result.margins[0]).toMatchObject({ element: '1-2', value: expect.closeTo(160), bound: 200 });

  const file = jsonFile(stdout);
  const again = await optimize('--settings', file, '--start-from', file, '--max-lost-load-mw', '10', '--json');
  expect(JSON.parse(again.stdout)).toMatchObject({ best: { feasible: true, cost: 10 }, suggestedWaivers: [] });
});

test('no waiver is offered for a violation of the intact network', async () => {
  const { stdout } = await optimize('--criteria', 'standard', '--scenario', 'hot');
  expect(stdout).toContain('in the intact network: 2-3 at 112.5% of 80 MVA. No candidate helps.');
  expect(stdout).toMatch(/no waiver can accept this plan.\n.*--tolerate-existing/);
  expect(stdout).not.toMatch(/--waive|nearest/);
});

test('a shortage of generation is named as such', async () => {
  const tables = { 'generators.csv': 'generator,bus,pg_mw,pmax_mw\na,1,100,120\n' };
  const { stdout } = await optimizeWith(tables, '--criteria', 'none');
  expect(stdout).toContain('generation 40 MW short, in the intact network');
  expect(stdout).toContain('The units cannot match the demand within their limits.');
});

test('a search that its budget ended does not claim to have served the rest', async () => {
  const { stdout } = await optimize('--criteria', 'standard', '--max-evaluations', '1');
  expect(stdout).toContain('No feasible plan was found before --max-evaluations ended the search');
  expect(stdout).toContain('--waive 1-2 --waive 2-3');
});

test("the plan's warnings are in the JSON and on standard error", async () => {
  const tables = { 'generators.csv': 'generator,bus,pg_mw,pmax_mw\na,1,100,120\n' };
  const { stdout, stderr } = await optimizeWith(tables, '--json');
  const message = 'The reference bus 1 produces 160 MW in the intact network, against a limit of 120 MW.';
  expect(JSON.parse(stdout).warnings.at(-1)).toEqual({
    kind: 'REFERENCE_BEYOND_LIMITS',
    message: expect.stringContaining(message),
  });
  expect(stderr).toContain(`Warning: ${message}`);
});

test('the plan is printed though the simulator fails after the search', async () => {
  const module = simulatorThat(
    "if ((await import('node:worker_threads')).isMainThread) throw new Error('No licence.')",
  );
  const { status, stdout, stderr } = await optimize('--simulator-module', `own=${module}`, '--simulator', 'own');
  expect([status, stdout]).toEqual([0, expect.stringContaining('is feasible and builds nothing.')]);
  expect(stderr).toMatch(/Warning: The plan could not be solved again.*No licence/);
});

test('under economic dispatch, a circuit that no limit needs is given with what it saves', async () => {
  // 1-2 carries 100 of the 160 MW. A third circuit moves 50 MW from 100 a MWh to 20. A fourth would save only 800.
  const tables = {
    'generators.csv': 'generator,bus,pg_mw,pmin_mw,pmax_mw,cost_per_mwh\na,1,160,0,300,20\np,2,0,0,100,100\n',
    'corridors.csv':
      'corridor,from_bus,to_bus,x_pu,rating_mva,circuits,max_add,cost\n' +
      '1-2,1,2,0.1,50,2,3,1000\n2-3,2,3,0.1,40,2,0,1\n2-4,2,4,0.1,20,1,0,1\n',
  };
  const { stdout } = await optimizeWith(tables, '--dispatch', 'economic');
  expect(stdout).toContain('Operating it costs 4,000, which makes 5,000 in all.');
  expect(stdout).toMatch(/Circuits in 1-2 +1 +1,000 +operation costs 4,000 more, 4 times its cost/);
  const { reasons } = JSON.parse((await optimizeWith(tables, '--dispatch', 'economic', '--json')).stdout);
  expect(reasons).toMatchObject([{ key: '1-2', need: null, benefit: expect.closeTo(4000), ratio: expect.closeTo(4) }]);
});
