import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { DEFAULT_CRITERIA, STANDARD_CRITERIA } from '../../src/grid/criteria.js';
import { DEFAULT_SETTINGS } from '../../src/grid/settings.js';
import { apiFor, startTestApi, type TestApi } from '../support/api.js';
import { simulatorThat, temporaryFolder } from '../support/runs.js';
import { SPUR } from './spur.js';

let api: TestApi;
let networkId: string;
let scenarioIds: string[];
let doubled: string;
beforeAll(async () => {
  const lossy = fileURLToPath(new URL('../../examples/simulator.mjs', import.meta.url));
  api = await startTestApi({ simulators: { lossy } });
  ({ networkId, scenarioIds } = await api.importFiles(SPUR));
  const input = { networkId, name: 'doubled', demandScale: 2 };
  doubled = (await api.mutate('scenarioCreate', input, 'scenario { id }')).scenario.id;
});
afterAll(() => api.close());

const near = (value: number, digits = 6) => expect.closeTo(value, digits);
const under = (criteria: object = {}) => ({ simulator: 'dc', criteria: { ...STANDARD_CRITERIA, ...criteria } });
const THIRD_CIRCUIT = { circuits: [{ key: 'AB', added: 1 }] };

const whatIfQuery = (selection: string) =>
  `query ($input: WhatIfInput!) { whatIf(input: $input) { assessment { ${selection} } userErrors { message field } } }`;
const whatIf = async (selection: string, input: object = {}) =>
  (await api.ask(whatIfQuery(selection), { input: { scenarioIds, settings: under(), ...input } })).whatIf;
const assess = async (selection: string, input?: object) => (await whatIf(selection, input)).assessment;
const namesOf = async (args: string, input?: object) =>
  (await assess(`cases(${args}) { nodes { contingency } }`, input)).cases.nodes.map((one: any) => one.contingency);
const runOf = async (settings: object, selection: string, ids = scenarioIds) =>
  (await api.ask(`{ run(id: ${await api.finishRun({ scenarioIds: ids, settings })}) { ${selection} } }`)).run;

test('a network gives its contingencies and emergency ratings', async () => {
  const { summary } = await api.mutate(
    'networkImport',
    { name: 'dry', files: SPUR, dryRun: true },
    'summary { contingencies }',
  );
  expect(summary).toEqual({ contingencies: 1 });
  const { network } = await api.ask(`{ network(id: ${networkId}) {
    contingencies { totalCount nodes { key corridors { key } generators { key } buses { key } } }
    contingency(key: "storm") { key } none: contingency(key: "calm") { key }
    generator(key: "G2") { bus { key } participation }
    corridors { nodes { emergencyRatingMva monitored } } } }`);
  expect(network).toEqual({
    contingencies: {
      totalCount: 1,
      nodes: [{ key: 'storm', corridors: [{ key: 'AB' }], generators: [{ key: 'G2' }], buses: [] }],
    },
    contingency: { key: 'storm' },
    none: null,
    generator: { bus: { key: 'B' }, participation: null },
    corridors: { nodes: [80, null].map((emergencyRatingMva) => ({ emergencyRatingMva, monitored: true })) },
  });
});

