import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import type { Imported } from '../../src/formats/read.js';
import { meaningOf } from '../../src/formats/tables/projects/actions.js';
import { parseYear } from '../../src/formats/tables/values/years.js';
import { matpower, raw, TABLES } from './samples.js';
import { type Files, problems, read, refusal, warningsOf } from './support.js';

// At 230 kV, 1 pu is 529 Ω and 1 kA is 398.37 MVA.
const GRID = {
  ...TABLES,
  'buses.csv':
    'bus,name,area,reference,pd_mw,base_kv,vmin_pu\n1,Alder,N,1,0,230,0.95\n2,Birch,N,0,60,230,0.95\n3,Cedar,S,0,40,230,0.95\n4,Cedar,S,0,0,115,0.9',
  'corridors.csv':
    'from_bus,to_bus,circuits,r_pu,x_pu,rating_mva,length_km\n1,2,2,0.02,0.2,80,100\n2,3,1,0.01,0.1,80,50\n3,4,1,0,0.05,100,',
};
const listed = (table: string, grid: Files = GRID) => read({ ...grid, 'projects.csv': table });

/** The works of each project, with keys in place of positions and without what they leave as it is. */
function worksOf({ network }: Imported) {
  const describeWork = (work: any) =>
    Object.entries(work)
      .filter(([, value]) => value !== null)
      .map(([field, value]: [string, any]) => {
        if (field === 'action') return value;
        if (field === 'corridor' || field === 'bus') return network[field === 'bus' ? 'buses' : 'corridors'][value].key;
        return `${field}=${Number(value.toPrecision(5))}`;
      })
      .join(' ');
  return Object.fromEntries(network.projects!.map(({ key, works }) => [key, works.map(describeWork).join(', ')]));
}

test('the plain table gives projects, their rules and their costs', async () => {
  const imported =
    await listed(`project,action,corridor,count,rating_mva,emergency_rating_mva,r_pu,x_pu,b_pu,cost,requires,group,earliest_year
Later,add,2-3,2,,,,,,7,Swap,,2035
Swap,retire,1-2,1,,,,,,0.1,,north,
Light,uprate,1-2,,100,120,,,,3,,north,
Swap,add,2-3,,,,,,,0.2,,south,
Heavy,uprate,2-3,,150,,0.005,0.08,0.02,9,,south,`);
  expect(worksOf(imported)).toEqual({
    Later: 'ADD 2-3 count=2',
    Swap: 'RETIRE 1-2 count=1, ADD 2-3 count=1',
    Light: 'UPRATE 1-2 ratingMva=100 emergencyRatingMva=120',
    Heavy: 'UPRATE 2-3 ratingMva=150 rPu=0.005 xPu=0.08 bPu=0.02',
  });
  expect(imported.network.projects).toMatchObject([
    { cost: 7, requires: [1], groups: [], earliestYear: 2035 },
    { cost: 0.3, requires: [], groups: ['north', 'south'], earliestYear: null },
    { cost: 3 },
    { cost: 9 },
  ]);
  // Projects are candidates, so the default rule makes none.
  expect(imported.candidateRule).toBeNull();
});

