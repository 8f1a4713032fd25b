import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readNetwork } from '../../src/formats/read.js';
import { loadNetwork } from '../../src/store/networks/networks.js';
import { startTestApi, type TestApi, TRIANGLE } from '../support/api.js';
import { CHEAPEST, CHEAPEST_COST, DISCOUNTED, GROWING_LINE, IN_2035, IN_2040 } from '../support/growing-line.js';

let api: TestApi;
let networkId: string;
let base: string, now: string, soon: string, late: string;
let scenarioIds: string[];
let runId: string;
let bestId: string;
beforeAll(async () => {
  api = await startTestApi();
  const imported = await api.importFiles(GROWING_LINE);
  networkId = imported.networkId;
  [base, now, soon, late] = imported.scenarioIds;
  // Out of order, since a run's years must not depend on that of its scenarios.
  scenarioIds = [soon, now, late];
  runId = await api.finishRun({ scenarioIds, settings: DISCOUNTED });
  bestId = (await runOf(runId, 'best { id }')).best.id;
});
afterAll(() => api.close());

const near = (value: number) => expect.closeTo(value, 6);
const PLAN = 'cost circuits { corridor { key } added year } projects { key year }';
const runOf = async (id: string, selection: string) => (await api.ask(`{ run(id: ${id}) { ${selection} } }`)).run;
const solutionOf = async (id: string, selection: string) =>
  (await api.ask(`{ solution(id: "${id}") { ${selection} } }`)).solution;
const errorOf = async (query: string) => (await api.all('http', query))[0].errors?.[0].message;

async function whatIf(input: object, selection: string) {
  const query = `query ($input: WhatIfInput!) {
    whatIf(input: $input) { assessment { ${selection} } userErrors { message field } } }`;
  return (await api.ask(query, { input: { scenarioIds, settings: DISCOUNTED, ...input } })).whatIf;
}

/** The id of a stored solution with just this plan. */
async function stored(startFrom: object, ids = scenarioIds) {
  return `${await api.finishRun({ scenarioIds: ids, startFrom, settings: { ...DISCOUNTED, maxEvaluations: 1 } })}-1`;
}

describe('a network', () => {
  test('has its projects and years as they were read', async () => {
    const files = GROWING_LINE.map(({ name, text }) => ({ name, bytes: Buffer.from(text) }));
    const { projects } = await loadNetwork(api.context.database, Number(networkId));
    expect(projects).toEqual((await readNetwork(files)).network.projects);

    const { network } = await api.ask(`{ network(id: ${networkId}) {
      years scenarios { nodes { name year } } missing: project(key: "AB") { key }
      projects(first: 1) { totalCount nodes { key } }
      rebuild: project(key: "rebuild") { cost groups earliestYear works { action corridor { key } count ratingMva xPu } }
      second: project(key: "second") { requires { key works { action corridor { key } bus { key } mvar } } } } }`);
    const AB = { corridor: { key: 'AB' }, count: null, ratingMva: null, xPu: null };
    expect(network).toEqual({
      years: [2030, 2035, 2040],
      scenarios: {
        nodes: Object.entries({ base: null, now: 2030, soon: 2035, late: 2040 }).map(([name, year]) => ({
          name,
          year,
        })),
      },
      missing: null,
      projects: { totalCount: 4, nodes: [{ key: 'reconductor' }] },
      rebuild: {
        cost: 90,
        groups: ['west'],
        earliestYear: 2035,
        works: [
          { ...AB, action: 'RETIRE', count: 1 },
          { ...AB, action: 'ADD', count: 1 },
          { ...AB, action: 'UPRATE', ratingMva: 250, xPu: 0.05 },
        ],
      },
      second: { requires: [{ key: 'bay', works: [{ action: 'SHUNT', corridor: null, bus: { key: 'C' }, mvar: 5 }] }] },
    });
  });

  test('keeps them through a revision', async () => {
    const { network, summary } = await api.mutate(
      'networkRevise',
      { networkId, corridors: [{ key: 'BC', cost: 5 }] },
      'summary { projects } network { id years }',
    );
    expect({ summary, years: network.years }).toEqual({ summary: { projects: 4 }, years: [2030, 2035, 2040] });
    const [before, after] = await Promise.all(
      [networkId, network.id].map((id) => loadNetwork(api.context.database, +id)),
    );
    expect(after.projects).toEqual(before.projects);
  });

  test('gains uprates from a rule', async () => {
    const candidates = { uprate: { ratingFactor: 1.5, costFactor: 0.2 } };
    const { network } = await api.mutate(
      'networkImport',
      { name: 'ruled', files: TRIANGLE, candidates },
      `network { candidateRule { uprate { ratingFactor costFactor } }
        projects(first: 1) { totalCount nodes { cost works { action ratingMva } } } }`,
    );
    expect(network).toEqual({
      candidateRule: candidates,
      projects: { totalCount: 3, nodes: [{ cost: 2, works: [{ action: 'UPRATE', ratingMva: 90 }] }] },
    });
  });

  test("has derived scenarios keep, change or drop their parent's year", async () => {
    const other = await api.importFiles(GROWING_LINE);
    const derive = (change: object) =>
      api.mutate(
        'scenarioCreate',
        { networkId: other.networkId, parentId: other.scenarioIds[2], name: 'derived', ...change },
        'scenario { year }',
      );
    expect((await derive({})).scenario.year).toBe(2035);
    expect((await derive({ year: 2037 })).scenario.year).toBe(2037);
    expect((await derive({ year: null })).scenario.year).toBeNull();
    expect((await derive({ year: 35 })).userErrors).toEqual([
      { message: 'year must be from 1900 to 2199, not 35.', field: ['year'] },
    ]);
  });
});

