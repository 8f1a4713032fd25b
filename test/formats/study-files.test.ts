import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { branch, matpower, raw, TABLES } from './samples.js';
import { type Files, outagesOf, problems, read, warningsOf } from './support.js';

//   G G ─ 1 ≡≡ 2 ── 3 ── 4 ─ G     Circuits 1 and 2 of 1-2 are alike, and C3 is not.
//              └─ T ┴────┘         T is a three-winding transformer, with star bus 11.
//
// Bus    1    2    3    4
// kV    230  230  138  13.8
// area   1    1    2    2
// zone   5    6    6    7
// owner  1    1    1    9
const CASE = raw({
  bus: "1,'',230,3,1,5,1\n2,'',230,1,1,6,1,1,0,1.05,0.95,1.08,0.92\n3,'',138,1,2,6,1\n4,'',13.8,2,2,7,9",
  generator: "1,'G7',50\n1,'1 ',40\n4,'1',10\n4,'2',0,0,9,-9,1,0,100,0,1,0,0,1,0",
  branch: "1,2,'1',0,0.2,0,80\n1,2,'2',0,0.2,0,80\n1,2,'C3',0,0.3,0,80\n3,4,'1',0,0.1,0,80",
  transformer: "2,3,0,'T1'\n0,0.1\n1\n1\n2,3,4,'9'\n0,0.1,100,0,0.1,100,0,0.1,100\n1\n1\n1",
});
const SUB = "SUBSYSTEM 'West side'\nAREA 1\nEND\nEND\n";
const LEGS = '2-11 3-11 4-11';
const CANDIDATE = { 'candidates.csv': 'from_bus,to_bus,x_pu,cost\n1,4,0.1,5\n' };

const study = (files: Files) => ({ ...CASE, 'a.sub': SUB, ...files });
const named = (lines: string) => ({ 'a.con': `CONTINGENCY A\n${lines}\nEND\nEND\n` });

describe('.con files', () => {
  test.each([
    ['OPEN BRANCH FROM BUS 1 TO BUS 2', '1-2'],
    ["TRIP LINE FROM BUS 2 TO BUS 1 CIRCUIT 'c3 ' / the odd one", '1-2#2'],
    ['OPEN LINE FROM BUS 1 TO BUS 2 CKT 1/* tower */\nDISCONNECT BRANCH FROM BUS 1 TO BUS 2 CKT 2', '1-2 1-2'],
    ['OPEN LINE FROM BUS 1 TO BUS 2 CKT 1\nOPEN LINE FROM BUS 2 TO BUS 1 CKT 1', '1-2'],
    ['OPEN BRANCH FROM BUS 2 TO BUS 3 CKT T1', '2-3'],
    ['OPEN BRANCH FROM BUS 4 TO BUS 2 TO BUS 3 CKT 9', LEGS],
    ['REMOVE MACHINE 1 FROM BUS 1', 'g1#2'],
    ["TRIP UNIT 'G7' FROM BUS 1", 'g1'],
    ['COM a note\nDISCONNECT BUS 3', '3'],
  ])('%s', async (lines, lost) => expect(outagesOf(await read(study(named(lines))))).toEqual({ A: lost }));

  test.each([
    ["'Loss of O'Hare / 2' .01 2", "Loss of O'Hare / 2"],
    ['"END"', 'END'],
    ['Line 1/2 / a note', 'Line 1/2'],
  ])('the name %s', async (text, name) => {
    expect(outagesOf(await read(study({ 'a.con': `CONTINGENCY ${text}\nOPEN BUS 3\nEND\nEND` })))).toEqual({
      [name]: '3',
    });
  });

  test.each([
    ["SINGLE BRANCH IN SUBSYSTEM 'west SIDE'", ['1-2', '1-2#2']],
    ['SINGLE LINE IN AREA 2\nSINGLE LINE IN BUSES 3 4', ['3-4', '2-3-4']],
    ['SINGLE TIE FROM AREA 1', ['2-3', '1-4', '2-3-4']],
    ['SINGLE TIE FROM ZONE 5 TO ZONE 7', ['1-4']],
    ['SINGLE MACHINE IN ALL BUSES', ['g1', 'g1#2', 'g4']],
    ['SINGLE UNIT IN OWNER 9', ['g4']],
    ['SINGLE BUS IN AREA 2 KV 138', ['Bus 3']],
    ['SKIP\n1 TO 2 CKT C3\n1 TO 2\nEND\nSINGLE BRANCH IN AREA 1', ['1-2']],
    ['SKIP\n1 2 2\nFROM BUS 2 TO BUS 1\nEND\nSINGLE BRANCH IN AREA 1', ['1-2#2']],
    ['SINGLE UNIT IN AREA 2\nCONTINGENCY g4\nOPEN BUS 4\nEND', ['g4', 'g4 (2)']],
  ])('%s', async (lines, names) => {
    expect(Object.keys(outagesOf(await read(study({ ...CANDIDATE, 'a.con': `${lines}\nEND` }))))).toEqual(names);
  });

  test.each([
    ['SET BUS 2 LOAD TO 5 MW', 'it has "SET" where OPEN, TRIP, DISCONNECT or REMOVE can be read.'],
    ['REMOVE LOAD 1 FROM BUS 2', 'it has "LOAD" where'],
    ['REMOVE MACHINE 1 FROM BUS 1 DISPATCH', 'it has "DISPATCH" where the end of the line'],
    ['OPEN BRANCH FROM BUS 1 TO BUS 2 CKT', 'the line ends where a circuit identifier'],
    ['OPEN BRANCH FROM BUS 1 TO BUS 2 CKT 3', 'There is no circuit "3" of 1-2. The case has "1", "2", "C3".'],
    ['OPEN BRANCH FROM BUS 1 TO BUS 3', 'No branch joins buses 1-3.'],
    ["OPEN BUS 'NORTH 230'", 'Unknown bus "NORTH 230".'],
    ['REMOVE UNIT 2 FROM BUS 1', 'There is no machine "2" at bus 1. The case has "G7", "1".'],
    ['REMOVE UNIT 1 FROM BUS 2', 'Bus 2 has no generator.'],
    ['CONTINGENCY B', 'Contingency "A" above has no END.'],
  ])('%s is refused', async (line, message) => {
    const found = await problems(study(named(line)));
    expect(found).toEqual([expect.stringContaining(message)]);
    expect(found[0]).toMatch(/^a\.con, line 2: /);
  });
});

