import fc from 'fast-check';
import { expect, test } from 'vitest';
import { networkOfLines } from '../../src/portals/lines/network-of-lines.js';
import { recordsOf } from '../../src/portals/mapped.js';

const SHAPES = [
  ['400', 'LINESTRING (0 0, 1 0)'],
  ['110', 'MULTILINESTRING ((1.25 0, 1.5 0), (1.003 0, 1.25 0))'],
  ['110', 'LINESTRING (1.5 0.001, 1.501 0.001)'],
];
const byEnds = (rows: string[][], toleranceKm?: number) =>
  networkOfLines([['base_kv', 'shape'], ...rows], { buses: 'END_POINTS', toleranceKm });

test('ends within the tolerance are one station, with a bus for each voltage and transformers between', () => {
  const { buses, corridors, warnings } = byEnds(SHAPES);
  expect(recordsOf(buses).map(({ bus }) => bus)).toEqual([
    '0.000N 0.000E 400',
    '0.000N 1.000E 400',
    '0.000N 1.000E 110',
    '0.000N 1.500E 110',
  ]);
  const figures = recordsOf(corridors).map((row) =>
    [row.circuits, row.length_km, row.x_pu, row.b_pu, row.rating_mva].map(Number),
  );
  // A degree is 111.195 km. At 400 kV, 0.25 Ω/km over 1,600 Ω; 4.4 µS/km times that; √3 · 400 kV · 2.6 kA.
  expect(figures).toContainEqual([1, 111.195, 0.017374, 0.78281, 1801.3]);
  // 0.12 pu on √3 · 110 kV · 0.65 kA.
  expect(figures).toContainEqual([2, NaN, 0.096898, 0, 123.84]);
  expect(warnings.at(-1)).toBe('These lines have both ends in one station, and were left out: row 3.');
  // The two lines end 0.33 km apart.
  expect(byEnds(SHAPES.slice(0, 2), 0.3).corridors).toHaveLength(1 + 2);
});

test('the order of the lines changes nothing', () => {
  const { buses, corridors } = byEnds(SHAPES);
  fc.assert(
    fc.property(
      fc.shuffledSubarray(SHAPES, { minLength: 3 }),
      (rows) => void expect(byEnds(rows)).toMatchObject({ buses, corridors }),
    ),
    { seed: 17, numRuns: 10 },
  );
});

test("only what the data lacks is estimated, from the user's own table if there is one", () => {
  const rows = [
    ['from_bus', 'to_bus', 'base_kv', 'length_km', 'rating_mva'],
    ['A', 'B', '20', '10', '15'],
    ['B', 'C', '22', '10', ''],
  ];
  expect(() => networkOfLines(rows, { buses: 'NAMES' })).toThrow(
    'These lines have a voltage that the typical values lack. Give your own in typical: A to B, B to C.',
  );
  const typical = [{ baseKv: 20, rOhmPerKm: 0.2, xOhmPerKm: 0.4, bMicrosiemensPerKm: 0, ratingMva: 10 }];
  expect(networkOfLines(rows, { buses: 'NAMES', typical }).estimates.slice(0, 2)).toEqual([
    { corridor: 'A-B 20', rPu: 0.5, xPu: 1, bPu: 0, ratingMva: null },
    { corridor: 'B-C 22', rPu: 0.41322, xPu: 0.82645, bPu: 0, ratingMva: 11 },
  ]);
});

test('a line that cannot be placed is named', () => {
  expect(() =>
    byEnds([
      ['', 'LINESTRING (0 0, 1 0)'],
      ['110', 'LINESTRING (431000 5400000, 432000 5400000)'],
    ]),
  ).toThrow(/no voltage.*row 1\.[^]*no shape in degrees of longitude and latitude: row 2/);
});
