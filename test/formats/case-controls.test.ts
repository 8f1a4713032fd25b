import { describe, expect, test } from 'vitest';
import { branch, matpower, raw, TABLES } from './samples.js';
import { type Files, flowOf, problems, read, warningsOf } from './support.js';

const near = (value: number, digits = 9) => expect.closeTo(value, digits);
const solve = async (files: Files) => flowOf(await read(files), { qLimits: 'switching' });
const networkOf = async (files: Files) => (await read(files)).network;

//   G ─ 1 ── 2 ── 3      each line is 0.1 pu
const CHAIN = { bus: "1,'',230,3\n2,'',230,1\n3,'',230,2", branch: '1,2,1,0,0.1\n2,3,1,0,0.1' };
const SLACK = '1,1,0,0,300,-300,1';
const unit = (bus: number, { id = 1, pg = 0, ireg = 0, rmpct = 100, pt = 400, pb = 0, wind = '0,1' }) =>
  `${bus},${id},${pg},0,300,-300,1,${ireg},100,0,1,0,0,1,1,${rmpct},${pt},${pb},1,1,0,1,0,1,0,1,${wind}`;

describe('generators', () => {
  test('hold the bus that IREG names', async () => {
    const generator = `${SLACK}\n${unit(3, { ireg: 2 })}`;
    // 50 Mvar arrive at 1 pu through 0.1 pu.
    expect((await solve(raw({ ...CHAIN, load: '2,1,1,,,0,50', generator }))).buses.vm).toEqual([
      1,
      near(1, 6),
      near(1.05, 6),
    ]);
  });

  test.each([1, 9])('hold their own where IREG is %i, a swing bus or none', async (ireg) => {
    const imported = await read(raw({ ...CHAIN, generator: `${SLACK}\n${unit(3, { ireg })}` }));
    expect(imported.network.generators[1].regulatedBus).toBeNull();
    expect(warningsOf(imported)).toMatch(/type 1 or 2.*: g3\./);
  });

  test("share their plant's RMPCT", async () => {
    const units = [unit(2, { rmpct: 30 }), unit(3, { ireg: 2, rmpct: 70 }), unit(3, { id: 2, ireg: 2, rmpct: 70 })];
    const { generators } = await networkOf(
      raw({ bus: '1,,230,3\n2,,230,2\n3,,230,2', generator: [SLACK, ...units].join('\n') }),
    );
    expect(generators.map(({ reactiveShare }) => reactiveShare)).toEqual([null, 30, 35, 35]);
  });

  test.each([
    ['2,0.8', { regulating: true, qminMvar: near(-60), qmaxMvar: near(60) }],
    ['3,0.8', { regulating: false, qgMvar: near(60), mvarPerMw: near(0.75) }],
    ['3,-0.8', { regulating: false, qgMvar: near(-60) }],
  ])('follow WMOD, WPF = %s', async (wind, expected) => {
    const { generators } = await networkOf(raw({ ...CHAIN, generator: `${SLACK}\n${unit(3, { pg: 80, wind })}` }));
    expect(generators[1]).toMatchObject(expected);
  });

  const buses = '1 3 0 0 0 0 1 1 0 230 1 1.1 0.9;\n2 2 20 5 0 0 1 1 0 230 1 1.1 0.9;';
  test.each<[string, Files]>([
    [
      'MATPOWER',
      matpower({
        bus: buses,
        gen: '1 0 0 300 -300 1 100 1\n2 10 9 0 0 1.05 100 1',
        branch: '1 2 0.04 0.01 0 0 0 0 0 0 1',
      }),
    ],
    [
      'RAW',
      raw({
        bus: '1,,230,3\n2,,230,2',
        load: '2,1,1,,,20,5',
        generator: `${SLACK}\n2,1,10,9,0,0,1.05`,
        branch: '1,2,1,0.04,0.01',
      }),
    ],
    [
      'tables',
      {
        'buses.csv': 'bus,reference,pd_mw,qd_mvar\n1,1,0,0\n2,0,20,5',
        'generators.csv': 'bus,pg_mw,qmin_mvar,qmax_mvar,vset_pu\n1,0,,,1\n2,10,0,0,1.05',
        'corridors.csv': 'from_bus,to_bus,r_pu,x_pu\n1,2,0.04,0.01',
      },
    ],
  ])('without a reactive range hold no voltage, in %s', async (_, files) => {
    // MATPOWER, with bus 2 as a load bus.
    expect((await solve(files)).buses.vm).toEqual([1, near(0.9955, 4)]);
  });

  test.each<Files>([
    raw({ generator: unit(1, { pt: 0, pb: 10 }) }),
    matpower({ gen: '1 100 0 300 -300 1.02 100 1 0 10' }),
    { ...TABLES, 'generators.csv': 'bus,pg_mw,pmin_mw,pmax_mw\n1,100,10,0' },
  ])('may have a least output above their greatest', async (files) => {
    const imported = await read(files);
    expect(imported.network.generators[0]).toMatchObject({ pminMw: 0, pmaxMw: 0 });
    expect(warningsOf(imported)).toMatch(/least output above.*: g1\./);
  });

  test.each([raw({ generator: `${SLACK}\n2,1,60` }), matpower({ gen: '1 0 0 9 -9 1 100 1\n2 60 0 9 -9 1 100 1' })])(
    'at a load bus name the rule',
    async (files) => expect(warningsOf(await read(files))).toMatch(/load buses.*as in MATPOWER.*: g2\./),
  );
});

