import { expect, test } from 'vitest';
import { additionsOf } from '../../src/grid/additions.js';
import { emptyPlan } from '../../src/grid/plan.js';
import { assessPlan } from '../../src/search/assess.js';
import { meshedGrid } from '../support/meshed-grid.js';
import { grid, problemOf, search } from '../support/tiny-grid.js';

const security = 'N_MINUS_1';

/**
 * A hub with 210 feeders of two circuits of 50 MVA. Feeder 50 carries 80 MW and needs a third circuit. Feeder 100 has only
 * one, so it needs a second. Feeder 150 has only one too, and no candidate. A circuit costs its feeder's number.
 */
function star() {
  const [buses, corridors] = [{ hub: { pgMw: 0 } } as any, {} as any];
  for (let k = 1; k <= 210; k++) {
    buses[`f${k}`] = { pdMw: k === 50 ? 80 : 20 };
    const circuits = k === 100 || k === 150 ? 1 : 2;
    corridors[`hub-f${k}`] = { circuits, ratingMva: 50, maxAdd: k === 150 ? 0 : 2, cost: k };
  }
  return grid(buses, corridors);
}

test.each([
  ['REFINE', 'ac', {}],
  ['REFINE', 'dc', { largeBuses: 1 }],
  ['CLASSIC', 'dc', {}],
])('%s in %s keeps to the outages that bind, and names the spur it cannot double', async (strategy, simulator, how) => {
  const network = star();
  const found = await search(problemOf(network, { security, strategy, simulator, maxEvaluations: 300 } as any), how);
  expect(additionsOf(network, found.best.plan).circuits).toMatchObject([
    { key: 'hub-f50', added: 1 },
    { key: 'hub-f100', added: 1 },
  ]);
  expect(found.best).toMatchObject({ cost: 150, partial: false, overloadMva: 0, unservedMw: 20 });
  expect(found.unmendable).toMatchObject([{ contingency: 'hub-f150', limit: 'CUT_OFF', reason: 'NO_CANDIDATE' }]);
});

test('an outage has the same result among many, from the intact factors, as among few, from a cold start', async () => {
  const network = meshedGrid(11, 1);
  const keys = network.corridors.map(({ key }) => key);
  expect(keys.length).toBeGreaterThan(200);
  const outagesOf = async (outages: string[]) =>
    (await assessPlan(problemOf(network, { security, outages }), emptyPlan(network))).cases.slice(1);
  const few = [...(await outagesOf(keys.slice(0, 120))), ...(await outagesOf(keys.slice(120)))];
  expect(few.some(({ unservedMw }) => unservedMw > 0) && few.some(({ overloadMva }) => overloadMva > 0)).toBe(true);
  expect(await outagesOf(keys)).toMatchObject(
    few.map(({ contingency, converged, unservedMw, overloadMva, minVmPu }) => ({
      ...{ contingency, converged, unservedMw },
      ...(converged && { overloadMva: expect.closeTo(overloadMva, 4), minVmPu: expect.closeTo(minVmPu, 6) }),
    })),
  );
});
