import { createHash } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startTestApi, type TestApi, TRIANGLE } from '../support/api.js';
import { exampleFiles } from '../support/api-client.js';

let api: TestApi;
let networkId: string;
let scenarioIds: string[];
beforeAll(async () => {
  api = await startTestApi({ workers: 0 });
  ({ networkId, scenarioIds } = await api.importFiles(TRIANGLE));
});
afterAll(() => api.close());

const countNetworks = async () => (await api.ask('{ networks { totalCount } }')).networks.totalCount;
const fieldsOf = (payload: any) => payload.userErrors.map(({ field }: any) => field.join('.'));

const TWO_BUS_CASE = `function mpc = two
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [ 1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 90 10 0 0 1 1 0 230 1 1.1 0.9 ];
mpc.gen = [ 1 90 0 99 -99 1 100 1 200 0 ];
mpc.branch = [ 1 2 0.01 0.1 0 50 0 0 0 0 1 -30 30 ];
`;

describe('importing', () => {
  test('gives back what the tables say, and where it came from', async () => {
    const { network } = await api.ask(
      `query ($networkId: ID!) { network(id: $networkId) {
        bus(key: "C") { pdMw area } corridor(key: "AC") { fromBus { key } toBus { key } ratingMva maxAdd cost }
        generators { nodes { key bus { key } pgMw } } scenarios { nodes { name } } sources { dataset contentHash } } }`,
      { networkId },
    );
    expect(network).toEqual({
      bus: { pdMw: 150, area: 'east' },
      corridor: { fromBus: { key: 'A' }, toBus: { key: 'C' }, ratingMva: 60, maxAdd: 2, cost: 10 },
      generators: { nodes: [{ key: 'G', bus: { key: 'A' }, pgMw: 150 }] },
      scenarios: { nodes: [{ name: 'base' }] },
      sources: TRIANGLE.map(({ name, text }) => ({
        dataset: name,
        contentHash: createHash('sha256').update(text).digest('hex'),
      })),
    });
  });

  test('pages through the elements in order', async () => {
    const files = exampleFiles('rts24');
    const id = (await api.importFiles(files)).networkId;
    const query = `query ($id: ID!, $after: String) { network(id: $id) {
      corridors(first: 10, after: $after) { totalCount nodes { key } pageInfo { hasNextPage endCursor } } } }`;
    const keys = [];
    for (let pageInfo = { hasNextPage: true, endCursor: null }; pageInfo.hasNextPage;) {
      const { corridors } = (await api.ask(query, { id, after: pageInfo.endCursor })).network;
      expect(corridors.totalCount).toBe(41);
      keys.push(...corridors.nodes.map(({ key }: any) => key));
      ({ pageInfo } = corridors);
    }
    const rows = files
      .find(({ name }) => name === 'corridors.csv')!
      .text.trim()
      .split('\n')
      .slice(1);
    expect(keys).toEqual(rows.map((row) => row.split(',')[0]));
  });

  test('reads base64, makes candidates by a rule, and stores the warnings', async () => {
    const files = [{ name: 'two.m', base64: Buffer.from(TWO_BUS_CASE).toString('base64') }];
    const { network, warnings } = await api.mutate(
      'networkImport',
      { name: 'two', files, candidates: { maxAdd: 2, circuitCost: 7 } },
      `warnings { message } network { warnings { nodes { message } } candidateRule { maxAdd }
        corridors { nodes { maxAdd cost } } }`,
    );
    expect(network.corridors.nodes).toEqual([{ maxAdd: 2, cost: 7 }]);
    expect(network.candidateRule).toEqual({ maxAdd: 2 });
    expect(warnings).toContainEqual({ message: expect.stringMatching(/angle/i) });
    expect(network.warnings.nodes).toEqual(warnings);
  });

  test('a dry run reports, and stores nothing', async () => {
    const before = await countNetworks();
    const selection = 'created network { id } summary { buses corridors candidateCorridors scenarios }';
    expect(await api.mutate('networkImport', { name: 'dry', files: TRIANGLE, dryRun: true }, selection)).toEqual({
      created: false,
      network: null,
      summary: { buses: 3, corridors: 3, candidateCorridors: 3, scenarios: ['base'] },
      userErrors: [],
    });
    expect(await countNetworks()).toBe(before);
  });

  test('reports every problem with its place, and stores nothing', async () => {
    const before = await countNetworks();
    const files = [
      ...TRIANGLE.slice(0, 2),
      { name: 'corridors.csv', text: 'from_bus,to_bus,x_pu\nA,Z,0.1\nA,B,fast\n' },
    ];
    const { network, userErrors } = await api.mutate(
      'networkImport',
      { name: 'bad', files },
      'network { id } userErrors { file row column }',
    );
    expect(network).toBeNull();
    expect(userErrors).toHaveLength(2);
    expect(userErrors).toContainEqual(expect.objectContaining({ file: 'corridors.csv', row: 2, column: 'to_bus' }));
    expect(userErrors).toContainEqual(expect.objectContaining({ file: 'corridors.csv', row: 3, column: 'x_pu' }));
    expect(await countNetworks()).toBe(before);
  });

  test.each([
    [{ files: [{ name: 'a.m' }] }, 'files.0'],
    [{ files: [{ name: 'a.m', text: '', base64: '' }] }, 'files.0'],
    [{ files: [{ name: 'a.m', base64: 'not base64!' }] }, 'files.0.base64'],
    [{ files: [{ name: 'a.m', base64: 'QQ==QQ==' }] }, 'files.0.base64'],
    [{ files: [{ name: 'a\0.m', text: '' }] }, 'files.0.name'],
    [{ files: [] }, 'files'],
    [{ name: ' ' }, 'name'],
    [{ name: 'a\0' }, 'name'],
    [{ candidates: { maxAdd: -1 } }, 'candidates.maxAdd'],
  ])('names the field at fault in %j', async (change, field) => {
    expect(fieldsOf(await api.mutate('networkImport', { name: 'x', files: TRIANGLE, ...change }))).toEqual([field]);
  });

  test('a new version changes its candidates, and leaves the old one intact', async () => {
    const { network } = await api.mutate(
      'networkRevise',
      { networkId, corridors: [{ key: 'AC', cost: 25 }] },
      `network { id name corridor(key: "AC") { cost maxAdd } scenarios { totalCount }
        parent { corridor(key: "AC") { cost } versions { nodes { id } } } }`,
    );
    expect(network).toMatchObject({ name: 'grid', corridor: { cost: 25, maxAdd: 2 }, scenarios: { totalCount: 1 } });
    expect(network.parent).toEqual({ corridor: { cost: 10 }, versions: { nodes: [{ id: network.id }] } });
    expect(fieldsOf(await api.mutate('networkRevise', { networkId, corridors: [{ key: 'XY' }] }))).toEqual([
      'corridors.0.key',
    ]);
    expect(fieldsOf(await api.mutate('networkRevise', { networkId: '999' }))).toEqual(['networkId']);
  });
});

