import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { exampleFiles } from '../support/api-client.js';
import { startTestApi, type TestApi, TRIANGLE } from '../support/api.js';
import { simulatorThat } from '../support/runs.js';

let api: TestApi;
let scenarioIds: string[];
let garver: string[];
let rts24: string[];
beforeAll(async () => {
  const lossy = fileURLToPath(new URL('../../examples/simulator.mjs', import.meta.url));
  api = await startTestApi({ simulators: { lossy } });
  ({ scenarioIds } = await api.importFiles(TRIANGLE));
  garver = (await api.importFiles(exampleFiles('garver6'))).scenarioIds;
  rts24 = (await api.importFiles(exampleFiles('rts24'))).scenarioIds.slice(0, 1);
});
afterAll(() => api.close());

const near = (value: number, digits = 6) => expect.closeTo(value, digits);
const DC = { simulator: 'dc' };
const SECOND_CIRCUIT = { circuits: [{ key: 'AC', added: 1 }] };

const whatIfQuery = (selection: string) =>
  `query ($input: WhatIfInput!) { whatIf(input: $input) { assessment { ${selection} } userErrors { field } } }`;
const whatIf = async (input: object, selection: string) =>
  (await api.ask(whatIfQuery(selection), { input: { scenarioIds, settings: DC, ...input } })).whatIf;
const runOf = async (input: object, selection: string) =>
  (await api.ask(`query ($id: ID!) { run(id: $id) { ${selection} } }`, { id: await api.finishRun(input) })).run;

describe('a what-if', () => {
  test('gives the flows and overloads worked out by hand', async () => {
    const { assessment } = await whatIf(
      {},
      `feasible cost overloadMva overloads { corridor { key } overloadMva loading outage { key } }
       flows { buses { nodes { vaDeg } } generators { nodes { pgMw } } corridors { nodes { pFromMw } } }`,
    );
    expect(assessment).toEqual({
      feasible: false,
      cost: 0,
      overloadMva: near(40),
      overloads: [{ corridor: { key: 'AC' }, overloadMva: near(40), loading: near(100 / 60), outage: null }],
      flows: {
        buses: { nodes: [0, -0.05, -0.1].map((radians) => ({ vaDeg: near((radians * 180) / Math.PI) })) },
        generators: { nodes: [{ pgMw: near(150) }] },
        corridors: { nodes: [100, 50, 50].map((mw) => ({ pFromMw: near(mw) })) },
      },
    });
  });

  test('shows each outage, the one that binds, and the flows in any', async () => {
    const { assessment } = await whatIf(
      { plan: SECOND_CIRCUIT, settings: { ...DC, security: 'N_MINUS_1' } },
      `overloadMva cases { nodes { outage { key } overloadMva } }
       bindingCase { outage { key } flows { corridors(first: 1) { nodes { circuits added flowMva } } } }
       flows(outage: "AB") { corridors(first: 1) { nodes { flowMva capacityMva } } }`,
    );
    expect(assessment).toEqual({
      overloadMva: near(100),
      cases: {
        nodes: [
          { outage: null, overloadMva: 0 },
          { outage: { key: 'AC' }, overloadMva: near(40) },
          { outage: { key: 'AB' }, overloadMva: near(30) },
          { outage: { key: 'BC' }, overloadMva: near(30) },
        ],
      },
      bindingCase: {
        outage: { key: 'AC' },
        flows: { corridors: { nodes: [{ circuits: 1, added: 1, flowMva: near(100) }] } },
      },
      flows: { corridors: { nodes: [{ flowMva: near(150), capacityMva: 120 }] } },
    });
  });

  test('justifies what is needed, and exposes what is not', async () => {
    const plan = {
      circuits: [
        { key: 'AC', added: 1 },
        { key: 'BC', added: 1 },
      ],
    };
    const { assessment } = await whatIf(
      { plan },
      'justifications { corridor { key } cost needed without { cost overloadMva circuits { corridor { key } } } }',
    );
    expect(assessment.justifications).toEqual([
      {
        corridor: { key: 'AC' },
        cost: 10,
        needed: true,
        without: { cost: 4, overloadMva: near(30), circuits: [{ corridor: { key: 'BC' } }] },
      },
      {
        corridor: { key: 'BC' },
        cost: 4,
        needed: false,
        without: { cost: 10, overloadMva: 0, circuits: [{ corridor: { key: 'AC' } }] },
      },
    ]);
  });

  test("scores the paper's plan of cost 438 in AC as MATPOWER does", async () => {
    const keys = '1-5 3-24 6-10 7-8 14-16 15-21 15-24 16-17 16-19 17-18'.split(' ');
    const plan = { circuits: keys.map((key) => ({ key, added: key === '7-8' || key === '16-17' ? 2 : 1 })) };
    const { assessment } = await whatIf(
      { scenarioIds: rts24, plan, settings: null },
      'cost overloadMva voltageDepressionPu busViolations(first: 1) { vmPu }',
    );
    expect(assessment).toEqual({
      cost: 438,
      overloadMva: near(441.217, 2),
      voltageDepressionPu: near(0.83947, 4),
      busViolations: [{ vmPu: near(0.81595, 4) }],
    });
  });

  test('gives no figures for a plan that does not converge', async () => {
    const { assessment } = await whatIf(
      { scenarioIds: rts24, settings: null },
      'converged failure overloadMva flows { lossesMw buses { totalCount } }',
    );
    expect(assessment).toEqual({
      converged: false,
      failure: expect.any(String),
      overloadMva: null,
      flows: { lossesMw: null, buses: { totalCount: 0 } },
    });
  });

  test.each([
    [{ plan: { circuits: [{ key: 'AC', added: 3 }] } }, 'plan.circuits.0.added'],
    [{ plan: { shunts: [{ key: 'Z', added: 1 }] } }, 'plan.shunts.0.key'],
    [{ settings: { simulator: '../../evil.mjs' } }, 'settings.simulator'],
    [{ settings: { strategy: 'EXACT', redispatch: true } }, 'settings.redispatch'],
    [{ scenarioIds: ['x'] }, 'scenarioIds.0'],
  ])('names the field at fault in %j', async (input, field) => {
    expect(await whatIf(input, 'cost')).toEqual({ assessment: null, userErrors: [{ field: field.split('.') }] });
  });

  test.each([
    ['outage: "9-9"', 'The network has no corridor "9-9".'],
    ['outage: "1-3"', 'The corridor "1-3" has no circuit to lose under this plan.'],
    ['scenarioId: 999', 'not "999"'],
  ])('refuses flows(%s)', async (args, message) => {
    const [{ errors }] = await api.all('http', whatIfQuery(`flows(${args}) { converged }`), {
      input: { scenarioIds: garver, settings: DC },
    });
    expect(errors![0].message).toContain(message);
  });
});