test('a load that is an admittance draws less at a lower voltage', async () => {
  const flow = await solve(
    raw({ bus: '1,,230,3\n2,,230', load: '2,1,1,,,0,0,0,0,100,-50', generator: SLACK, branch: '1,2,1,0,0.2' }),
  );
  // V = 1 / |1 + 0.2j (1 − 0.5j)|
  expect([flow.buses.vm[1], flow.branches.pFromMw[0]]).toEqual([near(1 / Math.hypot(1.1, 0.2), 6), near(80, 4)]);
});

describe('HVDC', () => {
  const converter = (bus: number, tap = 1) => `${bus},2,30,10,0,10,230,0.87,${tap},1.2,0.8,0.00625`;
  const lineOf = async (head: string, bus = '1,,230,3\n2,,230\n3,,230', tap = 1) =>
    (await networkOf(raw({ bus, twoTerminalDc: `'DC',${head}\n${converter(1, tap)}\n${converter(3)}` }))).links![0];

  // 5 ohms and 500 kV. 200 A lose 0.2 MW.
  test.each([
    ['1,5,-100,500', 100.2, 100],
    ['1,5,100.2,500', 100.2, 100],
    ['2,5,200,500', 100.2, 100],
    ['2,5,200,500,0,5', 100, 99.8],
  ])('a two-terminal line ordered as %s', async (head, sent, received) => {
    expect(await lineOf(head)).toMatchObject({
      inService: true,
      from: { pMw: near(-sent) },
      to: { pMw: near(received) },
    });
  });

  test('a converter draws Mvar by its power factor, which is near its DC over its no-load voltage', async () => {
    const factor = 500 / (2 * 1.3505 * 230 * 0.87);
    expect((await lineOf('1,5,-100,500')).to.qMvar).toBeCloseTo(-100 * Math.tan(Math.acos(factor)), 0);
  });

  test('a rectifier at its least angle lowers the voltage and the order, unless its tap is free to move', async () => {
    const head = '2,5,200,500,0,0,0.1';
    const kv = 2 * (1.35047 * ((0.99 * 230 * 0.87) / 1.1) * Math.cos(Math.PI / 18) - (30 / Math.PI) * 0.18);
    expect((await lineOf(head, '1,,230,3,1,1,1,0.99\n2,,230\n3,,230', 1.1)).from.pMw).toBeCloseTo(-0.18 * kv, 2);
    expect((await lineOf(head, undefined, 1.1)).from.pMw).toBeCloseTo(-100.2, 6);
  });

  test('a blocked line is out of service', async () => expect((await lineOf('0,5,100,500')).inService).toBe(false));

  test('a VSC line loses what its data says, and holds a voltage or a power factor', async () => {
    const vscDc = "'V',1,5\n1,1,2,501,0.8,300,1,0\n3,2,1,99,1.01,0,0,1000,165,0,1,200,-50,2";
    // 200 A lose 1 MW at bus 3, 0.2 MW in the line and 0.5 MW at bus 1.
    expect((await networkOf(raw({ vscDc }))).links).toMatchObject([
      {
        from: { pMw: near(-100.7), regulating: false, qMvar: near(-100.7 * 0.75) },
        to: { pMw: 99, regulating: true, vsetPu: 1.01, regulatedBus: 1, qminMvar: -50, qmaxMvar: near(132) },
      },
    ]);
  });

  test('a dcline loses LOSS0 + LOSS1 × PF, and holds its buses', async () => {
    const imported = await read(
      matpower({ after: 'mpc.dcline = [1 3 1 50 0 0 0 1.02 1.01 0 99 -99 99 -99 99 1 0.02];' }),
    );
    const flow = await flowOf(imported);
    expect([flow.branches.pToMw[2], flow.buses.vm[2]]).toEqual([near(48 - 40, 5), near(1.01)]);
  });

  test('a .con file blocks a line by its name, which a revision keeps', async () => {
    const files = raw({ twoTerminalDc: `'Pole 1',1,5,100,500\n${converter(1)}\n${converter(3)}` });
    const base = await read({ ...files, 'a.con': "CONTINGENCY DC\nBLOCK TWOTERMDC 'POLE 1'\nEND\nEND" });
    expect(base.network.contingencies).toMatchObject([{ key: 'DC', links: [0] }]);
    const revised = await read({ 'costs.csv': 'corridor,cost\n1-2,5' }, { base });
    expect([revised.network.links, revised.caseFile]).toEqual([base.network.links, base.caseFile]);
    expect(await problems({ ...files, 'a.con': 'CONTINGENCY DC\nBLOCK VSCDC X\nEND\nEND' })).toEqual([
      expect.stringMatching(/line 2: There is no HVDC line "X"/),
    ]);
  });

  test('a multi-terminal line warns with its MW', async () => {
    const ends = [500, 70, -30].map((order, k) => `${k + 1},2,30,10,0,10,230,1,1,1.5,0.5,0.01,${order}`);
    const multiTerminalDc = ["'MT',3,1,1,1,1", ...ends, '1,1,1,1', "1,2,'1',1,5"].join('\n');
    expect(warningsOf(await read(raw({ multiTerminalDc })))).toMatch(/Multi-terminal.*: MT \(70\.0 MW\)/);
  });
});

