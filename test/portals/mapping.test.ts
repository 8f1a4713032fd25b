import { expect, test } from 'vitest';
import { mappingFaults, mapRows } from '../../src/portals/mapping.js';
import type { ColumnMapping, DatasetRequest } from '../../src/portals/request.js';
import { TABLES } from '../formats/samples.js';
import { read } from '../formats/support.js';

const map = (rows: string[][], request: Partial<DatasetRequest>) =>
  mapRows(rows, { portal: '', dataset: '', table: 'BUSES', ...request }, '.');

function convert(column: string, cells: string[], mapping: Partial<ColumnMapping> = {}) {
  const rows = [['Wert', 'U'], ...cells.map((cell) => [cell, '400kV'])];
  const columns = [
    { column, from: 'wert', ...mapping },
    ...(column === 'base_kv' ? [] : [{ column: 'base_kv', from: 'U' }]),
  ];
  return map(rows, { columns })
    .slice(1)
    .map(([value]) => value);
}

// At 400 kV on 100 MVA, 1 pu is 1,600 ohms; and 2 kA carry 400 × 2 × √3 MVA.
test.each([
  ['base_kv', '400kV', null, 400],
  ['base_kv', '225000', 'V', 225],
  ['base_kv', '225 kV', 'V', 225],
  ['pd_mw', '300', 'kW', 0.3],
  ['pd_mw', '1 250,5 MW', null, 1250.5],
  ['pd_mw', '-1.2e-1', 'GW', -120],
  ['qd_mvar', '50 kvar', null, 0.05],
  ['x_pu', '16', 'ohm', 0.01],
  ['r_pu', '3,2 Ω', null, 0.002],
  ['x_pu', '12.5%', null, 0.125],
  ['b_pu', '250', 'µS', 0.4],
  ['rating_mva', '2000', 'A', 1385.6406460551],
  ['vmax_pu', '420 kV', null, 1.05],
  ['length_km', '10', 'mi', 16.09344],
  ['latitude', '48,85°', null, 48.85],
])('%s from %s in %s', (column, cell, unit, value) => {
  expect(Number(convert(column, [cell], { unit })[0])).toBeCloseTo(value, 9);
});

test('a column settles its own decimal mark, and keeps its blanks', () => {
  expect(convert('pd_mw', ['1,250', '', '0,5'])).toEqual(['1.25', '', '0.5']);
  expect(convert('pd_mw', ['1,250', '0.5'])).toEqual(['1250', '0.5']);
  expect(convert('vmax_pu', ['1.035', '1'])).toEqual(['1.035', '1']);
  expect(convert('shunt_cost', ['2500000'], { scale: 1e-6 })).toEqual(['2.5']);
  expect(convert('bus', ['007'])).toEqual(['007']);
});

test.each([
  ['48.5, 2.25', null],
  ['(48.5; 2.25)', null],
  ['2.25,48.5', 'lon,lat'],
  ['POINT (2.25 48.5)', null],
  ['{"type":"Point","coordinates":[2.25,48.5,30]}', null],
  ['{"type":"Feature","geometry":{"type":"Polygon","coordinates":[[[2,48],[2.5,48],[2.5,49],[2,48]]]}}', null],
  ['{"lon":2.25,"lat":48.5}', null],
  ['{"latitude":"48.5","longitude":"2.25"}', null],
])('%s is north of Fontainebleau', (cell, unit) => {
  const columns = ['latitude', 'longitude'].map((column) => ({ column, from: 'geo', unit }));
  expect(map([['geo'], [cell]], { columns })[1]).toEqual(['48.5', '2.25']);
});

test('a coordinate with a decimal comma is one number, not a pair', () => {
  expect(convert('longitude', ['2,35', '-0,5'])).toEqual(['2.35', '-0.5']);
});

test.each([
  ['pd_mw', 'high', 'is not a number'],
  ['pd_mw', '5 MWh', 'is not a number in a unit of this column'],
  ['base_kv', '400/225', 'is not a number'],
  ['pd_mw', '1,250', 'may have a decimal mark or a thousands separator'],
  ['latitude', '{"type":"Point"}', 'is not a number'],
])('%s refuses %s', (column, cell, cause) => {
  expect(() => convert(column, ['1', cell])).toThrow(`Record 2, Wert: "${cell}" ${cause}.`);
});

test("ohms are converted at a mapped base voltage, which a corridor's table then drops, or else keep their unit", () => {
  const reactance = { column: 'x_pu', from: 'X', unit: 'ohm' };
  const ask = (...columns: ColumnMapping[]) => map([['X'], ['10']], { table: 'CORRIDORS', columns });
  expect(ask(reactance)).toEqual([['x_pu'], ['10 ohm']]);
  expect(ask(reactance, { column: 'base_kv', value: '100' })).toEqual([['x_pu'], ['0.1']]);
});

test("units that need the network are converted by the table's reader", async () => {
  const columns = [
    { column: 'from_bus', value: '1' },
    { column: 'to_bus', value: '3' },
    { column: 'x_pu', from: 'X', unit: 'Ω/km' },
    { column: 'rating_mva', from: 'I', unit: 'kA' },
    { column: 'length_km', from: 'L' },
    { column: 'cost', from: 'K', unit: 'k€/km' },
  ];
  const rows = map(
    [
      ['X', 'I', 'L', 'K'],
      ['0.529', '1', '100', '2'],
    ],
    { table: 'CORRIDORS', columns },
  );
  const { network } = await read(TABLES, { tables: [{ name: 'candidates', rows }] });
  // At 230 kV, 1 pu is 529 ohms.
  expect(network.corridors[2]).toMatchObject({ xPu: 0.1, ratingMva: expect.closeTo(398.372, 3), cost: 200 });
  expect(network.costUnit).toBe('k€');
});

test('rows are filtered, and what is missing is named', () => {
  const rows = [
    ['id', 'year'],
    ['a', '2030'],
    ['b', '2040'],
  ];
  const columns = [{ column: 'bus', from: 'id' }];
  expect(map(rows, { columns, where: [{ column: 'year', equals: '2040' }] })).toEqual([['bus'], ['b']]);
  expect(() => map(rows, { columns, where: [{ column: 'year', equals: '2050' }] })).toThrow(
    'None of its rows matches.',
  );
  expect(() => map(rows, { columns: [{ column: 'bus', from: 'code' }] })).toThrow(
    'It has no column "code". It has id, year.',
  );
  expect(() =>
    map(
      [
        ['id', 'id'],
        ['a', 'b'],
      ],
      { columns },
    ),
  ).toThrow('It has two columns named "id".');
  expect(() => map([['id']], { columns })).toThrow('It has no rows.');
});

test('every fault of a mapping is listed', () => {
  const columns = [
    { column: 'load', from: 'a' },
    { column: 'pd_mw', from: 'a', unit: 'kV' },
    { column: 'pd_mw', from: 'b' },
    { column: 'bus', from: 'a', value: 'b' },
    { column: 'name', from: 'a', scale: 2 },
  ];
  expect(
    mappingFaults(columns, ['bus', 'name', 'pd_mw']).map(({ message, field }) => `${field.join('.')}: ${message}`),
  ).toEqual([
    'columns.0.column: The table has no column "load". It has bus, name, pd_mw.',
    'columns.1.unit: pd_mw cannot come in "kV". Its units are: mw, w, kw, gw.',
    'columns.2.column: pd_mw is mapped twice.',
    'columns.3.from: Give bus exactly one of from and value.',
    'columns.4.scale: name holds no quantity, so it cannot be scaled.',
  ]);
});