test.each([
  ['a.con', 'DOUBLE BRANCH IN AREA 1\nEND', 'line 1: The statement "DOUBLE BRANCH IN AREA 1" is not supported'],
  ['a.con', 'SINGLE BRANCH IN SUBSYSTEM East\nEND', 'line 1: Unknown subsystem "East".'],
  ['a.con', 'SINGLE BRANCH IN AREA 3\nEND', 'line 1: This selects no bus'],
  ['a.con', 'CONTINGENCY A\nOPEN BUS 3', 'line 1: This block has no END'],
  ['a.con', 'CONTINGENCY A\nEND\nEND', 'line 1: Contingency "A" takes out nothing.'],
  [
    'a.con',
    'CONTINGENCY A\nOPEN BUS 3\nEND\nCONTINGENCY A\nOPEN BUS 4\nEND',
    'line 4: Duplicate contingency "A": it is also in a.con, line 1.',
  ],
  ['a.con', 'END\nEND\nSINGLE BRANCH IN AREA 1', 'line 3: This follows the END of the file.'],
  ['a.mon', 'MONITOR INTERFACE X RATING 5 MW\n1 2\nEND\nEND', 'line 1: MONITOR INTERFACE is not supported'],
  ['a.mon', 'MONITOR VOLTAGE RANGE AREA 1 95 105\nEND', 'line 1: A limit must be in per unit'],
  ['a.mon', 'MONITOR VOLTAGE RANGE AREA 1 1.05 0.95\nEND', 'line 1: The range is the wrong way round'],
  ['a.mon', 'MONITOR VOLTAGE RANGE BUS 2 1.06 1.1\nEND', 'line 1: No voltage meets all the limits of bus "2"'],
  ['a.mon', 'MONITOR BRANCHES\n1 2 7\nEND\nEND', 'line 2: There is no circuit "7"'],
  ['a.sub', 'SUBSYSTEM A\nBUS 8\nEND\nEND', 'line 2: Unknown bus "8".'],
  ['a.sub', 'SUBSYSTEM A\nSCALE ALL LOAD\nEND\nEND', 'line 2: The statement "SCALE ALL LOAD" is not supported'],
  ['a.sub', 'SYSTEM A BUS 1 END\nSYSTEM a BUS 2 END\nEND', 'line 2: Duplicate subsystem "a"'],
])('%s with %j is refused', async (file, text, message) => {
  expect(await problems(study({ [file]: text }))).toEqual([expect.stringContaining(`${file}, ${message}`)]);
});

test.each([
  ['BUS 1\nBUSES 3 20', '1 3 4'],
  ['ZONE 5\nOWNERS 8 9', '1 4'],
  ['AREA 2\nKV 230', '1 2 3 4'],
  ["JOIN 'high'\nAREA 1\nAREA 2\nKVRANGE 100 200\nEND\nBUS 1", '1 3'],
  ['JOIN AREA 1 ZONES 6 7 END', '2'],
  ['AREAS 1 2\nSKIP BUS 2', '1 3 4'],
])('the subsystem %j', async (lines, buses) => {
  const files = { 'a.sub': `SUBSYSTEM S\n${lines}\nEND\nEND`, 'a.con': 'SINGLE BUS IN SUBSYSTEM S\nEND' };
  expect(
    Object.values(outagesOf(await read(study(files))))
      .sort()
      .join(' '),
  ).toBe(buses);
});

