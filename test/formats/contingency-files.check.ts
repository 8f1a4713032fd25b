import { expect, test } from 'vitest';
import { readPaths } from '../../src/cli/input.js';
import { readNetwork } from '../../src/formats/read.js';
import { referencePath } from '../support/reference-data.js';
import { outagesOf } from './support.js';

async function open(network: string, ...lists: string[]) {
  const paths = [
    referencePath('powerflow', network),
    ...lists.map((name) => referencePath('formats', 'contingencies', name)),
  ];
  return readNetwork(await readPaths(paths));
}
const study = (name: string) => ['con', 'mon', 'sub'].map((extension) => `${name}.${extension}`);

test.each([
  ['ACTIVSg200', 245, 0],
  ['ACTIVSg500', 591, 90],
  ['ACTIVSg2000', 3190, 544],
])('the change table of %s has %i branch and %i generator outages', async (name, branches, generators) => {
  const { contingencies = [] } = (await open(`case_${name}.m`, `contab_${name}.m`)).network;
  expect(contingencies).toHaveLength(branches + generators);
  expect(contingencies.flatMap((lost) => lost.corridors)).toHaveLength(branches);
  expect(contingencies.flatMap((lost) => lost.generators)).toHaveLength(generators);
});

test('IEEE 14 has seven named outages, and is monitored throughout', async () => {
  const imported = await open('raw/IEEE_14_bus_rev35.raw', ...study('IEEE14'));
  const { buses, corridors } = imported.network;
  expect(outagesOf(imported)).toEqual({
    F01: '1-2',
    F02: '1-5',
    F03: '2-3',
    F04: '2-4',
    F05: '2-5',
    F06: '3-4',
    F07: '4-5',
  });
  expect([...buses, ...corridors].filter(({ monitored }) => monitored)).toHaveLength(14 + 20);
  for (const bus of buses) {
    expect(bus).toMatchObject({
      emergencyVminPu: 0.95,
      emergencyVmaxPu: 1.05,
      maxVoltageDropPu: 0.05,
      maxVoltageRisePu: 0.05,
    });
  }
});

test('IEEE 30 loses each of its 41 branches', async () => {
  const { contingencies = [] } = (await open('raw/IEEE_30_bus.raw', ...study('IEEE30'))).network;
  expect(contingencies.map((lost) => lost.corridors)).toEqual(Array.from({ length: 41 }, (_, position) => [position]));
});
