import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MATCH_STATUSES, tallyOf } from '../../src/grid/source-findings.js';
import { joinFaults, joinRows } from '../../src/portals/join/join.js';
import { mapRows } from '../../src/portals/mapping.js';
import type { DatasetRequest, Join } from '../../src/portals/request.js';

const bus = (key: string, name: string, baseKv: number, longitude: number) => ({
  key,
  name,
  baseKv,
  latitude: 0,
  longitude,
});
/** On the equator, where 0.01° is 1.112 km. Two towns are called Newport. */
const BUSES = [
  ...[bus('1', 'Saint-Étienne', 400, 0), bus('2', 'Saint-Étienne', 63, 0), bus('3', "King's Lynn", 132, 0.02)],
  ...[bus('4', 'Newport', 132, 1), bus('5', 'Newport', 33, 2)],
];

function joined(csv: string, join: Join, more: Partial<DatasetRequest> = {}) {
  const rows = csv.split('\n').map((line) => line.split(','));
  const request: DatasetRequest = {
    portal: '',
    dataset: '',
    table: 'DEMAND',
    columns: rows[0].map((name) => ({ column: name, from: name })),
    join,
    ...more,
  };
  expect(joinFaults(request)).toEqual([]);
  const result = joinRows(mapRows(rows, request, '.'), request, BUSES);
  return {
    ...result,
    text: result.rows.map((row) => row.join()).join('\n'),
    refusals: result.faults.map(({ message }) => message),
  };
}

test('names match apart from case, accents, punctuation and filler words, and a voltage picks the level', () => {
  const { text, refusals } = joined('bus,pd_mw\nKINGS LYNN S/S,5\nPoste Saint Etienne 63kV,7\nsaint_etienne 380 kV,9', {
    by: 'NAME',
  });
  expect([text, refusals]).toEqual(['bus,pd_mw\n3,5\n2,7\n1,9', []]);
});

test('nothing is guessed: the unmatched, the ambiguous and the repeated are refused, with their MW', () => {
  expect(
    joined('bus,pd_mw\nElm,5\nElm,2.5\nSaint-Etienne,7\nKings Lynn,1\nKINGS LYNN,2', { by: 'NAME' }).refusals,
  ).toEqual([
    'These stations have several rows: Kings Lynn. Say in repeats how to combine them.',
    'No bus was found for 2 rows with 7.5 MW: Elm. List them in lookup, or say in unmatched what to do with them.',
    'Several buses fit 1 row with 7 MW: Saint-Etienne (1 or 2). List them in lookup, or say in ambiguous what to do with them.',
  ]);
});

test('a rule chooses a level of one station, but never between two towns; a lookup does', () => {
  const csv = 'bus,pd_mw\nSaint-Etienne,7\nNewport,3';
  expect(joined(csv, { by: 'NAME', ambiguous: 'LOWEST_KV' }).refusals).toEqual([
    expect.stringContaining('Newport (4 or 5)'),
  ]);
  const lookup = [{ station: 'NEWPORT', bus: '4' }];
  expect(joined(csv, { by: 'NAME', ambiguous: 'LOWEST_KV', lookup }).text).toBe('bus,pd_mw\n2,7\n4,3');
  expect(joined(csv, { by: 'LOOKUP', unmatched: 'SKIP', lookup }).text).toBe('bus,pd_mw\n4,3');
  expect(joined(csv, { by: 'LOOKUP', lookup: [{ station: 'x', bus: '9' }] }).refusals).toEqual([
    'The lookup has buses that the network lacks: 9.',
  ]);
});

// 80 MW at 0.8 take 60 Mvar, and 40 MW at 1 take none. Averaging the factors would give 58.1 for the sum.
test.each([
  ['SUM', '120,60'],
  ['MEAN', '60,30'],
  ['MAX', '80,60'],
  ['FIRST', '40,0'],
  ['LAST', '80,60'],
] as const)('repeats by %s give %s', (repeats, figures) => {
  expect(joined('bus,pd_mw,power_factor\n3,40,1\n3,80,0.8', { by: 'KEY', repeats }).text).toBe(
    `bus,pd_mw,qd_mvar\n3,${figures}`,
  );
});