describe('the cases of a what-if', () => {
  test('are those worked out by hand', async () => {
    const { cases, overloadMva, overloads } = await assess(
      `overloadMva overloads { kind contingency outage { key } overloadMva }
       cases { nodes { kind contingency outage { key } maxLoading lostLoadMw feasible } }`,
    );
    expect(cases.nodes.map(Object.values)).toEqual([
      ['INTACT', null, null, near(100 / 120), 0, true],
      ['CIRCUITS', 'AB', { key: 'AB' }, near(100 / 80), 0, false],
      ['CIRCUITS', 'BC', { key: 'BC' }, near(90 / 160), near(20), true],
      ['GENERATORS', 'G1', null, near(20 / 40), 0, true],
      ['GENERATORS', 'G2', null, near(150 / 160), 0, true],
      ['LISTED', 'storm', null, near(150 / 80), 0, false],
    ]);
    expect(overloadMva).toEqual(near(20 + 70));
    expect(overloads).toEqual([{ kind: 'LISTED', contingency: 'storm', outage: null, overloadMva: near(70) }]);
  });

  test('come in each order, and in pages of it', async () => {
    const noLoss = { settings: under({ maxLostLoadMw: 0 }) };
    expect(await namesOf('orderBy: WORST', noLoss)).toEqual(['BC', 'storm', 'AB', 'G2', null, 'G1']);
    expect(await namesOf('orderBy: LOADING', noLoss)).toEqual(['storm', 'AB', 'G2', null, 'BC', 'G1']);
    expect(await namesOf('orderBy: LOST_LOAD')).toEqual(['BC', null, 'AB', 'G1', 'G2', 'storm']);
    const { cases } = await assess('cases(first: 2, orderBy: LOADING) { pageInfo { endCursor } }');
    expect(await namesOf(`first: 2, orderBy: LOADING, after: "${cases.pageInfo.endCursor}"`)).toEqual(['G2', null]);

    // Only G1 holds a voltage in the storm. At B, V² = (1 + √(1 − 4·0.15²)) / 2 gives 0.9884, and BC takes 0.0006 more.
    const inAc = await assess('cases(first: 2, orderBy: LOWEST_VOLTAGE) { nodes { contingency minVmPu } }', {
      settings: { criteria: STANDARD_CRITERIA },
    });
    expect(inAc.cases.nodes).toMatchObject([{ contingency: 'storm', minVmPu: near(0.9878, 3) }, { contingency: 'G2' }]);
  });

  test('can be filtered', async () => {
    const waiving = { settings: under({ waivers: ['storm', 'G1'] }) };
    expect(await namesOf('filter: { kind: GENERATORS }')).toEqual(['G1', 'G2']);
    expect(await namesOf('filter: { violated: true }', waiving)).toEqual(['AB', 'storm']);
    expect(await namesOf('filter: { waived: true }', waiving)).toEqual(['G1', 'storm']);
    expect(await namesOf('filter: { violated: true, waived: false, kind: null }', waiving)).toEqual(['AB']);
    const { cases } = await assess(
      `cases(first: 1, filter: { scenarioId: ${doubled} }) { totalCount nodes { scenario { name } } }`,
      {
        scenarioIds: [...scenarioIds, doubled],
      },
    );
    expect(cases).toEqual({ totalCount: 6, nodes: [{ scenario: { name: 'doubled' } }] });
  });

  test('name their worst limit', async () => {
    const { cases } = await assess(
      `cases(first: 2, orderBy: WORST) { nodes { worstLimit { limit corridor { key } value bound violated message } } }`,
      { settings: under({ maxLostLoadMw: 5 }) },
    );
    expect(cases.nodes.map(({ worstLimit }: any) => Object.values(worstLimit))).toEqual([
      ['CUT_OFF', null, near(20), 5, true, expect.stringMatching(/^20 MW cut off.*limit 5 with a circuit of BC out$/)],
      ['RATING', { key: 'AB' }, near(150), 80, true, 'AB at 187.5% of 80 MVA in contingency storm'],
    ]);
  });
});

