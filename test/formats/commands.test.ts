import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { connect } from '../../src/store/postgres/connections.js';
import { createTestDatabase } from '../support/database.js';
import { gridwright } from '../support/processes.js';
import { BUSES, matpower } from './samples.js';
import { largestGap } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'gridwright-formats-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const sample = save('case.m', matpower({ after: 'mpc.dcline = [1 3 1 10];' })['case.m']);

test('flow prints JSON alone on standard output, and its warnings on standard error', async () => {
  const { status, stdout, stderr } = await gridwright(['flow', sample, '--simulator', 'dc', '--json']);
  expect(status).toBe(0);
  expect(Object.keys(JSON.parse(stdout))).toEqual(['converged', 'iterations', 'buses', 'branches']);
  expect(JSON.parse(stdout).branches.pFromMw).toEqual([50, 50, 40].map((mw) => expect.closeTo(mw)));
  expect(stderr).toMatch(/^Warning: case.m, line 16: HVDC.*\n$/);
});

test('flow reports a failure to converge', async () => {
  const heavy = save('heavy.m', matpower({ bus: BUSES.replace('60 20', '6000 20') })['case.m']);
  expect(JSON.parse((await gridwright(['flow', heavy, '--json'])).stdout)).toMatchObject({ converged: false });
  expect(await gridwright(['flow', heavy])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/did not converge/),
  });
});

test('import stores all or nothing, has a dry run, and makes new versions', async () => {
  const env = { DATABASE_URL: await createTestDatabase() };
  const refused = await gridwright(['import', sample, save('costs.csv', 'corridor,cost\n1-2,x\n9-9,1\n')], env);
  expect(refused.status).toBe(1);
  expect(refused.stderr).toMatch(/^costs.csv, row 2, column cost: .*\ncosts.csv, row 3, column corridor: .*\n$/);
  expect((await gridwright(['import', sample, '--dry-run'], env)).stdout).toMatch(/Nothing was stored/);
  expect((await gridwright(['import', sample, '--max-add', '2'], env)).stdout).toMatch(/^Stored as network 1\./);
  expect((await gridwright(['import', '--revise', '1', '--voltage-cost', '230:40'], env)).status).toBe(0);

  const client = await connect(env.DATABASE_URL);
  const corridors = await client.query("SELECT network_id, max_add, cost FROM corridors WHERE key = '1-2' ORDER BY 1");
  const warnings = await client.query('SELECT message FROM import_warnings WHERE network_id = 1 ORDER BY position');
  await client.end();
  expect(corridors.rows.map(Object.values)).toEqual([
    [1, 2, 1],
    [2, 2, 40],
  ]);
  expect(warnings.rows[0].message).toMatch(/^HVDC/);
});

test('an exported plan is solved by flow to the voltages of its solution', async () => {
  const env = { DATABASE_URL: await createTestDatabase() };
  const run = await gridwright(
    ['optimize', 'examples/rts24', '--scenario', 'G2', '--max-evaluations', '500', '--json'],
    env,
  );
  const { id, best } = JSON.parse(run.stdout);
  expect(best.converged && best.cost > 0).toBe(true);

  expect((await gridwright(['export', id, '--format', 'csv', '-o', join(folder, 'tables')], env)).status).toBe(0);
  const rows = readFileSync(join(folder, 'tables/voltages.csv'), 'utf8').trim().split('\n');
  const [header, ...cells] = rows.map((row) => row.split(','));
  const column = (name: string) => cells.map((row) => Number(row[header.indexOf(name)]));
  for (const name of ['plan.m', 'plan.raw', 'tables']) {
    if (name !== 'tables')
      expect((await gridwright(['export', best.id, '-o', join(folder, name)], env)).status).toBe(0);
    const { buses } = JSON.parse((await gridwright(['flow', join(folder, name), '--json'])).stdout);
    expect(largestGap(buses.vm, column('vm_pu'))).toBeLessThan(1e-6);
    expect(largestGap(buses.vaDeg, column('va_deg'))).toBeLessThan(1e-4);
  }
  expect(await gridwright(['export', `${id}-9999`], env)).toMatchObject({
    status: 1,
    stderr: `There is no solution ${id}-9999.\n`,
  });
});