describe('creating a scenario', () => {
  async function overloadIn(changes: object) {
    const { scenario } = await api.mutate(
      'scenarioCreate',
      { networkId, name: 'future', ...changes },
      'scenario { id }',
    );
    const query =
      'query ($id: ID!) { whatIf(input: { scenarioIds: [$id], settings: { simulator: "dc" } }) { assessment { overloadMva } } }';
    return { id: scenario.id, overloadMva: (await api.ask(query, scenario)).whatIf.assessment.overloadMva };
  }

  test.each([
    [{ demandScale: 1.2 }, 120 - 60],
    [{ ratingScale: 1.5 }, 100 - 90],
    [{ areas: [{ area: 'east', demandScale: 0.8 }] }, 80 - 60],
    [{ demandScale: 5, buses: [{ key: 'C', pdMw: 120 }] }, 80 - 60],
    [{ corridors: [{ key: 'AC', inService: false }] }, 2 * (150 - 100)],
  ])('%j gives the overload worked out by hand', async (changes, expected) => {
    expect((await overloadIn(changes)).overloadMva).toBeCloseTo(expected, 6);
  });

  test('shows in the answer of the next mutation of the same request', async () => {
    const create = `scenarioCreate(input: { networkId: ${networkId}, name: "x" }) { scenario { network { scenarios { totalCount } } } }`;
    const { a, b } = await api.ask(`mutation { a: ${create} b: ${create} }`);
    expect(b.scenario.network.scenarios.totalCount).toBe(a.scenario.network.scenarios.totalCount + 1);
  });

  test('builds on its parent', async () => {
    const parent = await overloadIn({ buses: [{ key: 'C', pdMw: 60 }] });
    const child = await overloadIn({ parentId: parent.id, demandScale: 2 });
    expect(child.overloadMva).toBeCloseTo(20, 6);
    const query =
      'query ($id: ID!) { scenario(id: $id) { parent { id } buses { nodes { bus { key } pdMw qdMvar } } } }';
    expect((await api.ask(query, { id: child.id })).scenario).toEqual({
      parent: { id: parent.id },
      buses: { nodes: [{ bus: { key: 'C' }, pdMw: 120, qdMvar: null }] },
    });
  });

  test.each([
    [{ demandScale: -1, ratingScale: 0 }, ['demandScale', 'ratingScale']],
    [{ generationScale: 1e300 }, ['generationScale']],
    [{ areas: [{ area: 'north', demandScale: -2 }] }, ['areas.0.area', 'areas.0.demandScale']],
    [{ buses: [{ key: 'C' }, { key: 'C' }], generators: [{ key: 'X' }] }, ['buses.1.key', 'generators.0.key']],
    [{ buses: [{ key: 'C', vminPu: 1.1, vmaxPu: 0.9 }] }, ['buses.0.vminPu']],
    [{ networkId: 'abc' }, ['networkId']],
    [{ parentId: '999' }, ['parentId']],
    [{ name: '' }, ['name']],
  ])('names the fields at fault in %j', async (changes, fields) => {
    const payload = await api.mutate('scenarioCreate', { networkId, name: 'x', ...changes }, 'scenario { id }');
    expect(payload.scenario).toBeNull();
    expect(fieldsOf(payload)).toEqual(fields);
  });
});