describe("a utility's list", () => {
  const LIST = `Ten-year plan: candidate projects;;;;;;;;;;;;;;
Project ID;Project name;Type;Scope;From;To;kV;New rating (A);X (Ω/km);Length (km);Size (Mvar);Cost (k$);Earliest ISD;Depends on;County
P1;Birch reconductoring;Line;Reconductor;Cedar;Birch;230;500;-;-;-;4200;Q2 2031;none;Ash
P2;Cedar second circuit;Line;2nd circuit;Alder;Cedar;230;-;-;-;-;9000;01.06.2036;P3 & Birch reconductoring;Ash
P3;Cedar link;Line;New 230 kV line;Alder;Cedar;230;1000;0,529;120;-;30000;2033;;Ash
;;Substation;Shunt reactor;Alder;;;;;;30;800;;;Elm`;

  test('is read through its names and units', async () => {
    const imported = await read({ ...GRID, 'Plan 2030.csv': LIST });
    expect(worksOf(imported)).toEqual({
      'Birch reconductoring': 'UPRATE 2-3 ratingMva=199.19',
      'Cedar second circuit': 'ADD 1-3 count=1',
      'Cedar link': 'ADD 1-3 count=1, SHUNT 1 mvar=-30',
    });
    const { projects, corridors, costUnit } = imported.network;
    expect(projects).toMatchObject([
      { cost: 4200, earliestYear: 2031 },
      { requires: [2, 0], earliestYear: 2036 },
      { cost: 30800, earliestYear: 2033 },
    ]);
    expect(corridors[3]).toMatchObject({ circuits: 0, maxAdd: 0, xPu: 0.12, ratingMva: expect.closeTo(398.37, 2) });
    expect(costUnit).toBe('k$');
    expect(imported.columns).toContainEqual(expect.objectContaining({ heading: 'Scope', column: 'action' }));
    expect(warningsOf(imported)).toMatch(/read as part of the one above: 6\./);
  });

  test('goes by its identifiers where they are mapped so', async () => {
    const columns = [{ heading: 'Project ID', column: 'project' }];
    expect(Object.keys(worksOf(await read({ ...GRID, 'list.csv': LIST }, { columns })))).toEqual(['P1', 'P2', 'P3']);
  });

  test('may merge the name and the cost of a project, and hold dates', async () => {
    const date = { value: new Date(Date.UTC(2032, 5, 1)), type: Date, format: 'mm/dd/yyyy' };
    const data: any[][] = [
      ['Project name', 'Work', 'Line', 'Cost (M€)', 'In-service date'],
      ['Move', 'Decommission', '2-1', 12, date],
      [null, 'Add circuit', 'Birch - 3', null, null],
    ];
    const parts = unzipSync(await writeExcelFile([{ sheet: 'Sheet1', data }]).toBuffer());
    const merges = '$&<mergeCells><mergeCell ref="A2:A3"/><mergeCell ref="D2:D3"/></mergeCells>';
    const path = 'xl/worksheets/sheet1.xml';
    parts[path] = strToU8(strFromU8(parts[path]).replace('</sheetData>', merges));
    const imported = await read({ ...GRID, 'book.xlsx': zipSync(parts) });
    expect(worksOf(imported)).toEqual({ Move: 'RETIRE 1-2 count=1, ADD 2-3 count=1' });
    expect(imported.network.projects).toMatchObject([{ cost: 12, earliestYear: 2032 }]);
  });

  test.each([
    ['cost (M$/km)\nA,add,2-3,,0.4', 20],
    ['cost per circuit\nA,add,2-3,2,5', 10],
    ['cost\nA,add,2-3,2,5', 5],
    ['cost\nA,add,2-3,,$2M\nA,add,1-2,,$500k', 2.5],
    ['Total cost\nA,add,2-3,,6\nA,add,1-2,,', 6],
  ])('costs %j', async (rest, cost) => {
    expect((await listed(`project,action,corridor,count,${rest}`)).network.projects![0].cost).toBe(cost);
  });

  test("may give today's figures beside the new ones, and name a line or a station in its own way", async () => {
    const imported = await listed(
      'Project,Type,Circuit,Substation,Rating (MVA),New rating (A),Rating (Mvar),Cost,Status\n' +
        'A,Reconductor,Birch to 3,,80,500,,4,Cancelled\nNone,Capacitor bank,,Birch,,,50,1,',
    );
    expect(worksOf(imported)).toEqual({ A: 'UPRATE 2-3 ratingMva=199.19', None: 'SHUNT 2 mvar=50' });
    expect(warningsOf(imported)).toMatch(/"cancelled", but are open.*: 2\./);
  });

  test('is refused where two columns disagree on what a row does', async () => {
    const table = 'Project,Type,Scope,Line,Rating,Cost\nA,Upgrade,Second circuit,2-3,150,4';
    expect(await problems({ ...GRID, 'projects.csv': table })).toEqual([
      expect.stringMatching(/is not what "Type" says/),
    ]);
    const imported = await read(
      { ...GRID, 'projects.csv': table },
      { columns: [{ heading: 'Scope', column: 'action' }] },
    );
    expect(worksOf(imported)).toEqual({ A: 'ADD 2-3#2 count=1' });
  });

  test('may name alternatives instead of a group', async () => {
    const { network } = await listed(
      'project,action,corridor,rating,cost,Alternative to\nA,uprate,2-3,90,1,B\nB,uprate,2-3,99,2,A',
    );
    expect(network.projects!.map(({ groups }) => groups)).toEqual([['A or B'], ['A or B']]);
  });

  test('tells parallel circuits of a RAW file apart', async () => {
    const grid = raw({ branch: "1,2,'1',0,0.2,0,80\n1,2,'B',0,0.3,0,80\n2,3,'1',0,0.1,0,80" });
    const table = (id: string) => `project,action,from,to,ckt,rating,cost\nA,uprate,2,1,${id},120,1`;
    expect(worksOf(await listed(table('b'), grid))).toEqual({ A: 'UPRATE 1-2#2 ratingMva=120' });
    expect(await problems({ ...grid, 'projects.csv': table('7') })).toEqual([
      expect.stringMatching(/No circuit "7".*"1", "B"/),
    ]);
    expect(await problems({ ...grid, 'projects.csv': table('') })).toEqual([
      expect.stringMatching(/Several corridors/),
    ]);
  });
});