describe('flows', () => {
  const FLOWS =
    '{ kind contingency lostLoadMw generators { nodes { pgMw } } corridors(first: 1) { nodes { capacityMva } } }';
  const expected = (
    kind: string,
    contingency: string | null,
    lostMw: number,
    outputs: number[],
    capacityMva: number,
  ) => ({
    kind,
    contingency,
    lostLoadMw: near(lostMw),
    generators: { nodes: outputs.map((mw) => ({ pgMw: near(mw, 4) })) },
    corridors: { nodes: [{ capacityMva }] },
  });

  test('are given for any kind of case', async () => {
    const found = await assess(`
      intact: flows(kind: INTACT) ${FLOWS} short: flows(outage: "BC") ${FLOWS}
      circuit: flows(kind: CIRCUITS, contingency: "BC") ${FLOWS} unit: flows(kind: GENERATORS, contingency: "G1") ${FLOWS}
      listed: flows(kind: LISTED, contingency: "storm") ${FLOWS} bindingCase { flows ${FLOWS} }`);
    const spur = expected('CIRCUITS', 'BC', 20, [90, 40], 160);
    const storm = expected('LISTED', 'storm', 0, [150, 0], 80);
    expect(found).toEqual({
      intact: expected('INTACT', null, 0, [100, 50], 120),
      short: spur,
      circuit: spur,
      unit: expected('GENERATORS', 'G1', 0, [0, 150], 160),
      listed: storm,
      bindingCase: { flows: storm },
    });
  });

  test.each([
    ['kind: GENERATORS, contingency: "G9"', /"G9"/],
    ['kind: LISTED, contingency: "G1"', /"G1"/],
    ['kind: CIRCUITS, contingency: "storm"', /no corridor "storm"/],
    ['contingency: "G1"', /needs the kind/],
    ['kind: LISTED', /needs a contingency/],
    ['outage: "AB", kind: GENERATORS, contingency: "G1"', /not both/],
  ])('are refused for %s', async (args, message) => {
    const input = { scenarioIds, settings: under() };
    const [{ errors }] = await api.all('http', whatIfQuery(`flows(${args}) { converged }`), { input });
    expect(errors).toMatchObject([{ message: expect.stringMatching(message), extensions: { code: 'BAD_USER_INPUT' } }]);
  });
});

describe('a verdict', () => {
  test('has its reasons and margins', async () => {
    const found = await assess(
      'feasible suggestedWaivers margins { contingency summary violated } reasons { corridor { key } added cost need { summary } }',
      { plan: THIRD_CIRCUIT, settings: under({ waivers: ['AB'] }) },
    );
    expect(found).toMatchObject({
      feasible: true,
      suggestedWaivers: [],
      margins: [
        { contingency: 'storm', summary: 'AB at 93.8% of 160 MVA', violated: false },
        { summary: 'BC at 50.0% of 40 MVA', violated: false },
      ],
      reasons: [{ corridor: { key: 'AB' }, added: 1, cost: 10, need: { summary: 'AB at 187.5% of 80 MVA' } }],
    });
  });

  test('suggests the waivers that accept it, if there are such', async () => {
    expect(await assess('suggestedWaivers')).toEqual({ suggestedWaivers: ['storm', 'AB'] });
    expect(await assess('feasible', { settings: under({ waivers: ['storm', 'AB'] }) })).toEqual({ feasible: true });
    const none = { suggestedWaivers: null };
    expect(await assess('suggestedWaivers', { scenarioIds: [doubled] })).toEqual(none);
    expect(await assess('suggestedWaivers', { settings: { simulator: 'dc', security: 'N_MINUS_1' } })).toEqual(none);
  });

  test('of a run warns of a reference bus beyond its limits', async () => {
    // With 300 MW of demand and G2 fixed at 50, G1 must give 250 of its 200.
    const { warnings } = await runOf({}, 'warnings { kind message }', [doubled]);
    expect(warnings).toEqual([{ kind: 'REFERENCE_BEYOND_LIMITS', message: expect.stringMatching(/250.*200/) }]);
  });

  test('of a run names the case that nothing mends, and plans for the rest', async () => {
    const run = await runOf(
      under({ maxLostLoadMw: 5 }),
      `best { feasible cost unservedMw overloadMva } suggestedWaivers resumedFromBest
       unmendableCases { nodes { scenario { name } kind contingency limit value bound reason message } }`,
    );
    const hopeless = { kind: 'CIRCUITS', contingency: 'BC', limit: 'CUT_OFF', value: near(20), bound: 5 };
    const why = { reason: 'NO_CANDIDATE', message: expect.stringContaining('No candidate helps') };
    expect(run).toEqual({
      best: { feasible: false, cost: 10, unservedMw: near(15), overloadMva: 0 },
      suggestedWaivers: ['BC'],
      resumedFromBest: null,
      unmendableCases: { nodes: [{ scenario: { name: 'base' }, ...hopeless, ...why }] },
    });
  });
});

