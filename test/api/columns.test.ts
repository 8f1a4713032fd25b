import { strFromU8, unzipSync } from 'fflate';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parsePortals } from '../../src/portals/portal.js';
import { files, serve } from '../portals/local-portals.js';
import { apiFor, startTestApi, type TestApi } from '../support/api.js';
import { OWN_RATING_MVA, OWN_TABLES } from '../support/utility-files.js';

let api: TestApi;
beforeAll(async () => void (api = await startTestApi()));
afterAll(() => api.close());

const READING = 'file heading table column unit status';
const columns = [
  { heading: 'spalte 7', column: 'rating_mva', unit: 'A' },
  { file: 'lines.csv', heading: 'Remark', ignore: true },
];
const ofLines = (readings) =>
  readings.filter(({ file }) => file === 'lines.csv').map((one) => [one.heading, one.column, one.unit, one.status]);

test('an import that cannot tell a rating is refused, and says how far it read', async () => {
  const result = await api.mutate(
    'networkImport',
    { name: 'own', files: OWN_TABLES },
    `network { id } columns { ${READING} }`,
  );
  expect(result.network).toBeNull();
  expect(result.userErrors[0].message).toContain('"Spalte 7"');
  expect(ofLines(result.columns)).toContainEqual(['Spalte 7', null, null, 'UNKNOWN']);
});

test('a mapping that matches nothing is refused', async () => {
  const input = { name: 'own', files: OWN_TABLES, columns: [...columns, { heading: 'Spalte 8', ignore: true }] };
  expect(await api.mutate('networkImport', input, 'network { id }')).toMatchObject({
    network: null,
    userErrors: [{ message: expect.stringContaining('Spalte 8') }],
  });
});

test('a mapping settles it, and the network and its revisions keep the report', async () => {
  const selection = `summary { costUnit } columns { ${READING} }
    network { id costUnit corridors { nodes { ratingMva xPu } } columns { nodes { ${READING} } } }`;
  const imported = await api.mutate('networkImport', { name: 'own', files: OWN_TABLES, columns }, selection);
  expect(ofLines(imported.columns)).toEqual([
    ['From', 'from_bus', null, 'READ'],
    ['To', 'to_bus', null, 'READ'],
    ['X (%)', 'x_pu', '%', 'READ'],
    ['Spalte 7', 'rating_mva', 'A', 'READ'],
    ['max_add', 'max_add', null, 'READ'],
    ['Cost (k$)', 'cost', 'k$', 'READ'],
    ['Remark', null, null, 'IGNORED'],
  ]);
  expect(imported.summary.costUnit).toBe('k$');
  expect(imported.network).toMatchObject({
    costUnit: 'k$',
    corridors: { nodes: [{ ratingMva: expect.closeTo(OWN_RATING_MVA, 6), xPu: expect.closeTo(0.1, 9) }] },
    columns: { nodes: imported.columns },
  });

  const revision = {
    networkId: imported.network.id,
    files: [{ name: 'costs.csv', text: 'corridor,Spalte 2\n1-2,4\n' }],
    columns: [{ heading: 'Spalte 2', column: 'cost', unit: 'M$' }],
  };
  const revised = await api.mutate(
    'networkRevise',
    revision,
    `columns { ${READING} } network { costUnit corridors { nodes { cost } } columns { nodes { ${READING} } } }`,
  );
  expect(revised.network).toEqual({
    costUnit: 'k$',
    corridors: { nodes: [{ cost: 4000 }] },
    columns: { nodes: [...imported.columns, ...revised.columns] },
  });
});

