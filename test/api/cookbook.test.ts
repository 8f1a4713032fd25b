// The answers are checked against Garver's published optimum, and against plain loops over a run's exported rows.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { parsePortals } from '../../src/portals/portal.js';
import { dayTable, FORK } from '../hourly/fork.js';
import { files, serve } from '../portals/local-portals.js';
import { startTestApi, type TestApi } from '../support/api.js';
import { exampleFiles } from '../support/api-client.js';
import { CHEAPEST, CHEAPEST_COST, GROWING_LINE } from '../support/growing-line.js';
import { SPUR } from './spur.js';

const page = readFileSync(new URL('../../docs/cookbook.md', import.meta.url), 'utf8');
const blocks = [...page.matchAll(/^```graphql\n(.*?)^```/gms)].map(([, text]) => text);
const recipes = new Map(blocks.map((text) => [/^\w+ (\w+)/.exec(text)![1], text]));
const used = new Set<string>();

function recipe(name: string) {
  used.add(name);
  return recipes.get(name)!;
}

/** The one field of a recipe's answer. */
async function cook(name: string, variables: Record<string, unknown>) {
  const [answer] = Object.values<any>(await api.ask(recipe(name), variables));
  expect(answer.userErrors ?? []).toEqual([]);
  return answer;
}