test.each([
  ['1,0', [-20, 0, 10, 20, 45]],
  ['1,1', [-20, -10, 0, 5, 10, 15, 20, 25, 35, 45]],
  ['0,0', undefined],
])('a switched shunt with MODSW, ADJM = %s has its steps', async (codes, steps) => {
  const network = await networkOf(raw({ switchedShunt: `3,${codes},1,1.05,0.95,2,100,'',10,1,-20,2,10,1,25` }));
  expect(network.buses[2].bsMvar).toBe(10);
  expect(network.switchedShunts).toEqual(
    steps && [
      {
        key: 's3',
        bus: 2,
        initialMvar: 10,
        stepsMvar: steps,
        continuous: false,
        regulatedBus: 1,
        vminPu: 0.95,
        vmaxPu: 1.05,
      },
    ],
  );
});

test('a FACTS device at one bus is a STATCOM', async () => {
  expect((await networkOf(raw({ facts: "'S',3,0,1,0,0,1.01,60" }))).compensators).toMatchObject([
    { key: 'S', bus: 2, vsetPu: 1.01, minMvar: -60, maxMvar: 60, kind: 'STATCOM' },
  ]);
});

describe('transformers', () => {
  const between = (code: number, first: string, second = '1', correction = '') =>
    raw({
      bus: '1,,230,3\n2,,230\n3,,100',
      branch: '1,2,1,0,0.1',
      correction,
      transformer: `2,3,0,1,${code}\n0,0.1\n${first}\n${second}`,
    });

  // 207 to 253 kV over 125 kV, between buses of 230 and 100 kV.
  test.each([
    [1, '1,0', '1.1,0.9', '1.25'],
    [2, '230,0', '253,207', '125'],
    [3, '2,115', '2.2,1.8', '1,125'],
  ])("a tap's range under CW %i is that of its corridor", async (code, winding, range, second) => {
    const { tapChangers } = await networkOf(between(code, `${winding},0,0,0,0,1,-3,${range},1.02,0.98,17`, second));
    expect(tapChangers).toMatchObject([
      {
        corridor: 1,
        regulates: 'VOLTAGE',
        regulatedBus: 2,
        min: 0.98,
        max: 1.02,
        lowest: near(0.72),
        highest: near(0.88),
        positions: 17,
      },
    ]);
  });

  test('a correction table goes by the ratio, or by the angle of a phase shifter', async () => {
    const tables = '1,0.9,0.8,1,1,1.1,1.4\n2,-20,2,0,1,20,2';
    const fixed = await networkOf(between(1, '1.05,0,0,0,0,0,0,0,1.1,0.9,1.1,0.9,33,1', '1', tables));
    expect([fixed.corridors[1].xPu, fixed.tapChangers]).toEqual([near(0.12), undefined]);
    const shifter = await networkOf(between(1, '1,0,-5,0,0,0,3,0,20,-20,31,29,33,2', '1', tables));
    expect(shifter.corridors[1].xPu).toBeCloseTo(0.125, 9);
    expect(shifter.tapChangers).toMatchObject([
      {
        regulates: 'MW',
        lowest: -20,
        positions: 0,
        correction: [
          [-20, 2],
          [0, 1],
          [20, 2],
        ],
      },
    ]);
  });

  test('a complex table goes on over several lines', async () => {
    const winding = `1.05,0,0${',0'.repeat(12)},0,0,0,1.1,0.9,1.1,0.9,33,1`;
    const sections = [
      '1,,230,3\n2,,230',
      '',
      '',
      '1,1',
      '',
      '',
      `1,2,0,1\n0,0.1\n${winding}\n1`,
      '',
      '',
      '',
      '1,1.0,1.0,0.0\n1.1,1.4,-0.2,0.0,0.0,0.0',
    ];
    const text = `0,100,35\n\n\n${sections.map((records) => `${records}\n0\n`.trimStart()).join('')}Q`;
    // 0.1j × (1.2 − 0.1j)
    expect((await networkOf({ 'case.raw': text })).corridors).toMatchObject([{ rPu: near(0.01), xPu: near(0.12) }]);
  });

  test('each of three windings may have a control', async () => {
    const transformer = '1,2,3,1\n0,0.3,100,0,0.3,100,0,0.3,100\n1\n1,0,0,0,0,0,2,0,1.1,0.9,5,-5\n1,0,0,0,0,0,-1,3';
    expect((await networkOf(raw({ branch: '', transformer }))).tapChangers).toMatchObject([
      { corridor: 1, regulates: 'MVAR', min: -5 },
    ]);
  });
});

