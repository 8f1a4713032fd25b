import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readNetwork } from '../../src/formats/read.js';
import { startTestApi, type TestApi, TRIANGLE } from '../support/api.js';
import { exampleFiles } from '../support/api-client.js';

let api: TestApi;
let small: string, long: string, solution: string, grown: string;
beforeAll(async () => {
  api = await startTestApi();
  const files = TRIANGLE.map(({ name, text }) => ({ name, text: text.replace('AC,', '"=A,""C""",') }));
  const { networkId, scenarioIds } = await api.importFiles(files);
  grown = (await api.mutate('scenarioCreate', { networkId, name: 'low', demandScale: 0.5 }, 'scenario { id }')).scenario
    .id;
  const settings = { simulator: 'dc', seed: -3 };
  small = await api.finishRun({ scenarioIds: [...scenarioIds, grown], name: '=1+1', labels: ['a', 'b'], settings });
  solution = (await api.ask(`{ run(id: ${small}) { best { id } } }`)).run.best.id;
  const rts24 = await api.importFiles(exampleFiles('rts24'));
  long = await api.finishRun({ scenarioIds: rts24.scenarioIds.slice(0, 1), settings: { maxEvaluations: 1200 } });
});
afterAll(() => api.close());

const csvAt = async (path: string): Promise<any[]> => parse(await (await api.get(path)).text(), { columns: true });

test('a run streams as a header and one line a solution, failed ones too', async () => {
  const response = await api.get(`/export/runs/${long}/solutions.csv`);
  expect(response.headers.get('content-type')).toBe('text/csv; charset=utf-8');
  expect(response.headers.get('transfer-encoding')).toBe('chunked');
  const text = await response.text();
  expect(text.trimEnd().split('\n')).toHaveLength(1201);
  const rows: any[] = parse(text, { columns: true });
  const stored = await api.context.database.prisma.solution.findMany({
    where: { runId: Number(long) },
    orderBy: { sequence: 'asc' },
  });
  expect(rows.map((row) => [+row.sequence, +row.cost, row.converged])).toEqual(
    stored.map((row) => [row.sequence, row.cost, String(row.converged)]),
  );
  expect(rows[0]).toMatchObject({ converged: 'false', overload_mva: '', circuits: '' });
});

test("users' text stays text in CSV, and is untouched in NDJSON", async () => {
  expect(await csvAt('/export/runs.csv?label=b')).toMatchObject([
    { id: small, name: "'=1+1", labels: 'a;b', seed: '-3', scenarios: 'base;low', best_cost: '10' },
  ]);
  const query = '?feasible=true&improvement=true';
  expect((await csvAt(`/export/runs/${small}/solutions.csv${query}`)).at(-1).circuits).toBe(`'=A,"C":1`);
  const lines = (await (await api.get(`/export/runs/${small}/solutions.ndjson${query}`)).text()).trim().split('\n');
  expect(JSON.parse(lines.at(-1)!)).toMatchObject({ cost: 10, circuits: [{ key: '=A,"C"', added: 1 }], shunts: [] });
});

test('an export without rows still has its header', async () => {
  expect(await (await api.get('/export/runs.csv?label=none')).text()).toMatch(/^id,name,[\w,]+\n$/);
});

test.each(['MATPOWER', 'RAW', 'CSV', 'XLSX'])(
  'a solution exported as %s reads back expanded, in its scenario',
  async (format) => {
    const { exportPath } = (
      await api.ask(`{ solution(id: "${solution}") { exportPath(format: ${format}, scenarioId: ${grown}) } }`)
    ).solution;
    const response = await api.get(exportPath);
    const name = /filename="(.+)"/.exec(response.headers.get('content-disposition')!)![1];
    const { network } = await readNetwork([{ name, bytes: new Uint8Array(await response.arrayBuffer()) }]);
    expect(network.corridors.map(({ circuits }) => circuits)).toEqual([2, 1, 1]);
    expect(network.buses.map(({ pdMw }) => pdMw)).toEqual([0, 0, 75]);
  },
);

test('a solution exports as GeoJSON', async () => {
  const { features }: any = await (await api.get(`/export/solutions/${solution}.geojson`)).json();
  expect(features.map(({ geometry }: any) => geometry.coordinates)).toContainEqual([
    [-106, 35],
    [-104, 35],
  ]);
});

test.each([
  ['/export/runs/999/solutions.csv', 404, 'There is no run "999".'],
  ['/export/runs/%00/solutions.csv', 404, 'There is no run'],
  ['/export/runs/%E0/solutions.csv', 400, 'The URL is malformed.'],
  ['/export/runs/1/solutions.xml', 404, '.csv or .ndjson'],
  ['/export/runs/1/solutions.csv?feasible=maybe', 400, 'feasible must be true or false.'],
  ['/export/runs.csv?lable=a', 400, 'only these parameters'],
  ['/export/runs.csv?label=%00', 400, 'U+0000'],
  ['/export/solutions/1-999999.m', 404, 'There is no solution'],
  ['/export/solutions/1-1.exe', 404, '.m, .raw'],
  ['/export/solutions/1-1.m?scenarioId=999', 400, 'not "999"'],
  ['/export/solutions/2-1.geojson', 400, 'coordinates'],
])('%s is refused clearly', async (path, status, message) => {
  const response = await api.get(path);
  expect([response.status, response.headers.get('content-disposition')]).toEqual([status, null]);
  expect(((await response.json()) as any).errors[0].message).toContain(message);
});
