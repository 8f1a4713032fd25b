import { expect, onTestFinished, test } from 'vitest';
import { importNetworkFromPortals, importScenarioFromPortals } from '../../src/imports/from-portals.js';
import { refreshNetwork, refreshScenario } from '../../src/imports/refresh.js';
import { parsePortals } from '../../src/portals/portal.js';
import type { DatasetRequest } from '../../src/portals/request.js';
import { loadNetwork } from '../../src/store/networks/networks.js';
import { loadScenarios } from '../../src/store/networks/scenarios.js';
import { stopTasks } from '../../src/tasks/pool/pool.js';
import { arcgis, ckan, files, KEY, opendatasoft, serve, socrata } from '../portals/local-portals.js';
import { openTestContext } from '../support/database.js';

const mapped = (columns: Record<string, string>) =>
  Object.entries(columns).map(([column, source]) => ({
    column,
    from: source.split(' in ')[0],
    unit: source.split(' in ')[1],
  }));

const NETWORK: DatasetRequest[] = [
  {
    portal: 'OPENDATASOFT',
    dataset: 'grid',
    table: 'BUSES',
    columns: mapped({ bus: 'code', reference: 'bilan', base_kv: 'tension', pd_mw: 'charge in kW' }),
  },
  {
    portal: 'CKAN',
    dataset: 'grid',
    table: 'CORRIDORS',
    columns: mapped({ from_bus: 'a', to_bus: 'b', x_pu: 'x in ohm', base_kv: 'kv', rating_mva: 'mva' }),
  },
  { portal: 'FILE', dataset: 'generators.csv', table: 'GENERATORS' },
];
const COORDINATES: DatasetRequest = {
  portal: 'ARCGIS',
  dataset: 'Grid/FeatureServer/0',
  table: 'COORDINATES',
  columns: mapped({ bus: 'SUB', latitude: 'geometry', longitude: 'geometry' }),
};
const DEMAND: DatasetRequest = {
  portal: 'SOCRATA',
  dataset: 'grid-2030',
  table: 'DEMAND',
  columns: mapped({ bus: 'site', pd_mw: 'peak in GW' }),
  where: [{ column: 'year', equals: '2040' }],
};
const CASE = `function mpc = two
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 70 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 70 0 99 -99 1 100 1 99 0];
mpc.branch = [1 2 0 0.1 0 50 0 0 0 0 1 -360 360];
`;

/** One portal of each kind, whose data a test may change. */
async function setUp() {
  const data = {
    buses: [
      { code: 'A', bilan: 1, tension: '400kV', charge: '0', maj: 'lundi' },
      { code: 'B', bilan: 0, tension: '400kV', charge: '1500,5', maj: 'lundi' },
    ],
    corridors: [{ a: 'A', b: 'B', x: 16, kv: 400, mva: 900 }],
    sites: [{ SUB: 'B', geometry: { type: 'Point', coordinates: [2.25, 48.5] } }],
    demand: [2030, 2040].map((year) => ({ site: 'B', year, peak: year / 1000 })),
  };
  const behaviours = {
    OPENDATASOFT: opendatasoft(data.buses),
    CKAN: ckan(data.corridors),
    ARCGIS: arcgis(data.sites),
    SOCRATA: socrata(data.demand),
    FILE: files({
      '/generators.csv': 'bus,pg_mw\nA,1.5\n',
      '/two.m': CASE,
      '/plan.csv': 'ref,work,line,mva,eur\nP1,uprate,A-B,1500,7\n',
    }),
  };
  const list = Object.entries(behaviours).map(async ([kind, behaviour]) => {
    return { name: kind, kind, url: (await serve(behaviour)).url, keyVariable: 'KEY' };
  });
  const context = await openTestContext({ portals: parsePortals(await Promise.all(list), { KEY }) });
  onTestFinished(() => stopTasks(context).then(context.close));
  return { context, data, prisma: context.database.prisma };
}