test('rows of different years are no repeats, and different stations at one bus add up', () => {
  const lookup = [{ station: 'Docks', bus: '3' }];
  const { text, warnings } = joined('bus,year,pd_mw\n3,2030,1\n3,2040,2\nDocks,2040,5', { by: 'KEY', lookup });
  expect([text, warnings]).toEqual([
    'bus,year,pd_mw\n3,2030,1\n3,2040,7',
    ['These buses take the sum of several stations: 3.'],
  ]);
});

test("blanks are reported and left out, and a user's own marks replace the usual ones", () => {
  const { text, stations } = joined('bus,pd_mw\n1,N/A\n2,-\n3,-9999\n4,-5\n5,', { by: 'KEY' });
  expect([text, tallyOf(stations, 'BLANK').rows]).toEqual(['bus,pd_mw\n4,-5', 4]);
  expect(joined('bus,pd_mw\n1,Withheld\n3,-9999', { by: 'KEY' }, { blanks: ['withheld'] }).text).toBe(
    'bus,pd_mw\n3,-9999',
  );
});

test('the nearest bus counts within the distance, unless another is about as near', () => {
  const csv = 'latitude,longitude,pd_mw\n0,0.019,1\n0,0.011,2\n0,0.5,4\n0,0.001,8';
  const { stations } = joined(csv, { by: 'NEAREST', ambiguous: 'HIGHEST_KV' });
  expect(stations.map(({ mw, status, buses }) => [mw, status, buses.join()])).toEqual([
    [2, 'AMBIGUOUS', '1,2,3'],
    [4, 'UNMATCHED', ''],
    [8, 'MATCHED', '1'],
    [1, 'MATCHED', '3'],
  ]);
  expect(stations[3].distanceKm).toBeCloseTo(0.1112, 4);
});

test("a station's coordinates go to all its buses, and its units stay apart", () => {
  const placed = joined(
    'bus,latitude,longitude\nSaint Etienne,45,4',
    { by: 'NAME', ambiguous: 'ALL' },
    { table: 'COORDINATES' },
  );
  expect(placed.text).toBe('bus,latitude,longitude\n1,45,4\n2,45,4');
  const units = joined('bus,pmax_mw\nKings Lynn,45\nKings Lynn,50', { by: 'NAME' }, { table: 'GENERATORS' });
  expect([units.text, units.refusals]).toEqual(['bus,pmax_mw\n3,45\n3,50', []]);
});

test('every row and every MW is accounted for', () => {
  const row = fc.tuple(
    fc.constantFrom('Newport', 'kings lynn', 'Kings Lynn', 'Elm', 'Saint Etienne 63 kV', 'N/A'),
    fc.option(fc.nat(500)),
  );
  fc.assert(
    fc.property(fc.array(row, { minLength: 1 }), (rows) => {
      const csv = ['bus,pd_mw', ...rows.map(([name, mw]) => `${name},${mw ?? '-'}`)].join('\n');
      const result = joined(csv, { by: 'NAME', repeats: 'SUM', unmatched: 'SKIP', ambiguous: 'SKIP' });
      const sum = (values: (number | null)[]) => values.reduce<number>((all, one) => all + (one ?? 0), 0);
      const tallies = MATCH_STATUSES.map((status) => tallyOf(result.stations, status));
      expect([sum(tallies.map((one) => one.rows)), sum(tallies.map(({ mw }) => mw))]).toEqual([
        rows.length,
        sum(rows.map(([, mw]) => mw)),
      ]);
      expect(sum(result.rows.slice(1).map(([, mw]) => Number(mw)))).toBe(tallyOf(result.stations, 'MATCHED').mw);
    }),
    { seed: 17 },
  );
});
