import { expect, test } from 'vitest';
import { apiFor } from '../support/api.js';

/** B takes 150 MW. Power costs 10 at A and 30 at B, so a second circuit of 60 MW saves 1,200, and a third 600. */
const TABLES = [
  { name: 'buses.csv', text: 'bus,reference,pd_mw\nA,1,0\nB,0,150\n' },
  {
    name: 'generators.csv',
    text: 'generator,bus,pg_mw,pmin_mw,pmax_mw,cost_per_mwh\nGA,A,150,0,300,10\nGB,B,0,0,200,30\n',
  },
  { name: 'corridors.csv', text: 'corridor,from_bus,to_bus,x_pu,rating_mva,max_add,cost\nAB,A,B,0.1,60,2,1000\n' },
];
const near = (value: number) => expect.closeTo(value, 3);

test('an economic run stores its costs and dispatch, and serves prices and benefits', async () => {
  const api = await apiFor({ workers: 1 });
  const { scenarioIds } = await api.importFiles(TABLES);
  const id = await api.finishRun({ scenarioIds, settings: { simulator: 'dc', dispatch: 'ECONOMIC' } });
  const { run } = await api.ask(`{ run(id: ${id}) { dcLowerBound dispatch { nodes { generator { key } pgMw } }
    best { feasible cost operatingCost totalCost flows { corridors { nodes { flowMva } } } assessment {
      benefits { corridor { key } savedCost needed benefit ratio }
      operation { scenario { name } confirmed costPerHour curtailedMw shedMw congestionRentPerHour
        buses { nodes { bus { key } pricePerMwh shedMw } }
        generators { nodes { generator { key } pgMw curtailedMw } }
        corridors { nodes { corridor { key } congestionRentPerHour } } } } } } }`);
  const outputs = [
    { generator: { key: 'GA' }, pgMw: near(120) },
    { generator: { key: 'GB' }, pgMw: near(30) },
  ];
  expect(run.dispatch.nodes).toMatchObject(outputs);
  expect(run.dcLowerBound).toBeLessThanOrEqual(3100.001);
  expect(run.best).toMatchObject({ feasible: true, cost: 1000, operatingCost: near(2100), totalCost: near(3100) });
  expect(run.best.flows.corridors.nodes).toEqual([{ flowMva: near(120) }]);
  expect(run.best.assessment).toMatchObject({
    benefits: [{ corridor: { key: 'AB' }, savedCost: 1000, needed: false, benefit: near(1200), ratio: near(1.2) }],
    operation: {
      ...{ scenario: { name: 'base' }, confirmed: true, costPerHour: near(2100), congestionRentPerHour: near(2400) },
      buses: {
        nodes: [
          { bus: { key: 'A' }, pricePerMwh: near(10) },
          { bus: { key: 'B' }, pricePerMwh: near(30) },
        ],
      },
      generators: { nodes: outputs },
      corridors: { nodes: [{ corridor: { key: 'AB' }, congestionRentPerHour: near(2400) }] },
    },
  });

  const fixed = await api.finishRun({ scenarioIds, settings: { simulator: 'dc' } });
  const query = `{ run(id: ${fixed}) { best { cost totalCost assessment { operation { shedMw } benefits { ratio } } } } }`;
  expect((await api.ask(query)).run.best).toEqual({
    cost: 2000,
    totalCost: 2000,
    assessment: { operation: null, benefits: [] },
  });
});
