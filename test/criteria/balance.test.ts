import { describe, expect, test } from 'vitest';
import { isFeasible, makeContingency, makeGenerator } from '../../src/index.js';
import { grid } from '../support/tiny-grid.js';
import { farVoltage, flowsOf, judge, MODELS, near } from './support.js';

//  (A) 50 of 100 ═══ L ═══ (B) 30 of 300
//                    ║
//                   (C) 20 of 100
const star = (pdMw, { A = {}, B = {}, C = {} } = {}) =>
  grid(
    {
      A: { pgMw: 50, pmaxMw: 100, ...A },
      B: { pgMw: 30, pmaxMw: 300, ...B },
      C: { pgMw: 20, pmaxMw: 100, ...C },
      L: { pdMw },
    },
    { 'A-L': { circuits: 2 }, 'B-L': { circuits: 2 }, 'C-L': { circuits: 2 } },
  );

describe.each(MODELS)('in %s', (simulator) => {
  const outputs = async (network, criteria = {}, ...which) =>
    (await flowsOf(network, { simulator, criteria }, ...which)).generators.map(({ pgMw }) => pgMw);
  const mw = (...values) => values.map((value) => near(value));

  test.each([
    ['by pmax', star(150), [60, 60, 30]],
    ['by participation before pmax', star(150, { A: { participation: 600 } }), [80, 45, 25]],
    ['without a unit of no participation', star(150, { B: { participation: 0 } }), [75, 30, 45]],
    ['up to pmax, at the reference too', star(400), [100, 217.5, 82.5]],
    ['down to pmin', star(50, { B: { pminMw: 20 } }), [30, 20, 0]],
    ['down to 0 where pmin is blank', star(30), [30, 0, 0]],
    ['keeping a schedule above pmax', star(140, { A: { pmaxMw: 40 } }), [50, 60, 30]],
    ['keeping a schedule below pmin', star(80, { A: { pminMw: 60 } }), [50, 15, 15]],
    [
      'by schedule without pmax',
      star(200, { A: { pmaxMw: null }, B: { pmaxMw: null }, C: { pmaxMw: null } }),
      [100, 60, 40],
    ],
    ['without a unit that is out of service', star(160, { C: { inService: false } }), [70, 90, 0]],
  ])('the units share the balance %s', async (_, network, expected) => {
    expect(await outputs(network)).toEqual(mw(...expected));
    expect((await judge(network, { simulator, criteria: {} })).unservedMw).toBe(0);
  });

  test('what the units cannot cover, either way, is unserved', async () => {
    const short = await judge(star(520), { simulator, criteria: {} });
    expect(short).toMatchObject({ unservedMw: near(20), binding: { worst: { limit: 'BALANCE', value: near(20) } } });
    expect(await outputs(star(520))).toEqual(mw(104, 312, 104));
    const surplus = await judge(star(25, { A: { pminMw: 40 } }), { simulator, criteria: {} });
    expect(surplus).toMatchObject({ unservedMw: near(15), binding: { worst: { value: near(-15) } } });
    expect(isFeasible(await judge(star(500), { simulator, criteria: {} }))).toBe(true);
    const fixed = { participation: 0 };
    expect((await judge(star(110, { A: fixed, B: fixed, C: fixed }), { simulator, criteria: {} })).unservedMw).toEqual(
      near(10),
    );
  });

  test('under REFERENCE the reference takes it all, beyond its limits', async () => {
    expect(await outputs(star(200), { balance: 'REFERENCE' })).toEqual(mw(150, 30, 20));
    expect(await outputs(star(200), { balance: 'REFERENCE' }, 'GENERATORS', 'B')).toEqual(mw(180, 0, 20));
  });

  test('the others cover a lost unit, also that of the reference', async () => {
    expect(await outputs(star(100), {}, 'GENERATORS', 'B')).toEqual(mw(65, 0, 35));
    expect(await outputs(star(100), {}, 'GENERATORS', 'A')).toEqual(mw(0, 67.5, 32.5));
    expect(await outputs(star(100), { balance: 'REFERENCE' }, 'GENERATORS', 'A')).toEqual(mw(0, 80, 20));
    const { of } = await judge(star(230), { simulator, criteria: { contingencies: ['GENERATORS'] } });
    expect([of('GENERATORS A').unservedMw, of('GENERATORS B').unservedMw]).toEqual([0, near(30)]);
  });

  test('the piece with most demand goes on, though the reference is not in it', async () => {
    const network = star(90, { A: { pdMw: 10 } });
    network.corridors[0].circuits = 1;
    const flows = await flowsOf(network, { simulator, criteria: {} }, 'CIRCUITS', 'A-L');
    expect(flows).toMatchObject({ lostLoadMw: 10, unservedMw: 0 });
    expect(flows.buses.map(({ energized }) => energized)).toEqual([false, true, true, true]);
    expect(flows.generators.map(({ pgMw }) => pgMw)).toEqual(mw(0, 60, 30));
    expect(await outputs(network, { balance: 'REFERENCE' }, 'CIRCUITS', 'A-L')).toEqual(mw(0, 70, 20));
  });

  //  (A) 10 MW ─── B 50 MW
  test('a piece that goes on without a unit is unserved', async () => {
    const network = grid({ A: { pgMw: 60, pdMw: 10 }, B: { pdMw: 50 } }, { 'A-B': {} });
    const { of } = await judge(network, { simulator, criteria: { contingencies: ['CIRCUITS', 'GENERATORS'] } });
    expect(of('CIRCUITS A-B')).toMatchObject({ converged: true, unservedMw: 50, lostLoadMw: 10 });
    expect(of('GENERATORS A')).toMatchObject({ converged: true, unservedMw: 60, lostLoadMw: 0 });
  });

  test('a reference bus without a generator is a grid outside', async () => {
    const network = grid({ A: {}, B: { pdMw: 80, pgMw: 30, pmaxMw: 100 } }, { 'A-B': {} });
    const { buses, generators } = await flowsOf(network, { simulator, criteria: {} });
    expect([buses[0].pgMw, generators[0].pgMw]).toEqual(mw(50, 30));
    expect(await outputs(network, {}, 'CIRCUITS', 'A-B')).toEqual(mw(80));
  });

  //  (A) ═══ B 60 MW ─── C 15 MW ··· (D) 5 MW        ··· has no circuit yet
  const chain = () =>
    grid(
      { A: { pgMw: 75 }, B: { pdMw: 60 }, C: { pdMw: 15 }, D: { pdMw: 5, pgMw: 5 } },
      { 'A-B': { circuits: 2 }, 'B-C': {}, 'C-D': { circuits: 0, maxAdd: 1 } },
    );

  test('lost load is reported, and unserved only beyond its limit', async () => {
    const network = chain();
    network.corridors[2].circuits = 1;
    const spur = async (maxLostLoadMw) =>
      (await judge(network, { simulator, criteria: { contingencies: ['CIRCUITS'], maxLostLoadMw } })).of(
        'CIRCUITS B-C',
      );
    expect(await spur(null)).toMatchObject({ lostLoadMw: 20, unservedMw: 0 });
    expect(await spur(20)).toMatchObject({ lostLoadMw: 20, unservedMw: 0 });
    expect(await spur(12)).toMatchObject({ unservedMw: 8, worst: { limit: 'CUT_OFF', value: 20, bound: 12 } });
  });

  test('demand that is cut off in the intact network is unserved, and never lost load', async () => {
    const { of } = await judge(chain(), { simulator, criteria: { contingencies: ['CIRCUITS'] } });
    expect(of('INTACT')).toMatchObject({ unservedMw: 5, lostLoadMw: 0, worst: { limit: 'CUT_OFF', element: 'D' } });
    expect(of('CIRCUITS B-C')).toMatchObject({ unservedMw: 5, lostLoadMw: 15 });
  });

  //  (A) ─── B 40 MW        (C) ─── D 90 MW ─── (E)
  test('each island has its own balance', async () => {
    const network = grid(
      {
        A: { pgMw: 10, pmaxMw: 35 },
        B: { pdMw: 40 },
        C: { reference: true, pgMw: 60, pmaxMw: 100 },
        D: { pdMw: 90 },
        E: { pgMw: 60, pmaxMw: 200 },
      },
      { 'A-B': {}, 'C-D': {}, 'D-E': {} },
    );
    expect(await outputs(network)).toEqual(mw(40, 50, 40));
    expect(await outputs(network, {}, 'CIRCUITS', 'C-D')).toEqual(mw(40, 0, 90));
    expect((await judge(network, { simulator, criteria: {} })).unservedMw).toEqual(near(5));
  });

  test('a listed contingency takes out circuits, units and buses together', async () => {
    const network = star(90, { C: { pdMw: 10 } });
    network.contingencies = [
      makeContingency({ key: 'tower', corridors: [1, 1] }),
      makeContingency({ key: 'breaker', corridors: [0], generators: [2] }),
      makeContingency({ key: 'busbar', buses: [2] }),
    ];
    const listed = (name) => flowsOf(network, { simulator, criteria: {} }, 'LISTED', name);
    const shape = (circuits, pg, lostLoadMw) => ({
      corridors: circuits.map((count) => ({ circuits: count })),
      generators: pg.map((value) => ({ pgMw: near(value) })),
      lostLoadMw,
    });
    expect(await listed('tower')).toMatchObject(shape([2, 0, 2], [65, 0, 35], 0));
    expect(await listed('breaker')).toMatchObject(shape([1, 2, 2], [55, 45, 0], 0));
    expect(await listed('busbar')).toMatchObject(shape([2, 2, 0], [52.5, 37.5, 0], 10));
  });

  test('a run without criteria does not pass off the intact network as the loss of a unit', async () => {
    await expect(flowsOf(star(100), { simulator }, 'GENERATORS', 'B')).rejects.toThrow('needs criteria');
  });
});

