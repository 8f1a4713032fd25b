import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { withDefaults } from '../../../src/grid/criteria.js';
import { makeGenerator } from '../../../src/grid/network.js';
import { makeProject } from '../../../src/grid/projects.js';
import type { Context } from '../../../src/service/context.js';
import { claimPlan, storeFlows, storeViolations } from '../../../src/store/history/solved-plans.js';
import { connect } from '../../../src/store/postgres/connections.js';
import { migrationNames } from '../../../src/store/postgres/migrate.js';
import { createTestDatabase, openTestContext } from '../../support/database.js';
import { RING, solutionsOf, storeNetwork, storeRun } from './stored-runs.js';

let context: Context;
let superuser: boolean;

const select = async (statement: string) => (await context.database.pool.query(statement)).rows;
const read = (path: string) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8');

beforeAll(async () => {
  context = await openTestContext();
  await storeNetwork(context.database);
  const solutions = solutionsOf([
    { converged: false, failure: 'DIVERGED' },
    { plan: [1], overloadMva: 30, voltageDepressionPu: 0.25, voltageExcessPu: 0.5, parent: 1 },
    { plan: [0, 0, 0, 2, 0, 3], improvement: true, parent: 2 },
  ]);
  const criteria = withDefaults({ contingencies: ['LISTED', 'CIRCUITS'], maxLostLoadMw: 25, monitorAreas: ['north'] });
  const check = { kind: 'LISTED', contingency: 'tower', limit: 'RATING', element: '1-2', value: 120, bound: 100 };
  const unmendable = { create: { position: 0, scenarioId: 4, ...check, reason: 'NO_CANDIDATE' } };
  const outputs = { create: { scenarioId: 4, position: 0, pgMw: 55 } };
  const generators = [makeGenerator({ key: 'g', bus: 0, pgMw: 50, costPerMwh: 20 })];
  const columns = { name: 'Winter', labels: ['a', 'b'], startedAt: new Date(0), criteria, unmendable, outputs };
  const contingencies = [{ key: 'tower', corridors: [1, 1], generators: [], buses: [3] }];
  const projects = [makeProject({ key: 'loop', cost: 7, works: [{ action: 'ADD', corridor: 0, count: 1 }] })];
  await storeRun(
    context.database,
    await storeNetwork(context.database, { ...RING, generators, contingencies, projects }),
    solutions,
    columns,
  );
  const plan = (await claimPlan(context.database, ['ac', 'dc'], 60))!;
  const corridors: any = [{ position: 0, circuits: 1, pFromMw: 120, qFromMvar: 0, flowMva: 120, capacityMva: 100 }];
  const buses: any = [{ position: 0, vmPu: 1, vaDeg: 0 }];
  await storeFlows(context.database, plan, { scenarioId: 4, corridors, buses });
  await storeViolations(context.database, plan, [{ ...check, scenarioId: 4, excess: 20 } as any], true);
  [{ superuser }] = await select('SELECT rolsuper AS superuser FROM pg_roles WHERE rolname = current_user');
});
afterAll(() => context.close());

test('the views speak in keys and words', async () => {
  expect(await select('TABLE reporting.runs')).toMatchObject([
    { run: 'Winter', network: 'Ring', scenarios: 'base, peak', strategy: 'REFINE', best_cost: 83, best_feasible: true },
  ]);
  expect(await select('TABLE reporting.solutions ORDER BY sequence')).toMatchObject([
    { converged: false, failure: 'DIVERGED', overload_mva: null },
    { failure: null, parent_sequence: 1, overload_mva: 30, voltage_violation_pu: 0.75 },
    { feasible: true, cost: 83 },
  ]);
  expect(await select('TABLE reporting.improvements ORDER BY sequence')).toMatchObject([
    { sequence: 1, found_at: new Date(250) },
    { sequence: 3, found_at: new Date(750) },
  ]);
  const inRun = { run_id: 1, network_id: 2, cost_unit: null, project: null, year: null };
  expect(await select('TABLE reporting.build_lists ORDER BY kind')).toEqual([
    { ...inRun, kind: 'CIRCUIT', corridor: '4-1', bus: null, added: 2, cost: 80, present_value: 80 },
    { ...inRun, kind: 'SHUNT', corridor: null, bus: '2', added: 3, cost: 3, present_value: 3 },
  ]);
  expect(await select('TABLE reporting.corridors ORDER BY corridor LIMIT 1')).toMatchObject([
    { from_bus: '1', to_bus: '2' },
  ]);
  expect(await select('SELECT label FROM reporting.run_labels')).toEqual([{ label: 'a' }, { label: 'b' }]);
});