describe('the best plan', () => {
  test('is the one worked out by hand', async () => {
    const project = (key: string, cost: number) => ({ key, year: 2035, cost, presentValue: near(cost * IN_2035) });
    const selection = `years best { feasible cost shunts { added } projects { key year cost presentValue }
      circuits { corridor { key } added year cost presentValue } assessment { feasible cost } }`;
    expect(await runOf(runId, selection)).toEqual({
      years: [2030, 2035, 2040],
      best: {
        feasible: true,
        cost: near(CHEAPEST_COST),
        circuits: [{ corridor: { key: 'AB' }, added: 1, year: 2040, cost: 50, presentValue: near(50 * IN_2040) }],
        shunts: [],
        projects: [project('reconductor', 20), project('bay', 2), project('second', 10)],
        assessment: { feasible: true, cost: near(CHEAPEST_COST) },
      },
    });
  });

  test('has a need year and a case for each addition', async () => {
    const fields =
      'project { key } corridor { key } year needYear need { scenario { name } corridor { key } value bound }';
    const { assessment, justifications } = await solutionOf(
      bestId,
      `assessment { reasons { ${fields} } } justifications { ${fields} needed without { overloadMva cost projects { key } } }`,
    );
    const need = (year: number, name: string, key: string, value: number, bound: number) => ({
      year,
      needYear: year,
      need: { scenario: { name }, corridor: { key }, value: near(value), bound },
    });
    const reasons = [
      { project: { key: 'reconductor' }, corridor: null, ...need(2035, 'soon', 'AB', 135, 100) },
      { project: { key: 'bay' }, corridor: null, ...need(2035, 'soon', 'BC', 45, 40) },
      { project: { key: 'second' }, corridor: null, ...need(2035, 'soon', 'BC', 45, 40) },
      { project: null, corridor: { key: 'AB' }, ...need(2040, 'late', 'AB', 216, 150) },
    ];
    expect(assessment.reasons).toEqual(reasons);
    expect(justifications).toMatchObject(reasons.map((reason) => ({ ...reason, needed: true })));
    // Without the bay, the project that requires it goes too.
    expect(justifications[1].without).toEqual({
      overloadMva: near(5 + 32),
      cost: near(CHEAPEST_COST - 12 * IN_2035),
      projects: [{ key: 'reconductor' }],
    });
  });

  test('shows in each scenario what is in service that year', async () => {
    const flows = (id: string) =>
      `y${id}: flows(scenarioId: ${id}) { corridors { nodes { circuits added uprated capacityMva flowMva } } }`;
    const found = await solutionOf(bestId, [now, soon, late].map(flows).join(' '));
    const rows = Object.values<any>(found).map(({ corridors }) => corridors.nodes.map(Object.values));
    expect(rows).toEqual([
      [[1, 0, false, 100, near(90)], [1, 0, false, 40, near(30)]],
      [[1, 0, true, 150, near(135)], [2, 1, false, 80, near(45)]],
      [[2, 1, true, 300, near(216)], [2, 1, false, 80, near(72)]],
    ]); // prettier-ignore
    const { assessment } = await solutionOf(
      bestId,
      'assessment { cases(filter: { year: 2030 }) { nodes { scenario { name } } } }',
    );
    expect(assessment.cases.nodes).toEqual([{ scenario: { name: 'now' } }]);
  });

  test('is exported as of a year', async () => {
    const exported = async (args: string) => {
      const { exportPath } = await solutionOf(bestId, `exportPath(format: XLSX ${args})`);
      const bytes = new Uint8Array(await (await api.get(exportPath)).arrayBuffer());
      const { buses, corridors } = (await readNetwork([{ name: 'plan.xlsx', bytes }])).network;
      return [buses[1].pdMw, ...corridors.map(({ circuits, ratingMva }) => `${circuits} x ${ratingMva}`)];
    };
    expect(await exported('')).toEqual([144, '2 x 150', '2 x 40']);
    expect(await exported('year: 2030')).toEqual([60, '1 x 100', '1 x 40']);
    expect(await exported('year: 2039')).toEqual([90, '1 x 150', '2 x 40']);
    expect(await exported(`scenarioId: ${soon}`)).toEqual([90, '1 x 150', '2 x 40']);
    expect(await exported(`scenarioId: ${late} year: 2030`)).toEqual([144, '1 x 100', '1 x 40']);
    const refused = await api.get(`/export/solutions/${bestId}.m?year=2029`);
    expect([refused.status, await refused.text()]).toEqual([
      400,
      expect.stringContaining('first year is 2030, not 2029'),
    ]);
    expect((await api.get(`/export/solutions/${bestId}.m?year=soon`)).status).toBe(400);
  });

  test('is in the exports of rows', async () => {
    const lines = async (path: string) => (await (await api.get(path)).text()).trim().split('\n');
    const csv = await lines(`/export/runs/${runId}/solutions.csv?improvement=true`);
    expect(csv[0]).toMatch(/,cost,circuits,shunts,cost_unit,projects,operating_cost,total_cost$/);
    expect(csv.at(-1)).toMatch(/,AB:1@2040,,,reconductor:1@2035;bay:1@2035;second:1@2035,0,39\.14\d+$/);
    const best = JSON.parse((await lines(`/export/runs/${runId}/solutions.ndjson?improvement=true`)).at(-1)!);
    expect(best).toMatchObject(CHEAPEST);
    expect(JSON.parse((await lines('/export/runs.ndjson'))[0])).toMatchObject({
      discount_rate: 0.1,
      years: [2030, 2035, 2040],
    });
  });

  test('is in the SQL views', async () => {
    const rows = async (sql: string) => (await api.context.database.pool.query({ text: sql, rowMode: 'array' })).rows;
    expect(
      await rows(`SELECT kind, corridor, bus, project, year, added, cost, present_value FROM reporting.build_lists
        WHERE run_id = ${runId} ORDER BY cost`),
    ).toEqual([
      ['PROJECT', null, null, 'bay', 2035, 1, 2, near(2 * IN_2035)],
      ['PROJECT', null, null, 'second', 2035, 1, 10, near(10 * IN_2035)],
      ['PROJECT', null, null, 'reconductor', 2035, 1, 20, near(20 * IN_2035)],
      ['CIRCUIT', 'AB', null, null, 2040, 1, 50, near(50 * IN_2040)],
    ]);
    expect(
      await rows(`SELECT max(abs(s.cost - a.total)) FROM reporting.solutions s JOIN (
        SELECT run_id, sequence, sum(present_value) AS total FROM reporting.additions GROUP BY 1, 2) a USING (run_id, sequence)`),
    ).toEqual([[near(0)]]);
    const here = `WHERE network_id = ${networkId}`;
    expect(
      await rows(`SELECT project, cost, requires, groups, earliest_year FROM reporting.projects ${here} ORDER BY 2`),
    ).toEqual([
      ['bay', 2, null, null, null],
      ['second', 10, 'bay', null, null],
      ['reconductor', 20, null, 'west', null],
      ['rebuild', 90, null, 'west', 2035],
    ]);
    expect(
      await rows(`SELECT action, corridor, bus, count, rating_mva, mvar FROM reporting.works ${here}
        AND project IN ('rebuild', 'bay') ORDER BY 1`),
    ).toEqual([
      ['ADD', 'AB', null, 1, null, null],
      ['RETIRE', 'AB', null, 1, null, null],
      ['SHUNT', null, 'C', null, null, 5],
      ['UPRATE', 'AB', null, null, 250, null],
    ]);
    expect(await rows(`SELECT year FROM reporting.scenarios ${here} ORDER BY 1`)).toEqual([
      [2030],
      [2035],
      [2040],
      [null],
    ]);
    expect(
      await rows(
        `SELECT discount_rate, years, first_year, last_year, committed FROM reporting.runs WHERE run_id = ${runId}`,
      ),
    ).toEqual([[0.1, '2030, 2035, 2040', 2030, 2040, null]]);
  });
});