describe('.mon files', () => {
  test.each([
    ["MONITOR BRANCHES IN SUBSYSTEM 'West side'", '1-2 1-2#2 1-4'],
    ['MONITOR TIES FROM AREA 1', `2-3 ${LEGS} 1-4`],
    ['SKIP\n3 4\nEND\nMONITOR ALL BRANCHES', `1-2 1-2#2 2-3 ${LEGS} 1-4`],
    ["MONITOR BRANCHES\n2 1 'C3'\n3, 4\nEND", '1-2#2 3-4 1-4'],
    ['BRANCH FROM BUS 1 TO BUS 2 CKT 2', '1-2 1-4'],
  ])('%j monitors those corridors and the new one', async (lines, keys) => {
    const imported = await read(study({ ...CANDIDATE, 'a.mon': `${lines}\nEND` }));
    const monitored = imported.network.corridors.filter((corridor) => corridor.monitored);
    expect(monitored.map(({ key }) => key).join(' ')).toBe(keys);
    expect(warningsOf(imported)).toContain(`${8 - monitored.length} of 8 corridors and 4 of 4 buses are not monitored`);
  });

  test('voltage statements set limits, and the tightest holds', async () => {
    const lines = [
      'RANGE BUS 1 0.94 1.2',
      'RANGE ZONE 5 0.92',
      'LIMIT BUS 2',
      'DEVIATION AREA 1 0.05 0.04',
      'DEVIATION KV 138 0.03',
    ];
    const imported = await read(study({ 'a.mon': `${lines.map((line) => `MONITOR VOLTAGE ${line}\n`).join('')}END` }));
    expect(imported.network.buses.slice(0, 4)).toMatchObject([
      {
        monitored: true,
        vminPu: 0.94,
        vmaxPu: 1.1,
        emergencyVminPu: 0.94,
        emergencyVmaxPu: 1.2,
        maxVoltageRisePu: 0.04,
      },
      {
        monitored: true,
        vminPu: 0.95,
        vmaxPu: 1.05,
        emergencyVminPu: 0.92,
        emergencyVmaxPu: 1.08,
        maxVoltageDropPu: 0.05,
      },
      { monitored: true, emergencyVminPu: null, maxVoltageDropPu: 0.03, maxVoltageRisePu: null },
      { monitored: false, maxVoltageDropPu: null },
    ]);
    expect(warningsOf(imported)).toContain('narrowed to the monitored range, at these buses: 1.');
  });
});

describe('without a RAW file', () => {
  const tower = 'OPEN LINE FROM BUS 1 TO BUS 2 CKT A\nOPEN LINE FROM BUS 1 TO BUS 2 CKT B';

  test.each([matpower(), TABLES])('an element without a rival is matched by its buses', async (files) => {
    const imported = await read({ ...files, ...named(`${tower}\nREMOVE UNIT X FROM BUS 1`) });
    expect(outagesOf(imported)).toEqual({ A: '1-2 1-2 g1' });
    expect(warningsOf(imported)).toContain('matched by their buses alone');
  });

  test('what is not sure is refused', async () => {
    const unlike = matpower({ branch: [branch(1, 2, 0.2), branch(1, 2, 0.3), branch(2, 3, 0.1)].join('\n') });
    expect((await problems({ ...unlike, ...named(tower) }))[0]).toContain('could be any of "1-2", "1-2#2".');
    expect((await problems({ ...TABLES, ...named(`${tower}\nOPEN LINE 1 2 C`) }))[0]).toContain(
      'line 4: The circuit "C" of 1-2 is one too many.',
    );
    expect((await problems({ ...TABLES, 'a.con': 'SINGLE LINE IN ZONE 1' }))[0]).toContain('Zones are known only from');
  });

  test('a stored network takes them in a revision', async () => {
    const base = await read(CASE);
    const revised = await read(
      { ...named('OPEN BRANCH FROM BUS 2 TO BUS 3 TO BUS 4 CKT 9'), 'a.mon': 'MONITOR LINES IN AREA 1\nEND' },
      { base },
    );
    expect(outagesOf(revised)).toEqual({ A: LEGS });
    expect(revised.network.corridors.filter(({ monitored }) => monitored)).toHaveLength(2);
    expect((await problems(named('REMOVE UNIT G7 FROM BUS 1'), { base }))[0]).toContain(
      'could be any of "g1", "g1#2".',
    );
  });
});

test.each<[string, (text: string) => Buffer]>([
  ['a byte-order mark and CRLF', (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
  ['tabs and lower case', (text) => Buffer.from(text.toLowerCase().replace(/ (?!side)/g, '\t'))],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['UTF-16 without a mark', (text) => Buffer.from(text, 'utf16le').swap16()],
])('an archive of files with %s reads the same', async (_, save) => {
  const files = {
    'A.SUB': `/PSS(R)E 34\nCOM\n${SUB}`,
    'A.CON': "CONTINGENCY 'a'\nOPEN LINE FROM BUS 1 TO BUS 2 CKT C3\nEND\nEND\n",
    'A.MON': "MONITOR VOLTAGE RANGE SUBSYSTEM 'West side' 0.96 1.04\nEND\n",
  };
  const archive = zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, save(text)])));
  const imported = await read({ ...CASE, 'study.zip': archive });
  expect(outagesOf(imported)).toEqual({ a: '1-2#2' });
  expect(imported.network.buses.map((bus) => bus.emergencyVminPu)).toEqual([0.96, 0.96, null, null, null]);
});