test.each([
  ['uprate', 'Reconductor|Re-conductoring|REBUILD|Line upgrade|Replace transformer|Rebuild 12 mi of 138 kV line'],
  ['add', 'add|New line|Second circuit|New transformer|Build 400 kV cable|Parallel line|New line to Alder substation'],
  ['retire', 'Retire|Decommission|Remove line|Remove second circuit|Dismantle existing'],
  ['capacitor', 'Capacitor|New cap bank|Shunt capacitor'],
  ['reactor', 'Reactor|Add line reactor'],
  ['series', 'Series compensation|New series capacitor|Series reactor'],
  ['loop-in', 'Loop-in|Loop line into station|LILO'],
  ['bus', 'New substation|bus|New switching station'],
  [
    undefined,
    'Line|Transformer|Remove wave trap|Upgrade to 345 kV|Rebuild as double circuit|Remove and build new line',
  ],
  [undefined, 'New HVDC line|STATCOM|Retire capacitor|New line and reactor|Retire substation|New breaker'],
])('%s is the action of %s', (action, phrases) => {
  for (const phrase of phrases.split('|'))
    expect([phrase, (meaningOf(phrase) as any).action]).toEqual([phrase, action]);
});

test.each([
  [
    2031,
    '2031|2031.0|2031-06-01|6/1/2031|1st June 2031|Q2 2031|FY2031|2031/32|2031-2032|Summer 2031|2031-06-01T00:00:00Z',
  ],
  [undefined, '31|Jun-31|20310|47635|2031.5|2030-2035|2030-35|TBD|after 2031|-2031|2,031'],
])('%s is the year of %s', (year, cells) => {
  for (const cell of cells.split('|')) expect([cell, parseYear(cell)]).toEqual([cell, year]);
});