describe('a what-if', () => {
  test('judges projects in their years', async () => {
    const plan = { projects: [{ key: 'rebuild' }, { key: 'bay', year: 2030 }, { key: 'second', year: 2040 }] };
    const { assessment } = await whatIf(
      { plan, settings: { ...DISCOUNTED, maxCost: 1, ruledOut: ['rebuild'] } },
      `cost overloadMva projects { key year } flows { corridors(first: 1) { nodes { circuits added retired capacityMva } } }`,
    );
    expect(assessment).toEqual({
      cost: near(2 + 90 * IN_2035 + 10 * IN_2040),
      overloadMva: near(5),
      projects: Object.entries({ bay: 2030, rebuild: 2035, second: 2040 }).map(([key, year]) => ({ key, year })),
      flows: { corridors: { nodes: [{ circuits: 1, added: 1, retired: 1, capacityMva: 250 }] } },
    });
  });

  test('takes out a circuit only in the years that have it', async () => {
    const projects = { name: 'projects.csv', text: 'project,action,corridor,cost\nremove,retire,AC,1' };
    const scenarios = { name: 'scenarios.csv', text: 'scenario,year,demand_scale\nfirst,2030,1\nsecond,2031,0.5' };
    const [, ...ids] = (await api.importFiles([...TRIANGLE, projects, scenarios])).scenarioIds;
    const query = (id: string) => `{ whatIf(input: { scenarioIds: [${ids}], settings: { simulator: "dc" },
      plan: { projects: [{ key: "remove", year: 2031 }] } }) { assessment { flows(scenarioId: ${id}, outage: "AC") { overloadMva } } } }`;
    expect((await api.ask(query(ids[0]))).whatIf.assessment.flows.overloadMva).toEqual(near(2 * 50));
    expect(await errorOf(query(ids[1]))).toBe('The corridor "AC" has no circuit to lose under this plan in that year.');
  });

  test('takes a plan in some of its years, or in a scenario without one', async () => {
    const judged = async (ids: string[]) =>
      (await whatIf({ scenarioIds: ids, plan: CHEAPEST }, 'feasible cost circuits { year } projects { year }'))
        .assessment;
    const all = (year: number | null) => [{ year }, { year }, { year }];
    expect(await judged([now])).toEqual({ feasible: true, cost: 0, circuits: [], projects: [] });
    expect(await judged([soon])).toEqual({ feasible: true, cost: 32, circuits: [], projects: all(2035) });
    expect(await judged([late])).toEqual({ feasible: true, cost: 82, circuits: [{ year: 2040 }], projects: all(2040) });
    expect(await judged([base])).toEqual({ feasible: true, cost: 82, circuits: [{ year: null }], projects: all(null) });
  });

  test.each([
    [{ key: 'second' }, 'key', 'The project "second" requires "bay" by 2030.'],
    [{ key: 'rebuild', year: 2030 }, 'year', 'The project "rebuild" cannot be in service before 2035, so not in 2030.'],
    [
      { key: 'bay', year: 2031 },
      'year',
      `The project "bay" cannot be built in 2031. The scenarios' years are 2030, 2035, 2040.`,
    ],
    [{ key: 'AB' }, 'key', 'The network has no project "AB".'],
  ])('refuses %j', async (project, field, message) => {
    const { userErrors } = await whatIf({ plan: { projects: [project] } }, 'cost');
    expect(userErrors).toEqual([{ message, field: ['plan', 'projects', '0', field] }]);
  });
});

