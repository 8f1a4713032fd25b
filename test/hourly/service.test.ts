import { expect, test } from 'vitest';
import { parsePortals } from '../../src/portals/portal.js';
import { spurGrid } from '../cli/spur-grid.js';
import { files, serve } from '../portals/local-portals.js';
import { apiFor } from '../support/api.js';
import { gridwright } from '../support/processes.js';
import { contextFor, temporaryFolder } from '../support/runs.js';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dayTable, FORK } from './fork.js';

const TABLES = Object.entries(FORK).map(([name, text]) => ({ name, text }));
const near = (value: number) => expect.closeTo(value, 1);

test('a series is imported, planned on in rounds, served, and deleted after its study', async () => {
  const api = await apiFor({ workers: 1 });
  const { networkId, scenarioIds } = await api.importFiles(TABLES);
  const importing = (text: string, more = {}) =>
    api.mutate(
      'seriesImport',
      { networkId, name: 'day', files: [{ name: 'load.csv', text }], ...more },
      'series { id }',
    );
  expect(await importing(dayTable().replace(/2030-01-01 05:00.*\n/, ''))).toMatchObject({
    series: null,
    userErrors: [{ message: expect.stringContaining('no value at 2030-01-01 05:00') }],
  });
  expect(await importing(dayTable(), { dryRun: true })).toEqual({ series: null, userErrors: [] });
  const { series } = await importing(dayTable());

  const input = {
    name: 'day',
    seriesId: series.id,
    scenarioIds,
    settings: { simulator: 'dc' },
    idempotencyKey: 'once',
  };
  const start = () =>
    api.mutate('hourlyStudyStart', { ...input, typicalHours: 1, stressedHours: 0, addedHours: 1 }, 'study { id }');
  const { study } = await start();
  expect((await start()).study).toEqual(study);
  await api.all('ws', 'subscription ($id: ID!) { studyProgress(studyId: $id) { status } }', study);
  const found = await api.ask(`{
    network(id: ${networkId}) { scenarios { totalCount }
      series { nodes { hours firstHour sources { dataset } profiles(last: 1) { nodes { key energyMwh values(first: 4) { nodes { mw } } } } } } }
    study(id: ${study.id}) { hourly { stopReason
      rounds { holds checks { failing(first: 9) { nodes { message corridor { key } } } } }
      best { number totalCost run { best { cost } } checks { operatingCost durationCurve(key: "AB") { capacityMva flowMva } } } } } }`);
  expect(found.network).toMatchObject({
    scenarios: { totalCount: 1 },
    series: { nodes: [{ hours: 24, firstHour: '2030-01-01 00:00', sources: [{ dataset: 'load.csv' }] }] },
  });
  expect(found.network.series.nodes[0].profiles.nodes).toEqual([
    { key: 'W', energyMwh: 430, values: { nodes: [10, 10, 10, 200].map((mw) => ({ mw })) } },
  ]);
  const { stopReason, rounds, best } = found.study.hourly;
  expect([stopReason, rounds.map(({ holds }) => holds)]).toEqual(['HOLDS', [false, false, true]]);
  expect(rounds[0].checks[0].failing.nodes.map(({ corridor }) => corridor.key)).toEqual(['AB', 'AC']);
  expect(best).toMatchObject({ number: 2, totalCost: near(163_000), run: { best: { cost: 120_000 } } });
  expect(best.checks).toMatchObject([{ operatingCost: near(43_000), durationCurve: { capacityMva: 200 } }]);

  const deleting = async (kind: string, id: string) =>
    (await api.ask(`mutation { done: ${kind}Delete(id: ${id}) { userErrors { message } } }`)).done.userErrors;
  expect(await deleting('series', series.id)).toEqual([{ message: expect.stringContaining('Delete the study first') }]);
  expect([await deleting('study', study.id), await deleting('series', series.id)]).toEqual([[], []]);
});

test('a series comes from a portal as from a file', async () => {
  const { url } = await serve(files({ '/load.csv': dayTable() }));
  const api = await apiFor({ portals: parsePortals([{ name: 'open', kind: 'FILE', url }], {}) });
  const { networkId } = await api.importFiles(TABLES);
  const input = { networkId, name: 'day', datasets: [{ portal: 'open', dataset: 'load.csv' }] };
  expect(await api.mutate('seriesPortalImport', input, 'series { hours sources { portal dataset } }')).toEqual({
    series: { hours: 24, sources: [{ portal: 'open', dataset: 'load.csv' }] },
    userErrors: [],
  });
});

test('the command plans for all hours, and checks that plan under more demand', async () => {
  const env = { DATABASE_URL: (await contextFor()).database.url };
  const [load, plan] = ['load.csv', 'plan.json'].map((name) => join(temporaryFolder(), name));
  writeFileSync(load, dayTable());
  const hourly = (...flags: string[]) => gridwright(['hourly', ...flags, '--series', load, '--simulator', 'dc'], env);
  const planned = await hourly(spurGrid(FORK), '--json');
  expect(JSON.parse(planned.stdout)).toMatchObject({ holds: true, best: { cost: 120_000 } });
  writeFileSync(plan, planned.stdout);

  // At 12:00 B then takes 270 MW, of which two circuits and P serve 230.
  const { status, stdout } = await hourly('--network', '1', '--check', '--start-from', plan, '--demand-scale', '1.5');
  expect(status).toBe(0);
  expect(stdout).toContain('fails in 2 of 24 hours');
  expect(stdout).toMatch(/2030-01-01 12:00: .*AB/);
});
