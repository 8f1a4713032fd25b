import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { makeConverter } from '../../../src/grid/devices.js';
import { InputError } from '../../../src/grid/fault.js';
import { makeBus, makeCorridor, makeGenerator } from '../../../src/grid/network.js';
import { makeProject, makeUprate } from '../../../src/grid/projects.js';
import { makeScenario } from '../../../src/grid/scenario.js';
import { loadNetwork, saveNetwork } from '../../../src/store/networks/networks.js';
import { loadScenarios, saveScenario } from '../../../src/store/networks/scenarios.js';
import { openTestContext } from '../../support/database.js';

const context = await openTestContext();
const { database } = context;
afterAll(() => context.close());

const networkOf = (keys: string[], x = 0.1) => ({
  buses: keys.map((key, k) =>
    makeBus({
      key,
      name: k % 2 ? key : null,
      pdMw: x * k,
      vminPu: k % 2 ? null : x,
      monitored: k > 0,
      emergencyVminPu: x,
      emergencyVmaxPu: 2 * x,
      maxVoltageDropPu: 3 * x,
      maxVoltageRisePu: 4 * x,
      pCurrentShare: x,
      qCurrentShare: 2 * x,
      pAdmittanceShare: 3 * x,
      qAdmittanceShare: 4 * x,
    }),
  ),
  generators: [
    makeGenerator({
      key: keys[0],
      bus: 0,
      pgMw: x,
      qmaxMvar: -x,
      participation: x,
      regulatedBus: 1,
      reactiveShare: 2 * x,
      mvarPerMw: 3 * x,
      costPerHour: x,
      costPerMwh: -x,
      costPerMw2h: 2 * x,
      renewable: true,
      costCurve: [
        { mw: 1, costPerHour: x },
        { mw: 2, costPerHour: 5 },
      ],
    }),
  ],
  corridors: keys.slice(1).map((key, k) =>
    makeCorridor({
      key,
      fromBus: k,
      toBus: k + 1,
      xPu: x,
      maxAdd: 255,
      emergencyRatingMva: x,
      monitored: k % 2 === 0,
    }),
  ),
  contingencies: keys.map((key, k) => ({
    key,
    corridors: k > 1 ? [k - 1, 0, 0] : [],
    generators: k % 2 ? [0] : [],
    buses: k % 3 ? [k] : [],
    links: k % 2 ? [] : [0],
  })),
  costUnit: keys[1],
  operatingCostUnit: keys[0],
  links: [
    {
      key: keys[0],
      inService: false,
      from: makeConverter({ bus: 0, pMw: -x, qMvar: 2 * x }),
      to: makeConverter({
        bus: 1,
        pMw: x,
        regulating: true,
        vsetPu: 3 * x,
        regulatedBus: 0,
        qminMvar: 4 * x,
        qmaxMvar: 5 * x,
      }),
    },
  ],
  compensators: [
    {
      key: keys[0],
      bus: 1,
      inService: true,
      vsetPu: x,
      regulatedBus: null,
      minMvar: -x,
      maxMvar: 2 * x,
      kind: 'SVC' as const,
    },
  ],
  projects: [
    makeProject({ key: keys[1], cost: x, works: [{ action: 'SHUNT', bus: 1, mvar: -x }] }),
    {
      key: keys[0],
      cost: 2 * x,
      works: [
        { action: 'RETIRE' as const, corridor: 0, count: 2 },
        makeUprate({ corridor: 0, ratingMva: x, emergencyRatingMva: 2 * x, rPu: 3 * x, xPu: 4 * x, bPu: 5 * x }),
        { action: 'ADD' as const, corridor: 0, count: 3 },
      ],
      requires: [0],
      groups: [...keys.slice(0, 5), 'NULL', '{"a",b}'],
      earliestYear: 2031,
    },
  ],
  switchedShunts: [
    {
      key: keys[1],
      bus: 1,
      initialMvar: x,
      stepsMvar: [-x, 0, x],
      continuous: true,
      regulatedBus: 0,
      vminPu: x,
      vmaxPu: 2 * x,
    },
  ],
  tapChangers: [
    [],
    [
      [-x, 2 * x],
      [x, 3 * x],
    ],
  ].map((correction: [number, number][]) => ({
    corridor: 0,
    regulates: 'MW' as const,
    regulatedBus: null,
    min: -x,
    max: x,
    lowest: 2 * x,
    highest: 3 * x,
    positions: 33,
    correction,
  })),
});

