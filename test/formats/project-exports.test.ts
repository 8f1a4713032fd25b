import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import type { Imported } from '../../src/formats/read.js';
import { type ExportFormat, writeSolution } from '../../src/formats/write.js';
import { type AdditionsInput, planOf } from '../../src/grid/additions.js';
import { applyScenario } from '../../src/grid/scenario.js';
import { resolveSettings } from '../../src/grid/settings.js';
import { solveCase } from '../../src/search/flows.js';
import { BUILT_IN_SIMULATORS } from '../../src/simulation/built-in.js';
import { INTACT } from '../../src/simulation/simulator.js';
import { matpower, raw, TABLES } from './samples.js';
import { flowOf, largestGap, read } from './support.js';

const YEARS = [2030, 2035, 2040];
const STUDY = {
  'scenarios.csv': 'scenario,year,demand_scale,rating_scale\nnear,2030,1,1\nmid,2035,1.1,0.9\nfar,2040,1.2,1',
  'costs.csv': 'corridor,max_add,cost (M$)\n1-2,2,10\n2-3,2,8',
  'shunts.csv': 'bus,shunt_mvar,shunt_max_add,shunt_cost (M$)\n3,5,2,1',
  'coordinates.csv': 'bus,latitude,longitude\n1,50,8\n2,50,9\n3,51,9',
  'contingencies.csv': 'contingency,corridor\nDirect out,1-3',
  'projects.csv': `project,action,corridor,from_bus,to_bus,bus,rating_mva,emergency_rating_mva,r_pu,x_pu,b_pu,tap,shunt_mvar,cost (M$),requires,group,earliest_year
Reconductor,uprate,2-3,,,,120,140,0.01,0.09,0.02,,,4,,works,
Rebuild,uprate,2-3,,,,200,,,0.07,,,,9,,works,
Direct,add,,1,3,,150,,0.02,0.25,0.03,,,20,,,
"Direct, second",add,1-3,,,,,,,,,,,12,Direct,,2035
Swap,retire,1-2,,,,,,,,,,,1,,,
Swap,add,,1,2,,160,,,0.1,,1.02,,14,,,
Heavier,uprate,1-2,,,,110,,0.01,0.15,,,,6,,,
Bank,shunt,,,,2,,,,,,,12,2,,,
Station,bus,,,,4,,,,,,,,5,"Direct, second; Bank",,
Station,add,,4,1,,90,,,0.1,,,,3,,,
Station,add,,4,3,,90,,,0.2,0.05,,,3,,,`,
};

async function exported(imported: Imported, additions: AdditionsInput, period: number, format: ExportFormat) {
  const { network, caseFile } = imported;
  const scenarios = imported.scenarios.slice(1);
  const settings = resolveSettings(network, { discountRate: 0.1 });
  const plan = planOf(network, additions, YEARS);
  const problem = { network, scenarios, settings, simulator: BUILT_IN_SIMULATORS.get('ac')! };
  const flows = await solveCase(problem, plan, { scenario: period, outage: INTACT });
  const file = await writeSolution(format, {
    ...{ name: 'plan', scenario: scenarios[period].name, case: 'intact', feasible: true, plan, flows, caseFile },
    network: applyScenario(network, scenarios[period]),
    horizon: { years: YEARS, discountRate: 0.1 },
    year: YEARS[period],
  });
  return { ...file, flows };
}

const year = fc.constantFrom(...YEARS, null);
const plans = fc.tuple(fc.array(year, { minLength: 11, maxLength: 11 }), fc.boolean()).map(([years, rebuilds]) => {
  const [works, direct, second, swap, heavier, bank, station, ...rest] = years;
  const after = (...all: (number | null)[]) => (all.includes(null) ? null : Math.max(...(all as number[])));
  const listed = (entries: [string, number | null][]) =>
    entries.flatMap(([key, built]) => (built ? { key, added: 1, year: built } : []));
  return {
    circuits: listed([
      ['1-2', rest[0]],
      ['2-3', rest[1]],
    ]),
    shunts: listed([['3', rest[2]]]),
    projects: listed([
      [rebuilds ? 'Rebuild' : 'Reconductor', works],
      ['Direct', direct],
      ['Direct, second', after(direct, second, 2035)],
      ['Swap', swap],
      ['Heavier', heavier],
      ['Bank', bank],
      ['Station', after(direct, second, 2035, bank, station)],
    ]),
  };
});

const SOURCES = { tables: TABLES, 'a MATPOWER case': matpower(), 'a RAW file': raw() };

