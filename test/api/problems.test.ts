// On TRIANGLE in DC, the intact network needs a second circuit in AC, at 10.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startTestApi, type TestApi, TRIANGLE } from '../support/api.js';

const settings = { simulator: 'dc', maxEvaluations: 60 };

let api: TestApi;
let first: Awaited<ReturnType<TestApi['importFiles']>>;
let copy: typeof first;
/** Two runs of one problem, on two imports of it, and a run under N-1. */
let runs: string[];
let problemIds: string[];

beforeAll(async () => {
  api = await startTestApi();
  first = await api.importFiles(TRIANGLE);
  const moved = { ...TRIANGLE[0], text: TRIANGLE[0].text.replace('36,-105', '37,-105') };
  copy = await api.importFiles(TRIANGLE.with(0, moved), { name: 'copy' });
  runs = [
    await api.finishRun({ scenarioIds: first.scenarioIds, settings }),
    await api.finishRun({ scenarioIds: copy.scenarioIds, settings: { ...settings, strategy: 'CLASSIC', seed: 5 } }),
    await api.finishRun({ scenarioIds: first.scenarioIds, settings: { ...settings, security: 'N_MINUS_1' } }),
  ];
  const { nodes } = (await api.ask('{ runs(orderBy: OLDEST) { nodes { problem { id } } } }')).runs;
  problemIds = nodes.map(({ problem }: any) => problem.id);
});
afterAll(() => api.close());

test('a problem gathers its runs across imports, strategies and seeds, and no others', async () => {
  expect([problemIds[1] === problemIds[0], problemIds[2] === problemIds[0]]).toEqual([true, false]);
  const { problems, unknown } = await api.ask(`{
    unknown: problem(id: "nothing\\u0000") { id }
    problems { totalCount nodes {
      description runs { totalCount mixesProblems } best { cost } statistics(groupBy: []) { runs cost { max } }
      solutions(first: 1000, filter: { feasible: true, builds: ["AC"] }) { mixesProblems nodes { run { id } } }
      buildFrequencies(withinPercent: 0) { plans corridors { corridor { key } share } shunts { share } } } } }`);
  expect([unknown, problems.totalCount]).toEqual([null, 2]);
  const [secure, intact] = problems.nodes;
  expect(secure).toMatchObject({ description: 'grid, base: DC, security N-1', runs: { totalCount: 1 } });
  expect(intact).toMatchObject({
    description: 'grid, base: DC, intact network',
    runs: { totalCount: 2, mixesProblems: false },
    best: { cost: 10 },
    statistics: [{ runs: 2, cost: { max: 10 } }],
    buildFrequencies: { plans: 1, corridors: [{ corridor: { key: 'AC' }, share: 1 }], shunts: [] },
  });
  expect(new Set(intact.solutions.nodes.map(({ run }: any) => run.id))).toEqual(new Set(runs.slice(0, 2)));
  const csv = await (await api.get(`/export/runs.ndjson?problemId=${problemIds[2]}`)).text();
  expect(JSON.parse(csv)).toMatchObject({ id: Number(runs[2]), problem_id: problemIds[2] });
});

test('each analysis across runs says when it mixes problems, and can be kept to one', async () => {
  const mixes = async (filter: string) => {
    const data = await api.ask(`{
      runs(filter: ${filter}) { mixesProblems }
      runStatistics(filter: ${filter}, groupBy: []) { mixesProblems }
      network(id: ${first.networkId}) { ${['solutions', 'buildFrequencies'].map((name) => `${name}(runs: ${filter}) { mixesProblems }`)} }
      scenario(id: ${first.scenarioIds[0]}) { ${['solutions', 'buildFrequencies'].map((name) => `${name}(runs: ${filter}) { mixesProblems }`)} } }`);
    return [data.runs, ...data.runStatistics, ...Object.values(data.network), ...Object.values(data.scenario)];
  };
  expect(await mixes('{}')).toEqual(Array(6).fill({ mixesProblems: true }));
  expect(await mixes(`{ problemId: "${problemIds[0]}" }`)).toEqual(Array(6).fill({ mixesProblems: false }));

  const { runStatistics, network, solution } = await api.ask(`{
    runStatistics(groupBy: [PROBLEM]) { problem { id } runs }
    network(id: ${first.networkId}) { buildFrequencies(withinPercent: 0) { plans } }
    solution(id: "${runs[0]}-1") {
      same: difference(from: "${runs[1]}-1") { mixesProblems } other: difference(from: "${runs[2]}-1") { mixesProblems } } }`);
  expect(Object.fromEntries(runStatistics.map((group: any) => [group.problem.id, group.runs]))).toEqual({
    [problemIds[0]]: 2,
    [problemIds[2]]: 1,
  });
  // The dearer N-1 plan counts too, since it is the best for its own problem.
  expect(network.buildFrequencies.plans).toBe(2);
  expect(solution).toEqual({ same: { mixesProblems: false }, other: { mixesProblems: true } });
});

