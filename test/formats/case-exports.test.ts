import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { strFromU8, unzipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { writeSolution } from '../../src/formats/write.js';
import { emptyPlan } from '../../src/grid/plan.js';
import { exportOf } from './exports.js';
import { plannedNetworks, solved } from './networks.js';
import { branch, BRANCHES, matpower, raw, TABLES } from './samples.js';
import { read } from './support.js';

const RULE = { candidates: { maxAdd: 2, shuntMaxAdd: 2, shuntMvar: 5 } };
const one = (...keys: string[]) => keys.map((key) => ({ key, added: 1 }));
const STATION = {
  'buses.csv': 'bus,name,area,pd_mw,base_kv\nEast,Farm,Coast,5,230',
  'generators.csv': 'generator,bus,pg_mw,qmin_mvar,qmax_mvar\nwind,East,20,-9,9',
  'candidates.csv': 'corridor,from_bus,to_bus,x_pu,b_pu,tap\nnew,3,East,0.1,0.02,1.01',
  'links.csv': 'from_bus,to_bus,p_mw,loss_mw,to_q_mvar\n1,2,10,1,-3',
};

describe('a RAW file', () => {
  const sections = {
    load: "2,'LA',1,1,8,30,10\n2,'LB',1,1,8,0,0,20,5,10,-5 / note\n2,'LC',0,1,8,7\n3,'1',1,2,1,40,10",
    generator: "1,'G7',100,0,300,-300,1.02,0,450",
    branch: "1,2,'1',0,0.2,0,80,90,95,0,-0.05\n2,1,'2',0,0.2,0,80",
    transformer: "2,3,0,'T',2,2,1,0,-0.01,2,'MAIN'\n0,0.05,50\n230,0,0,80,0,0,1,3,253,207,1.03,1.01,33\n230",
    zone: "8,'ÉAST'",
    switchedShunt: "2,1,0,1,1.05,1.0,0,100,'',0,4,10",
  };
  const files = raw(sections, '0, 50, 33, 0, 0, 50.0');

  test.each(['windows-1252', 'utf-8', 'utf-16le'])(
    'in %s comes back byte for byte, but for its caption',
    async (encoding) => {
      const text = files['case.raw'].replaceAll('\n', '\r\n');
      const { network, caseFile } = await read({ 'case.raw': iconv.encode(text, encoding) });
      const solution = { ...(await solved(network, emptyPlan(network))), scenario: 'peak', feasible: false, caseFile };
      const caption = ' / Expanded by Gridwright: plan; scenario peak; case intact; feasible=0';
      expect(iconv.decode(Buffer.from((await writeSolution('RAW', solution)).bytes), encoding)).toBe(
        text.replace('\r', `${caption}\r`),
      );
    },
  );

  test("gains only the plan's records, under free identifiers", async () => {
    const plan = { circuits: one('1-2', '2-3'), shunts: [{ key: '3', added: 2 }] };
    const { added, removed } = await exportOf(await read(files, RULE), 'RAW', { plan });
    expect(removed).toEqual([]);
    expect(added.toSorted()).toEqual(
      [
        ...["3, '1 ', 1, 0, 5", "3, '2 ', 1, 0, 5", "1,2,'3 ',0,0.2,0,80,90,95,0,0"],
        ...["2,3,0,'1 ',2,2,1,0,0,2,'            '", ...sections.transformer.split('\n').slice(1)],
      ].sort(),
    );
  });

  test('changes only what a scenario does', async () => {
    const scenario = { areas: [{ area: '1', demandScale: 1.1 }], corridors: [{ position: 0, inService: false }] };
    const { added } = await exportOf(await read(files), 'RAW', { scenario });
    expect(added).toEqual([
      "2,'LA',1,1,8,33,11",
      "2,'LB',1,1,8,0,0,22,5.5,11,-5.5 / note",
      "1, '1 ', 1, 0, -2.5",
      "1,2,'1',0,0.2,0,80,90,95,0,-0.05,,,0",
    ]);
  });

  test('holds the taps, shunts and outputs that the solution moved', async () => {
    const generator =
      "1,'1',40,0,300,-300,1.02,0,100,0,1,0,0,1,1,100,200\n3,'1',10,0,0,0,1,0,100,0,1,0,0,1,1,100,200,0,1,1,0,1,0,1,0,1,3,0.9";
    const imported = await read(raw({ ...sections, generator }, '0, 50, 33'));
    const { again } = await exportOf(imported, 'RAW', { settings: { criteria: {} } });
    const { generators, switchedShunts, corridors } = again.network;
    expect(generators[1].pgMw).toBeGreaterThan(30);
    expect([switchedShunts![0].initialMvar > 0, corridors[2].tap !== 1]).toContain(true);
  });

  test.each([
    [['1-11', '2-11', '3-11'], /^1,2,3,'2 ',1,1,1,0,0$/m],
    [['2-11'], /^1,2,3,'1',1,1,1,0,-0.02,,,0$[^]*Warning: Three-winding.*: 11\./m],
  ])('gains circuits on the legs %j of a three-winding transformer', async (legs, expected) => {
    const transformer = "1,2,3,'1',1,1,1,0,-0.02\n0,0.2,100,0,0.2,100,0,0.2,100\n1.01,0,0,99\n1,0,0,99\n1,0,0,99";
    const { text } = await exportOf(await read(raw({ transformer }), RULE), 'RAW', {
      plan: { circuits: one(...legs) },
    });
    expect(text).toMatch(expected);
  });

  test('gains what tables add, in sections that it ended before', async () => {
    const text = raw()['case.raw'].replace(/(\n0)+\nQ/, '\nQ');
    const { again, removed } = await exportOf(await read({ 'case.raw': text, ...STATION }), 'RAW', {
      plan: { circuits: one('new') },
    });
    expect(removed).toEqual([]);
    expect(again.network.buses[3]).toMatchObject({ key: '4', name: 'East Farm', area: '3', pdMw: 5 });
  });

  test('of version 30 gains a shunt in its bus record', async () => {
    const text = "0,100,30\n\n\n1,'A',230,3\n2,'B',230,1,0,3\n0\n2,1,1,1,1,50\n0\n1,1\n0\n1,2,1,0,0.1\n0\nQ\n";
    const { added } = await exportOf(await read({ 'case.raw': text }, RULE), 'RAW', { plan: { shunts: one('2') } });
    expect(added).toEqual(["2,'B',230,1,0,8"]);
  });

  test("of version 35 connects a new circuit to its twin's node", async () => {
    const station = "1,'S',0,0,0.1\n1,'N1',2,1\n2,'N2',2,1\n0\n1,2,'1','',2,1\n0\n2,1,'L','1'\n2,2,'B',1,'1'\n0";
    const all = [
      "1,'A',230,3\n2,'B',230",
      '2,1,1,1,1,50',
      '',
      '1,1',
      "1,2,1,0,0.1,0,'L',80",
      ...Array(15).fill(''),
      station,
    ];
    const text = `0,100,35\n\n\n${all.map((records) => `${records}\n0\n`.trimStart()).join('')}Q`;
    const { added } = await exportOf(await read({ 'case.raw': text }, RULE), 'RAW', { plan: { circuits: one('1-2') } });
    expect(added).toEqual(["1,2,'2 ',0,0.1,0,'            ',80", "2, 2, 'B', 1, '2 '"]);
  });

  const devices = raw({
    ...sections,
    bus: '1,,230,3\n2,,230\n3,,230,2',
    generator: '1,1,0,0,300,-300,1.02\n3,1,10,0,90,-90,1.01,2',
    transformer: '2,3,0,1\n0,0.1\n1.02,0,0,80,0,0,1,3,1.1,0.9,1.03,1.01,33,1\n1',
    correction: '1,0.9,0.8,1.1,1.4',
    twoTerminalDc: "'DC',1,5,30,500\n1,2,30,10,0,10,230,0.87\n3,2,30,10,0,10,230,0.87",
    facts: "'ST',1,0,1,0,0,1.02,10",
  });

  test('keeps its devices without its text', async () => {
    const { network } = await read(devices);
    const { bytes } = await writeSolution('RAW', await solved(network, emptyPlan(network)));
    const again = (await read({ 'plan.raw': bytes })).network;
    for (const kind of ['compensators', 'switchedShunts', 'tapChangers'] as const)
      expect(again[kind]).toEqual(network[kind]);
    expect(again.corridors[2].xPu).toBeCloseTo(0.116, 9);
    expect(again.links![0].to.pMw).toBeCloseTo(network.links![0].to.pMw, 6);
    expect([again.generators[1].regulatedBus, again.buses[1].pCurrentShare]).toEqual([1, expect.closeTo(1 / 3, 9)]);
  });

  test.each(['MATPOWER', 'CSV'] as const)('says in %s what that cannot hold', async (format) => {
    const { again, bytes } = await exportOf(await read(devices), format);
    const text = strFromU8(format === 'CSV' ? unzipSync(bytes)['summary.csv'] : bytes);
    expect(again.network.links).toHaveLength(1);
    expect(text).toMatch(
      /compensators.*: ST\.[^]*another bus.*: g3\.[^]*vary.*: 2\.[^]*shunts.*: s2\.[^]*taps.*: 2-3\./,
    );
  });
});

describe('a MATPOWER case', () => {
  const transformer = '2 3 0 0.1 0 80 90 95 1 0 1 -30 30;';
  const costs = "mpc.gencost = [2 0 0 2 11 0; 2 0 0 2 1 0];\nmpc.bus_name = {'a'; 'b'; 'c'};\nmpc.gentype = {'ST'};\n";
  const sample = (after = '') =>
    matpower({ branch: `${branch(1, 2, 0.2)} % old\n${transformer}`, after: costs + after });

  test("gains only the plan's rows, and no longer offers them", async () => {
    const offers = [7, 8].map((cost) => `1 3 0 0.3 0 80 0 0 0 0 1 -360 360 ${cost};`);
    const imported = await read(sample(`mpc.ne_branch = [\n${offers.join('\n')}\n];`), RULE);
    const { added, removed } = await exportOf(imported, 'MATPOWER', {
      plan: { circuits: one('2-3', '1-3'), shunts: one('3') },
    });
    expect(removed).toEqual(['3 1 40 10 0 0 2 1 0 230 1 1.1 0.9;', offers[0]]);
    expect(added.map((line) => line.replaceAll('\t', ' '))).toEqual([
      '3 1 40 10 0 5 2 1 0 230 1 1.1 0.9;',
      `${transformer} % new`,
      `${branch(1, 3, 0.3)} % new`,
    ]);
  });

  test('whose statements change its tables gets statements after them', async () => {
    const after =
      'mpc.branch(:, 4) = mpc.branch(:, 4) / 2;\n%{\nx\n%}\nmpc.bus(:, 3) = mpc.bus(:, 3) / 2;\nmpc.gencost(1, 5) = 9;\nreturn';
    const study = { plan: { circuits: one('2-3', 'new') }, scenario: { demandScale: 1.5 } };
    const { text, removed } = await exportOf(await read({ ...sample(after), ...STATION }, RULE), 'MATPOWER', study);
    expect(removed).toEqual(["mpc.bus_name = {'a'; 'b'; 'c'};", "mpc.gentype = {'ST'};"]);
    expect(text).toMatch(/mpc\.bus\(2, 3\) = 45;[^]*mpc\.branch = \[mpc\.branch;\n2\t3\t0\t0\.05\t[^]*return$/);
  });

  test('gains what tables add, with a row in each list that goes with it', async () => {
    const { again, text } = await exportOf(await read({ ...sample(), ...STATION }), 'MATPOWER', {
      plan: { circuits: one('new') },
    });
    expect(again.network.buses.map(({ name }) => name)).toEqual(['a', 'b', 'c', 'East Farm']);
    expect(text.replace(/\s+/g, ' ')).toContain('[2 0 0 2 11 0; 2 0 0 1 0 0; 2 0 0 2 1 0 2 0 0 1 0 0; ]');
    expect(text).toMatch(/'ST'\n'UN';/);
  });

  test('keeps a ratio of exactly 1 a transformer, in RAW too', async () => {
    const { again, bytes } = await exportOf(
      await read(matpower({ branch: `${BRANCHES}\n${branch(1, 3, 0.3, { tap: 1 })}` })),
      'RAW',
    );
    expect(strFromU8(bytes)).toMatch(/BEGIN TRANSFORMER DATA\r\n1, 3, 0, /);
    expect((await exportOf(again, 'MATPOWER')).text).toMatch(/^1\t3\t0\t0.3\t0\t80\t0\t0\t1\t/m);
  });

  test('that is not the one of the network is set aside, with a warning', async () => {
    const { network } = await read(TABLES);
    const { caseFile } = await read(matpower({ branch: branch(1, 3, 0.1) }));
    const { bytes } = await writeSolution('MATPOWER', { ...(await solved(network, emptyPlan(network))), caseFile });
    expect(strFromU8(bytes)).toMatch(/Warning: case\.m does not match/);
    expect((await read({ 'plan.m': bytes })).network.corridors).toMatchObject([
      { key: '1-2', circuits: 2 },
      { key: '2-3' },
    ]);
  });
});

test("the summary gives the run's verdict beside that of its one case", async () => {
  const { network } = await read(TABLES);
  const { bytes } = await writeSolution('CSV', { ...(await solved(network, emptyPlan(network))), feasible: false });
  expect(parse(unzipSync(bytes)['summary.csv'], { bom: true, columns: true })).toMatchObject([
    { feasible: '0', case_feasible: '1', scenario: 'base', case: 'intact' },
  ]);
});

test.each(['MATPOWER', 'RAW'] as const)(
  'any plan and scenario in a %s file give the same power flow',
  async (format) => {
    const picks = fc.array(fc.nat(99), { minLength: 6, maxLength: 6 });
    const property = fc.asyncProperty(plannedNetworks, picks, async ({ network, plan }, [a, b, c, d, e, f]) => {
      const { fileName, bytes } = await writeSolution(format, await solved(network, plan));
      const imported = await read({ [fileName]: bytes }, RULE);
      const { buses, generators, corridors } = imported.network;
      fc.pre(corridors.length > 0);
      for (const corridor of corridors) corridor.maxAdd = 1;
      const scenario = {
        demandScale: 1 + a / 500,
        generationScale: 0.9,
        buses: [{ position: 1 + (b % (buses.length - 1)), inService: b % 2 === 0, pdMw: 3 }],
        generators:
          generators.length > 1
            ? [{ position: 1 + (c % (generators.length - 1)), inService: c % 2 === 0, qgMvar: 2 }]
            : [],
        corridors: [{ position: d % corridors.length, inService: e % 2 === 0 }],
      };
      await exportOf(imported, format, { scenario, plan: { circuits: one(corridors[f % corridors.length].key) } });
    });
    await fc.assert(property, { seed: 20100711, numRuns: 60 });
  },
);
