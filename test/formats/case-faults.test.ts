import { describe, expect, test } from 'vitest';
import { branch, BRANCHES, BUSES, GENERATORS, matpower, raw, TABLES } from './samples.js';
import { flowOf, problems, read, warningsOf } from './support.js';

const DC = { simulator: 'dc' } as const;
const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 6));
const degrees = (radians: number) => (radians * 180) / Math.PI;
const corridors = (rows: string) => ({
  ...TABLES,
  'corridors.csv': `from_bus,to_bus,x_pu,tap,shift_deg,in_service\n${rows}\n`,
});

test('the three formats give one network, and the flow that hand calculation does', async () => {
  const [first, ...others] = await Promise.all([matpower(), raw(), TABLES].map((files) => read(files)));
  for (const other of others) expect(other.network).toEqual(first.network);
  expect(first.network.corridors).toMatchObject([
    { key: '1-2', circuits: 2 },
    { key: '2-3', circuits: 1 },
  ]);
  const { buses, branches } = await flowOf(first, DC);
  expect(buses.vaDeg).toEqual(near(0, degrees(-0.1), degrees(-0.14)));
  expect(branches).toMatchObject({ from: [1, 1, 2], to: [2, 2, 3], pFromMw: near(50, 50, 40) });
});

describe.each([
  ['MATPOWER', matpower({ bus: BUSES.replaceAll('230', '0'), branch: branch(1, 2, 0.1, { rating: 0 }) })],
  ['RAW', raw({ bus: '1,,0,3\n2\n3', branch: '1,2,,0,0.1,0,0' })],
  [
    'tables',
    { ...TABLES, 'buses.csv': 'bus,base_kv\n1,0\n2,0', 'corridors.csv': 'from,to,x_pu,rating,tap\n1,2,0.1,0,0' },
  ],
])('zeros in %s', (_, files) => {
  test('are an unlimited rating, an unknown voltage and a line', async () => {
    const { network } = await read(files);
    expect(network.corridors[0]).toMatchObject({ ratingMva: null, tap: 1 });
    expect(network.buses[0].baseKv).toBeNull();
  });
});

const rawTransformer = (ends: string, tap: number, shift = 0) => `${ends},0,'1'\n0,0.2\n${tap},0,${shift}\n1`;

test.each([
  [
    'MATPOWER',
    matpower({
      branch: [branch(2, 3, 0.1), branch(1, 2, 0.2, { shift: 3 }), branch(2, 1, 0.2, { shift: 3 })].join('\n'),
    }),
  ],
  ['RAW', raw({ branch: '2,3,,0,0.1', transformer: `${rawTransformer('1,2', 1, 3)}\n${rawTransformer('2,1', 1, 3)}` })],
  ['tables', corridors('2,3,0.1,,,\n1,2,0.2,,3,\n2,1,0.2,,3,')],
])('in %s, opposite parallel branches keep their directions, and a positive shift delays', async (_, files) => {
  const { branches } = await flowOf(await read(files), DC);
  const circulatingMw = (100 * (3 * Math.PI)) / 180 / 0.2;
  expect(branches).toMatchObject({ from: [2, 1, 2], pFromMw: near(40, 50 - circulatingMw, -50 - circulatingMw) });
});

test.each([
  ['MATPOWER', matpower({ bus: BUSES.replace('3 1 40', '3 4 40'), branch: BRANCHES.replace(' 1 -360', ' 0 -360') })],
  ['RAW', raw({ bus: '1,,230,3\n2\n3,,230,4', branch: '1,2,1,0,0.2,0,80,0,0,0,0,0,0,0\n1,2,2,0,0.2\n2,3,1,0,0.1' })],
  [
    'tables',
    { ...corridors('1,2,0.2,,,0\n1,2,0.2,,,1\n2,3,0.1,,,'), 'buses.csv': 'bus,pd_mw,status\n1,0,1\n2,60,1\n3,40,0' },
  ],
])('in %s, what is out of service carries nothing and is not unserved', async (_, files) => {
  const flow = await flowOf(await read(files), DC);
  expect(flow.branches.pFromMw).toEqual(near(0, 60, 0));
  expect(flow.buses.vm).toEqual([1, 1, 0]);
  expect(flow.unservedMw).toBeUndefined();
});