async function rowsOf(id: string) {
  const text = await (await api.get(`/export/runs/${id}/solutions.ndjson`)).text();
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

const OPTIMUM = { '2-6': 4, '3-5': 1, '4-6': 2 };
const settings = { simulator: 'dc', maxEvaluations: 1500 };
const planOf = (circuits: any[]) =>
  Object.fromEntries(circuits.map(({ key, corridor, added }) => [key ?? corridor.key, added]));
const builds = (row: any, key: string) => key in planOf(row.circuits);

let api: TestApi;
let network: string, scenario: string, run: string, solution: string;
let rows: any[];
beforeAll(async () => {
  api = await startTestApi();
  const imported = (await cook('Import', { files: exampleFiles('garver6') })).network;
  [network, scenario] = [imported.id, imported.scenarios.nodes[0].id];
  run = await api.ended((await cook('Start', { scenarios: [scenario], settings })).run.id);
  rows = await rowsOf(run);
  solution = `${run}-${rows.findLast((row) => row.improvement).sequence}`;
});
afterAll(() => api.close());

test('following, and the convergence curve', async () => {
  const improvements = rows.filter((row) => row.improvement).map(({ sequence }) => sequence);
  const messages = await api.all('ws', recipe('Follow'), { run });
  expect(messages.flatMap(({ data }) => data.runProgress.improvements.map((s: any) => s.sequence))).toEqual(
    improvements,
  );
  const { convergence } = await cook('Convergence', { run });
  expect(convergence.improvements.map((s: any) => s.sequence)).toEqual(improvements);
  const restarts = rows.filter((row, k) => k > 0 && row.restart > rows[k - 1].restart);
  expect(convergence.restarts).toHaveLength(Math.min(200, restarts.length));
  expect(convergence.restarts[0].sequence).toBe(restarts[0].sequence);
});

test('the plan, its reasons and its flows', async () => {
  const { best } = await cook('Why', { run });
  expect(best).toMatchObject({ id: solution, feasible: true, cost: 200, assessment: { overloads: [] } });
  expect(planOf(best.justifications)).toEqual(OPTIMUM);
  expect(best.justifications.every(({ needed, without }: any) => needed && without.overloads[0].loading > 1)).toBe(
    true,
  );
  expect((await api.get(best.exportPath)).status).toBe(200);

  const { flows } = await cook('Flows', { solution, kind: 'CIRCUITS', contingency: '4-6' });
  const fromSix = flows.corridors.nodes.filter(({ corridor, circuits }: any) => corridor.key.endsWith('6') && circuits);
  expect(fromSix.map(({ circuits }: any) => circuits)).toEqual([4, 1]);
  expect(fromSix[0].flowMva + fromSix[1].flowMva).toBeCloseTo(545, 6);
});

test('a what-if, a grown scenario and a new version', async () => {
  const grown = (await cook('Grow', { network })).scenario.id;
  // Bus 6 starts cut off, with 545 MW to give.
  const { assessment } = await cook('WhatIf', { scenarios: [grown], settings });
  expect(assessment).toMatchObject({ feasible: false, cost: 0, unservedMw: expect.closeTo(1.1 * 545, 6) });
  expect((await cook('Reprice', { network, corridor: '2-6' })).network).toMatchObject({
    parent: { id: network },
    corridor: { cost: 90 },
  });
});

test('filters, the Pareto front and lineage', async () => {
  const passing = rows.filter((row) => builds(row, '2-6') && row.cost <= 230 && row.overload_mva <= 100);
  const { solutions } = await cook('Builds', { run, corridor: '2-6', budget: 230 });
  expect(solutions.totalCount).toBe(passing.length);
  expect(solutions.nodes.map(({ cost }: any) => cost)).toEqual(
    passing
      .map(({ cost }) => cost)
      .sort((a, b) => a - b)
      .slice(0, 20),
  );

  const front: object[] = [];
  let least = Infinity;
  for (const { cost, overload_mva } of rows.toSorted((a, b) => a.cost - b.cost || a.overload_mva - b.overload_mva)) {
    if (overload_mva < least) front.push({ cost, overloadMva: (least = overload_mva) });
  }
  expect((await cook('Pareto', { run })).paretoFront).toEqual(front);

  const chain = [];
  for (let row = rows.findLast((row) => row.improvement); row; row = rows[row.parent - 1]) chain.push(row.sequence);
  expect((await cook('Lineage', { solution })).lineage.nodes.map((s: any) => s.sequence)).toEqual(chain);
});

test('differences, alternatives and no-regret corridors', async () => {
  const { difference } = await cook('Difference', { solution, other: `${run}-1` });
  expect(difference).toEqual({
    cost: 200,
    shunts: [],
    circuits: Object.entries(OPTIMUM).map(([key, to]) => ({ corridor: { key }, from: 0, to })),
  });

  const near = rows.filter((row) => row.feasible && row.cost <= 400);
  const plans = [...new Map(near.map((row) => [JSON.stringify(row.circuits), planOf(row.circuits)])).values()];
  const { buildFrequencies } = await cook('NoRegret', { run, percent: 100 });
  expect(buildFrequencies.plans).toBe(plans.length);
  for (const { corridor, share } of buildFrequencies.corridors) {
    expect(share).toBeCloseTo(plans.filter((plan) => corridor.key in plan).length / plans.length, 9);
  }

  const [best, ...others] = (await cook('Alternatives', { run, percent: 100 })).alternatives.map((s: any) =>
    planOf(s.circuits),
  );
  const distance = (plan: any) => Object.keys({ ...plan, ...best }).filter((key) => plan[key] !== best[key]).length;
  expect(best).toEqual(OPTIMUM);
  expect(others.length > 0).toBe(plans.some((plan) => distance(plan) >= 2));
  expect(others.filter((plan: any) => distance(plan) < 2)).toEqual([]);
});

test('more runs, and the questions across them', async () => {
  const statuses = api.subscribe('ws', recipe('Statuses'));
  const heard = statuses.next();
  await vi.waitFor(
    async () => expect(await (await api.get('/metrics')).text()).toContain('gridwright_subscriptions 1'),
    30_000,
  );
  const again = (await cook('Rerun', { run })).run;
  expect(again.settings).toEqual({ simulator: 'dc', seed: 7 });
  expect((await heard).value.data.runStatusChanged).toEqual({ id: again.id, status: 'QUEUED' });
  await statuses.return!();

  const seeded = (await cook('StartFrom', { scenarios: [scenario], solution, settings })).run;
  expect(seeded.startFrom).toEqual({ cost: 200 });
  // A feasible plan that leaves 4-6 alone.
  const detour = Object.entries({ '2-6': 5, '3-5': 2, '5-6': 3, '2-4': 2 }).map(([key, added]) => ({ key, added }));
  await api.finishRun({
    scenarioIds: [scenario],
    startFrom: { circuits: detour },
    settings: { ...settings, maxEvaluations: 20 },
  });
  const study = (await cook('Sweep', { scenarios: [scenario], settings })).study.id;
  const last = (await api.all('sse', recipe('FollowStudy'), { study })).at(-1)!;
  expect(last.data.studyProgress).toEqual({ status: 'COMPLETED', runCounts: { total: 8, completed: 8 } });

  const runs = (await (await api.get('/export/runs.ndjson')).text())
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  for (const { heuristic, ...group } of await cook('Statistics', { study })) {
    const costs = runs
      .filter((r) => r.study_id && r.heuristic === heuristic && r.best_feasible)
      .map((r) => r.best_cost);
    expect(group).toMatchObject({
      runs: 4,
      feasibleRuns: costs.length,
      cost: { min: Math.min(...costs), max: Math.max(...costs) },
    });
  }
  // This is another problem, which must not count below.
  const other = { ...settings, security: 'N_MINUS_1', outages: ['2-6'], maxEvaluations: 20 };
  await api.ended((await cook('Start', { scenarios: [scenario], settings: other })).run.id);
  const problems = (await cook('BestEver', { scenario })).problems.nodes;
  const { id: problem, best } = problems.find(({ description }: any) => description.includes('intact'));
  expect([problems.length, planOf(best.circuits)]).toEqual([2, OPTIMUM]);
  const screening = await cook('BestRuns', { problem, since: Date.now() - 3_600_000 });
  expect(screening.nodes).toMatchObject([{ id: run, best: { cost: 200 } }, { id: again.id }]);

  const everything = (await Promise.all(runs.map(({ id }) => rowsOf(id)))).flat();
  const cheapest = Math.min(...everything.filter((row) => row.feasible && !builds(row, '4-6')).map((row) => row.cost));
  expect((await cook('Avoids', { problem, corridor: '4-6' })).solutions.nodes).toMatchObject([{ cost: cheapest }]);
});

test('criteria, their cases and a verdict', async () => {
  const scenarios = (await api.importFiles(SPUR)).scenarioIds;
  const { cases } = (await cook('Contingencies', { scenarios })).assessment;
  expect(cases.totalCount).toBe(6);
  expect(cases.nodes.filter(({ feasible }: any) => !feasible)).toMatchObject([
    { kind: 'LISTED', contingency: 'storm' },
    { kind: 'CIRCUITS', contingency: 'AB' },
  ]);

  const verdict = async (waivers?: string[]) =>
    cook('Verdict', { run: await api.ended((await cook('Secure', { scenarios, maxLostLoadMw: 5, waivers })).run.id) });
  const hopeless = await verdict();
  expect(hopeless).toMatchObject({
    unmendableCases: { nodes: [{ contingency: 'BC', reason: 'NO_CANDIDATE' }] },
    best: { feasible: false, cost: 10 },
  });
  expect(await verdict(hopeless.suggestedWaivers)).toMatchObject({
    warnings: [],
    best: { feasible: true, cost: 10, assessment: { reasons: [{ corridor: { key: 'AB' } }] } },
  });
});

test('projects over years', async () => {
  const scenarios = (await api.importFiles(GROWING_LINE)).scenarioIds;
  const run = await api.ended((await cook('Years', { scenarios, simulator: 'dc' })).run.id);
  const { best } = await cook('Timeline', { run });
  expect(best).toMatchObject({ cost: expect.closeTo(CHEAPEST_COST, 6), projects: CHEAPEST.projects });
  expect(best.assessment.reasons.map(({ needYear }: any) => needYear)).toEqual([2035, 2035, 2035, 2040]);

  const { solutions, buildFrequencies } = await cook('Wait', { run, project: 'second', year: 2030 });
  expect(solutions.nodes).toEqual([{ cost: best.cost, projects: CHEAPEST.projects }]);
  expect(buildFrequencies.projects[0]).toEqual({
    project: { key: 'reconductor' },
    share: 1,
    years: [{ year: 2035, share: 1 }],
  });
});

test('operating cost, a day of hours, and an approval', async () => {
  const importing = (tables: Record<string, string>) =>
    api.importFiles(Object.entries(tables).map(([name, text]) => ({ name, text })));
  // AB carries 100 MW of B's 120. P makes the rest at 100 where G would at 20, in 100 hours: 160,000, against a cost of 50,000.
  const peak = await importing({
    ...FORK,
    'buses.csv': FORK['buses.csv'].replace('0,60,12', '0,120,12'),
    'generators.csv': FORK['generators.csv'].replace('P,B,10,10', 'P,B,10,0'),
    'scenarios.csv': 'scenario,hours\npeak,100\n',
  });
  const economic = { scenarioIds: peak.scenarioIds.slice(-1), settings: { simulator: 'dc', dispatch: 'ECONOMIC' } };
  const { assessment } = (await cook('Economics', { run: await api.finishRun(economic) })).best;
  expect(assessment.benefits).toMatchObject([{ corridor: { key: 'AB' }, ratio: expect.closeTo(3.2) }]);

  const { networkId, scenarioIds: scenarios } = await importing(FORK);
  const input = { networkId, name: 'day', files: [{ name: 'load.csv', text: dayTable() }] };
  const series = (await api.mutate('seriesImport', input, 'series { id }')).series.id;
  const study = (await cook('Hours', { series, scenarios, settings: { simulator: 'dc' } })).study.id;
  await api.all('sse', recipe('FollowStudy'), { study });
  expect((await cook('HoursResult', { study })).hourly).toMatchObject({
    stopReason: 'HOLDS',
    best: { run: { best: { cost: 120_000 } }, checks: [{ failingHours: 0 }] },
  });

  expect((await cook('Approve', { solution })).solution.approval.approvedBy).toBe('The planning committee');
});

test('a portal, and pruning', async () => {
  const contents = { '/peaks.csv': 'substation,peak\n2,250000\n' };
  const { url } = await serve(files(contents));
  api.context.config.portals = parsePortals([{ name: 'open', kind: 'FILE', url }], {});
  const forecast = (await cook('Forecast', { network, portal: 'open', dataset: 'peaks.csv' })).scenario;
  expect(forecast.buses.nodes).toEqual([{ bus: { key: '2' }, pdMw: 250 }]);
  expect(await cook('Refresh', { scenario: forecast.id })).toMatchObject({
    created: false,
    scenario: { id: forecast.id },
  });
  contents['/peaks.csv'] += '4,1000\n';
  expect((await cook('Refresh', { scenario: forecast.id })).created).toBe(true);

  expect((await cook('Prune', { run })).run.solutions.totalCount).toBe(rows.filter((row) => row.improvement).length);
});

test('every query on the page was run', () => {
  expect(used.size).toBe(blocks.length);
});