describe('a stored solution', () => {
  test('from EXACT has its bound and gap, and can seed another run', async () => {
    const exact = await runOf(
      { scenarioIds: garver, settings: { strategy: 'EXACT' } },
      'stopReason dcLowerBound dcGap best { id cost }',
    );
    expect(exact).toMatchObject({ stopReason: 'OPTIMAL', dcLowerBound: 200, dcGap: 0, best: { cost: 200 } });
    const input = { scenarioIds: garver, startFromSolutionId: exact.best.id, settings: { ...DC, maxEvaluations: 1 } };
    expect(await runOf(input, 'dcGap startFrom { cost } best { cost feasible }')).toEqual({
      dcGap: null,
      startFrom: { cost: 200 },
      best: { cost: 200, feasible: true },
    });
    const { userErrors } = await api.mutate('runStart', { scenarioIds, startFromSolutionId: exact.best.id });
    expect(userErrors[0].field).toEqual(['startFromSolutionId']);
  });

  test('from a redispatch is solved again with that dispatch', async () => {
    const { best, dispatch } = await runOf(
      { scenarioIds: garver, settings: { strategy: 'EXACT', redispatch: true } },
      'dispatch { nodes { pgMw } } best { cost assessment { feasible } flows { generators { nodes { pgMw } } } }',
    );
    expect(best).toMatchObject({ cost: 110, assessment: { feasible: true } });
    expect(best.flows.generators.nodes).toEqual(dispatch.nodes.map(({ pgMw }: any) => ({ pgMw: near(pgMw, 3) })));
  });

  test('names what remains in violation where no plan is feasible', async () => {
    // With all that may be built, 380 MW can reach C, which now takes 1,500.
    const { scenario } = await api.mutate(
      'scenarioCreate',
      { networkId: '1', name: 'boom', demandScale: 10 },
      'scenario { id }',
    );
    const { best } = await runOf(
      { scenarioIds: [scenario.id], settings: DC },
      'best { feasible assessment { overloads(first: 1) { corridor { key } } } }',
    );
    expect(best).toEqual({ feasible: false, assessment: { overloads: [{ corridor: { key: 'AC' } }] } });
  });
});

describe("an operator's simulator", () => {
  test('plans, and solves flows', async () => {
    expect((await api.ask('{ simulators }')).simulators).toEqual(['ac', 'dc', 'lossy']);
    const run = await runOf(
      { scenarioIds, settings: { simulator: 'lossy' } },
      'status best { cost feasible flows { corridors(first: 1) { nodes { flowMva } } } }',
    );
    expect(run).toEqual({
      status: 'COMPLETED',
      best: { cost: 10, feasible: true, flows: { corridors: { nodes: [{ flowMva: near(120, 4) }] } } },
    });
  });

  test('that throws, exits or hangs is refused, while the API keeps answering', async () => {
    const simulators = {
      throws: simulatorThat('throw new Error("no licence")'),
      exits: simulatorThat('process.exit(3)'),
      hangs: simulatorThat('for (;;);'),
    };
    const other = await startTestApi({ workers: 0, simulators, databaseUrl: api.context.database.url });
    onTestFinished(other.close);
    const judge = async (simulator: string) =>
      (await other.all('http', whatIfQuery('cost'), { input: { scenarioIds, settings: { simulator } } }))[0];

    expect((await judge('throws')).errors![0].message).toBe('The simulator "throws" failed: no licence');
    expect((await judge('exits')).errors![0].extensions.code).toBe('INTERNAL_SERVER_ERROR');
    other.context.config.maxTaskSeconds = 1;
    const hanging = judge('hangs');
    expect((await other.get('/readyz')).status).toBe(200);
    expect((await hanging).errors![0]).toMatchObject({
      message: 'This took longer than the limit of 1 s.',
      extensions: { code: 'TIME_LIMIT' },
    });
    other.context.config.maxTaskSeconds = 100;
    expect((await judge('dc')).data.whatIf.assessment).toEqual({ cost: 0 });
  });
});