//  (A) ─── (B) 50 MW, 20 Mvar
test('a bus holds its voltage until its last unit is lost', async () => {
  const network = grid({ A: { pgMw: 40 }, B: { pgMw: 10, pdMw: 50, qdMvar: 20, vsetPu: 1.01 } }, { 'A-B': {} });
  const voltage = async () => (await flowsOf(network, { criteria: {} }, 'GENERATORS', 'B')).buses[1].vmPu;
  expect(await voltage()).toEqual(near(farVoltage(0.5, 0.2, 0.1), 6));
  network.generators.push(makeGenerator({ key: 'B2', bus: 1, pgMw: 0, vsetPu: 1.01 }));
  expect(await voltage()).toEqual(near(1.01, 6));
});

//  (A) 30 Mvar ─── (B)
test('the reference has reactive limits, unless it takes the balance', async () => {
  const network = grid({ A: { pgMw: 0, qdMvar: 30, qmaxMvar: 10 }, B: { pgMw: 0 } }, { 'A-B': {} });
  const reference = async (balance) => (await flowsOf(network, { criteria: { balance } })).buses[0];
  expect(await reference('DISTRIBUTED')).toMatchObject({ qgMvar: near(10), vmPu: near(farVoltage(0, 0.2, 0.1), 6) });
  expect(await reference('REFERENCE')).toMatchObject({ qgMvar: near(30), vmPu: 1 });
});
