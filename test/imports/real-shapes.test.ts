import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { refreshNextDue } from '../../src/imports/schedules.js';
import type { Config } from '../../src/service/config.js';
import { countyPortals, DEMAND_DATASET, forecast, LINES_DATASET } from '../portals/county.js';
import { KEY } from '../portals/local-portals.js';
import { apiFor } from '../support/api.js';
import { gridwright } from '../support/processes.js';

const TALLIES = 'matched { rows mw } unmatched { rows mw } ambiguous { rows mw } blank { rows }';

async function county(config: Partial<Config> = {}) {
  const demand = forecast();
  const { portals, listed } = await countyPortals(demand);
  const api = await apiFor({ portals, ...config });
  const lines = await api.mutate(
    'networkPortalImport',
    { name: 'County', datasets: [LINES_DATASET] },
    'network { id }',
  );
  expect(lines.userErrors).toEqual([]);
  const files = [{ name: 'generators.csv', text: 'generator,bus,pg_mw,pmax_mw\ngrid,Alder 400,0,2000\n' }];
  const { network, userErrors } = await api.mutate(
    'networkRevise',
    { networkId: lines.network.id, files },
    'network { id }',
  );
  expect(userErrors).toEqual([]);
  const preview = async (dataset: object, fields: string, networkId: string | null = network.id) =>
    (
      await api.ask(
        `query ($input: DatasetPreviewInput!) { datasetPreview(input: $input) { preview { ${fields} } userErrors { message field } } }`,
        { input: { dataset, networkId } },
      )
    ).datasetPreview;
  return { api, demand, listed, networkId: network.id as string, preview };
}

test('a preview proposes a mapping, reports what it matches, and stores nothing', async () => {
  const { api, preview } = await county();
  const stored = () => api.context.database.prisma.source.count();
  const before = await stored();
  const fields = `proposed data { rowCount } mapping { table columns { column from } join { by } lines { buses } } findings { match { ${TALLIES} } } problems { field }`;
  const { portal, dataset, columns } = DEMAND_DATASET;
  expect((await preview({ portal, dataset, where: DEMAND_DATASET.where }, fields)).preview).toEqual({
    ...{ proposed: true, data: { rowCount: 6 } },
    mapping: { table: 'DEMAND', columns: expect.arrayContaining(columns), join: { by: 'NAME' }, lines: null },
    findings: {
      match: {
        matched: { rows: 3, mw: 180 },
        unmatched: { rows: 1, mw: 7 },
        ambiguous: { rows: 1, mw: 40 },
        blank: { rows: 1 },
      },
    },
    problems: ['repeats', 'unmatched', 'ambiguous'].map((rule) => ({ field: ['join', rule] })),
  });
  expect((await preview({ portal: 'gis', dataset: LINES_DATASET.dataset }, fields, null)).preview).toMatchObject({
    mapping: { table: 'CORRIDORS', columns: expect.arrayContaining(LINES_DATASET.columns), lines: { buses: 'NAMES' } },
  });
  expect((await preview({ portal, dataset: 'none' }, 'proposed')).userErrors).toMatchObject([
    { field: ['dataset', 'dataset'] },
  ]);
  expect(await stored()).toBe(before);
});

test('a saved mapping is used again, and the source keeps it with its match report', async () => {
  const { api, networkId } = await county();
  const { portal, dataset, ...mapping } = DEMAND_DATASET;
  await api.mutate('mappingSave', { name: 'forecast', ...mapping }, 'savedMapping { name }');
  const input = { networkId, name: '2040', datasets: [{ portal, dataset, mapping: 'forecast' }] };
  const fields = `scenario { id buses { nodes { bus { key } pdMw qdMvar } } sources { mapping { join { repeats } } findings { match { ${TALLIES} } } } }`;
  const { scenario } = await api.mutate('scenarioPortalImport', input, fields);
  // 90 MW at 0.96 take 26.25 Mvar, and 40 MW at 0.8 take 30.
  expect(scenario.buses.nodes.map(({ bus, pdMw, qdMvar }: any) => [bus.key, pdMw, qdMvar])).toEqual([
    ['Birch 110', 40, 30],
    ['Cedar 110', 150, 26.25],
    ['Dale 110', 30, 0],
  ]);
  expect(scenario.sources).toMatchObject([
    { mapping: { join: { repeats: 'SUM' } }, findings: { match: { matched: { mw: 220 }, unmatched: { mw: 7 } } } },
  ]);

  await api.ask('mutation { mappingDelete(name: "forecast") { deletedId } }');
  expect((await api.mutate('scenarioPortalImport', input, 'created')).userErrors).toMatchObject([
    { message: 'There is no saved mapping "forecast".' },
  ]);
  expect(await api.ask(`mutation { scenarioRefresh(id: ${scenario.id}) { created userErrors { message } } }`)).toEqual({
    scenarioRefresh: { created: false, userErrors: [] },
  });
});