test('every cost comes with its unit, and costs in different units are kept apart', async () => {
  const run = async (given) => {
    const { scenarioIds } = await api.importFiles(given, { columns });
    return api.finishRun({ scenarioIds, settings: { simulator: 'dc' } });
  };
  const id = await run(OWN_TABLES);
  const priced = { cost: 3000, costUnit: 'k$' };
  const { best, costUnit } = (
    await api.ask(`{ run(id: ${id}) { costUnit best { id cost costUnit assessment { cost costUnit }
      difference(from: "${id}-1") { cost costUnit } exportPath(format: CSV) } } }`)
  ).run;
  expect(costUnit).toBe('k$');
  expect(best).toMatchObject({ ...priced, assessment: priced, difference: priced });

  const text = async (path: string) => (await api.get(path)).text();
  expect(await text(`/export/runs/${id}/solutions.csv?feasible=true`)).toMatch(
    /,cost_unit,projects,operating_cost,total_cost\n.*,3000,1-2:1,,k\$,,0,3000\n/,
  );
  expect(JSON.parse((await text(`/export/runs/${id}/solutions.ndjson`)).split('\n')[0]).cost_unit).toBe('k$');
  expect(await text('/export/runs.csv')).toMatch(/,cost_unit,years,.*\n.*,k\$,,/);
  const tables = unzipSync(new Uint8Array(await (await api.get(best.exportPath)).arrayBuffer()));
  expect(strFromU8(tables['build_list.csv'])).toMatch(/,cost,cost_unit,.*\ncircuit,1-2,1,2,1,3000,3000,k\$,,3000\n$/);
  const again = await api.importFiles(
    Object.entries(tables).map(([name, bytes]) => ({ name, text: strFromU8(bytes) })),
  );
  expect((await api.ask(`{ network(id: ${again.networkId}) { costUnit } }`)).network.costUnit).toBe('k$');

  const other = await run(
    OWN_TABLES.map(({ name, text }) => ({ name, text: text.replace('k$', 'M$').replace('3000', '3') })),
  );
  const { runStatistics } = await api.ask('{ runStatistics(groupBy: []) { costUnit cost { mean } } }');
  expect(Object.fromEntries(runStatistics.map((group) => [group.costUnit, group.cost.mean]))).toEqual({
    k$: 3000,
    M$: 3,
  });
  await expect(api.ask(`{ solution(id: "${best.id}") { difference(from: "${other}-1") { cost } } }`)).rejects.toThrow(
    'A plan that is priced in k$ cannot be compared with one in M$.',
  );
});

test('a refresh from a portal repeats the mapping', async () => {
  const served = { '/loads.csv': 'scenario,bus,Spalte 2\nlow,2,4000\n' };
  const { url } = await serve(files(served));
  const own = await apiFor({ portals: parsePortals([{ name: 'open', kind: 'FILE', url }], {}) });
  const input = {
    name: 'loaded',
    parentId: (await own.importFiles(OWN_TABLES, { columns })).networkId,
    datasets: [{ portal: 'open', dataset: 'loads.csv', table: 'DEMAND' }],
    columns: [{ heading: 'Spalte 2', column: 'pd_mw', unit: 'kW' }],
  };
  const demand = 'network { id scenarios { nodes { buses { nodes { pdMw } } } } }';
  const { network, userErrors } = await own.mutate('networkPortalImport', input, demand);
  expect(userErrors).toEqual([]);
  expect(network.scenarios.nodes[1].buses.nodes).toEqual([{ pdMw: 4 }]);
  served['/loads.csv'] = 'scenario,bus,Spalte 2\nlow,2,5000\n';
  const refresh = async () =>
    (await own.ask(`mutation { networkRefresh(id: ${network.id}) { created ${demand} } }`)).networkRefresh;
  expect(await refresh()).toMatchObject({
    created: true,
    network: { scenarios: { nodes: [{}, { buses: { nodes: [{ pdMw: 5 }] } }] } },
  });
  expect(await refresh()).toMatchObject({ created: false });

  const { parentId: networkId, ...rest } = input;
  const report = 'columns { heading unit status } scenario { buses { nodes { pdMw } } }';
  expect(await own.mutate('scenarioPortalImport', { ...rest, networkId }, report)).toMatchObject({
    columns: expect.arrayContaining([{ heading: 'Spalte 2', unit: 'kW', status: 'READ' }]),
    scenario: { buses: { nodes: [{ pdMw: 5 }] } },
  });
  expect(await own.mutate('scenarioPortalImport', { ...rest, networkId, columns: [] }, report)).toMatchObject({
    columns: expect.arrayContaining([{ heading: 'Spalte 2', unit: null, status: 'UNKNOWN' }]),
    scenario: null,
  });
});
