// Tables as utilities keep them. The expected values are worked by hand, at 200 kV on 100 MVA: 1 pu is 400 ohms.
import { describe, expect, test } from 'vitest';
import type { Corridor } from '../../src/grid/network.js';
import { applyScenario } from '../../src/grid/scenario.js';
import { type Files, problems, read, refusal, warningsOf } from './support.js';

const BASICS = {
  'buses.csv':
    'Bus,Name,Slack,Base kV,Load (MW),Load (Mvar)\n1,West,1,200,0,0\n2,East,0,200,80,20\n' +
    '3,Mill,0,100,0,0\n4,MILL,0,,0,0\n5,Farm,0,,0,0\n',
  'generators.csv': 'Bus,Pg (MW)\n1,0\n',
};
const GRID = { ...BASICS, 'lines.csv': 'From,To,X (pu),Rating (MVA),Length (km)\n1,2,0.1,100,10\n' };
const lines = (text: string, name = 'lines.csv'): Files => ({ ...BASICS, [name]: `${text}\n` });
const beside = (name: string, text: string): Files => ({ ...GRID, [name]: `${text}\n` });
const near = (values: object) =>
  Object.fromEntries(
    Object.entries(values).map(([key, value]) => [key, value === null ? null : expect.closeTo(value, 3)]),
  );