describe('a project may bring', () => {
  test('a circuit that differs from those of its corridor', async () => {
    const imported = await listed(
      'project,action,corridor,rating_mva,x_pu,cost\nSame,add,2-3,80,0.1,1\nHeavy,add,2-3,200,,2\nTwin,add,2-3,200,,2',
    );
    expect(worksOf(imported)).toEqual({
      Same: 'ADD 2-3 count=1',
      Heavy: 'ADD 2-3#2 count=1',
      Twin: 'ADD 2-3#2 count=1',
    });
    expect(imported.network.corridors[1]).toMatchObject({ ratingMva: 80, circuits: 1 });
    expect(imported.network.corridors[3]).toMatchObject({
      ratingMva: 200,
      rPu: 0.01,
      xPu: 0.1,
      circuits: 0,
      maxAdd: 0,
    });
    expect(warningsOf(imported)).toMatch(/differ from those beside them.*: 2-3#2\./);
  });

  test('a transformer, with its tap at the end that the row gives', async () => {
    const { network } = await listed(
      'project,action,from,to,rating,X (% on own base),tap,cost\nT2,New transformer,4,3,200,12,1.05,3',
    );
    expect(network.corridors[3]).toMatchObject({ key: '4-3', fromBus: 3, toBus: 2, xPu: 0.06, tap: 1.05, circuits: 0 });
  });

  test('series compensation', async () => {
    const imported = await listed('project,action,corridor,Compensation (%),cost\nSC,Series capacitor,1-2,40,3');
    expect(worksOf(imported)).toEqual({ SC: 'UPRATE 1-2 xPu=0.12' });
  });

  test('a station that a line is looped into', async () => {
    const imported = await listed(`project,action,bus,from,to,kV,x (ohm),rating,cost
Dale,loop-in,,2,3,,,,1
Dale,loop-in,,2,Dale,,31.74,80,2
Dale,loop-in,,Dale,3,,26.45,80,3
Dale,new substation,Dale,,,230,,,10`);
    expect(worksOf(imported)).toEqual({ Dale: 'RETIRE 2-3 count=1, ADD 2-Dale count=1, ADD Dale-3 count=1' });
    expect(imported.network.projects![0].cost).toBe(16);
    expect(imported.network.corridors.slice(3)).toMatchObject([{ xPu: 0.06 }, { xPu: 0.05 }]);
    expect(imported.network.buses[4]).toMatchObject({ key: 'Dale', baseKv: 230, pdMw: 0, vminPu: 0.95, area: 'N' });
    expect(warningsOf(imported)).toMatch(/These buses were added.*: Dale\./);
  });
});

describe('what the plain table allows is read, with a warning', () => {
  test.each([
    ['cost\nA,retire,1-2,', 'RETIRE 1-2 count=1', 0, /no cost, and so are free: A\./],
    ['count\nA,add,1-2,2', 'ADD 1-2 count=2', 0, /no cost, and so are free: A\./],
    ['count,rating_mva,cost\nA,uprate,1-2,1,120,4', 'UPRATE 1-2 ratingMva=120', 4, /whatever its count says: 1-2\./],
    ['rating_mva,cost\nA,uprate,1-2,80,4', 'UPRATE 1-2 ratingMva=80', 4, /that they have already: 1-2\./],
  ])('for %j', async (rest, works, cost, warning) => {
    const imported = await listed(`project,action,corridor,${rest}`);
    expect([worksOf(imported).A, imported.network.projects![0].cost]).toEqual([works, cost]);
    expect(warningsOf(imported)).toMatch(warning);
  });

  test('for work on a corridor that is out of service', async () => {
    const corridors = 'from_bus,to_bus,x_pu,in_service\n1,2,0.1,1\n2,3,0.1,1\n3,4,0.1,1\n1,3,0.1,0';
    const table = 'project,action,corridor,cost\nLive,add,1-2,1\nIdle,add,1-3,1';
    expect(warningsOf(await listed(table, { ...GRID, 'corridors.csv': corridors }))).toMatch(
      /put it in service: Idle\./,
    );
  });

  test('but not without a cost that another column may hold', async () => {
    expect(await problems({ ...GRID, 'projects.csv': 'project,action,corridor,Budget\nA,add,1-2,5' })).toEqual([
      expect.stringMatching(/column Budget: .*has no cost/),
    ]);
  });
});

describe('a list is refused', () => {
  const HEADER = 'project,action,corridor,count,rating_mva,cost,requires,group,earliest_year';

  test('with all its faults, each at its row', async () => {
    const rows = [
      ['A,add,9-9,,,1,,,', 'corridor', /Unknown corridor "9-9"/],
      ['B,add,2-3,,,1,Z,,', 'requires', /Unknown project "Z"/],
      ['C,paint,2-3,,,1,,,', 'action', /Unknown action "paint"/],
      ['D,add,2-3,,,dear,,,', 'cost', /"dear"/],
      ['E,add,2-3,-1,,1,,,', 'count', /whole number from 1/],
      ['F,retire,2-3,0.5,,1,,,', 'count', /whole number from 1/],
      ['G,uprate,2-3,,,1,,,', 'action', /changes nothing/],
      ['H,add,2-3,,,1,,,soon', 'earliest_year', /"soon" is not a year/],
      ['I,add,2-3,,,1,J,,', 'requires', /circle: "I" requires "J" requires "I"/],
      ['J,add,2-3,,,-1,I,,', 'cost', /0 or more/],
      ['K,retire,1-2,3,,1,,,', 'action', /more circuits of corridor "1-2" than the 2/],
      ['L,uprate,3-4,,150,1,,,'],
      ['M,uprate,3-4,,200,1,,,', 'action', /"L" and "M" both uprate/],
      ['N,,2-3,,,1,,,', 'action', /missing/],
      ['O,uprate,2-3,,0,1,,,', 'rating_mva', /above 0/],
    ] as const;
    const { faults } = await refusal({ ...GRID, 'projects.csv': [HEADER, ...rows.map(([row]) => row)].join('\n') });
    expect(faults).toMatchObject(
      rows.flatMap(([, column, cause], index) =>
        cause ? { file: 'projects.csv', row: index + 2, column, message: expect.stringMatching(cause) } : [],
      ),
    );
  });

  test.each([
    ['from,to,x_pu\nA,add,1,1,Ceder,0.1', /column to: Unknown bus "Ceder"/],
    ['from,to\nA,add,1,1,3', /No corridor joins "1" and "3". A new one needs its x_pu/],
    ['corridor,from,to\nA,add,1,1-2,1,3', /Corridor "1-2" runs from/],
    ['corridor,rating\nA,remove,1,2-3,150', /A row that retires gives no new figures/],
    ['corridor,ckt,rating\nA,uprate,1,1-2,2,150', /2 like circuits/],
    ['corridor,count,rating\nA,rebuild,1,2-3,2,150', /has 1 circuit/],
    ['corridor,kV,rating\nA,rebuild,1,2-3,400,900', /buses are at 230 kV/],
    ['corridor,X (ohm/km),km\nA,uprate,1,2-3,0.4,10', /is 50 km long/],
    ['corridor,x_pu\nA,series capacitor,1,2-3,-0.04', /whole reactance/],
    ['corridor,compensation\nA,series capacitor,1,2-3,40', /such as 0.4 or 40%/],
    ['corridor,x_pu\nA,uprate,1,2-3,0', /without reactance/],
    ['corridor,bus\nA,loop-in,1,2-3,1', /A loop-in takes three rows/],
    ['corridor\nA,New double circuit,1,2-3', /Give their number as count/],
    ['bus,rating\nA,capacitor,1,2,50', /needs its size/],
    ['from,to,mvar\nA,reactor,1,1,2,50', /needs its one bus/],
    ['bus\nA,new substation,1,Dale', /has only a bus/],
    ['corridor,x_pu,Rating after works (MVA)\nA,uprate,1,2-3,0.09,150', /not recognised, and row 2 has no rating_mva/],
    ['corridor,rating\nA,uprate,1,2-3,+100', /looks like an increase/],
    ['corridor,rating,Summer emergency\nA,uprate,1,2-3,150,170', /seems to hold emergency_rating_mva/],
    ['corridor,Station cost\nA,add,1,2-3,4', /may hold a further cost/],
    ['corridor,Mutually exclusive set\nA,add,1,2-3,X', /seems to hold group/],
    ['corridor,Completion\nA,add,1,2-3,2035', /seems to hold earliest_year/],
    ['corridor,earliest_year\nA,add,1,2-3,35', /"35" is not a year/],
    ['corridor,Needs\nA,add,1,2-3,\nB,add,1,1-2,A', /column Needs: .*names other projects/],
  ])('for %j', async (rest, cause) => {
    const found = await problems({ ...GRID, 'projects.csv': `project,action,cost,${rest}` });
    expect(found).toEqual([expect.stringMatching(cause)]);
  });

  test('for a whole cost that is repeated on each row', async () => {
    const table = 'project,action,corridor,Project cost\nA,add,2-3,9\nA,retire,1-2,9';
    expect(await problems({ ...GRID, 'projects.csv': table })).toEqual([
      expect.stringMatching(/row 3.*may be the whole/),
    ]);
  });
});

describe('a table without actions', () => {
  test('lists candidate corridors, even if a column says what kind they are', async () => {
    const { network } = await listed(
      'project,type,from,to,x_pu,cost\nNorth,New line,1,3,0.3,5\nT2,Transformer,3,4,0.1,2',
    );
    expect(network.projects).toBeUndefined();
    expect(network.corridors.slice(3)).toMatchObject([{ key: 'North', maxAdd: 1 }, { key: 'T2' }]);
  });

  test('stays so beside a year, a group or a blank name, but not beside prerequisites', async () => {
    const table = (last: string) =>
      `project,type,from,to,x_pu,cost,Year,${last}\nA,New line,1,3,0.3,5,2030,\n,New line,1,2,0.3,5,2030,`;
    expect((await listed(table('Group'))).network.corridors.slice(3)).toMatchObject([{ key: 'A' }, { maxAdd: 1 }]);
    expect((await listed(table('Depends on'))).network.projects).toMatchObject([{ key: 'A', cost: 10 }]);
  });

  test('says so where a row sounds like an uprate, or a name is lost', async () => {
    const warnings = warningsOf(await listed('Project name,from,to,x_pu,cost\nReconductor Birch,2,3,0.09,5'));
    expect(warnings).toMatch(/The names in "Project name" are not kept/);
    expect(warnings).toMatch(/speak of changing what is built: 2\./);
    const built = await read({ ...GRID, 'upgrades.csv': 'project,from,to,x_pu,cost,Depends on\nA,1,3,0.1,5,' });
    expect(warningsOf(built)).toMatch(/read as lines that are already built[^]*rules in "Depends on" do not apply/);
    const free = await read({ ...matpower(), 'lines.csv': 'from,to,rating,cost\n2,3,150,5' });
    expect(warningsOf(free)).toMatch(/made for free/);
    expect(await problems({ ...GRID, 'projects.csv': 'from,to,rating\n2,3,150' })).toEqual([
      expect.stringMatching(/an action column/),
    ]);
  });
});

describe('years', () => {
  const yearsOf = async (files: Files) =>
    Object.fromEntries((await read({ ...GRID, ...files })).scenarios.map(({ name, year }) => [name, year]));

  test.each([
    [
      'scenarios.csv',
      'scenario,year,area,demand_scale\npeak,2030,,1.1\npeak,,S,1.2\nlow,,,0.5',
      { peak: 2030, low: null },
    ],
    [
      'scenarios.csv',
      'scenario,year,demand_scale\nhigh,2030,1.1\nhigh,2035,1.2',
      { 'high 2030': 2030, 'high 2035': 2035 },
    ],
    ['scenarios.csv', 'scenario,year,demand_scale\nfirst,1,1\nlast,10,1.2', { first: 1, last: 10 }],
    ['forecast.csv', 'Year,Bus,Load\n2030,2,70\n2035,2,80', { 2030: 2030, 2035: 2035 }],
    ['forecast.csv', 'Bus,2030/31,2035 summer\n2,70,80', { '2030/31': 2030, '2035 summer': 2035 }],
  ])('come from %s of %j', async (name, table, years) => {
    expect(await yearsOf({ [name]: table })).toEqual({ base: null, ...years });
  });

  test('must be years, and agree', async () => {
    const files = {
      'scenarios.csv': 'scenario,year,demand_scale\na,2030,1\nb,35,1',
      'demand.csv': 'scenario,year,bus,pd_mw\na,2031,2,5',
    };
    expect(await problems({ ...GRID, ...files })).toEqual([
      expect.stringMatching(/^scenarios.csv, row 3, column year: "35" is not a year/),
      expect.stringMatching(/^demand.csv, row 2, column year: Another row puts scenario "a" in 2030/),
    ]);
  });
});

test('a new version keeps the projects, and replaces those that it names', async () => {
  const base = await listed(
    'project,action,from,to,x_pu,rating,cost (M$),requires\nA,add,1,3,0.3,90,5,\nB,add,1,3,,,4,A',
  );
  const before = structuredClone(base.network);
  const table = 'project,action,corridor,count,cost (k$),requires\nC,retire,1-2,,500,B\nA,add,1-3,2,8000,';
  const next = await read({ 'projects.csv': table }, { base, candidates: { maxAdd: 1 } });
  expect(worksOf(next)).toEqual({ A: 'ADD 1-3 count=2', B: 'ADD 1-3 count=1', C: 'RETIRE 1-2 count=1' });
  expect(next.network.projects).toMatchObject([{ cost: 8 }, { cost: 4, requires: [0] }, { cost: 0.5, requires: [1] }]);
  expect(next.network.corridors.map(({ maxAdd }) => maxAdd)).toEqual([1, 1, 1, 0]);
  expect(base.network).toEqual(before);
  expect(
    await problems(
      {
        'corridors.csv': 'corridor,circuits,x_pu\n1-2,1,0.2',
        'projects.csv': 'project,action,corridor,cost\nD,retire,1-2,1',
      },
      { base: next },
    ),
  ).toEqual([expect.stringMatching(/"C" and "D" together retire/)]);
});

describe('a rule', () => {
  test('offers an uprate of each rated corridor, priced like its circuits', async () => {
    const costs = [{ baseKv: 230, fixedCost: 2, costPerKm: 0.1 }];
    const imported = await read(GRID, { candidates: { costs, uprate: { ratingFactor: 1.5, costFactor: 0.25 } } });
    expect(worksOf(imported)).toEqual({
      'Uprate 1-2': 'UPRATE 1-2 ratingMva=120',
      'Uprate 2-3': 'UPRATE 2-3 ratingMva=120',
      'Uprate 3-4': 'UPRATE 3-4 ratingMva=150',
    });
    expect(imported.network.projects!.map(({ cost }) => cost)).toEqual([6, 1.75, 0.5]);
  });

  test('leaves listed uprates alone, and replaces its own in a new version', async () => {
    const files = { ...matpower(), 'projects.csv': 'project,action,corridor,rating,cost\nMine,uprate,2-3,95,3' };
    const base = await read(files, { candidates: { uprate: { ratingFactor: 1.5 } } });
    expect(base.candidateRule).toEqual({ uprate: { ratingFactor: 1.5, costFactor: 0.5 } });
    const next = await read({}, { base, candidates: { uprate: { ratingFactor: 2 } } });
    expect(worksOf(next)).toEqual({ Mine: 'UPRATE 2-3 ratingMva=95', 'Uprate 1-2': 'UPRATE 1-2 ratingMva=160' });
  });

  test('is refused with a factor that raises nothing', async () => {
    const { faults } = await refusal(matpower(), { candidates: { uprate: { ratingFactor: 1 } } });
    expect(faults).toMatchObject([{ field: ['candidates', 'uprate', 'ratingFactor'] }]);
  });
});
