import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gridwright } from '../support/processes.js';
import { contextFor, temporaryFolder } from '../support/runs.js';
import { jsonFile, spurGrid } from './spur-grid.js';

/**
 *   (1) ── 100 MVA ── 2     90 MW in 2030, 140 MW in 2035 and 240 MW in 2040
 *
 * A second circuit costs 10. At 10% it is cheapest to reconductor in 2035, for 4 / 1.1^5 = 2.48369, and to add the
 * circuit in 2040, for 10 / 1.1^10 = 3.85543. The other order costs 7.75, and only the rebuild serves 2040 alone.
 */
const TABLES = {
  'buses.csv': 'bus,reference,pd_mw\n1,1,0\n2,0,100\n',
  'generators.csv': 'generator,bus,pg_mw,pmax_mw\na,1,100,300\n',
  'corridors.csv': 'corridor,from_bus,to_bus,x_pu,rating_mva,circuits,max_add,cost\n1-2,1,2,0.1,100,1,1,10\n',
  'scenarios.csv': 'scenario,year,demand_scale\nlate,2040,2.4\nsoon,2030,0.9\nthen,2035,1.4\n',
  'projects.csv':
    'project,action,corridor,rating_mva,cost,group,earliest_year\n' +
    'Reconductor,uprate,1-2,150,4,wires,\nRebuild,uprate,1-2,260,30,wires,2040\n',
};
const PLAN = { circuits: [{ key: '1-2', added: 1, year: 2040 }], projects: [{ key: 'Reconductor', year: 2035 }] };
const OVER_YEARS = ['--all-years', '--discount-rate', '0.1'];

const run = (command: string, flags: string[], env = {}) =>
  gridwright([command, spurGrid(TABLES), '--simulator', 'dc', ...flags], env);
const database = async () => ({ DATABASE_URL: (await contextFor()).database.url });

test('optimize prints a plan by year, which then serves as settings, plan and start, and is exported by year', async () => {
  const env = await database();
  const { stdout, stderr } = await run('optimize', [...OVER_YEARS, '--json'], env);
  const result = JSON.parse(stdout);
  expect(stderr).toBe('');
  expect(result).toMatchObject({ scenarios: ['soon', 'then', 'late'], years: [2030, 2035, 2040] });
  expect(result.best).toMatchObject({
    feasible: true,
    cost: expect.closeTo(6.33912, 5),
    circuits: [{ key: '1-2', added: 1, year: 2040, cost: 10, presentValue: expect.closeTo(3.85543, 5) }],
    projects: [{ key: 'Reconductor', year: 2035, cost: 4, presentValue: expect.closeTo(2.48369, 5) }],
  });
  expect(result.reasons).toMatchObject([
    { kind: 'PROJECT', year: 2035, needYear: 2035, need: { scenario: 'then', element: '1-2', bound: 100 } },
    { kind: 'CIRCUIT', year: 2040, needYear: 2040, need: { scenario: 'late', element: '1-2', bound: 150 } },
  ]);

  const file = jsonFile(stdout);
  const judged = JSON.parse((await run('contingencies', ['--settings', file, '--plan', file, '--json'])).stdout);
  expect(judged).toMatchObject({ feasible: true, cost: result.best.cost, warnings: [] });
  const again = await run('optimize', ['--settings', file, '--start-from', file, '--max-evaluations', '1'], env);
  expect(again.stdout).toContain('is feasible and costs 6.339 as a present value in 2030, at 10% a year.');
  expect(again.stdout).toContain(
    [
      'Year  Build            Added  Cost  Need year  With one fewer',
      '2035  Reconductor             4     2035       1-2 at 140.0% of 100 MVA, in the intact network (then)',
      '        uprates 1-2 to 150 MVA',
      '2040  Circuits in 1-2  1      10    2040       1-2 at 160.0% of 150 MVA, in the intact network (late)',
      '',
      'Year   Outlay  Present value',
      '2030   0       0',
      '2035   4       2.484',
      '2040   10      3.855',
      'Total  14      6.339',
    ].join('\n'),
  );

  for (const [flags, state, circuits, rating] of [
    [[], '2040, in late', '2', '150'],
    [['--year', '2037'], '2037, in then', '1', '150'],
    [['--scenario', 'soon'], '2030, in soon', '1', '100'],
  ] as const) {
    const folder = temporaryFolder();
    const written = await gridwright(['export', result.id, '--format', 'csv', '-o', folder, ...flags], env);
    expect(written.stdout).toBe(`Wrote ${folder}: the network as of ${state}.\n`);
    const [header, row] = readFileSync(join(folder, 'corridors.csv'), 'utf8').split(/\r?\n/);
    const cell = (name: string) => row.split(',')[header.split(',').indexOf(name)];
    expect([cell('circuits'), cell('rating_mva')]).toEqual([circuits, rating]);
  }
}, 120_000);

