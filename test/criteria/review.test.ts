import { describe, expect, test } from 'vitest';
import { acSimulator, justifyPlan, reviewPlan } from '../../src/index.js';
import { grid, problemOf } from '../support/tiny-grid.js';
import { building, farVoltage, MODELS, near } from './support.js';

const CIRCUITS = { contingencies: ['CIRCUITS' as const] };
const review = (network, settings, circuits = {}) =>
  reviewPlan(problemOf(network, settings), building(network, circuits), acSimulator);
const warnings = async (network, settings, circuits = {}) =>
  Object.fromEntries((await review(network, settings, circuits)).warnings.map(({ kind, message }) => [kind, message]));

//  (A) ═══ B 90 MW ─── C 30 MW        Circuits of 100 MVA, so short that MVA are MW in AC too.
function spur(unit = {}, line = {}) {
  const fields = { xPu: 1e-4, ratingMva: 100, maxAdd: 2, ...line };
  return grid(
    { A: { pgMw: 120, ...unit }, B: { pdMw: 90 }, C: { pdMw: 30 } },
    { 'A-B': { ...fields, circuits: 2 }, 'B-C': fields },
  );
}
const BOTH = { 'A-B': 1, 'B-C': 1 };

describe.each(MODELS)('in %s', (simulator) => {
  test('an addition has the case and limit that need it, or none', async () => {
    const needs = async (criteria) =>
      (await review(spur(), { simulator, criteria }, BOTH)).reasons.map(({ need }) => need);
    const overload = {
      contingency: 'A-B',
      limit: 'RATING',
      element: 'A-B',
      value: near(120),
      bound: 100,
      violated: true,
    };
    expect(await needs(CIRCUITS)).toMatchObject([overload, null]);
    expect(await needs({ ...CIRCUITS, maxLostLoadMw: 10, waivers: ['A-B'] })).toMatchObject([
      null,
      { contingency: 'B-C', limit: 'CUT_OFF', value: 30, bound: 10 },
    ]);
    const justified = await justifyPlan(problemOf(spur(), { simulator, criteria: CIRCUITS }), building(spur(), BOTH));
    expect(justified).toMatchObject([{ needed: true, without: { overloadMva: near(20) } }, { needed: false }]);
  });

  test('an addition that only lessens a violation has that as its reason', async () => {
    const { reasons } = await review(spur({}, { ratingMva: 35 }), { simulator, criteria: {} }, { 'A-B': 1 });
    expect(reasons).toMatchObject([{ need: { kind: 'INTACT', value: near(120), bound: 70 } }]);
  });

  test('the margins are the limits that hold, each in its tightest case', async () => {
    const margins = async (plan) => (await review(spur(), { simulator, criteria: CIRCUITS }, plan)).assessment.margins;
    expect(await margins(BOTH)).toMatchObject([
      { element: 'A-B', contingency: 'A-B', value: near(120), bound: 200, violated: false },
      { element: 'B-C', contingency: 'B-C', value: near(30), bound: 100 },
    ]);
    expect(await margins({})).toMatchObject([{ element: 'B-C', value: near(30), bound: 100 }]);
  });

  test('a reference beyond its limits is warned of, where it takes the balance', async () => {
    expect(await warnings(spur({ pmaxMw: 120 }), { simulator })).toEqual({});
    const small = spur({ pgMw: 50, pmaxMw: 80 });
    const warned = {
      REFERENCE_BEYOND_LIMITS: expect.stringContaining(
        'A produces 120 MW in the intact network, against a limit of 80 MW',
      ),
    };
    expect(await warnings(small, { simulator })).toEqual(warned);
    expect(await warnings(small, { simulator, criteria: { balance: 'REFERENCE' } })).toEqual(warned);
    expect(await warnings(small, { simulator, criteria: {} })).toEqual({});
    const large = spur({ pminMw: 100 });
    const criteria = { ...CIRCUITS, balance: 'REFERENCE' };
    expect((await warnings(large, { simulator, criteria })).REFERENCE_BEYOND_LIMITS).toContain(
      '90 MW with a circuit of B-C out, against a minimum of 100 MW',
    );
    expect(await warnings(large, { simulator, criteria: { ...criteria, waivers: ['B-C'] } })).toEqual({});
  });

  test('a circuit that only backs up a spur is warned of under N-1', async () => {
    expect(await warnings(spur(), { simulator, security: 'N_MINUS_1' }, BOTH)).toEqual({
      RADIAL_BACKUP: expect.stringMatching(/^One circuit .*: B-C\./),
    });
    expect(await warnings(spur(), { simulator, criteria: { ...CIRCUITS, maxLostLoadMw: 0 } }, BOTH)).toEqual({});
    const overloaded = spur();
    overloaded.corridors[1].ratingMva = 20;
    expect(await warnings(overloaded, { simulator, security: 'N_MINUS_1' }, BOTH)).toEqual({});
  });

  test('a network that is mostly unrated is warned of', async () => {
    const network = spur({}, { ratingMva: null });
    expect(await warnings(network, { simulator })).toEqual({ MOSTLY_UNRATED: expect.stringContaining('2 of the 2') });
    network.corridors[0].ratingMva = 100;
    expect(await warnings(network, { simulator })).toEqual({});
  });
});

//  (A) ═══ B 100 MW, 40 Mvar        0.9541 pu intact, and 0.8828 pu on one circuit
const weak = (qdMvar = 40) =>
  grid(
    { A: { pgMw: 100 }, B: { pdMw: 100, qdMvar, vminPu: 0.95 } },
    { 'A-B': { circuits: 2, xPu: 0.2, ratingMva: 200, maxAdd: 1 } },
  );

test('a DC plan that fails in AC is warned of, if the data is fit for AC', async () => {
  const dc = { simulator: 'dc', criteria: CIRCUITS };
  const message = `in 1 of its 2 cases: bus B at ${farVoltage(1, 0.4, 0.2).toFixed(4)} pu, limit 0.9 with a circuit of A-B out`;
  expect(await warnings(weak(), dc)).toEqual({ FAILS_IN_AC: expect.stringContaining(message) });
  expect(await warnings(weak(), dc, { 'A-B': 1 })).toEqual({});
  expect(await warnings(weak(0), dc)).toEqual({});
  expect(await warnings(weak(), { ...dc, criteria: { ...CIRCUITS, waivers: ['A-B'] } })).toEqual({});
  expect(await warnings(weak(), { criteria: CIRCUITS })).toEqual({});
});

test('a voltage drop is a reason and a margin, from the intact voltage of the same plan', async () => {
  const criteria = { ...CIRCUITS, maxVoltageDropPu: 0.04 };
  const { reasons, assessment } = await review(weak(), { criteria }, { 'A-B': 1 });
  const [one, two, three] = [1, 2, 3].map((circuits) => farVoltage(1, 0.4, 0.2 / circuits));
  expect(reasons[0].need).toMatchObject({ limit: 'MIN_VOLTAGE', value: near(one), bound: near(two - 0.04) });
  expect(assessment.margins[1]).toMatchObject({ element: 'B', kind: 'INTACT', value: near(three), bound: 0.95 });
});