describe('a line', () => {
  test.each<[string, Partial<Corridor>]>([
    ['From,To,X (pu),Rate (A)\n1,2,0.1,600', { ratingMva: 207.846 }],
    ['From,To,X (pu),Rating [kA]\n1,2,0.1,0.6', { ratingMva: 207.846 }],
    ['From,To,X (pu),Ampacity\n1,2,0.1,600', { ratingMva: 207.846 }],
    ['From,To,X (pu),Imax A\n1,2,0.1,600', { ratingMva: 207.846 }],
    ['From,To,X (pu),Rate A (A),Rate B (amps)\n1,2,0.1,600,1000', { ratingMva: 207.846, emergencyRatingMva: 346.41 }],
    ['From,To,X (pu),Rating\n1,2,0.1,600 A', { ratingMva: 207.846 }],
    ['From,To,X (pu),Rating,Unit\n1,2,0.1,600,A', { ratingMva: 207.846 }],
    ['From,To,X (pu),Rating (MVA),Rating (A)\n1,2,0.1,,600', { ratingMva: 207.846 }],
    ['From,To,X (pu),Rating (A),Rating (MVA)\n1,2,0.1,600,200', { ratingMva: 200 }],
    ['From,To,X (pu),Rating (A),kV\n4,5,0.1,600,138', { ratingMva: 143.414 }],
    ['From,To,X (pu),Rating A,Rating B\n1,2,0.1,600,700', { ratingMva: 600, emergencyRatingMva: 700 }],
    ['From,To,X (pu),Rate (A),Rate (B)\n1,2,0.1,600,700', { ratingMva: 600, emergencyRatingMva: 700 }],
    ['From,To,Series reactance (pu),Summer rating (MVA)\n1,2,0.4,90', { xPu: 0.4, ratingMva: 90 }],
    ['From,To,R (Ω),x_ohm,B (µS)\n1,2,4,40,250', { rPu: 0.01, xPu: 0.1, bPu: 0.1 }],
    ['From,To,X (ohm),Voltage (kV)\n1,3,10,100', { xPu: 0.1 }],
    ['From,To,X (ohm/km),B (uS/km),Length (km)\n1,2,0.4,2.5,100', { xPu: 0.1, bPu: 0.1 }],
    ['From,To,x_ohm_per_km,length_km\n1,2,0.4,100', { xPu: 0.1 }],
    ['From,To,X (ohms per mile),Length (km)\n1,2,0.8,80.4672', { xPu: 0.1 }],
    ['From,To,X (Ω/mi),Length (miles)\n1,2,0.8,50', { xPu: 0.1 }],
    ['From,To,X (pu/km),Length (m)\n1,2,0.001,100000', { xPu: 0.1 }],
    ['From,To,X (pu),C (nF/km at 50 Hz),Length (km)\n1,2,0.1,10,100', { bPu: 0.12566 }],
    ['From,To,L (mH/km),C (nF),Length (km),Frequency (Hz)\n1,2,1,1000,100,60', { xPu: 0.09425, bPu: 0.1508 }],
    ['From,To,X (pu),Charging (Mvar),Base MVA\n1,2,0.1,12,50', { xPu: 0.2, bPu: 0.12 }],
    ['From,To,X (%),B (%),Base (MVA)\n1,3,10,4,50', { xPu: 0.2, bPu: 0.02 }],
    ['From,To,X (% on 100 MVA),Base (MVA)\n1,3,10,50', { xPu: 0.1 }],
    ['From,To,X (pu on own base),Rating (MVA)\n1,3,0.1,200', { xPu: 0.05 }],
    ['From,To,X (pu)\n1,2,10%', { xPu: 0.1 }],
    ['Impedances in ohms\nFrom,To,X\n1,2,40', { xPu: 0.1 }],
    ['From,To,X,Rating\n,,%,MVA\n1,2,10,80', { xPu: 0.1, ratingMva: 80 }],
    ['From,To,X,Rating,Length\n-,-,[Ω/km],(A),km\n1,2,0.4,600,100', { xPu: 0.1, ratingMva: 207.846 }],
    ['Bus,,Impedance (pu),,Rating (MVA)\nFrom,To,R,X,\n1,2,0.01,0.1,80', { rPu: 0.01, xPu: 0.1, ratingMva: 80 }],
    [',,Impedance (ohm),,\nFrom,To,R,X,Rating\n1,2,4,40,80', { rPu: 0.01, xPu: 0.1, ratingMva: 80 }],
    [
      'From,To,X (pu),Rating (A),\n,,,Normal,Emergency\n1,2,0.1,600,1000',
      { ratingMva: 207.846, emergencyRatingMva: 346.41 },
    ],
    ['From,To,X (pu),Rating,\n,,,A,B\n1,2,0.1,600,700', { ratingMva: 600, emergencyRatingMva: 700 }],
    ['Bus,,Impedance,\nFrom,To,R,X\n,,ohm,ohm\n1,2,4,40', { rPu: 0.01, xPu: 0.1 }],
    ['From,To,X (pu)\neast, WEST ,0.1', { fromBus: 1, toBus: 0 }],
    ['From bus,From name,To bus,To name,X (pu)\n1,West,3,Mill,0.1', { toBus: 2 }],
    ['From,To,X (pu),Notes,Owner,Year built,Ckt,kV,Height (m)\n1,2,0.1,2 spans,7,1980,1,HV,30', { ratingMva: null }],
  ])('%j', async (text, expected) => {
    expect((await read(lines(text))).network.corridors[0]).toMatchObject(near(expected));
  });

  test.each([
    ['From,To,X (ohm)\n4,5,40', /column X \(ohm\): A value in ohm needs a voltage/],
    ['From,To,X (ohm)\n1,3,40', /may be at 200 kV or at 100 kV/],
    ['From,To,X (ohm),kV\n1,2,40,400', /the row says 400 kV and its buses 200 kV/],
    ['From,To,X (ohm/km)\n1,2,0.4', /needs the corridor's length_km/],
    ['From,To,X per km,Length\n1,2,0.4,9', /column X per km: This unit cannot be converted/],
    ['From,To,X (pu),C (nF)\n1,2,0.1,900', /column C \(nF\): .*needs the frequency/],
    ['from,to,x_pu,rating_a\n1,2,0.1,600', /rating A, or in amperes/],
    ['From,To,X (pu),Rating\n1,2,0.1,600 A\n1,2,0.1,500', /row 3, column Rating: Other cells of this column are in A/],
    ['From,To,X (pu),Summer rating,Winter rating\n1,2,0.1,80,90', /Both "Summer rating" and "Winter rating"/],
    ['From,To,X (pu),Belastbarkeit\n1,2,0.1,80', /column Belastbarkeit: .*row 2 has no rating_mva\. Map .* ignored/],
    ['From,To,X (pu),Rating,Seasonal limit\n1,2,0.1,,80', /column Seasonal limit: .*no rating_mva/],
    ['From,To,Blindwiderstand\n1,2,0.1', /column x_pu: .*map it: "Blindwiderstand"/],
    ['From,To,X (pu),Rating\n,,ohm,MVA\n1,2,40,80', /column X \(pu\) \(ohm\): This unit cannot/],
    ['From,To,X,R\n,,pu,furlongs\n1,2,0.1,80', /column R \(furlongs\): This unit cannot/],
    [',,Positive,,Zero,\nFrom,To,R,X,R,X\n1,2,0,0.1,0,0.3', /Both .* stand for x_pu/],
    ['From,To,R (ohm),X\n1,2,4,40', /column X: .*its twin is in ohm/],
    ['From,To,X (%),Transformer base (MVA)\n1,3,10,50', /column Transformer base \(MVA\): .*no base_mva/],
    ['From,To,X (pu)\nWest,Mill,0.1', /Several buses are named "Mill"\. .*"3" \(100 kV\), "4"/],
  ])('%j is refused', async (text, cause) => {
    expect(await problems(lines(text))).toContainEqual(expect.stringMatching(cause));
  });

  test("a transformer's percent needs its base", async () => {
    const files = lines('From,To,X (%),Rating (MVA)\n1,3,10,50', 'transformers.csv');
    expect(await problems(files)).toEqual([expect.stringMatching(/column X \(%\): .*own rating, or on 100 MVA/)]);
    const { network } = await read(files, { columns: [{ heading: 'x (%)', unit: '% on own base' }] });
    expect(network.corridors[0].xPu).toBe(0.2);
  });
});

describe('a cost', () => {
  const candidate = (headings: string, cells: string) =>
    beside('candidates.csv', `From,To,X (pu),Rating,${headings}\n1,2,0.2,90,${cells}`);

  test.each([
    ['Cost', '5', 5, null],
    ['Cost (M$)', '$5', 5, 'M$'],
    ['Cost (£m)', '5', 5, 'M£'],
    ["Cost ($'000)", '5', 5, 'k$'],
    ['Capex (2024 MUSD)', '5', 5, 'M USD'],
    ['cost_keur', '5', 5, 'k€'],
    ['Cost (Mio. €)', '5', 5, 'M€'],
    ['Cost (10^6 US$)', '5', 5, 'M USD'],
    ['Cost (millions)', '5', 5, 'millions'],
    ['Cost', '$5.2M', 5.2, 'M$'],
    ['Cost (M$)', '300 k$', 300, 'k$'],
    ['Cost (millions),Currency', '5,CHF', 5, 'M CHF'],
    ['Length (km),Unit cost,Total cost', '80,2,160', 160, null],
    ['Length (mi),Unit cost (k$),Total cost (M$)', '80,500,40', 40, 'M$'],
    ['Max add,Unit cost,Total cost', '3,2,6', 2, null],
    ['Length (km),Cost per km,Total cost', '80,2,175', 175, null],
    ['Length (km),Cost (k$/km)', '80,2', 160, 'k$'],
    ['Length (km),cost_per_km', '80,2', 160, null],
    ['Length (km),Cost per mile (M$)', '16.09344,2', 20, 'M$'],
    ['Length (km),Cost', '80,2 M€/km', 160, 'M€'],
  ])('%s of %s', async (headings, cells, cost, unit) => {
    const { network, costUnit } = await read(candidate(headings, cells));
    expect([network.corridors[1].cost, costUnit, network.costUnit ?? null]).toEqual([
      expect.closeTo(cost, 9),
      unit,
      unit,
    ]);
  });

  test.each([
    ['Length (km),Unit cost', '80,2', /column Unit cost: .*for a circuit or for a km/],
    ['Length (km),Cost,Total cost', '80,2,7', /"Cost" and "Total cost" differ/],
    ['Cost per km', '2', /needs the corridor's length_km/],
    ['Length (km),Cost per km,Bay cost', '80,2,5', /column Bay cost: .*only the cost by length counts/],
    ['km,Cost per km,Cost', '80,2,5', /less than "Cost per km" times the length/],
    ['Budget', '5', /column Budget: .*has no cost/],
    ['Cost ($/MW)', '5', /column Cost \(\$\/MW\)/],
    ['Cost (M$)', '€5', /not a number in M\$/],
    ['Cost (M$)', '$5000000', /cannot be in M\$/],
  ])('%s of %s is refused', async (headings, cells, cause) => {
    expect(await problems(candidate(headings, cells))).toContainEqual(expect.stringMatching(cause));
  });

  const costsOf = ({ network }: Awaited<ReturnType<typeof read>>) => network.corridors.map(({ cost }) => cost);
  const mixed = (heading: string) => ({
    ...candidate('Cost (M$)', '5'),
    'costs.csv': `Corridor,${heading}\n1-2,3000\n`,
  });

  test('is brought to the largest unit across files, cells and the rule', async () => {
    expect(costsOf(await read(mixed('Cost (k$)')))).toEqual([3, 5]);
    expect(costsOf(await read(candidate('Cost', '$5M\n1,2,0.3,90,$300k\n1,2,0.4,90,"$2,000,000"')))).toEqual([
      1, 5, 0.3, 2,
    ]);
    const candidates = { circuitCost: 400, shuntCost: 50, costUnit: 'k$' };
    const imported = await read(candidate('Cost (M$)', '5'), { candidates });
    expect([costsOf(imported), imported.network.buses[0].shuntCost]).toEqual([[0.4, 5], 0.05]);
  });

  test('in two currencies, or without a unit among several, is refused', async () => {
    expect(await problems(mixed('Cost (k€)'))).toEqual([expect.stringMatching(/two currencies: M\$ in .*, and k€ in/)]);
    expect(await problems(mixed('Cost (k$)'), { candidates: { shuntCost: 2 } })).toEqual([
      expect.stringMatching(/costs in the candidate rule have no unit, while others are in k\$ and M\$/),
    ]);
    expect(warningsOf(await read(mixed('Cost')))).toMatch(/costs.csv.* have no unit, and were read in M\$/);
  });

  test('takes the unit of the network that it revises', async () => {
    const base = await read(candidate('Cost (k$)', '500'));
    const revised = await read({ 'costs.csv': 'Corridor,Cost (M$/km)\n1-2,0.3\n' }, { base });
    expect([costsOf(revised), revised.costUnit]).toEqual([[3000, 500], 'k$']);
    expect(await problems({ 'costs.csv': 'Corridor,Cost (£)\n1-2,3\n' }, { base })).toEqual([
      expect.stringMatching(/two currencies/),
    ]);
  });
});

describe('a forecast', () => {
  const demandOf = async (files: Files) => {
    const { network, scenarios } = await read(files);
    const at = scenarios.map((scenario) => [scenario.name, applyScenario(network, scenario).buses[1]] as const);
    return at.map(([name, { pdMw, qdMvar }]) => `${name}: ${pdMw} ${Number(qdMvar.toFixed(3))}`).join(', ');
  };

  test.each([
    ['forecast.csv', 'Year,Bus,Load (MW)\n2030,2,100\n2035,East,140', '2030: 100 25, 2035: 140 35'],
    ['bus loads.csv', 'Bus,2030,2035\n2,100,140\n3,,', '2030: 100 25, 2035: 140 35'],
    ['Sheet1.csv', 'Substation,Load 2030 (kW),2030 kvar\nEast,100000,5000', '2030: 100 5'],
    ['a.csv', ',2030,,2035,\nBus,MW,Mvar,MW,Mvar\n2,100,5,140,6', '2030: 100 5, 2035: 140 6'],
    ['a.csv', 'Bus,Load (kW),\n,2030,2035\n2,100000,140000', '2030: 100 25, 2035: 140 35'],
    ['a.csv', 'Bus,2030,2035\n,kW,kW\n2,100000,140000', '2030: 100 25, 2035: 140 35'],
    ['a.csv', 'Bus,FY2030,2035/36\n2,2000,2040', '2030: 2000 500, 2035/36: 2040 510'],
    ['a.csv', 'Year,Bus,Load (MW),Power factor\n2030,2,100,0.8', '2030: 100 75'],
    ['a.csv', 'Scenario,Year,Bus,Load\nhigh,2030,2,100\nhigh,2035,2,140', 'high 2030: 100 25, high 2035: 140 35'],
    ['demand.csv', 'Scenario,Year,Bus,Load\nhigh,2030,2,100', 'high: 100 20'],
    ['a.csv', 'Bus,2030 summer peak,Winter 2030 (MW)\n2,100,140', '2030 summer: 100 25, 2030 winter: 140 35'],
    ['growth.csv', 'Year,Demand scale\n2030,125%', '2030: 100 25'],
  ])('%s of %j', async (name, text, expected) => {
    expect(await demandOf(beside(name, text))).toBe(`base: 80 20, ${expected}`);
  });

  test('under an unknown heading does not replace the load of a case', async () => {
    const base = await read(GRID);
    const files = { 'a.csv': 'Period,Bus,Load\n2030,2,100\n' };
    expect(await problems(files, { base })).toEqual([expect.stringMatching(/column Period: .*seems to hold years/)]);
    const { scenarios } = await read(files, { base, columns: [{ heading: 'Period', column: 'year' }] });
    expect(scenarios[1]).toMatchObject({ name: '2030', buses: [{ pdMw: 100 }] });
  });

  test('says what became of the Mvar', async () => {
    expect(warningsOf(await read(beside('a.csv', 'Bus,2030,2035\n2,100,140')))).toMatch(/keep their power factor: 2\./);
  });

  test.each([
    ['a.csv', 'Bus,2030,2035\n2,100,', /row 2, column 2035: The value is missing/],
    ['a.csv', 'Year,Bus,Load\n2030,2,1\n2030,East,2', /Duplicate bus "2" in scenario "2030"/],
    ['a.csv', 'Year,Bus,Load\n,2,1', /row 2, column Year: The value is missing/],
    ['scenarios.csv', 'Scenario,Growth (%)\nhigh,8', /column Growth \(%\): .*no demand_scale/],
    ['scenarios.csv', 'Scenario,Demand scale\nhigh,8%', /share or a growth/],
    ['buses.csv', 'Bus,Slack,Last (MW)\n1,1,0\n2,0,80', /column Last \(MW\): .*row 3 has no pd_mw/],
  ])('%s of %j is refused', async (name, text, cause) => {
    expect(await problems(beside(name, text))).toContainEqual(expect.stringMatching(cause));
  });
});

describe('a mapping', () => {
  const files = beside('Ausbau.csv', 'Von,Nach,Reaktanz (Ω),Grenze,Preis,Foo,Notiz\n1,2,80,600,5,7,neu');
  const columns = [
    { heading: 'von', column: 'from_bus' },
    { heading: 'Nach', column: 'to_bus', file: 'ausbau' },
    { heading: 'Reaktanz (Ω)', column: 'x_pu' },
    { heading: 'Grenze', column: 'rating_mva', unit: 'A' },
    { heading: 'Preis', column: 'cost', unit: 'M€' },
    { heading: 'Foo', ignore: true },
  ];

  test('reads a table in another language, and the import says how', async () => {
    const imported = await read(files, { columns });
    expect(imported.network.corridors[1]).toMatchObject(near({ xPu: 0.2, ratingMva: 207.846, cost: 5 }));
    const readings = imported.columns.filter(({ file }) => file === 'Ausbau.csv');
    expect(readings.map(({ heading, table, column, unit, status }) => [heading, table, column, unit, status])).toEqual([
      ['Von', 'corridors', 'from_bus', null, 'READ'],
      ['Nach', 'corridors', 'to_bus', null, 'READ'],
      ['Reaktanz (Ω)', 'corridors', 'x_pu', 'ohm', 'READ'],
      ['Grenze', 'corridors', 'rating_mva', 'A', 'READ'],
      ['Preis', 'corridors', 'cost', 'M€', 'READ'],
      ['Foo', 'corridors', null, null, 'IGNORED'],
      ['Notiz', 'corridors', null, null, 'UNKNOWN'],
    ]);
  });

  test('settles a refusal, which lists the columns too', async () => {
    const doubtful = beside('candidates.csv', 'From,To,Xl,Cost\n1,2,0.4,10');
    const error = await refusal(doubtful);
    expect(error.message).toMatch(/column Xl: This column was not recognised, and row 2 has no x_pu/);
    expect(error.columns).toContainEqual(expect.objectContaining({ heading: 'Xl', status: 'UNKNOWN' }));
    const reactances = async (mapping: object) =>
      (await read(doubtful, { columns: [{ heading: 'Xl', ...mapping }] })).network.corridors.map(({ xPu }) => xPu);
    expect([await reactances({ column: 'x_pu' }), await reactances({ ignore: true })]).toEqual([[0.1, 0.4], [0.1]]);
  });

  test.each([
    [{ heading: 'Nope', ignore: true }, /^columns.0.heading No table has the heading "Nope". The headings are: "Bus"/],
    [{ heading: 'To', file: 'other.csv', ignore: true }, /^columns.0.file No table is named "other.csv"/],
    [{ heading: 'To', column: 'reach' }, /^columns.0.column .*which no table has/],
    [{ heading: 'To', column: 'pd_mw' }, /^columns.0.column .*read as corridors, where pd_mw cannot be mapped/],
    [{ heading: 'X (pu)', column: 'x_pu', unit: 'kV' }, /^columns.0.unit x_pu cannot come in "kV"/],
    [{ heading: 'To' }, /^columns.0.column Either give/],
  ])('%j is refused', async (mapping, cause) => {
    const { faults } = await refusal(GRID, { columns: [mapping] });
    expect(faults.map(({ field, message }) => `${field.join('.')} ${message}`)).toContainEqual(
      expect.stringMatching(cause),
    );
  });
});