test('a cost limit that leaves violations is named', async () => {
  // The circuit in 2040 leaves 40 MVA twice, and the reconductoring alone leaves 90.
  const { stdout } = await run('optimize', [...OVER_YEARS, '--max-cost', '5'], await database());
  expect(stdout).toContain('No feasible plan was found within a --max-cost of 5. The nearest,');
  expect(stdout).toMatch(/2040 +Circuits in 1-2 +1 +10 +2035 +1-2 at 140.0% of 100 MVA/);
  expect(stdout).toContain('raise --max-cost');
});

test('a prerequisite names the projects of the plan that require it', async () => {
  const projects =
    'project,action,corridor,rating_mva,cost,requires\n' +
    'Towers,uprate,1-2,101,1,\nSecond,add,1-2,,2,Towers\nThird,add,1-2,,50,Towers\n';
  const grid = spurGrid({ ...TABLES, 'projects.csv': projects });
  const { stdout } = await gridwright(['optimize', grid, '--simulator', 'dc', '--scenario', 'then'], await database());
  expect(stdout).toContain('  uprates 1-2 to 101 MVA; required by Second\n');
  expect(stdout).toContain('  adds 1 circuit to 1-2\n');
});

test('flags commit and rule out projects, over what a settings file says', async () => {
  const env = await database();
  const file = jsonFile({ settings: { committed: ['Reconductor'], ruledOut: ['Rebuild'] } });
  const flags = ['--all-years', '--settings', file, '--committed', 'Rebuild', '--ruled-out', 'Reconductor'];
  const { stdout } = await run('optimize', flags, env);
  expect(stdout).toContain('is feasible and costs 40 with no --discount-rate.');
  expect(stdout).toMatch(/2035 +Circuits in 1-2 .*\n2040 +Rebuild /);
});

test('it says what years and projects a run leaves out', async () => {
  const env = await database();
  const undated = JSON.parse((await run('optimize', ['--json'], env)).stdout);
  expect(undated).toMatchObject({ scenarios: ['base'], years: [], best: { cost: 0 } });
  expect(undated.warnings.map(({ message }) => message)).toEqual([
    'There are scenarios for 2030, 2035, 2040, but only base is used. Give --all-years for them all, or --scenario NAME.',
    "The run has no years, so the projects' earliest years do not apply.",
  ]);
  expect((await run('optimize', ['--scenario', 'then'], env)).stderr.split('\n')).toEqual([
    expect.stringContaining('These files are already stored as network 1'),
    `Warning: These projects cannot be in service by 2035, the run's last year, and are left out: "Rebuild".`,
    '',
  ]);
});

test.each([
  [['--scenario', 'then', '--committed', 'Rebuild'], 'The committed project "Rebuild" cannot be in service by 2035'],
  [['--all-years', '--committed', 'Rebuild', '--max-cost', '29'], 'cost 30, which is more than maxCost, 29.'],
  [['--all-years', '--strategy', 'exact'], 'a project that uprates circuits, as "Reconductor", "Rebuild" do.'],
  [['--uprate-cost-factor', '0.3'], '--uprate-cost-factor needs --uprate-factor.'],
])('%j is refused before anything is stored', async (flags, message) => {
  const context = await contextFor();
  const { status, stderr } = await run('optimize', flags, { DATABASE_URL: context.database.url });
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(await context.database.prisma.network.count()).toBe(0);
});

test.each([
  [['--all-years'], [90 / 100, 140 / 150, 240 / 300], ''],
  [['--scenario', 'then'], [140 / 150], 'What the plan builds after 2035 is left out: 1 entry.'],
  [['--scenario', 'soon', '--scenario', 'late'], [90 / 100, 240 / 300], 'counts in the next.'],
  [['--scenario', 'base'], [100 / 300], 'all of the plan is in service'],
])('contingencies %j sees what the plan has in service by each year', async (flags, loadings, note) => {
  const judging = ['--criteria', 'none', '--plan', jsonFile(PLAN), '--json'];
  const { stdout, stderr } = await run('contingencies', [...flags, ...judging]);
  const { cases } = JSON.parse(stdout);
  expect(cases.map(({ maxLoading }) => maxLoading)).toEqual(loadings.map((one) => expect.closeTo(one, 9)));
  expect(stderr).toEqual(note && expect.stringContaining(note));
});

test("flow solves a scenario with what a plan has built by the scenario's year", async () => {
  const flags = ['--plan', jsonFile(PLAN), '--scenario'];
  expect((await run('flow', [...flags, 'then'])).stdout).toMatch(/1-2 +1 +140.00 +0.00 +93.3%/);
  expect(JSON.parse((await run('flow', [...flags, 'late', '--json'])).stdout).corridors).toMatchObject([
    { key: '1-2', circuits: 2, pFromMw: expect.closeTo(240, 9), capacityMva: 300 },
  ]);
  expect((await run('flow', [])).stderr).toContain('There are scenarios for 2030, 2035, 2040, but only base is used.');
});

test('import counts projects, those that the rule offers too', async () => {
  expect((await gridwright(['import', spurGrid(TABLES), '--dry-run'])).stdout).toMatch(/^Projects +2$/m);
  const offered = await gridwright(['import', spurGrid(), '--uprate-factor', '1.5', '--dry-run', '--json']);
  expect(JSON.parse(offered.stdout).summary.projects).toBe(3);
});
