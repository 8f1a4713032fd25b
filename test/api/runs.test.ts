import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { startTestApi, type TestApi, TRIANGLE } from '../support/api.js';
import { exampleFiles } from '../support/api-client.js';

let api: TestApi;
let triangle: { networkId: string; scenarioIds: string[] };
let rts24: { networkId: string; scenarioIds: string[] };
beforeAll(async () => {
  api = await startTestApi();
  triangle = await api.importFiles(TRIANGLE);
  rts24 = await api.importFiles(exampleFiles('rts24'));
});
afterAll(() => api.close());

const PROGRESS = `subscription ($id: ID!, $after: String) { runProgress(runId: $id, after: $after) {
  cursor status evaluations run { status } improvements { sequence cost circuits { added corridor { key } } } } }`;
const sequencesIn = (messages: any[]) =>
  messages.flatMap(({ data }) => data.runProgress.improvements.map((s: any) => s.sequence));
const quickRun = () => api.finishRun({ scenarioIds: triangle.scenarioIds, settings: { simulator: 'dc' } });
const act = async (name: string, id: string, selection: string) =>
  (await api.ask(`mutation ($id: ID!) { ${name}(id: $id) { ${selection} userErrors { field } } }`, { id }))[name];

describe.each(['ws', 'sse'] as const)('runProgress over %s', (transport) => {
  test('gives a live, a late and a reconnecting subscriber every improvement', async () => {
    const id = await api.startRun({ scenarioIds: rts24.scenarioIds.slice(0, 1), settings: { maxEvaluations: 2500 } });
    const live = await api.all(transport, PROGRESS, { id });
    const stored = await api.context.database.prisma.solution.findMany({
      where: { runId: Number(id) },
      orderBy: { sequence: 'asc' },
    });
    const improvements = stored.filter((row) => row.improvement).map((row) => row.sequence);

    expect(improvements.length).toBeGreaterThan(5);
    expect(sequencesIn(live)).toEqual(improvements);
    // The last message shows that a loader's cache did not outlive the first.
    expect(live.at(-1)!.data.runProgress).toMatchObject({
      status: 'COMPLETED',
      evaluations: stored.length,
      run: { status: 'COMPLETED' },
    });
    expect(sequencesIn(await api.all(transport, PROGRESS, { id }))).toEqual(improvements);
    expect(sequencesIn(await api.all(transport, PROGRESS, { id, after: String(improvements[2]) }))).toEqual(
      improvements.slice(3),
    );
  });

  test.each([
    [{ id: '999' }, 'There is no run 999.'],
    [{ id: 'x' }, 'There is no run "x".'],
    [{ id: '1', after: 'x' }, 'after is not a cursor of runProgress.'],
  ])('refuses %j', async (variables, message) => {
    expect(await api.all(transport, PROGRESS, variables)).toMatchObject([
      { errors: [{ message, extensions: { code: 'BAD_USER_INPUT' } }] },
    ]);
  });
});

test('200 subscribers from one address each hear the whole run', async () => {
  const id = await quickRun();
  const heard = await Promise.all(
    Array.from({ length: 200 }, (_, k) => api.all(k % 2 ? 'ws' : 'sse', PROGRESS, { id })),
  );
  expect(heard.map((messages) => messages.at(-1)!.data.runProgress.improvements.at(-1).cost)).toEqual(
    Array(200).fill(10),
  );
});

test('a subscription by plain POST is told which transports serve it', async () => {
  const [{ errors }] = await api.all('http', PROGRESS, { id: '1' });
  expect(errors![0].message).toContain('text/event-stream');
});

test('paging a run gives each solution once, with a plan that adds up to its cost', async () => {
  const query = `query ($after: String) { run(id: 1) { evaluations solutions(first: 1000, after: $after) {
    pageInfo { hasNextPage endCursor }
    nodes { sequence cost circuits { added corridor { cost fromBus { key } } } shunts { added bus { shuntCost } } } } } }`;
  const solutions = [];
  let run;
  do {
    ({ run } = await api.ask(query, { after: run?.solutions.pageInfo.endCursor }));
    solutions.push(...run.solutions.nodes);
  } while (run.solutions.pageInfo.hasNextPage);
  expect(solutions.map(({ sequence }) => sequence)).toEqual(Array.from({ length: run.evaluations }, (_, k) => k + 1));
  const priced = ({ circuits, shunts }: any) =>
    [...circuits, ...shunts].reduce(
      (sum, { added, corridor, bus }) => sum + added * (corridor?.cost ?? bus.shuntCost),
      0,
    );
  expect(solutions.map(priced)).toEqual(solutions.map(({ cost }) => cost));
});

