import { parse } from 'csv-parse/sync';
import { strFromU8, unzipSync } from 'fflate';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startTestApi, type TestApi } from '../support/api.js';
import { CONTROLLED_CASE } from '../support/utility-files.js';

const near = (value: number) => expect.closeTo(value, 3);
const LIST = { name: 'contingencies.csv', text: 'contingency,link\nblocked,DC\n' };

let api: TestApi;
let imported: Awaited<ReturnType<TestApi['importFiles']>>;
beforeAll(async () => {
  api = await startTestApi();
  imported = await api.importFiles([CONTROLLED_CASE, LIST], { candidates: { maxAdd: 1, shuntMaxAdd: 0 } });
});
afterAll(() => api.close());

async function unexpanded(settings: object, selection: string) {
  const id = await api.finishRun({ scenarioIds: imported.scenarioIds, settings: { maxEvaluations: 1, ...settings } });
  return (await api.ask(`{ run(id: ${id}) { settings { controls } best { ${selection} } } }`)).run;
}

test('a network shows its devices', async () => {
  const { network } = await api.ask(`{ network(id: ${imported.networkId}) {
    links { totalCount nodes { key from { bus { key } pMw } to { bus { key } pMw regulatedBus { key } } } }
    compensators { nodes { kind bus { key } vsetPu maxMvar } }
    switchedShunts { nodes { bus { key } regulatedBus { key } initialMvar stepsMvar vminPu } }
    tapChangers { nodes { corridor { key } regulates regulatedBus { key } min lowest positions correctionFactors } }
    contingency(key: "blocked") { links { key } corridors { key } }
    bus(key: "2") { qAdmittanceShare } generators { nodes { regulatedBus { key } mvarPerMw } } } }`);
  const bus = (key: string) => ({ key });
  expect(network).toEqual({
    links: {
      totalCount: 1,
      nodes: [
        { key: 'DC', from: { bus: bus('1'), pMw: near(-50.1) }, to: { bus: bus('5'), pMw: 50, regulatedBus: null } },
      ],
    },
    compensators: { nodes: [{ kind: 'STATCOM', bus: bus('4'), vsetPu: 1, maxMvar: 40 }] },
    switchedShunts: {
      nodes: [{ bus: bus('2'), regulatedBus: bus('2'), initialMvar: 0, stepsMvar: [0, 50], vminPu: 0.95 }],
    },
    tapChangers: {
      nodes: [
        {
          corridor: { key: '1-3' },
          regulates: 'VOLTAGE',
          regulatedBus: bus('3'),
          min: 1.04,
          lowest: 0.9,
          positions: 5,
          correctionFactors: [],
        },
      ],
    },
    contingency: { links: [{ key: 'DC' }], corridors: [] },
    bus: { qAdmittanceShare: 0 },
    generators: { nodes: [{ regulatedBus: null, mvarPerMw: null }] },
  });
});

test.each([
  [{}, 'OFF', 0, 1],
  [{ controls: 'ON' }, 'ON', 50, 0.95],
  [{ criteria: { contingencies: [] } }, 'ON', 50, 0.95],
  [{ criteria: { contingencies: [] }, controls: 'OFF' }, 'OFF', 0, 1],
])('under %j the flows show what moved', async (settings, controls, switchedMvar, tap) => {
  const run = await unexpanded(settings, 'flows { buses { nodes { switchedMvar } } corridors { nodes { tap } } }');
  expect(run.settings.controls).toBe(controls);
  expect(run.best.flows.buses.nodes[1].switchedMvar).toBe(switchedMvar);
  expect(run.best.flows.corridors.nodes[3].tap).toBeCloseTo(tap);
});

test('the flows show what links and compensators carry, and that a lost link has stopped', async () => {
  const devices =
    'links { nodes { link { key } pFromMw pToMw } } compensators { nodes { compensator { kind } qMvar } }';
  const { best } = await unexpanded(
    { criteria: { contingencies: ['LISTED'] } },
    `intact: flows { ${devices} generators { totalCount } } blocked: flows(kind: LISTED, contingency: "blocked") { ${devices} }`,
  );
  expect(best.intact).toEqual({
    links: { nodes: [{ link: { key: 'DC' }, pFromMw: near(50.1), pToMw: near(-50) }] },
    compensators: { nodes: [{ compensator: { kind: 'STATCOM' }, qMvar: near(20) }] },
    generators: { totalCount: 1 },
  });
  expect(best.blocked.links.nodes).toMatchObject([{ pFromMw: 0, pToMw: 0 }]);
});

test('exports hold the solved taps and shunts, and the links', async () => {
  const { best } = await unexpanded({ controls: 'ON' }, 'id');
  const download = async (extension: string) =>
    Buffer.from(await (await api.get(`/export/solutions/${best.id}.${extension}`)).arrayBuffer());

  const tables = unzipSync(await download('zip'));
  const rows = (name: string): any[] =>
    parse(strFromU8(tables[`${name}.csv`]), { bom: true, columns: true, cast: true });
  expect([rows('loadings')[3].tap, rows('voltages')[1].switched_mvar]).toEqual([near(0.95), 50]);

  for (const extension of ['raw', 'm', 'zip', 'xlsx']) {
    const files = [{ name: `plan.${extension}`, base64: (await download(extension)).toString('base64') }];
    const unzipped = Object.entries(tables).map(([name, bytes]) => ({ name, text: strFromU8(bytes) }));
    const { networkId } = await api.importFiles(extension === 'zip' ? unzipped : files);
    const { network } = await api.ask(`{ network(id: ${networkId}) {
      bus(key: "2") { bsMvar } corridor(key: "1-3") { tap } links { nodes { from { pMw } to { pMw } } } } }`);
    expect(network, extension).toEqual({
      bus: { bsMvar: 50 },
      corridor: { tap: near(0.95) },
      links: { nodes: [{ from: { pMw: near(-50.1) }, to: { pMw: near(50) } }] },
    });
  }
});
