import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { raw } from './samples.js';
import { flowOf, problems, read, refusal, warningsOf } from './support.js';

const near = (value: number) => expect.closeTo(value, 9);

/** One network, with something other than the default in each field that moves between versions. */
function inVersion(version: number, header = `0, 100.0, ${version}, 0, 0, 60.0`) {
  const from = (first: number, text: string, before = '') => (version >= first ? text : before);
  const ratings = `80,90,95${from(34, ',0'.repeat(9))}`;
  const end = (name: string) => `0 / END OF ${name} DATA`;
  const bus = (number: number, type: number, mvar: number) =>
    `${number},'B${number}',230.0,${type},${from(31, '7,1,1,1.01,-2.0', `0.0,${mvar},7,1,1.01,-2.0,1`)}`;
  const shunt = `3,${from(35, "'1',")}1,${from(32, '0,1,')}1.05,0.95,0,${from(35, '0,')}100.0,'',12.0,1,30.0`;
  const lines = [
    ...[from(34, '@!IC,SBASE,REV'), header, 'A title', 'Another'],
    from(34, `GENERAL, THRSHZ=0.0001\nRATING, 1, "RATE1 ", "SET 1"\n${end('SYSTEM-WIDE')}\n@! I,'NAME'`),
    ...[bus(1, 3, 0), bus(2, 1, 5), bus(3, 1, 0), end('BUS'), "2,'1',1,7,1,60,20", end('LOAD')],
    from(31, `2,'1',1,0,5\n${end('FIXED SHUNT')}`),
    `1,'1',100,0,300,-300,1.02,0,${from(35, '0,')}100.0,0,1,0,0,1,1,100,250,10`,
    `1,'2',5,0,3,-3,1.02,0,${from(35, '0,')}100.0,0,1,0,0,1,0,100,9,1`,
    end('GENERATOR'),
    `1,-2,'1',0.01,0.1,0.02,${from(34, "'Line',")}${ratings},0,0,0,0,1,${from(31, '2,')}42.0`,
    `1,3,'1',0.01,0.1,0.02,${from(34, "'',")}${ratings},0,0,0,0,0`,
    ...[end('BRANCH'), from(34, end('SYSTEM SWITCHING DEVICE'))],
    ...["2,3,0,'1',1,1,1,0,0,2,'T',1", '0,0.2,100', `1.05,0,3,${ratings},0`, '1,0', end('TRANSFORMER')],
    ...['AREA', 'TWO-TERMINAL DC', 'VSC DC LINE'].map(end),
    from(31, '', `${shunt}\n${end('SWITCHED SHUNT')}`),
    ...['IMPEDANCE CORRECTION', 'MULTI-TERMINAL DC', 'MULTI-SECTION LINE', 'ZONE'].map(end),
    ...['INTER-AREA TRANSFER', 'OWNER', 'FACTS DEVICE'].map(end),
    from(31, `${shunt}\n${end('SWITCHED SHUNT')}`),
  ];
  return lines.filter(Boolean).join('\r\n');
}

const EXPECTED = {
  buses: [0, 5, 12].map((bsMvar) => ({ area: '7', baseKv: 230, vmPu: 1.01, vaDeg: -2, bsMvar })),
  generators: [{ inService: true, pmaxMw: 250, pminMw: 10 }, { inService: false }],
  corridors: [
    { key: '1-2', inService: true, rPu: 0.01, xPu: 0.1, bPu: 0.02, ratingMva: 80, lengthKm: 42 },
    { key: '1-3', inService: false },
    { key: '2-3', xPu: 0.2, tap: 1.05, shiftDeg: 3, ratingMva: 80 },
  ],
};

test.each([30, 31, 32, 33, 34, 35])(
  'version %i is read, with or without its comments or its number',
  async (version) => {
    const text = inVersion(version);
    for (const variant of [text, text.replace(/ \/ END.*/g, ''), inVersion(version, '0 100.0')]) {
      expect((await read({ 'case.raw': variant })).network).toMatchObject(EXPECTED);
    }
  },
);

