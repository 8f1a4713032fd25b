// Each small input of the reference data's faults/, through the built command. The right values are from its README.
import { describe, expect, test } from 'vitest';
import { createTestDatabase } from '../support/database.js';
import { type Environment, Gridwright } from '../support/processes.js';
import { referencePath } from '../support/reference-data.js';

async function run(folder: string, line: string, env?: Environment) {
  const command = new Gridwright(line.split(' '), env, { cwd: referencePath('faults', folder) });
  return { status: await command.ended, stdout: command.stdout, stderr: command.stderr };
}

const DC = '--simulator dc';
const SHEETS = 'buses.csv generators.csv';
/** A row of the table of buses, or of corridors, from its first cells. */
const row = (cells: string) =>
  new RegExp(`^${cells.replaceAll('.', '\\.').replaceAll('*', '\\S+').replaceAll(' ', ' +')}( |$)`, 'm');

test.each([
  ['xlsx-percent-cells', `network.xlsx --scenario high ${DC}`, ['1-2 1 216.00']],
  ['amperes-read-as-mva', `. ${DC}`, ['1-2 1 * * 139.5%']],
  ['xlsx-merged-rating', `network.xlsx ${DC}`, ['1-3 1 * * 150.0%', 'Overload 50.00']],
  ['unknown-rating-heading-unlimited', `. ${DC}`, ['Overload 50.00']],
  ['unknown-x-heading-clones-line', `net.m candidates.csv ${DC}`, ['1-2 1 150.00']],
  ['forecast-by-year', `net.m forecast-long.csv ${DC}`, ['1-2 1 80.00']],
  ['forecast-by-year', `net.m forecast-long.csv ${DC} --scenario 2035`, ['1-2 1 140.00']],
  ['forecast-by-year', `net.m forecast-wide.csv ${DC} --scenario 2030`, ['1-2 1 110.00']],
  ['forecast-by-year', `net.m forecast-wide.csv ${DC} --scenario 2035`, ['1-2 1 140.00']],
  ['transformer-own-base', `. ${DC}`, ['2 1.0000 -4.58']],
  ['hvdc-left-out', `net.m ${DC}`, ['1-2 1 50.00', 'Overload 0.00']],
  ['hvdc-left-out', `net.raw ${DC}`, ['1-2 1 50.20', 'Overload 0.00']],
  ['raw-remote-regulation', 'net.raw', ['2 * 1.0000', '3 * 1.0500 * * 52.50']],
  ['raw-impedance-correction', 'net.raw', ['2 * 0.9439 -7.67']],
  ['raw-switched-shunt-frozen', 'net.raw', ['2 * 0.8554']],
  ['raw-switched-shunt-frozen', 'net.raw --controls on', ['2 * 0.9997', 'Voltage violation 0.0000']],
  ['raw-zip-load-frozen', 'net.raw', ['2 * 0.8944', '1-2 1 80.00']],
  ['raw-wind-fixed-power-factor', 'net.raw', ['2 * 1.0226 * 80.00 26.29']],
  ['fixed-q-generators-no-convergence', 'series_capacitor.m', ['2 1.0020 0.34']],
  ['fixed-q-generators-no-convergence', 'resistive_line.m', ['2 0.9955 0.06']],
  ['utility-sheet-refused', `${SHEETS} lines-by-name.csv ${DC}`, ['2 * 1.0000 -5.73', '* 1 100.00']],
  ['utility-sheet-refused', `${SHEETS} lines-ohms-per-km.csv ${DC}`, ['2 * 1.0000 -5.73']],
  ['utility-sheet-refused', `${SHEETS} lines-two-row-header.csv ${DC}`, ['2 * 1.0000 -5.73', '1-2 1 * * 125.0%']],
  ['utility-sheet-refused', `${SHEETS} lines-unit-row.csv ${DC}`, ['2 * 1.0000 -5.73', '1-2 1 * * 125.0%']],
  ['matpower-append-row-refused', `net.m ${DC}`, ['* 1 75.00', '* 1 25.00', '2 1.0000 -4.30']],
  ['matpower-append-row-refused', `last_row.m ${DC}`, ['2 1.0000 -11.46']],
])('%s: flow %s', async (folder, line, rows) => {
  const { stdout, stderr } = await run(folder, `flow ${line}`);
  for (const cells of rows) expect(stdout, stderr).toMatch(row(cells));
});

test.each([
  ['raw-generator-at-load-bus', '1-2 1 40.00', /MATPOWER/],
  ['raw-pmax-below-pmin-refused', '2 * 1.0000 -5.74', /PB|PT/],
  ['raw-ic1-whole-case-refused', '2 * 0.9949 -5.77', /IC/],
])('%s is solved, with a warning', async (folder, cells, warning) => {
  const { stdout, stderr } = await run(folder, 'flow net.raw');
  expect(stdout).toMatch(row(cells));
  expect(stderr).toMatch(warning);
});

test('raw-v23-message: one message names the version', async () => {
  expect(await run('raw-v23-message', 'flow net.raw')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^[^\n]*Version 23.*30 to 35[^\n]*\n$/),
  });
});

describe('plans', () => {
  async function planned(folder: string, line: string) {
    const env = { DATABASE_URL: await createTestDatabase() };
    const result = JSON.parse((await run(folder, `optimize ${line} ${DC} --json`, env)).stdout);
    const exported = async (format: string) =>
      (await run(folder, `export ${result.id} --format ${format} -o -`, env)).stdout;
    return { ...result, exported };
  }

  test('cost-units-mixed', async () => {
    expect(await planned('cost-units-mixed', 'net.m candidates.csv costs.csv')).toMatchObject({
      costUnit: 'M$',
      best: { cost: 3, circuits: [{ key: '1-2', added: 1 }] },
    });
  });

  test('unknown-x-heading-clones-line', async () => {
    const { best } = await planned('unknown-x-heading-clones-line', 'net.m candidates.csv');
    expect(best).toMatchObject({ feasible: false, overloadMva: expect.closeTo(20) });
  });

  test('unit-cost-beats-total', async () => {
    const { best } = await planned('unit-cost-beats-total', 'net.m candidates.csv');
    expect(best).toMatchObject({ cost: 40, circuits: [{ key: 'short' }] });
  });

  test.each([
    ['net.m', 'matpower'],
    ['net.raw', 'raw'],
  ])('rate-b-dropped: %s', async (file, format) => {
    const { best, exported } = await planned('rate-b-dropped', `${file} --security n-1`);
    expect(best).toMatchObject({ feasible: true, cost: 0 });
    expect(await exported(format)).toMatch(/\b100[,\s]+130[,\s]+150\b/);
  });

  test('export-unit-ratio-transformer', async () => {
    const { exported } = await planned('export-unit-ratio-transformer', 'net.m');
    expect(/mpc\.branch = \[\s*([^;]*)/.exec(await exported('matpower'))![1].split(/\s+/)[8]).toBe('1');
    expect(await exported('raw')).toMatch(/BEGIN TRANSFORMER DATA\s+1, *2, *0,/i);
  });

  test('raw-export-loses-ids', async () => {
    const { exported } = await planned('raw-export-loses-ids', 'net.raw');
    const text = await exported('raw');
    const kept = ['33, 0, 0, 50.0', "'LA', 1, 1, 8, 30", "'LB', 1, 1, 8, 20", "'C3', 0, 0.1, 0, 100, 130, 150"];
    for (const part of [...kept, "7, 'WEST'", "8, 'EAST'"]) expect(text).toContain(part);
    expect(text).toMatch(/'G7',.* 450,/);
  });
});