describe('a starting plan', () => {
  test('passes from a solution to a run with other years, and on to its rerun', async () => {
    const settings = { ...DISCOUNTED, maxEvaluations: 1 };
    const id = await api.finishRun({ scenarioIds: [now, late], startFromSolutionId: bestId, settings });
    const { run } = await api.mutate('runRerun', { runId: id }, 'run { id }');
    const plan = {
      cost: near(82 * IN_2040),
      circuits: [{ corridor: { key: 'AB' }, added: 1, year: 2040 }],
      projects: CHEAPEST.projects.map(({ key }) => ({ key, year: 2040 })),
    };
    for (const one of [id, await api.ended(run.id)]) {
      expect(await runOf(one, `years startFrom { ${PLAN} } best { ${PLAN} }`)).toEqual({
        years: [2030, 2040],
        startFrom: plan,
        best: plan,
      });
    }
  });

  test("may have years that another network's scenarios lack", async () => {
    const scenarios = { name: 'scenarios.csv', text: 'scenario,year,demand_scale\nbetween,2037,1.5' };
    const other = await api.importFiles([...GROWING_LINE.filter(({ name }) => name !== scenarios.name), scenarios]);
    const id = await api.finishRun({
      scenarioIds: other.scenarioIds,
      startFromSolutionId: bestId,
      settings: DISCOUNTED,
    });
    const projects = CHEAPEST.projects.map(({ key }) => ({ key, year: 2037 }));
    expect(await runOf(id, `startFrom { ${PLAN} }`)).toEqual({ startFrom: { cost: 32, circuits: [], projects } });
  });

  test("is put in the years of each of a study's runs", async () => {
    const input = { name: 'by year', scenarioIds: [now, soon, late], settings: DISCOUNTED, startFrom: CHEAPEST };
    const { study } = await api.mutate('studyStart', input, 'study { id }');
    await api.all('ws', 'subscription ($id: ID!) { studyProgress(studyId: $id) { status } }', study);
    const found = await api.ask(`{ study(id: ${study.id}) { statistics { feasibleRuns cost { min } }
      runs(orderBy: OLDEST) { nodes { years startFrom { cost } } } } }`);
    const costs = [[2030, 0], [2035, 32], [2040, 82]]; // prettier-ignore
    expect(found.study).toEqual({
      statistics: costs.map(([, min]) => ({ feasibleRuns: 1, cost: { min } })),
      runs: { nodes: costs.map(([year, cost]) => ({ years: [year], startFrom: { cost } })) },
    });
  });

  test('that the settings do not allow is refused at once, and nothing is stored', async () => {
    const runs = () => api.context.database.prisma.run.count();
    const [started] = (await stored(CHEAPEST)).split('-');
    const before = await runs();
    const refused = async (settings: object, more: object = {}, mutation = 'runStart') =>
      (await api.mutate(mutation, { scenarioIds, settings: { ...DISCOUNTED, ...settings }, ...more })).userErrors;
    expect(await refused({ committed: ['second'], maxCost: 11 })).toEqual([
      { message: 'The committed projects cost 12, which is more than maxCost, 11.', field: ['settings', 'maxCost'] },
    ]);
    expect(await refused({ ruledOut: ['reconductor'] }, { startFromSolutionId: bestId })).toEqual([
      { message: 'The project "reconductor" is ruled out for this run.', field: ['startFromSolutionId'] },
    ]);
    expect(await refused({ committed: ['rebuild'] }, { name: 'by year' }, 'studyStart')).toEqual([
      {
        message: `The committed project "rebuild" cannot be in service by 2030, the run's last year.`,
        field: ['settings', 'committed'],
      },
    ]);
    expect(
      (await api.mutate('runRerun', { runId: started, settings: { ruledOut: ['bay'] } })).userErrors,
    ).toMatchObject([
      { message: 'The project "bay" is ruled out for this run.', field: ['runId'] },
      { message: 'The project "second" is ruled out for this run.', field: ['runId'] },
    ]);
    expect(await runs()).toBe(before);
  });
});

