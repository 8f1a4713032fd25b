import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { summarize } from '../../src/formats/read.js';
import { writeSolution } from '../../src/formats/write.js';
import { planOf } from '../../src/grid/additions.js';
import { solved } from './networks.js';
import { matpower, raw, TABLES } from './samples.js';
import { type Files, outagesOf, problems, read, warningsOf } from './support.js';

const NO_CANDIDATES = { candidates: { maxAdd: 0 } };
const listing = (rows: string) => ({ ...TABLES, 'contingencies.csv': `contingency,corridor,generator,bus\n${rows}\n` });
const rated = (ends: string, x: number, rateB: number) => `${ends} 0 ${x} 0 80 ${rateB} 0 0 0 1 -360 360`;
const ratingsOf = async (files: Files) =>
  (await read(files)).network.corridors.map(({ key, circuits, emergencyRatingMva }) => [
    key,
    circuits,
    emergencyRatingMva,
  ]);

describe('the contingencies table', () => {
  test('rows of one name happen together', async () => {
    const imported = await read(listing('Tower,1-2,,\nStation,,,3\nTower,1-2,,\nStation,,g1,'));
    expect(imported.network.contingencies).toEqual([
      { key: 'Tower', corridors: [0, 0], generators: [], buses: [], links: [] },
      { key: 'Station', corridors: [], generators: [0], buses: [2], links: [] },
    ]);
    expect(summarize(imported).contingencies).toBe(2);
    expect((await read(TABLES)).network.contingencies).toEqual([]);
  });

  test.each(['contingencies.csv', 'line outages.csv', 'line contingencies.csv', 'Sheet1.csv'])(
    '%s may name a corridor by its buses',
    async (name) =>
      expect(outagesOf(await read({ ...matpower(), [name]: 'Contingency,From,To\nSpur,3,2\n' }))).toEqual({
        Spur: '2-3',
      }),
  );

  test.each([
    ['A,1-3,,', 'row 2, column corridor: Unknown corridor "1-3".'],
    ['A,,g2,', 'row 2, column generator: Unknown generator "g2".'],
    ['A,,,9', 'row 2, column bus: Unknown bus "9".'],
    ['A,,,', 'row 2: The row takes out nothing.'],
    [',1-2,,', 'row 2, column contingency: The value is missing.'],
    ['A,,g1,1', 'row 2: A row takes out one circuit, generator or bus.'],
    ['A,,g1,\nA,,g1,', 'row 3, column generator: Contingency "A" takes out generator "g1" twice.'],
    [
      'A,2-3,,\nA,2-3,,',
      'row 3, column corridor: Contingency "A" takes out 2 circuits of corridor "2-3", which has 1 and may gain 0.',
    ],
  ])('%j is refused', async (rows, message) => {
    expect(await problems(listing(rows), NO_CANDIDATES)).toEqual([
      expect.stringContaining(`contingencies.csv, ${message}`),
    ]);
  });

  test('a list whose names are not found is refused, and not read as corridors', async () => {
    expect(await problems({ ...matpower(), 'line contingencies.csv': 'Title,From,To\nSpur,3,2\n' })).toEqual([
      'line contingencies.csv, row 1, column contingency: The contingencies table needs this column. ' +
        'If it is one of those not recognised, map it: "Title".',
    ]);
  });

  test('a circuit that may be built can be listed, with a warning', async () => {
    expect(warningsOf(await read(listing('A,2-3,,\nA,2-3,,')))).toContain('only if a plan builds them: A.');
  });

  test('a revision keeps stored contingencies, and replaces those that it names', async () => {
    const base = await read(listing('A,1-2,,\nB,2-3,,'));
    const revised = await read({ 'contingencies.csv': 'contingency,generator\nA,g1\nC,g1\n' }, { base });
    expect(outagesOf(revised)).toEqual({ A: 'g1', B: '2-3', C: 'g1' });
  });
});

describe('emergency ratings', () => {
  test.each(['emergency_rating_mva', 'Rate B', 'RATE_B (MVA)', 'LTE', 'Emergency', 'Rating B'])(
    'may be headed %s',
    async (heading) => {
      const corridors = `from,to,x_pu,Rate A,${heading}\n1,2,0.1,80,95\n2,3,0.1,80,0\n`;
      expect(await ratingsOf({ ...TABLES, 'corridors.csv': corridors })).toEqual([
        ['1-2', 1, 95],
        ['2-3', 1, null],
      ]);
    },
  );

  test('split parallel branches without renumbering the others', async () => {
    const rows = [
      rated('1 2', 0.2, 95),
      rated('1 2', 0.2, 99),
      rated('1 2', 0.3, 0),
      rated('1 2', 0.3, 80),
      rated('2 3', 0.1, 70),
    ];
    const files = matpower({ branch: rows.join('\n') });
    expect(await ratingsOf(files)).toEqual([
      ['1-2', 1, 95],
      ['1-2b', 1, 99],
      ['1-2#2', 2, null],
      ['2-3', 1, 70],
    ]);
    expect(warningsOf(await read(files))).toContain('below their normal one, and contingencies are judged by it: 2-3.');
  });

  test('a candidate copies that of its twin unless it has its own', async () => {
    const after = `mpc.ne_branch = [${rated('1 2', 0.2, 0)} 7; ${rated('2 3', 0.1, 120)} 7];`;
    const files = matpower({ branch: `${rated('1 2', 0.2, 95)}\n${rated('2 3', 0.1, 90)}`, after });
    expect(await ratingsOf(files)).toEqual([
      ['1-2', 1, 95],
      ['2-3', 1, 90],
      ['2-3b', 0, 120],
    ]);
    expect((await read(files)).network.corridors.map(({ maxAdd }) => maxAdd)).toEqual([1, 0, 1]);
  });

  test('come from RATEB of lines and of each winding', async () => {
    const two = "2,3,0,'1'\n0,0.1\n1,0,0,50,55,59\n1";
    const three = "1,2,3,'1'\n0,0.1,100,0,0.1,100,0,0.1,100\n1,0,0,10,11\n1,0,0,20,22\n1,0,0,30,33";
    const ratings = await ratingsOf(raw({ branch: "1,2,'1',0,0.2,0,80,95,99", transformer: `${two}\n${three}` }));
    expect(ratings.map(([, , rating]) => rating)).toEqual([95, 55, 11, 22, 33]);
  });
});