test.each([
  [33, 34],
  [34, 33],
  [31, 33],
  [35, 34],
])('records of version %i under a header of %i are refused', async (actual, claimed) => {
  const files = { 'case.raw': inVersion(actual, `0, 100.0, ${claimed}`) };
  expect((await problems(files)).length).toBeGreaterThan(0);
});

test('other versions are refused', async () => {
  expect(await problems(raw({}, '0, 100.0 / PSS/E-29.0'))).toEqual([
    expect.stringMatching(/Version 29 cannot be read/),
  ]);
});

test('names keep their commas, slashes, apostrophes and accents, and blanks separate fields', async () => {
  const bus = `1 'A, B/C' 230 3 / it's a comment\n2,'O'HARE É  ',230.0,,,,,1.0D0\n3\t"D'E, 'F'"\t230 , 1`;
  const text = raw({ bus })['case.raw'].replace('Q\n', '');
  const { network } = await read({ 'case.raw': iconv.encode(text, 'windows-1252') });
  expect(network.buses.map(({ name, baseKv }) => [name, baseKv])).toEqual([
    ['A, B/C', 230],
    ["O'HARE É", 230],
    ["D'E, 'F'", 230],
  ]);
});

test('loads and shunts add up, on a base other than 100 MVA', async () => {
  const sections = {
    bus: '1,,230,3\n2,,230,1,1,1,1,0.9\n3',
    load: '2,1,1,,,10,5,10,10,100,-100\n2,2,1,,,1,1\n2,3,0,,,500,500',
    fixedShunt: '3,1,1,2,30\n3,2,0,9,9',
    branch: '1,2,1,0.01,0.1,0.2,80,,,0,-0.1,0.02,0\n2,3,1,0,0.1',
    switchedShunt: "3,1,0,1,1.1,0.9,0,100,'',-8\n2,1,0,0,1.1,0.9,0,100,'',50",
  };
  const imported = await read(raw(sections, '0, 50, 33'));
  expect(imported.network.buses).toMatchObject([
    { bsMvar: -5 },
    { pdMw: 121, qdMvar: 116, pCurrentShare: near(10 / 121), qAdmittanceShare: near(100 / 116), gsMw: 1, bsMvar: 0 },
    { gsMw: 2, bsMvar: 22 },
  ]);
  expect(imported.network.corridors[0]).toMatchObject({ rPu: 0.02, xPu: 0.2, bPu: 0.1 });
  expect(warningsOf(imported)).toMatch(/Switched shunts were frozen.*: 3\./);
});

// 50 MVA, 220/110 kV nominal, set to 241.5/110 kV between buses of 230 and 100 kV. R is 0.006 and X 0.1 on its own base.
test.each([
  ['1,1', '0.012,0.2', '1.05,220', '1.1,110'],
  ['2,2', '0.006,0.1,50', '241.5,220', '110,110'],
  ['3,3', `300000,${Math.hypot(0.006, 0.1)},50`, `${241.5 / 220},220`, '1,110'],
  ['3,1', '0.012,0.2,50', '1.05,0', '1.1'],
])('a transformer with CW,CZ = %s is the same transformer', async (codes, impedance, first, second) => {
  const transformer = `2,3,0,'1',${codes}\n${impedance}\n${first}\n${second}`;
  const { network } = await read(raw({ bus: '1,,230,3\n2,,230\n3,,100', branch: '1,2,1,0,0.1', transformer }));
  expect(network.corridors[1]).toMatchObject({ tap: near(1.05 / 1.1), rPu: near(0.012 * 1.21), xPu: near(0.2 * 1.21) });
});

test.each([
  ['1,0.003,-0.004', 1],
  ['2,300000,0.01', (230 / 220) ** 2],
])('magnetizing admittance given as %s becomes a shunt at the first winding', async (magnetizing, scale) => {
  const { network } = await read(raw({ transformer: `2,3,0,'1',1,1,${magnetizing}\n0,0.1,50\n1,220\n1` }));
  expect(network.buses[1]).toMatchObject({ gsMw: near(0.3 * scale), bsMvar: near(-0.4 * scale) });
});