test.each(
  Object.keys(SOURCES).flatMap((source) => (['MATPOWER', 'RAW', 'CSV'] as const).map((to) => [source, to] as const)),
)('a plan on %s, exported to %s in any year, gives the flows and the capacity of that year', async (source, format) => {
  const imported = await read({ ...SOURCES[source as keyof typeof SOURCES], ...STUDY });
  const property = fc.asyncProperty(plans, fc.nat(2), async (additions, period) => {
    const { fileName, bytes, flows } = await exported(imported, additions, period, format);
    const again = await read({ [fileName]: bytes });
    const { buses } = await flowOf(again, { qLimits: 'switching' });
    const [vm, va] = (['vmPu', 'vaDeg'] as const).map((field) => flows.buses.map((bus) => bus[field]));
    expect(largestGap(buses.vm, vm)).toBeLessThan(1e-6);
    expect(largestGap(buses.vaDeg, va)).toBeLessThan(1e-4);
    const live = again.network.corridors.filter(({ inService }) => inService);
    expect(live.reduce((sum, { circuits, ratingMva }) => sum + circuits * ratingMva!, 0)).toBeCloseTo(
      flows.corridors.reduce((sum, { capacityMva }) => sum + (capacityMva ?? 0), 0),
      6,
    );
  });
  await fc.assert(property, { seed: 13, numRuns: 15 });
});

const PLAN = {
  circuits: [{ key: '1-2', added: 1, year: 2040 }],
  projects: [
    { key: 'Direct', year: 2030 },
    { key: 'Reconductor', year: 2035 },
    { key: 'Swap', year: 2035 },
  ],
};

test.each(['CSV', 'XLSX'] as const)('%s keeps the year, and the projects that are still open', async (format) => {
  const { fileName, bytes } = await exported(await read({ ...TABLES, ...STUDY }), PLAN, 1, format);
  const { network, scenarios, warnings } = await read({ [fileName]: bytes });
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/cut off.*: 4\.$/)]);
  expect(scenarios).toMatchObject([{ name: 'base', year: 2035 }]);
  expect(network.costUnit).toBe('M$');
  expect(network.corridors.slice(0, 2)).toMatchObject([
    { circuits: 1, maxAdd: 2 },
    { ratingMva: 108, emergencyRatingMva: expect.closeTo(126, 9), xPu: 0.09 },
  ]);
  expect(network.projects).toMatchObject([
    {
      key: 'Direct, second',
      cost: 12,
      requires: [],
      earliestYear: 2035,
      works: [{ action: 'ADD', corridor: 2, count: 1 }],
    },
    { key: 'Heavier', works: [{ action: 'UPRATE', corridor: 0, ratingMva: 99, rPu: 0.01, xPu: 0.15, bPu: null }] },
    { key: 'Bank', works: [{ action: 'SHUNT', bus: 1, mvar: 12 }] },
    { key: 'Station', cost: 11, requires: [0, 2], works: [{ corridor: 4 }, { corridor: 5 }] },
  ]);
});

test('the build list has the whole plan, and the results are of the year', async () => {
  const { bytes } = await exported(await read({ ...TABLES, ...STUDY }), PLAN, 1, 'CSV');
  const table = (name: string) =>
    parse<Record<string, unknown>>(unzipSync(bytes)[`${name}.csv`], { bom: true, columns: true, cast: true });
  // 1.1^5 is 1.61051, and 1.1^10 is 2.59374.
  expect(table('build_list')).toMatchObject([
    { kind: 'project', key: 'Direct', from_bus: 1, to_bus: 3, cost: 20, year: 2030, present_value: 20 },
    { kind: 'project', key: 'Reconductor', cost: 4, year: 2035, present_value: expect.closeTo(2.48369, 4) },
    { kind: 'project', key: 'Swap', cost: 15, year: 2035, present_value: expect.closeTo(9.31382, 4) },
    { kind: 'circuit', key: '1-2', cost: 10, year: 2040, present_value: expect.closeTo(3.85543, 4) },
  ]);
  expect(table('summary')).toMatchObject([{ cost: expect.closeTo(35.65294, 4), year: 2035, discount_rate: 0.1 }]);
  expect(table('loadings').slice(0, 3)).toMatchObject([
    { circuits: 1, added: 0, retired: 1, projects: 'Swap' },
    { circuits: 1, emergency_rating_mva: expect.closeTo(126, 9), projects: 'Reconductor' },
    { circuits: 1, added: 1, projects: 'Direct' },
  ]);
});

test('a map and a case file say their year', async () => {
  const imported = await read({ ...matpower(), ...STUDY });
  const map = JSON.parse(strFromU8((await exported(imported, PLAN, 0, 'GEOJSON')).bytes));
  expect(map.year).toBe(2030);
  expect(map.features.flatMap(({ properties }: any) => properties.corridor ?? [])).toEqual(['1-2', '2-3', '1-3']);
  const text = strFromU8((await exported(imported, PLAN, 1, 'MATPOWER')).bytes);
  expect(text).toMatch(/^% Expanded by Gridwright.*; year 2035$/m);
  expect(text.match(/% new/g)).toHaveLength(2);
  // The station is not built, and would otherwise be an island.
  expect(text).toMatch(/^\t4\t4\t/m);
  expect(strFromU8((await exported(imported, PLAN, 2, 'RAW')).bytes)).toMatch(/year 2040/);
});