test('the command previews a dataset, and reads back the mapping that it printed', async () => {
  const { api, listed } = await county();
  const folder = mkdtempSync(join(tmpdir(), 'gridwright-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const env = { KEY, DATABASE_URL: api.context.database.url, GRIDWRIGHT_PORTALS_FILE: join(folder, 'portals.json') };
  writeFileSync(env.GRIDWRIGHT_PORTALS_FILE, JSON.stringify(listed));
  const preview = (...flags: string[]) =>
    gridwright(['portal', 'preview', 'operator', 'demand-forecast', '--network', '2', ...flags], env);
  const { stdout } = await preview();
  expect(stdout).toMatch(/unmatched +1 +1 +7\n[^]*An import would be refused:[^]*Nothing was stored/);
  const mapping = { ...JSON.parse(/^\{$[^]*?^\}$/m.exec(stdout)![0]), join: DEMAND_DATASET.join };
  writeFileSync(join(folder, 'mapping.json'), JSON.stringify(mapping));
  const settled = await preview('--mapping', join(folder, 'mapping.json'), '--save', 'mine', '--json');
  expect(JSON.parse(settled.stdout)).toMatchObject({ proposed: false, problems: [], mapped: { rowCount: 3 } });
  expect((await api.ask('{ savedMappings { nodes { name } } }')).savedMappings.nodes).toEqual([{ name: 'mine' }]);
});

test('a scheduled refresh says what changed, and calls the webhook once when the approved plan no longer holds', async () => {
  const heard: any[] = [];
  const hook = createServer(async (request, response) => (heard.push(await json(request)), response.end())).listen(
    0,
    '127.0.0.1',
  );
  await once(hook, 'listening');
  onTestFinished(() => void hook.close().closeAllConnections());
  const webhookUrl = `http://127.0.0.1:${(hook.address() as AddressInfo).port}`;
  const { api, demand, networkId } = await county({ workers: 1, webhookUrl, webhookSecret: 'a secret of some length' });
  const { scenario } = await api.mutate(
    'scenarioPortalImport',
    { networkId, name: '2040', datasets: [DEMAND_DATASET] },
    'scenario { id }',
  );
  // In DC the 220 MW need no more than the two transformers of 123.84 MVA. Cedar's 150 MW need a second circuit.
  const runId = await api.finishRun({ scenarioIds: [scenario.id], settings: { simulator: 'dc', criteria: {} } });
  const { best } = (await api.ask(`{ run(id: ${runId}) { best { id circuits { corridor { key } } } } }`)).run;
  expect(best.circuits).toEqual([{ corridor: { key: 'Birch-Cedar 110' } }]);
  await api.mutate('solutionApprove', { id: best.id, approvedBy: 'the board' }, 'solution { id }');

  demand[3].peak_mw = '50';
  const fields = 'changes { summary elements { key fields { field from to } } } planChecks { holds }';
  expect((await api.ask(`mutation { scenarioRefresh(id: ${scenario.id}) { ${fields} } }`)).scenarioRefresh).toEqual({
    changes: {
      summary: '1 bus changed. Demand went from 220 to 240 MW.',
      elements: [{ key: 'Dale 110', fields: [{ field: 'pdMw', from: '30', to: '50' }] }],
    },
    planChecks: [{ holds: true }],
  });

  const refreshNow = async () => {
    await api.mutate('refreshScheduleSet', { scenarioId: scenario.id, everyHours: 24 }, 'schedule { id }');
    expect([await refreshNextDue(api.context), await refreshNextDue(api.context)]).toEqual([true, false]);
  };
  demand[3].peak_mw = '80';
  await refreshNow();
  await refreshNow();
  demand[3].peak_mw = 'soon';
  await refreshNow();
  await refreshNow();
  const message =
    'It fails in 1 of 1 case. The worst is Birch 400/110 at 109.0% of 247.7 MVA in the intact network (2040).';
  await expect
    .poll(() => heard.filter(({ event }) => event !== 'run.ended').sort((a, b) => a.event.localeCompare(b.event)), {
      timeout: 30_000,
    })
    .toMatchObject([
      {
        event: 'plan.failed',
        solution: { id: best.id, approvedBy: 'the board' },
        check: { holds: false, message, changes: '1 bus changed. Demand went from 240 to 270 MW.' },
      },
      { event: 'refresh.failed', error: expect.stringContaining('"soon" is not a number') },
    ]);
  expect(
    await api.ask(
      `{ refreshSchedules { nodes { lastChanges } } solution(id: "${best.id}") { approval { lastCheck { holds } } } }`,
    ),
  ).toEqual({
    refreshSchedules: { nodes: [{ lastChanges: '1 bus changed. Demand went from 240 to 270 MW.' }] },
    solution: { approval: { lastCheck: { holds: false } } },
  });

  const report = await (await fetch(`${api.url}/export/solutions/${best.id}/report.html`)).text();
  for (const words of [
    'of 5 corridors are estimates',
    'Birch-Cedar 110 [estimated]',
    '2 stations, with 7 MW, found no bus',
    message,
  ])
    expect(report).toContain(words);
});