test('flows are sorted and filtered', async () => {
  // 100 MW on 60, and twice 50 on 100.
  const { flows } = (
    await api.ask(`{ solution(id: "${runs[0]}-1") { flows {
      worst: corridors(orderBy: LOADING, first: 1) { totalCount nodes { corridor { key } loading added } }
      light: corridors(filter: { minLoading: 0.4, maxLoading: 0.6 }) { nodes { corridor { key } } }
      over: corridors(filter: { overloaded: true }) { totalCount }
      buses(filter: { violated: true }) { totalCount } } } }`)
  ).solution;
  expect(flows).toEqual({
    worst: { totalCount: 3, nodes: [{ corridor: { key: 'AC' }, loading: expect.closeTo(100 / 60, 6), added: 0 }] },
    light: { nodes: ['AB', 'BC'].map((key) => ({ corridor: { key } })) },
    over: { totalCount: 1 },
    buses: { totalCount: 0 },
  });
  // In AC the voltage falls from the generator to the load.
  const { whatIf } = await api.ask(`{ whatIf(input: { scenarioIds: [${first.scenarioIds}] }) { assessment { flows {
    buses(orderBy: LOWEST_VOLTAGE, filter: { maxVmPu: 0.9999 }) { nodes { bus { key } } } } } } }`);
  expect(whatIf.assessment.flows.buses.nodes.map(({ bus }: any) => bus.key).sort()).toEqual(['B', 'C']);
});

test('two networks differ element by element, matched by key', async () => {
  const files = [
    {
      name: 'buses.csv',
      text: 'bus,reference,pd_mw,area,latitude,longitude\nC,0,160,east,35,-104\nA,1,0,west,35,-106\nB,0,0,west,36,-105\n',
    },
    TRIANGLE[1],
    { name: 'corridors.csv', text: TRIANGLE[2].text.replace('AC,A,C', 'CA,C,A').replace('BC,B,C', 'BC,B,A') },
    { name: 'demand.csv', text: 'scenario,bus,pd_mw\nlow,C,60\n' },
  ];
  const { networkId } = await api.importFiles(files);
  const difference = async (id: string, filter = 'first: 100') =>
    (
      await api.ask(`{ network(id: ${id}) { difference(from: ${first.networkId}) {
        sameContent elements(${filter}) { nodes { kind key change fields { field from to } } } } } }`)
    ).network.difference;
  const { sameContent, elements } = await difference(networkId);
  expect(sameContent).toBe(false);
  expect(elements.nodes).toMatchObject([
    { kind: 'BUS', key: 'C', change: 'CHANGED', fields: [{ field: 'pdMw', from: '150', to: '160' }] },
    { kind: 'CORRIDOR', key: 'CA', change: 'ADDED' },
    { kind: 'CORRIDOR', key: 'BC', change: 'CHANGED', fields: [{ field: 'toBus', from: 'C', to: 'A' }] },
    { kind: 'CORRIDOR', key: 'AC', change: 'REMOVED' },
    { kind: 'SCENARIO', key: 'low', change: 'ADDED' },
  ]);
  expect(elements.nodes[4].fields).toContainEqual({ field: 'buses.C.pdMw', from: null, to: '60' });
  expect((await difference(networkId, 'kind: CORRIDOR, change: ADDED')).elements.nodes).toHaveLength(1);
  expect(await difference(copy.networkId)).toMatchObject({
    sameContent: true,
    elements: { nodes: [{ key: 'B', fields: [{ field: 'latitude', from: '36', to: '37' }] }] },
  });
});