test.each([
  ['MATPOWER', matpower({ branch: branch(1, 2, 0.1) })],
  ['RAW', raw({ branch: '1,2,,0,0.1' })],
  ['tables', corridors('1,2,0.1,,,')],
])('in %s, an island of one bus is unserved', async (_, files) => {
  const imported = await read(files);
  expect(await flowOf(imported)).toMatchObject({ converged: true, unservedMw: 40 });
  expect(warningsOf(imported)).toMatch(/cut off from every reference bus.*: 3\./);
});

test.each([
  [
    'MATPOWER',
    matpower({ bus: BUSES.replace('3 1 40', '3 2 40'), gen: `1 0 0 9 -9 1 100 0 9 0;\n3${GENERATORS.slice(1)}` }),
  ],
  ['RAW', raw({ bus: '1,,230,3\n2\n3,,230,2', generator: '3,1,100' })],
  ['tables', { ...TABLES, 'generators.csv': 'bus,pg_mw\n3,100' }],
])('in %s, a reference without a live generator hands over', async (_, files) => {
  const imported = await read(files);
  expect(imported.network.buses.map(({ reference }) => reference)).toEqual([false, false, true]);
  expect(warningsOf(imported)).toMatch(/became load buses: 1\.\n.*Bus "3" was chosen as the reference/);
  expect((await flowOf(imported, DC)).branches.pFromMw.at(-1)).toBeCloseTo(-60);
});

test('a network with no reference gets one, and a PV bus without a generator is a load bus', async () => {
  const imported = await read(matpower({ bus: BUSES.replace('1 3 0', '1 2 0').replace('2 1 60', '2 2 60') }));
  expect(warningsOf(imported)).toMatch(/PV buses without a generator in service became load buses: 2\./);
  expect(warningsOf(imported)).toMatch(/Bus "1" was chosen/);
  expect(await flowOf(imported)).toEqual(await flowOf(await read(matpower())));
});

test('a network that nothing supplies is refused', async () => {
  expect(await problems(matpower({ gen: '1 0 0 9 -9 1 100 0 9 0;' }))).toEqual([
    'case.m: No generator is in service, so nothing can supply the network.',
  ]);
});

test('bus numbers are labels', async () => {
  const bus = '9000 1 40 0 0 0 1 1 0 230 1 1.1 0.9;\n7 3 0 0 0 0 1 1 0 230 1 1.1 0.9;';
  const flow = await flowOf(
    await read(matpower({ bus, gen: `7${GENERATORS.slice(1)}`, branch: branch(9000, 7, 0.1) })),
    DC,
  );
  expect(flow).toMatchObject({ buses: { id: [9000, 7] }, branches: { from: [9000], to: [7], pFromMw: near(-40) } });
});

test.each([
  ['MATPOWER', (x: number) => matpower({ branch: `${branch(1, 2, 0.1)}\n${branch(2, 3, x)}` })],
  ['RAW', (x: number) => raw({ branch: `1,2,,0,0.1\n2,3,,0,${x}` })],
  ['tables', (x: number) => corridors(`1,2,0.1,,,\n2,3,${x},,,`)],
])('in %s, zero impedance joins buses, and negative reactance is valid', async (_, files) => {
  const joined = await read(files(0));
  const { buses, branches } = await flowOf(joined);
  expect(Math.abs(buses.vm[1]! - buses.vm[2]!)).toBeLessThan(1e-6);
  expect(branches.pFromMw).toEqual(near(100, 40));
  expect(warningsOf(joined)).toMatch(/zero impedance.*: 2-3\./);
  expect((await flowOf(await read(files(-0.05)), DC)).buses.vaDeg[2]).toBeCloseTo(degrees(-0.08));
});
