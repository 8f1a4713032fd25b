import { expect, test } from 'vitest';
import { flowOf, largestGap, problems, read, warningsOf } from './support.js';

// A network made for this test, as PyPSA 1.3.0 exports it. The voltages below are those of its `pf()`.
const FOLDER = {
  'buses.csv': 'name,v_nom,v_mag_pu_set\nA,220.0,1.02\nB,220.0,1.0\nC,110.0,1.0\nD,110.0,1.01\n',
  'generators-p_set.csv': ',local\n0,10.0\n1,30.0\n',
  'generators.csv': 'name,bus,control,p_nom\nlocal,D,PV,50.0\nmain,A,Slack,400.0\n',
  'lines.csv':
    'name,bus0,bus1,x,r,b,s_nom,s_nom_mod,s_nom_extendable,s_nom_max,s_max_pu,capital_cost\n' +
    '1,A,B,40.0,4.0,0.0002,200.0,100.0,True,650.0,0.7,3.0\n' +
    '2,C,D,12.0,2.0,0.0,80.0,0.0,False,inf,1.0,0.0\n',
  'links.csv': 'name,bus0,bus1,efficiency,p_nom,p_set\ntie,A,C,0.95,50.0,20.0\n',
  'loads-p_set.csv': ',town\n0,60.0\n1,120.0\n',
  'loads.csv': 'name,bus,p_set,q_set\ntown,C,0.0,25.0\nmill,B,20.0,0.0\n',
  'network.csv': 'name,_multi_invest,pypsa_version,srid\nUnnamed Network,0,1.3.0,4326\n',
  'shunt_impedances.csv': 'name,bus,g,b\ns,C,0.0001,0.001\n',
  'snapshots.csv': ',snapshot,objective,stores,generators\n0,low,1.0,1.0,1.0\n1,high,1.0,1.0,1.0\n',
  'transformers.csv':
    'name,bus0,bus1,x,r,s_nom,tap_ratio,tap_side,phase_shift\n' +
    '1,B,C,0.12,0.004,150.0,1.03,0,2.0\n' +
    't,A,D,0.1,0.004,60.0,0.97,1,-3.0\n',
};

test.each([
  ['low', [1.02, 1.021195, 0.990141, 1.01], [0, -0.80114, -2.67191, -0.22835]],
  ['high', [1.02, 1.016818, 0.984012, 1.01], [0, -2.15311, -5.42111, -1.21788]],
  ['base', [1.02, 1.016818, 0.984012, 1.01], [0, -2.15311, -5.42111, -1.21788]],
])("scenario %s has PyPSA's voltages", async (scenario, vm, vaDeg) => {
  const { buses } = await flowOf(await read(FOLDER), { scenario });
  expect(largestGap(buses.vm, vm)).toBeLessThan(1e-6);
  expect(largestGap(buses.vaDeg, vaDeg)).toBeLessThan(1e-5);
});

test('an extendable line gains whole modules, and other tables add to the folder', async () => {
  const { network } = await read({ ...FOLDER, 'costs.csv': 'corridor,max_add,cost\nT1,1,7\n' });
  expect(network.corridors).toMatchObject([
    { key: '1', circuits: 2, ratingMva: 70, maxAdd: 4, cost: 300 },
    { key: '2', circuits: 1, ratingMva: 80, maxAdd: 0 },
    { key: 'T1', maxAdd: 1, cost: 7 },
    { key: 't', maxAdd: 0 },
  ]);
});

test('without a dispatch, generators share the demand, and what is not modelled is named', async () => {
  const imported = await read({
    ...FOLDER,
    'generators-p_set.csv': '',
    'storage_units.csv': 'name,bus,p_nom\npump,B,5\n',
    'buses.csv': 'name,v_nom,carrier\nA,220,AC\nB,220,\nC,110,\nD,110,\nE,1,heat\n',
    'loads.csv': `${FOLDER['loads.csv']}bath,E,9,0\n`,
  });
  // 140 MW of demand and 1 MW lost in the link, shared 50 to 400.
  expect(
    largestGap(
      imported.network.generators.map(({ pgMw }) => pgMw),
      [141 / 9, (141 * 8) / 9],
    ),
  ).toBeLessThan(1e-9);
  for (const warning of [/no dispatch/, /storage_units.csv: .*not modelled/, /not AC.*: E\./, /not AC.*: bath\./]) {
    expect(warningsOf(imported)).toMatch(warning);
  }
});

test('of too many snapshots, those of most demand are kept', async () => {
  const rows = (cell: (hour: number) => string) =>
    Array.from({ length: 1200 }, (_, hour) => `${hour},${cell(hour)}\n`).join('');
  const { scenarios } = await read({
    ...FOLDER,
    'generators-p_set.csv': '',
    'snapshots.csv': `,snapshot\n${rows((hour) => `h${hour}`)}`,
    'loads-p_set.csv': `,town\n${rows(String)}`,
  });
  expect([scenarios.length, scenarios[1].name]).toEqual([1000, 'h201']);
});

test.each([
  ['lines.csv', 'name,bus0,bus1,type,length\n1,A,B,Al/St 240/40,9\n', /standard type "Al\/St 240\/40" is not known/],
  ['lines.csv', 'name,bus0,bus1,x\n1,A,Z,4\n', /row 2, column bus1: Unknown bus "Z"/],
  ['loads-p_set.csv', ',town\n0,60\n', /has 1 rows, but there are 2 snapshots/],
  ['loads-p_set.csv', ',village\n0,60\n1,5\n', /series for the load "village"/],
  ['transformers.csv', 'name,bus0,bus1,x\n1,B,C,0.1\n', /column s_nom: It must be above 0/],
])('%s of %j is refused', async (file, text, cause) => {
  expect(await problems({ ...FOLDER, [file]: text })).toContainEqual(expect.stringMatching(cause));
});