test('criteria, contingencies and unmendable cases are spelled out', async () => {
  expect(await select("SELECT * FROM reporting.runs WHERE criteria::json ->> 'balance' = balance")).toMatchObject([
    {
      contingencies: 'LISTED, CIRCUITS',
      max_lost_load_mw: 25,
      waivers: null,
      outage_areas: null,
      monitor_areas: 'north',
    },
  ]);
  const tower = { network_id: 2, contingency: 'tower', corridor: null, generator: null, bus: null, link: null };
  expect(await select('TABLE reporting.contingencies ORDER BY corridor')).toEqual([
    { ...tower, corridor: '2-3' },
    { ...tower, corridor: '2-3' },
    { ...tower, bus: '4' },
  ]);
  expect(await select('TABLE reporting.unmendable_cases')).toMatchObject([
    { run_id: 1, scenario: 'peak', contingency: 'tower', limit: 'RATING', value: 120, reason: 'NO_CANDIDATE' },
  ]);
});

test('every view is flat, and the manual names each of its columns', async () => {
  const columns = await select("SELECT * FROM information_schema.columns WHERE table_schema = 'reporting'");
  const manual = read('docs/dashboards.md').split('\n');
  expect(columns.length).toBeGreaterThan(100);
  for (const { table_name, column_name, data_type } of columns) {
    expect(data_type).toMatch(/^(integer|text|boolean|real|double precision|timestamp with time zone)$/);
    expect(manual.find((line) => line.startsWith(`| \`${table_name}\``))).toContain(`\`${column_name}\``);
  }
});

test("the manual's queries give rows", async () => {
  const queries = [...read('docs/dashboards.md').matchAll(/```sql\n(SELECT[^`]+)```/g)];
  expect(queries).not.toHaveLength(0);
  for (const [, query] of queries) expect(await select(query)).not.toHaveLength(0);
});

test('the role reads every view, and nothing else', async ({ skip }) => {
  skip(!superuser, 'only a superuser can take on the role');
  const client = await connect(context.database.url);
  await client.query('SET ROLE gridwright_reporting');
  for (const { viewname } of await select("SELECT viewname FROM pg_views WHERE schemaname = 'reporting'")) {
    expect((await client.query(`TABLE reporting.${viewname}`)).rowCount).toBeGreaterThan(0);
  }
  for (const statement of [
    'TABLE api_keys',
    'TABLE public.runs',
    'DELETE FROM reporting.solutions',
    'CREATE TABLE reporting.t ()',
  ]) {
    await expect(client.query(statement)).rejects.toThrow('permission denied');
  }
  await client.end();
});

test('the migrations apply for a user who may not create roles', async ({ skip }) => {
  skip(!superuser, 'only a superuser can make such a user');
  const client = await connect(await createTestDatabase({ bare: true }));
  const [user, absentRole] = [1, 2].map(() => `gridwright_test_${randomBytes(4).toString('hex')}`);
  await client.query(
    `BEGIN; CREATE ROLE ${user}; ALTER DATABASE ${client.database} OWNER TO ${user}; SET ROLE ${user}`,
  );
  for (const name of migrationNames()) {
    await client.query(read(`prisma/migrations/${name}/migration.sql`).replaceAll('gridwright_reporting', absentRole));
  }
  expect((await client.query('SELECT count(*)::int FROM reporting.runs')).rows).toEqual([{ count: 0 }]);
  await client.end();
});
