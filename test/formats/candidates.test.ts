import { describe, expect, test } from 'vitest';
import { applyScenario } from '../../src/grid/scenario.js';
import { branch, BRANCHES, matpower, raw, TABLES } from './samples.js';
import { problems, read, refusal, warningsOf } from './support.js';

describe('the rule', () => {
  test('makes candidates by default where the files give none, and says so', async () => {
    const imported = await read(matpower({ branch: `${BRANCHES}\n${branch(1, 3, 0.5, { rating: 0 })}` }));
    expect(imported.network.corridors.map(({ maxAdd, cost }) => [maxAdd, cost])).toEqual([
      [3, 1],
      [3, 1],
      [0, 1],
    ]);
    // The mean load is 52 MVA.
    expect(imported.network.buses[2]).toMatchObject({ shuntMaxAdd: 3, shuntMvar: 10, shuntCost: 1 });
    expect(imported.candidateRule).toEqual({ maxAdd: 3, shuntMaxAdd: 3, shuntMvar: 10 });
    expect(warningsOf(imported)).toBe(
      'The files give no candidates, so a rule made them: up to 3 more circuits at cost 1 in each of 2 rated ' +
        'corridors, and up to 3 shunts of 10 Mvar at cost 1 at each of 3 buses.',
    );
  });

  test('prices by voltage level, with the stated length or else the distance', async () => {
    const files = {
      ...matpower({ branch: `${BRANCHES}\n${branch(1, 3, 0.5)}` }),
      'coordinates.csv': 'bus,lat,lon\n2,0,10\n3,1,10',
      'costs.csv': 'corridor,length_miles\n1-2,100',
    };
    const costs = [
      { baseKv: 400, fixedCost: 99 },
      { baseKv: 220, fixedCost: 5, costPerKm: 2 },
    ];
    const imported = await read(files, { candidates: { maxAdd: 2, shuntMaxAdd: 0, costs } });
    // A degree of latitude is 111.195 km.
    const expected = [5 + 2 * 160.9344, 5 + 2 * 111.195, 5].map((cost) => ({
      maxAdd: 2,
      cost: expect.closeTo(cost, 2),
    }));
    expect(imported.network.corridors).toMatchObject(expected);
    expect(warningsOf(imported)).toMatch(/no length, so only the fixed cost counts: 1-3\./);
  });

  test('leaves what the files state', async () => {
    const files = { ...TABLES, 'costs.csv': 'corridor,max_add,cost\n1-2,0,7' };
    expect((await read(files)).network.corridors.map(({ maxAdd }) => maxAdd)).toEqual([0, 0]);
    const { network } = await read(files, { candidates: { maxAdd: 4, circuitCost: 2 } });
    expect(network.corridors).toMatchObject([
      { maxAdd: 0, cost: 7 },
      { maxAdd: 4, cost: 2 },
    ]);
    expect(network.buses[0].shuntMaxAdd).toBe(0);
  });

  test('is refused by field', async () => {
    const { faults } = await refusal(TABLES, { candidates: { maxAdd: 256, costs: [{ baseKv: 1, costPerKm: -1 }] } });
    expect(faults.map(({ field }) => field.join('.'))).toEqual(['candidates.maxAdd', 'candidates.costs.0.costPerKm']);
  });
});