test('any text and any number come back exactly', async () => {
  const key = fc.string({ unit: 'binary', minLength: 1 }).filter((text) => !text.includes('\0'));
  const number = fc.double({ noNaN: true, min: -1e300, max: 1e300 });
  const property = fc.asyncProperty(fc.uniqueArray(key, { minLength: 2 }), number, async (keys, x) => {
    const network = networkOf(keys, x);
    const { networkId } = await saveNetwork(database, { name: keys[0], network, scenarios: [] });
    expect(await loadNetwork(database, networkId)).toEqual(network);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test('a network of many chunks keeps its order', async () => {
  const network = networkOf(Array.from({ length: 5000 }, (_, k) => `bus ${5000 - k}`));
  const { networkId } = await saveNetwork(database, { name: 'long', network, scenarios: [] });
  expect(await loadNetwork(database, networkId)).toEqual(network);
});

test('what a network leaves out is stored as its default', async () => {
  const { buses, generators, corridors } = networkOf(['a', 'b']);
  const without = { monitored: undefined, emergencyRatingMva: undefined };
  const network = {
    buses: buses.map((bus) => ({ ...bus, ...without })),
    generators,
    corridors: [{ ...corridors[0], ...without }],
  };
  const { networkId } = await saveNetwork(database, { name: 'plain', network, scenarios: [] });
  expect(await loadNetwork(database, networkId)).toMatchObject({
    buses: [{ monitored: true }, { monitored: true }],
    corridors: [{ monitored: true, emergencyRatingMva: null }],
    contingencies: [],
  });
});

test('scenarios, warnings and sources are kept with their network', async () => {
  const source = { dataset: 'case.m', contentHash: 'ab', request: { columns: ['pd_mw'] } };
  const { networkId, scenarioIds } = await saveNetwork(database, {
    name: 'small',
    network: networkOf(['a', 'b']),
    scenarios: [makeScenario({ name: 'base' })],
    warnings: [{ message: 'Left out.', row: 3 }],
    sources: [source],
  });
  const peak = makeScenario({
    name: 'peak',
    demandScale: 1.25,
    areas: [{ area: 'north', demandScale: 1.1 }],
    buses: [{ position: 1, pdMw: 7 }],
    generators: [{ position: 0, inService: false }],
    corridors: [{ position: 0, ratingMva: 0 }],
  });
  const id = await saveScenario(database, { networkId, scenario: peak, parentId: scenarioIds[0] });

  expect(await loadScenarios(database, [id, scenarioIds[0]])).toMatchObject([peak, makeScenario({ name: 'base' })]);
  const include = { warnings: true, sources: true };
  expect(await database.prisma.network.findUnique({ where: { id: networkId }, include })).toMatchObject({
    warnings: [{ message: 'Left out.', row: 3, file: null }],
    sources: [source],
  });
});

test.each([
  [['a', 'b\0'], 'Text cannot hold the character U+0000.'],
  [['a', 'a'], 'An identifier appears twice.'],
])('the keys %j are refused, and nothing is stored', async (keys, message) => {
  const saving = saveNetwork(database, { name: 'refused', network: networkOf(keys), scenarios: [] });
  await expect(saving).rejects.toEqual(new InputError([{ message, field: [] }]));
  expect(await database.prisma.network.count({ where: { name: 'refused' } })).toBe(0);
});
