import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ImportError } from '../../src/formats/report.js';
import { writeSolution } from '../../src/formats/write.js';
import { applyPlan } from '../../src/grid/apply-plan.js';
import { emptyPlan } from '../../src/grid/plan.js';
import { plannedNetworks, solved } from './networks.js';
import { matpower, raw, TABLES } from './samples.js';
import { type Files, largestGap, read } from './support.js';

const SEED = 20100711;

test.each(['MATPOWER', 'RAW', 'CSV', 'XLSX'] as const)(
  '%s, exported and imported, gives the same power flow',
  async (format) => {
    const property = fc.asyncProperty(plannedNetworks, async ({ network, plan }) => {
      const before = await solved(network, plan);
      fc.pre(before.flows.converged);
      const { fileName, bytes } = await writeSolution(format, before);
      const imported = (await read({ [fileName]: bytes })).network;
      // From a flat start, so that the voltages in the file cannot stand in for its data.
      const flat = { ...imported, buses: imported.buses.map((bus) => ({ ...bus, vmPu: 1, vaDeg: 0 })) };
      const { flows } = await solved(flat, emptyPlan(flat));
      for (const [field, tolerance] of [
        ['vmPu', 1e-6],
        ['vaDeg', 1e-4],
        ['pgMw', 1e-3],
        ['qgMvar', 1e-3],
        ['unservedMw', 1e-6],
      ] as const) {
        const [found, expected] = [flows, before.flows].map(({ buses }) => buses.map((bus) => bus[field]));
        expect(largestGap(found, expected), field).toBeLessThan(tolerance);
      }
      expect(flows.voltageDepressionPu + flows.voltageExcessPu).toBeCloseTo(
        before.flows.voltageDepressionPu + before.flows.voltageExcessPu,
        5,
      );
      if (format !== 'RAW') expect(flows.overloadMva).toBeCloseTo(before.flows.overloadMva, 2);
      if (format === 'CSV' || format === 'XLSX') expect(imported.corridors).toEqual(applyPlan(network, plan).corridors);
    });
    await fc.assert(property, { seed: SEED, numRuns: format === 'XLSX' ? 15 : 60 });
  },
);

const SHRAPNEL = [
  ...'[](){}\'",;:/%\\=-.e0\n\t \0\u00ff',
  '...',
  'Inf',
  'NaN',
  '1e999',
  'end',
  '%{\n',
  '\n0\n',
  '\nQ\n',
  'mpc.bus',
];
const edits = fc.array(
  fc.record({
    at: fc.nat(1e6),
    remove: fc.constantFrom(0, 0, 1, 1, 2, 7, 60, 1e6),
    insert: fc.constantFrom('', ...SHRAPNEL),
  }),
  { minLength: 1, maxLength: 4 },
);

const written = async (format: 'XLSX' | 'CSV'): Promise<Files> => {
  const { network } = await read(TABLES);
  const { fileName, bytes } = await writeSolution(format, await solved(network, emptyPlan(network)));
  return { [fileName]: bytes };
};

test.each<[string, () => Files | Promise<Files>, number]>([
  [
    'MATPOWER',
    () => matpower({ after: "if 1\nmpc.bus(:, [3 4]) = mpc.bus(:, 3:4) / 2^1;\nend\nmpc.bus_name = {'a';'b';'c'};" }),
    1500,
  ],
  [
    'RAW',
    () => raw({ transformer: "1,2,3,'1',2,3,2,1e4,0.01\n1e4,0.3,100,1e4,0.3,50,1e4,0.3,25\n230\n230\n230" }),
    1500,
  ],
  [
    'CSV',
    () => ({
      ...TABLES,
      'candidates.csv': 'id,from,to,x_pu\n"a",1,3,0.1\nb,1,2,',
      'scenarios.csv': 'scenario,area,scale\na,1,2',
    }),
    600,
  ],
  ['xlsx', () => written('XLSX'), 60],
  ['zip', () => written('CSV'), 60],
])('mangled %s is either refused with a message, or a network that can be simulated', async (_, sample, numRuns) => {
  const files = await sample();
  const property = fc.asyncProperty(fc.constantFrom(...Object.keys(files)), edits, async (name, changes) => {
    let bytes = Buffer.from(files[name]);
    for (const { at, remove, insert } of changes) {
      const start = at % (bytes.length + 1);
      bytes = Buffer.concat([bytes.subarray(0, start), Buffer.from(insert, 'latin1'), bytes.subarray(start + remove)]);
    }
    const outcome = await read({ ...files, [name]: bytes }).catch((error: Error) => error);
    if (outcome instanceof ImportError) return void expect(outcome.message).not.toMatch(/undefined|\0/);
    if (outcome instanceof Error) throw outcome;
    const { buses, generators, corridors } = outcome.network;
    const values = [...buses, ...generators, ...corridors].flatMap(Object.values);
    expect(
      values.filter((value) => value === undefined || (typeof value === 'number' && !Number.isFinite(value))),
    ).toEqual([]);
    expect(buses.some(({ reference }) => reference)).toBe(true);
    expect(
      corridors.every(
        ({ fromBus, toBus, rPu, xPu }) => buses[fromBus] && buses[toBus] && fromBus !== toBus && (rPu || xPu),
      ),
    ).toBe(true);
  });
  await fc.assert(property, { seed: SEED, numRuns });
});