test.each([
  [1, [true, true, true]],
  [0, [false, false, false]],
  [2, [true, false, true]],
  [3, [true, true, false]],
  [4, [false, true, true]],
])('a three-winding transformer of status %i is three legs to a star bus', async (status, live) => {
  const transformer = `1,2,3,'1',1,2,1,0,0,2,'T',${status}\n0,0.3,100,0,0.25,50,0,0.1,25\n1.02,0,0,200\n1,0,0,150\n0.98,0,-30,50`;
  const imported = await read(raw({ branch: '', transformer }));
  expect(imported.network.buses[3]).toMatchObject({ key: '11', inService: status !== 0, shuntMaxAdd: 0 });
  expect(imported.network.corridors).toMatchObject([
    { key: '1-11', xPu: near(0.1), tap: 1.02, ratingMva: 200, inService: live[0] },
    { key: '2-11', xPu: near(0.2), tap: 1, ratingMva: 150, inService: live[1] },
    { key: '3-11', xPu: near(0.3), tap: 0.98, shiftDeg: -30, ratingMva: 50, inService: live[2] },
  ]);
  expect((await flowOf(imported, { simulator: 'dc' })).branches.to).toEqual([11, 11, 11]);
});

test('version 34 has switching devices and distributed generation', async () => {
  const text = inVersion(34)
    .replace('0 / END OF SYSTEM SWITCHING', `1,3,'@1',0.0001,500${',0'.repeat(11)},0\n$&`)
    .replace("2,'1',1,7,1,60,20", '$&,0,0,0,0,1,1,0,15,5,1');
  const { network } = await read({ 'case.raw': text });
  expect(network.corridors[2]).toMatchObject({ key: '1-3#2', xPu: 0.0001, ratingMva: 500, inService: false });
  expect(network.buses[1]).toMatchObject({ pdMw: 45, qdMvar: 15 });
});

test('what is not modelled is a warning', async () => {
  const imported = await read(
    raw({
      load: '2,1,1,,,30\n2,1,1,,,30',
      generator: '1,1,100,0,300,-300,1.02,2',
      transformer: '2,3,0,2\n0,0.1\n1,0,0,0,0,0,1,3,1.1,0.9,1.1,0.9,33,1\n1',
      twoTerminalDc: "'DC',1,5,100,500\n1,2,90\n3,2,90",
      facts: "'UPFC',2,3,1,40",
    }),
  );
  for (const warning of [
    /Remote regulation.*: g1\./,
    /Tap and phase.*: 2-3\./,
    /correction/,
    /HVDC/,
    /FACTS.*: UPFC \(40 MW\)/,
    /repeated.*load 2/,
  ]) {
    expect(warningsOf(imported)).toMatch(warning);
  }
});

test('every problem is reported at once, with its line and field', async () => {
  const files = raw({ bus: '1,,230,3\n2,,x\n2', load: '7,1,1,,,60', generator: '1,1,100,0,-5,5', branch: '1,2,1,0' });
  expect(await problems(files)).toEqual([
    'case.raw, line 5, column BASKV: "x" is not a number.',
    'case.raw, line 6, column I: Duplicate bus "2": it is also in row 5.',
    'case.raw, line 8, column I: Unknown bus "7". Identifiers look like "1".',
    'case.raw, line 11, column QB: The limits are the wrong way round: QB 5 is above QT -5.',
    'case.raw, line 13, column X: The value is missing.',
  ]);
});

test('a file that is cut anywhere before the end of its transformers is refused', async () => {
  const text = inVersion(33);
  const end = text.indexOf('\r\n1,0\r\n') + 6;
  for (let length = 0; length < end; length++) await refusal({ 'case.raw': text.slice(0, length) });
  expect(await problems({ 'case.raw': text.slice(0, end) })).toContainEqual(expect.stringMatching(/truncated/));
});

test.each([0, 2, 4])('a two-winding transformer of status %i is out of service', async (status) => {
  const { network } = await read(raw({ transformer: `1,3,0,'1',1,1,1,0,0,2,'T',${status}\n0,0.1\n1\n1` }));
  expect(network.corridors[2]).toMatchObject({ key: '1-3', inService: false });
});