describe('criteria', () => {
  const ALL_SETTINGS = `settings { ${Object.keys(DEFAULT_SETTINGS).join(' ')} { ${Object.keys(DEFAULT_CRITERIA).join(' ')} } }`;

  test('come back as they were given, and the settings that come back can be given again', async () => {
    const criteria = {
      contingencies: ['GENERATORS'],
      balance: 'REFERENCE',
      maxLostLoadMw: 30,
      emergencyVminPu: 0.92,
      emergencyVmaxPu: 1.08,
      maxVoltageDropPu: 0.05,
      waivers: ['G1'],
      outageMinKv: 100,
      outageMaxKv: 400,
      outageAreas: ['east'],
      monitorMinKv: 110,
      monitorMaxKv: 500,
      monitorAreas: ['west', 'east'],
      tolerateExisting: 'BASE',
      worseningMargin: 0.01,
    };
    const start = async (settings: object) =>
      (await api.mutate('runStart', { scenarioIds, settings }, `run { ${ALL_SETTINGS} }`)).run.settings;
    expect((await start({ criteria })).criteria).toEqual(criteria);
    for (const settings of [DEFAULT_SETTINGS, { ...DEFAULT_SETTINGS, criteria: DEFAULT_CRITERIA }]) {
      const shown = await start(settings);
      expect(shown).toEqual({ ...settings, controls: settings.criteria ? 'ON' : 'OFF' });
      expect(await start(shown)).toEqual(shown);
    }
  });

  test('tell runs apart', async () => {
    const labels = ['filtered'];
    const ids = [
      await api.startRun({ scenarioIds, labels }),
      await api.startRun({ scenarioIds, labels, settings: under() }),
    ];
    for (const [k, id] of ids.entries()) {
      const { runs } = await api.ask(`{ runs(filter: { label: "filtered", criteria: ${k === 1} }) { nodes { id } } }`);
      expect(runs.nodes).toEqual([{ id }]);
    }
  });

  test('that are wrong are user errors', async () => {
    const { userErrors } = await whatIf('cost', { settings: under({ maxLostLoadMw: -1, waivers: ['AB', 'calm'] }) });
    expect(userErrors.map(({ field }: any) => field)).toEqual([
      ['settings', 'criteria', 'maxLostLoadMw'],
      ['settings', 'criteria', 'waivers', '1'],
    ]);
  });

  test("that need more than a user's simulator offers are user errors", async () => {
    const { assessment, userErrors } = await whatIf('cost', { settings: { ...under(), simulator: 'lossy' } });
    expect(assessment).toBeNull();
    expect(userErrors[0]).toEqual({
      message: expect.stringContaining('simulator'),
      field: expect.arrayContaining(['settings', 'criteria']),
    });
  });
});

test('a plan is solved once for all its pages, and reviewed once for all that a request asks', async () => {
  const folder = temporaryFolder();
  const counting = (name: string) =>
    simulatorThat(`(await import('node:fs')).appendFileSync(${JSON.stringify(join(folder, name))}, '.')`);
  const simulators = Object.fromEntries(['paged', 'once', 'often'].map((name) => [name, counting(name)]));
  const other = await apiFor({ simulators, databaseUrl: api.context.database.url });
  const solvesAfter = async (simulator: string, selection: string) => {
    const input = { scenarioIds, plan: THIRD_CIRCUIT, settings: { simulator, security: 'N_MINUS_1' } };
    await other.ask(whatIfQuery(selection), { input });
    return readFileSync(join(folder, simulator)).length;
  };
  expect(await solvesAfter('paged', 'cases(first: 1) { totalCount }')).toBe(3);
  expect(await solvesAfter('paged', 'cases(after: "1", orderBy: WORST) { totalCount }')).toBe(3);
  const once = await solvesAfter('once', 'warnings { kind }');
  expect(await solvesAfter('often', 'warnings { kind } reasons { added } again: warnings { message }')).toBe(once);
});