describe('tables beside a case', () => {
  test('add projects, reinforcements, shunts and a new power station', async () => {
    const { network, candidateRule } = await read({
      ...raw(),
      'Candidate projects.csv':
        'Project;From;To;X (pu);Rating;Cost (M€)\nNorth;1;3;0,3;150;12,5\nTwin;3;2;;;4\nWind;W;3;0,1;90;8',
      'buses.csv': 'bus,base_kv\nW,230',
      'generators.csv': 'generator,bus,pg_mw\nfarm,W,50',
      'shunts.csv': 'bus,shunt_mvar,shunt_max_add,shunt_cost\n3,25,2,0.5',
    });
    expect(network.corridors).toMatchObject([
      { key: '1-2', circuits: 2, maxAdd: 0 },
      { key: '2-3', circuits: 1, maxAdd: 1, cost: 4, fromBus: 1 },
      { key: 'North', circuits: 0, maxAdd: 1, xPu: 0.3, ratingMva: 150, cost: 12.5 },
      { key: 'Wind', circuits: 0, fromBus: 3 },
    ]);
    expect(network.buses.map(({ shuntMaxAdd }) => shuntMaxAdd)).toEqual([0, 0, 2, 0]);
    expect(network.generators[1]).toMatchObject({ key: 'farm', bus: 3 });
    expect(candidateRule).toBeNull();
  });

  test.each(['candidates.csv', 'corridors.csv'])(
    'never replace a built line with a project of its name, in %s',
    async (name) => {
      const table = 'corridor,from_bus,to_bus,circuits,max_add,x_pu,cost\n1-2,1,2,0,2,0.05,9';
      expect((await read({ ...matpower(), [name]: table })).network.corridors).toMatchObject([
        { key: '1-2', circuits: 2, xPu: 0.2, maxAdd: 0 },
        { key: '2-3' },
        { key: '1-2#2', circuits: 0, xPu: 0.05, maxAdd: 2 },
      ]);
    },
  );

  test('may repeat the built corridors, which are not doubled', async () => {
    const { network } = await read({
      ...matpower(),
      'corridors.csv': 'from_bus,to_bus,circuits,x_pu,max_add\n2,1,2,0.2,5',
    });
    expect(network.corridors).toMatchObject([{ circuits: 2, maxAdd: 5 }, { circuits: 1 }]);
  });

  test.each([
    ['candidates.csv', 'from,to,rating_mva\n1,2,500', /Corridor "1-2" is built, with 80 here/],
    ['candidates.csv', 'from,to,circuits,x_pu\n1,3,2,0.1', /Give the number that may be built as max_add/],
    ['candidates.csv', 'from,to,x_kv\n1,3,20', /unit cannot be converted. Give the column as x_pu/],
    ['candidates.csv', 'from,to,x_pu\n1,3,0', /A candidate needs an impedance/],
    ['candidates.csv', 'from,to,cost\n1,3,5', /No corridor joins "1" and "3". A new one needs its x_pu/],
    ['corridors.csv', 'from,to,circuits,x_pu\n2,3,1,0.11', /joins these buses with another reactance/],
    ['costs.csv', 'corridor,cost\n1-9,5', /Unknown corridor "1-9"/],
    ['costs.csv', 'corridor,from,to,cost\n1-2,1,3,5', /Corridor "1-2" runs from "1" to "2"/],
    ['buses.csv', 'bus,latitude,longitude\n9,1,1', /Unknown bus "9"/],
    ['scenarios.csv', 'scenario,area,demand_scale\nhigh,9,1.1', /No bus is in area "9"/],
    ['scenarios.csv', 'scenario,demand_scale\nhigh,5%', /"5%" may be a share or a growth/],
    ['other.raw', raw()['case.raw'], /one case file at a time/],
  ])('are refused where %s holds %j', async (name, table, cause) => {
    expect(await problems({ ...matpower(), [name]: table })).toContainEqual(expect.stringMatching(cause));
  });

  test('give scenarios that grow demand by area, and set demand and dispatch', async () => {
    const { network, scenarios } = await read({
      ...matpower(),
      'scenarios.csv': 'scenario,area,demand_scale,generation_scale\n2035,,1.5,2\n2035,2,2,',
      'demand.csv': 'scenario,bus,pd_mw\nnight,2,10',
      'dispatch.csv': 'scenario,generator,pg_mw\nnight,g1,50',
    });
    const states = scenarios.map((scenario) => {
      const { buses, generators } = applyScenario(network, scenario);
      return [scenario.name, ...buses.map(({ pdMw }) => pdMw), generators[0].pgMw];
    });
    expect(states).toEqual([
      ['base', 0, 60, 40, 100],
      ['2035', 0, 90, 120, 200],
      ['night', 0, 10, 40, 50],
    ]);
  });
});

describe('a new version', () => {
  const open = () => read({ ...matpower(), 'demand.csv': 'scenario,bus,pd_mw,qd_mvar\nnight,2,10,3' });

  test('changes what is given, keeps the rest, and leaves the base intact', async () => {
    const base = await open();
    const { network, scenarios } = await read(
      { 'costs.csv': 'corridor,cost\n2-3,40' },
      {
        base,
        candidates: { maxAdd: 1 },
        corridors: [{ key: '1-2', maxAdd: 6, cost: null }],
        buses: [{ key: '3', shuntMvar: -5 }],
        tables: [
          {
            name: 'demand',
            rows: [
              ['scenario', 'bus', 'pd_mw'],
              ['night', '2', '1.250'],
            ],
          },
        ],
      },
    );
    expect(network.corridors).toMatchObject([
      { maxAdd: 6, cost: 1 },
      { maxAdd: 1, cost: 40 },
    ]);
    expect(network.buses[2]).toMatchObject({ shuntMaxAdd: 3, shuntMvar: -5 });
    expect(scenarios[1].buses).toEqual([{ position: 1, pdMw: 1.25, qdMvar: 3 }]);
    expect(base).toEqual(await open());
  });

  test('is refused by field', async () => {
    const changes = { corridors: [{ key: 'x' }, { key: '1-2', cost: -1 }] };
    const { faults } = await refusal({}, { base: await open(), ...changes });
    expect(faults.map(({ field }) => field.join('.'))).toEqual(['corridors.0.key', 'corridors.1.cost']);
  });
});