test('a longer list takes no more statements', async () => {
  const query = `query ($first: Int) { runs(first: $first, filter: { networkId: ${rts24.networkId} }) { nodes {
    network { name } scenarios { name } best { circuits { corridor { key toBus { key } } } }
    solutions(first: 50) { totalCount nodes { parent { cost } } } } } }`;
  const reader = await startTestApi({ workers: 0, databaseUrl: api.context.database.url });
  let statements = 0;
  reader.context.database.pool.on('acquire', () => statements++);
  const statementsFor = async (first: number) => {
    statements = 0;
    expect((await reader.ask(query, { first })).runs.nodes).toHaveLength(first);
    return statements;
  };
  const [one, two] = [await statementsFor(1), await statementsFor(2)];
  await reader.close();
  expect(two).toBe(one);
  expect(two).toBeLessThan(15);
});

test('wrong input starts nothing, and the same idempotency key returns the same run', async () => {
  const count = async () => (await api.ask('{ runs { totalCount } }')).runs.totalCount;
  const before = await count();
  const { scenarioIds } = triangle;
  const wrong = await api.mutate(
    'runStart',
    { scenarioIds, settings: { discrepancies: 0 }, startFrom: { circuits: [{ key: 'X', added: 1 }] } },
    'run { id }',
  );
  expect(wrong).toMatchObject({
    run: null,
    userErrors: [{ field: ['settings', 'discrepancies'] }, { field: ['startFrom', 'circuits', '0', 'key'] }],
  });
  const input = { scenarioIds, idempotencyKey: 'once' };
  expect(await api.startRun(input)).toBe(await api.startRun(input));
  expect(await count()).toBe(before + 1);
});

test('a run can be followed by status, cancelled, pruned and deleted', async () => {
  const statuses = api.subscribe('ws', `subscription { runStatusChanged(networkId: ${rts24.networkId}) { status } }`);
  const first = statuses.next();
  await vi.waitFor(
    async () => expect(await (await api.get('/metrics')).text()).toContain('gridwright_subscriptions 1'),
    30_000,
  );
  const id = await api.startRun({
    scenarioIds: rts24.scenarioIds,
    settings: { security: 'N_MINUS_1', maxEvaluations: 1e9 },
  });
  for await (const { data } of api.subscribe('sse', PROGRESS, { id })) if (data.runProgress.evaluations > 0) break;
  expect((await act('runDelete', id, 'deletedId')).userErrors).toEqual([{ field: ['id'] }]);

  const { run } = await act('runCancel', id, 'run { status stopReason storageBytes best { sequence } }');
  expect(run).toMatchObject({ status: 'CANCELLED', stopReason: 'CANCELLED', best: { sequence: expect.any(Number) } });
  const heard = [await first, await statuses.next(), await statuses.next()];
  expect(heard.map(({ value }) => value.data.runStatusChanged.status)).toEqual(['QUEUED', 'RUNNING', 'CANCELLED']);
  await statuses.return!();

  const pruned = (
    await act(
      'runPrune',
      id,
      'run { prunedAt best { sequence } solutions(filter: { improvement: false }) { totalCount } }',
    )
  ).run;
  expect(pruned).toEqual({ prunedAt: expect.stringMatching(/Z$/), best: run.best, solutions: { totalCount: 0 } });
  expect(await act('runDelete', id, 'deletedId')).toEqual({ deletedId: id, userErrors: [] });
  expect((await api.ask(`{ run(id: ${id}) { id } }`)).run).toBeNull();
});

test('a study can be followed, compared and deleted as one', async () => {
  const sweep = { heuristics: ['MAX_UTILIZATION', 'FLOW_DIVERSION'], seeds: [1, 2] };
  const input = { name: 'sweep', scenarioIds: triangle.scenarioIds, settings: { simulator: 'dc' }, sweep };
  const { study } = await api.mutate('studyStart', input, 'study { id }');
  const messages = await api.all(
    'sse',
    `subscription ($id: ID!) { studyProgress(studyId: $id) {
    status runCounts { total completed } statistics(groupBy: [HEURISTIC]) { heuristic runs cost { min } } } }`,
    study,
  );
  expect(messages.at(-1)!.data.studyProgress).toEqual({
    status: 'COMPLETED',
    runCounts: { total: 4, completed: 4 },
    statistics: sweep.heuristics.map((heuristic) => ({ heuristic, runs: 2, cost: { min: 10 } })),
  });
  expect((await act('studyDelete', study.id, 'deletedId')).deletedId).toBe(study.id);
  expect(await api.ask(`{ studies { totalCount } runs(filter: { studyId: ${study.id} }) { totalCount } }`)).toEqual({
    studies: { totalCount: 0 },
    runs: { totalCount: 0 },
  });
});

test('a study can be cancelled as one', async () => {
  const input = {
    name: 'long',
    scenarioIds: rts24.scenarioIds,
    settings: { security: 'N_MINUS_1', maxEvaluations: 1e9 },
  };
  const { study } = await api.mutate('studyStart', input, 'study { id }');
  expect((await act('studyCancel', study.id, 'study { status runCounts { cancelled } }')).study).toEqual({
    status: 'CANCELLED',
    runCounts: { cancelled: rts24.scenarioIds.length },
  });
});
