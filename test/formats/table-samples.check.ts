// The shared tables that used to be misread, and those of other programs.
import { expect, test } from 'vitest';
import { readPaths } from '../../src/cli/input.js';
import { readNetwork } from '../../src/formats/read.js';
import { flowOf, largestGap, warningsOf } from './support.js';
import { referencePath } from '../support/reference-data.js';

const readShared = async (folder: string, names = '.') =>
  readNetwork(await readPaths(names.split(' ').map((name) => referencePath(folder, name))));
const UTILITY = 'buses.csv generators.csv lines-';

test.each([
  ['xlsx-percent-cells', '.', 'high', { mw: 216 }],
  ['amperes-read-as-mva', '.', 'base', { ratings: [143.41] }],
  ['xlsx-merged-rating', '.', 'base', { ratings: [100, 100] }],
  ['unknown-rating-heading-unlimited', '.', 'base', { mw: 150, ratings: [100] }],
  ['forecast-by-year', 'net.m forecast-long.csv', 'base', { mw: 80 }],
  ['forecast-by-year', 'net.m forecast-long.csv', '2035', { mw: 140 }],
  ['forecast-by-year', 'net.m forecast-wide.csv', '2030', { mw: 110 }],
  ['transformer-own-base', '.', 'base', { angle: -4.58 }],
  ['utility-sheet-refused', `${UTILITY}by-name.csv`, 'base', { mw: 100, angle: -5.73 }],
  ['utility-sheet-refused', `${UTILITY}ohms-per-km.csv`, 'base', { angle: -5.73 }],
  ['utility-sheet-refused', `${UTILITY}two-row-header.csv`, 'base', { angle: -5.73, ratings: [80] }],
  ['utility-sheet-refused', `${UTILITY}unit-row.csv`, 'base', { angle: -5.73, ratings: [80] }],
  ['cost-units-mixed', '.', 'base', { costs: [3, 5] }],
  ['unit-cost-beats-total', '.', 'base', { costs: [1, 80, 40] }],
  ['unknown-x-heading-clones-line', '.', 'base', { reactances: [0.1, 0.4] }],
])('%s: %s in %s', async (folder, names, scenario, expected) => {
  const imported = await readShared(`faults/${folder}`, names);
  const { buses, branches } = await flowOf(imported, { simulator: 'dc', scenario });
  const rounded = (value: number | null) => Number(value?.toFixed(2));
  const all = (field: 'ratingMva' | 'cost' | 'xPu') => imported.network.corridors.map((one) => rounded(one[field]));
  const [mw, angle] = [branches.pFromMw[0], buses.vaDeg[1]].map(rounded);
  expect({ mw, angle, ratings: all('ratingMva'), costs: all('cost'), reactances: all('xPu') }).toMatchObject(expected);
});

test("RTS-GMLC's source tables give the flow of its MATPOWER case", async () => {
  const tables = await readShared('formats/rts-gmlc/RTS_Data/SourceData');
  const matpower = await readShared('powerflow', 'case_RTS_GMLC.m');
  const live = ({ network }: typeof tables) =>
    network.generators.map(({ inService, pgMw, pmaxMw }) => [inService, pgMw, pmaxMw]);
  expect(live(tables)).toEqual(live(matpower));
  expect(tables.network.corridors[0]).toMatchObject({
    key: 'A1',
    ratingMva: 175,
    emergencyRatingMva: 193,
    lengthKm: 4.828032,
  });
  expect(tables.network.links).toMatchObject([{ key: 'DC1', to: { pMw: 0 } }]);
  // The case's link also holds its buses' voltages, which the tables do not say.
  delete matpower.network.links;
  const [found, expected] = [await flowOf(tables), await flowOf(matpower)];
  expect(found.buses.id).toEqual(expected.buses.id);
  expect(largestGap(found.buses.vm, expected.buses.vm)).toBeLessThan(1e-6);
  expect(largestGap(found.buses.vaDeg, expected.buses.vaDeg)).toBeLessThan(1e-4);
});

test("PyPSA's meshed example gives its AC islands, and names the DC grid that is left out", async () => {
  const imported = await readShared('formats/pypsa/ac-dc-meshed');
  const { buses, corridors } = imported.network;
  expect(buses.filter(({ reference }) => reference).map(({ key }) => key)).toEqual([
    'Manchester',
    'Frankfurt',
    'Norway',
  ]);
  // 0.4 ohms at 380 kV, and 0.2 for each of 40,000 MVA.
  expect(corridors[3]).toMatchObject({ key: '6', xPu: expect.closeTo(0.4 / 1444, 12), cost: 8000 });
  expect(imported.scenarios).toHaveLength(11);
  expect(warningsOf(imported)).toMatch(/not AC.*Norwich DC, Bremen DC, Norway DC/);
  expect((await flowOf(imported)).converged).toBe(true);
});