test('a network comes from several portals, and is refreshed only when its data changes', async () => {
  const { context, data, prisma } = await setUp();
  const began = new Date();
  const first = await importNetworkFromPortals(context, { name: 'Open', datasets: NETWORK, candidates: { maxAdd: 2 } });
  expect(await loadNetwork(context.database, first.networkId!)).toMatchObject({
    buses: [
      { key: 'A', reference: true },
      { key: 'B', baseKv: 400, pdMw: 1.5005 },
    ],
    corridors: [{ xPu: 0.01, ratingMva: 900, maxAdd: 2 }],
    generators: [{ pgMw: 1.5 }],
  });
  const sources = await prisma.source.findMany({ orderBy: { position: 'asc' } });
  expect(sources).toMatchObject(
    NETWORK.map(({ portal, dataset }) => ({ portal, dataset, contentHash: expect.stringMatching(/^[\da-f]{64}$/) })),
  );
  expect(sources.every(({ fetchedAt }) => fetchedAt >= began)).toBe(true);
  expect(JSON.stringify(sources)).not.toContain(KEY);

  data.buses.reverse()[0].maj = 'mardi';
  expect(await refreshNetwork(context, first.networkId!)).toMatchObject({ networkId: first.networkId, created: false });

  data.corridors[0].mva = 1200;
  const both = await Promise.all([1, 2].map(() => refreshNetwork(context, first.networkId!)));
  expect(both.map(({ created }) => created).sort()).toEqual([false, true]);
  expect(both[0].networkId).toBe(both[1].networkId);
  expect(await prisma.network.findMany({ orderBy: { id: 'asc' }, include: { corridors: true } })).toMatchObject([
    { parentId: null, corridors: [{ ratingMva: 900 }] },
    { parentId: first.networkId, name: 'Open', corridors: [{ ratingMva: 1200, maxAdd: 2 }] },
  ]);
  expect(await refreshNetwork(context, both[0].networkId!)).toMatchObject({ created: false });
});

test('coordinates make a new version, and demand a scenario', async () => {
  const { context, data, prisma } = await setUp();
  const { networkId: parentId } = await importNetworkFromPortals(context, { name: 'Open', datasets: NETWORK });
  const placed = await importNetworkFromPortals(context, { name: 'Placed', parentId, datasets: [COORDINATES] });
  data.sites[0].geometry.coordinates = [3, 49];
  const moved = await refreshNetwork(context, placed.networkId!);
  const placeOf = async (id: number | null) => (await loadNetwork(context.database, id!)).buses[1];
  expect(await placeOf(placed.networkId)).toMatchObject({ latitude: 48.5, longitude: 2.25, pdMw: 1.5005 });
  expect(await placeOf(moved.networkId)).toMatchObject({ latitude: 49, longitude: 3, pdMw: 1.5005 });

  const { scenarioId } = await importScenarioFromPortals(context, {
    networkId: parentId!,
    name: 'Peak',
    year: 2040,
    datasets: [DEMAND],
  });
  data.demand[0].peak = 9;
  expect(await refreshScenario(context, scenarioId)).toEqual({
    scenarioId,
    created: false,
    changes: null,
    planChecks: [],
  });
  data.demand[1].peak = 3;
  const next = await refreshScenario(context, scenarioId);
  expect(await loadScenarios(context.database, [scenarioId, next.scenarioId])).toMatchObject([
    { name: 'Peak', year: 2040, buses: [{ position: 1, pdMw: 2040 }] },
    { name: 'Peak', year: 2040, buses: [{ position: 1, pdMw: 3000 }] },
  ]);
  expect(await prisma.scenario.findUnique({ where: { id: next.scenarioId } })).toMatchObject({ parentId: scenarioId });
});

test('projects come from a portal, and outlast the refresh of another table', async () => {
  const { context, data } = await setUp();
  const columns = mapped({ project: 'ref', action: 'work', corridor: 'line', rating_mva: 'mva', cost: 'eur' });
  const datasets: DatasetRequest[] = [...NETWORK, { portal: 'FILE', dataset: 'plan.csv', table: 'PROJECTS', columns }];
  const { networkId: parentId } = await importNetworkFromPortals(context, { name: 'Open', datasets });
  const placed = await importNetworkFromPortals(context, { name: 'Placed', parentId, datasets: [COORDINATES] });
  data.sites[0].geometry.coordinates = [3, 49];
  expect(
    await loadNetwork(context.database, (await refreshNetwork(context, placed.networkId!)).networkId!),
  ).toMatchObject({
    buses: [{}, { latitude: 49 }],
    projects: [{ key: 'P1', cost: 7, works: [{ action: 'UPRATE', corridor: 0, ratingMva: 1500 }] }],
  });
});

test('a dry run, a failed download and faulty data store nothing', async () => {
  const { context, data, prisma } = await setUp();
  const attempt = (datasets: DatasetRequest[], dryRun = false) =>
    importNetworkFromPortals(context, { name: 'Open', datasets, dryRun });
  expect(await attempt([{ portal: 'FILE', dataset: 'two.m' }], true)).toMatchObject({
    networkId: null,
    created: false,
    summary: { buses: 2 },
  });
  await expect(attempt([...NETWORK, { ...DEMAND, dataset: 'gone' }])).rejects.toMatchObject({
    faults: [{ message: expect.stringContaining('it answered 404'), field: ['datasets', '3', 'dataset'] }],
  });
  data.corridors[0].b = 'Z';
  await expect(attempt(NETWORK)).rejects.toMatchObject({
    faults: [{ message: expect.stringContaining('Z'), field: ['datasets'] }],
  });
  await expect(refreshNetwork(context, 1)).rejects.toThrow('There is no network 1.');
  expect([await prisma.network.count(), await prisma.source.count()]).toEqual([0, 0]);
});