describe('exports', () => {
  const files = {
    ...listing('Tower,1-2,,\nTower,1-2,,\nStation,,g1,\nStation,,,3'),
    'corridors.csv':
      'from_bus,to_bus,circuits,x_pu,tap,rating_mva,emergency_rating_mva,monitored\n1,2,2,0.2,,80,95,0\n2,3,1,0.1,1.02,80,90,\n',
    'generators.csv': 'bus,pg_mw,participation\n1,100,0.4\n',
    'shunts.csv':
      'bus,monitored,emergency_vmin_pu,emergency_vmax_pu,max_voltage_drop_pu,max_voltage_rise_pu,lat,lon\n2,0,0.85,1.15,0.05,0.04,1,1\n3,,,,,,2,2\n',
  };
  const exported = async (format: Parameters<typeof writeSolution>[0]) => {
    const { network } = await read(files);
    return writeSolution(format, await solved(network, planOf(network, { circuits: [{ key: '2-3', added: 1 }] })));
  };

  test.each(['MATPOWER', 'RAW', 'CSV', 'XLSX'] as const)('%s keeps emergency ratings', async (format) => {
    const { fileName, bytes } = await exported(format);
    expect(await ratingsOf({ [fileName]: bytes })).toEqual([
      ['1-2', 2, 95],
      ['2-3', 2, 90],
    ]);
  });

  test('GeoJSON gives them', async () => {
    const { features } = JSON.parse(Buffer.from((await exported('GEOJSON')).bytes).toString());
    expect(features.at(-1).properties).toMatchObject({ corridor: '2-3', emergency_rating_mva: 90 });
  });

  test.each(['CSV', 'XLSX'] as const)('%s keeps all that criteria use', async (format) => {
    const { fileName, bytes } = await exported(format);
    const imported = await read({ [fileName]: bytes });
    const { buses, generators, corridors } = imported.network;
    expect(outagesOf(imported)).toEqual({ Tower: '1-2 1-2', Station: 'g1 3' });
    expect(buses[1]).toMatchObject({
      monitored: false,
      emergencyVminPu: 0.85,
      emergencyVmaxPu: 1.15,
      maxVoltageDropPu: 0.05,
      maxVoltageRisePu: 0.04,
    });
    expect(generators[0].participation).toBe(0.4);
    expect(corridors.map(({ monitored }) => monitored)).toEqual([false, true]);
  });
});

describe('MATPOWER change tables', () => {
  /** Its rows start on line 4. */
  const contab = (rows: string) => ({
    'list.m': `function chgtab = list\ndefine_constants;\nchgtab = [\n${rows}\n];\n`,
  });

  test('name rows of the case, by constants or by numbers', async () => {
    const rows =
      '1 0 CT_TBRCH 1 BR_STATUS CT_REP 0;\n2 0.1 2 1 8 1 0;\n1 0 3 2 11 1 0;\n7 0 CT_TBUS 3 BUS_TYPE CT_REP NONE;\n7 0 3 3 11 CT_REL 0;\n7 0 3 3 11 1 0;';
    const entries = Object.entries({ ...matpower(), ...contab(rows) }).map(([name, text]) => [name, Buffer.from(text)]);
    const imported = await read({ 'study.zip': zipSync(Object.fromEntries(entries)) });
    expect(outagesOf(imported)).toEqual({ 1: '1-2 1-2', 2: 'g1', 7: '2-3 3' });
  });

  test.each([
    ['1 0 CT_TBRCH 1 RATE_A CT_REP 0', 'line 4: This change is not supported.'],
    ['1 0 CT_TBRCH 1 BR_STATUS CT_REP 1', 'line 4: This change is not supported.'],
    ['1 0 CT_TBRCH 1 BR_STATUS CT_ADD 0', 'line 4: This change is not supported.'],
    ['1 0 CT_TAREALOAD 1 CT_LOAD_ALL_P CT_REL 1.1', 'line 4: This change is not supported.'],
    ['1 0 CT_TBRCH 4 BR_STATUS CT_REP 0', 'line 4, column CT_ROW: It must be one of the 3 rows of mpc.branch, not 4.'],
    ['1 0 CT_TGEN 0 GEN_STATUS CT_REP 0', 'line 4, column CT_ROW: It must be one of the 1 rows of mpc.gen, not 0.'],
    ['1 0 CT_TBRNCH 1 BR_STATUS CT_REP 0', 'line 4, column CT_TABLE: "CT_TBRNCH" is not a number.'],
    ['1 0 3 1 11 1', 'line 3: chgtab has 6 columns, but needs at least 7.'],
  ])('%s is refused', async (row, message) => {
    expect(await problems({ ...matpower(), ...contab(row) })).toEqual([expect.stringContaining(`list.m, ${message}`)]);
  });

  test('need their MATPOWER case', async () => {
    const list = contab('1 0 3 1 11 1 0');
    const refused = ['list.m: A change table counts the rows of its MATPOWER case. Give that .m file with it.'];
    expect(await problems({ ...raw(), ...list })).toEqual(refused);
    expect(await problems(list, { base: await read(matpower()) })).toEqual(refused);
  });
});