describe('history', () => {
  const built = 'sequence feasible cost circuits { corridor { key } added year } projects { key year }';
  const entriesOf = ({ circuits, projects }: any): { key: string; year: number | null }[] => [
    ...circuits.map(({ corridor, year }: any) => ({ key: corridor.key, year })),
    ...projects,
  ];

  test('filters by corridor, project and year, across runs with different years', async () => {
    await Promise.all([[base], [late], [now, late]].map((ids) => stored(CHEAPEST, ids)));
    const found = async (filter: object) => {
      const query = `query ($filter: SolutionFilter) { network(id: ${networkId}) {
        solutions(filter: $filter, first: 1000) { totalCount nodes { id ${built} } } } }`;
      const { totalCount, nodes } = (await api.ask(query, { filter })).network.solutions;
      expect(totalCount).toBe(nodes.length);
      return nodes;
    };
    const all = await found({});
    for (const byYear of [null, 2029, 2030, 2036, 2040]) {
      for (const key of ['AB', 'reconductor', 'second']) {
        const has = (plan: any) =>
          entriesOf(plan).some((one) => one.key === key && (one.year ?? 0) <= (byYear ?? Infinity));
        expect(await found({ builds: [key], byYear })).toEqual(all.filter(has));
        expect(await found({ avoids: [key], byYear })).toEqual(all.filter((plan: any) => !has(plan)));
      }
    }
    expect(await errorOf(`{ run(id: ${runId}) { solutions(filter: { avoids: ["bays"] }) { totalCount } } }`)).toBe(
      'The network has no corridor or project "bays".',
    );
  });

  test('takes a key that a corridor and a project share to mean either', async () => {
    const shared = { name: 'projects.csv', text: 'project,action,corridor,rating_mva,cost\nAC,uprate,AC,100,1' };
    const other = await api.importFiles([...TRIANGLE, shared]);
    for (const plan of [{}, { projects: [{ key: 'AC' }] }, { circuits: [{ key: 'AC', added: 1 }] }])
      await stored(plan, other.scenarioIds);
    const costs = (list: string) => `${list}: solutions(filter: { ${list}: ["AC"] }, orderBy: COST) { nodes { cost } }`;
    expect(
      (await api.ask(`{ network(id: ${other.networkId}) { ${costs('builds')} ${costs('avoids')} } }`)).network,
    ).toEqual({
      builds: { nodes: [{ cost: 1 }, { cost: 10 }] },
      avoids: { nodes: [{ cost: 0 }] },
    });
  });

  test('shows what only moved in time', async () => {
    const projects = [
      { key: 'bay', year: 2030 },
      { key: 'second', year: 2035 },
      { key: 'rebuild', year: 2040 },
    ];
    const other = await stored({ circuits: [{ key: 'AB', added: 1, year: 2035 }], projects });
    const fields = 'cost circuits { from to fromYears toYears } projects { project { key } from to fromYear toYear }';
    const from = async (id: string) => (await solutionOf(bestId, `difference(from: "${id}") { ${fields} }`)).difference;
    expect(await from(other)).toEqual({
      cost: near(CHEAPEST_COST - (2 + 60 * IN_2035 + 90 * IN_2040)),
      circuits: [{ from: 1, to: 1, fromYears: [2035], toYears: [2040] }],
      projects: [
        { project: { key: 'bay' }, from: 1, to: 1, fromYear: 2030, toYear: 2035 },
        { project: { key: 'rebuild' }, from: 1, to: 0, fromYear: 2040, toYear: null },
        { project: { key: 'reconductor' }, from: 0, to: 1, fromYear: null, toYear: 2035 },
      ],
    });
    expect(await from(await stored(CHEAPEST, [base]))).toEqual({
      cost: near(CHEAPEST_COST - 82),
      circuits: [],
      projects: [],
    });
  });
});