test('IC = 1 is refused only where the case is not whole', async () => {
  expect(warningsOf(await read(raw({}, '1, 100.0, 33')))).toMatch(/IC = 1.*whole/);
  for (const part of [{ bus: '1,,230,3\n2,,230' }, { bus: '1\n2\n3' }, { generator: '' }]) {
    expect(await problems(raw(part, '1, 100.0, 33'))).toEqual([expect.stringMatching(/only changes another case/)]);
  }
});

test.each([
  [23, "1 3 0.0 0.0 0.0 0.0 1 1.0 0.0 'B1' 230.0 1\n0\n1 1\n0\n0\n0"],
  [26, "1,'B1',230.0,3,0,0,1,1,1.0,0.0,1\n0\n0\n1,1\n0\n1,2,1,0,0.1,0,0,0,0,1.05,0,0.0,0.0,0.0,0.0,1\n0\n0"],
])('version %i gets one message, though its header does not name it', async (version, body) => {
  expect(await problems({ 'case.raw': `0 100.0\n\n\n${body}` })).toEqual([
    expect.stringContaining(`Version ${version} cannot be read`),
  ]);
});

const row = branch(1, 3, 0.3).slice(0, -1);
test.each([
  [`mpc.branch(end+1, :) = [${row}];`, [0.1, 0.3]],
  [`n = size(mpc.branch, 1); mpc.branch(n+1:n+2, :) = [${row}; ${row}]; mpc.branch(end, 4) = 0.4;`, [0.1, 0.3, 0.4]],
  [`mpc.branch = [mpc.branch; ${row}];`, [0.1, 0.3]],
  [`mpc.branch = [mpc.branch(1:end, :); [1 3 0 0.3 zeros(1, 6) 1 0 0]];`, [0.1, 0.3]],
  [`mpc.branch = []; mpc.branch(end+1, :) = [${row}];`, [0.3]],
  ['mpc.branch(end, 4) = 0.2;', [0.2]],
  ['x = [0.5 0.6]; x(end+1) = 0.7; mpc.branch(end, end-9) = x(end);', [0.7]],
  ["mpc.bus_name = {'a'; 'b'}; mpc.bus_name{end+1} = 'c';", [0.1]],
])('%s is applied to a table of one row', async (after, reactances) => {
  const { corridors } = await networkOf(matpower({ branch: branch(1, 2, 0.1), after }));
  expect(corridors.map(({ xPu }) => xPu)).toEqual(reactances);
});