describe('malformed input to a query', () => {
  test.each(['', 'abc', '0', '-1', '1.5', '01', '2147483648', '9'.repeat(400), '1\0', '1-', '1-99999999999'])(
    'the id %j finds nothing',
    async (id) => {
      const data = await api.ask(
        `query ($id: ID!) { network(id: $id) { id } scenario(id: $id) { id } run(id: $id) { id } study(id: $id) { id }
          solution(id: $id) { id } runs(filter: { networkId: $id, ids: [$id] }) { totalCount } }`,
        { id },
      );
      expect(data).toEqual({
        network: null,
        scenario: null,
        run: null,
        study: null,
        solution: null,
        runs: { totalCount: 0 },
      });
    },
  );

  test.each([
    ['runs(first: -1) { totalCount }', 'first must be from 0 to 1000, not -1.'],
    ['runs(first: 1001) { totalCount }', 'first must be from 0 to 1000, not 1001.'],
    ['runs(after: "nonsense") { nodes { id } }', 'not a cursor'],
    ['networks(after: "99999999999") { nodes { id } }', 'not a cursor'],
    ['networks(name: "a\\u0000") { totalCount }', 'name holds U+0000'],
    ['runs(filter: { label: "a\\u0000" }) { totalCount }', 'label holds U+0000'],
    ['runs(filter: { maxCost: 1e999 }) { totalCount }', 'maxCost is too large'],
    ['runs(filter: { createdAfter: "yesterday" }) { totalCount }', 'A DateTime is'],
    ['runs(filter: { createdAfter: 999999999999999999 }) { totalCount }', 'A DateTime is'],
  ])('%s is refused clearly', async (field, message) => {
    const [{ errors }] = await api.all('http', `{ ${field} }`);
    expect(errors![0].message).toContain(message);
  });

  test('a time may be epoch milliseconds, as a literal, a number or text', async () => {
    await api.startRun({ scenarioIds });
    const query = `query ($time: DateTime) { given: runs(filter: { createdAfter: $time }) { totalCount }
      literal: runs(filter: { createdBefore: 1700000000000 }) { totalCount } }`;
    for (const time of [1700000000000, '1700000000000', '2023-11-14T22:13:20Z', '2023-11-14']) {
      expect(await api.ask(query, { time })).toEqual({ given: { totalCount: 1 }, literal: { totalCount: 0 } });
    }
  });
});
