// Runs whose every solution is written out by the test, so that the right answers are known without a search.
import { makeBus, makeCorridor, type Network } from '../../../src/grid/network.js';
import { isFeasible, totalCost, voltageViolation } from '../../../src/grid/objective.js';
import { planCost, unitCosts } from '../../../src/grid/plan.js';
import { makeScenario } from '../../../src/grid/scenario.js';
import { DEFAULT_SETTINGS } from '../../../src/grid/settings.js';
import type { Solution } from '../../../src/grid/solution.js';
import { CopyEncoder } from '../../../src/store/copy/copy-encoder.js';
import { copyIn } from '../../../src/store/copy/copy.js';
import { saveNetwork } from '../../../src/store/networks/networks.js';
import { transaction } from '../../../src/store/postgres/connections.js';
import type { Database } from '../../../src/store/postgres/database.js';
import { encodeSolution, SOLUTION_COLUMNS } from '../../../src/store/solutions/solution-rows.js';

/** Four corridors in a ring, at 10, 20, 30 and 40 a circuit, and shunts at 1. */
export const RING: Network = {
  buses: ['1', '2', '3', '4'].map((key) => makeBus({ key, reference: key === '1', shuntMaxAdd: 3 })),
  generators: [],
  corridors: ['1-2', '2-3', '3-4', '4-1'].map((key, at) =>
    makeCorridor({ key, fromBus: at, toBus: (at + 1) % 4, xPu: 0.1, maxAdd: 3, cost: 10 * (at + 1) }),
  ),
};

export function storeNetwork(database: Database, network = RING) {
  const scenarios = ['base', 'peak'].map((name) => makeScenario({ name }));
  return saveNetwork(database, { name: 'Ring', network, scenarios });
}

/** A feasible solution unless told otherwise. `plan` may stop short of its last zeros. */
export type Sketch = Partial<Omit<Solution, 'plan'>> & { plan?: number[] };

export function solutionsOf(sketches: Sketch[], network = RING): Solution[] {
  const costs = unitCosts(network);
  return sketches.map(({ plan: added = [], ...given }, index) => {
    const plan = Uint8Array.from(costs, (_, variable) => added[variable] ?? 0);
    const place = { sequence: index + 1, parent: null, restart: 0, depth: 0, partial: false, improvement: index === 0 };
    const violations = { unservedMw: 0, overloadMva: 0, voltageDepressionPu: 0, voltageExcessPu: 0 };
    const paid = { cost: planCost(costs, plan), operatingCost: 0 };
    return { ...place, ...violations, converged: true, failure: null, ...paid, plan, ...given };
  });
}

export async function storeRun(
  { prisma, writePool }: Database,
  { networkId, scenarioIds }: { networkId: number; scenarioIds: number[] },
  solutions: Solution[],
  columns: object = {},
): Promise<number> {
  const best = solutions.findLast(({ improvement }) => improvement);
  const { id } = await prisma.run.create({
    data: {
      ...DEFAULT_SETTINGS,
      networkId,
      outages: [],
      committed: [],
      ruledOut: [],
      criteria: undefined,
      labels: [],
      status: 'COMPLETED',
      evaluations: solutions.length,
      scenarios: { create: scenarioIds.map((scenarioId, position) => ({ scenarioId, position })) },
      bestSequence: best?.sequence,
      bestConverged: best?.converged,
      bestPartial: best?.partial,
      bestFeasible: best && isFeasible(best),
      ...(best?.converged && {
        bestUnservedMw: best.unservedMw,
        bestOverloadMva: best.overloadMva,
        bestVoltageViolationPu: voltageViolation(best),
      }),
      bestCost: best?.cost,
      bestOperatingCost: best?.operatingCost,
      bestTotalCost: best && totalCost(best),
      ...columns,
    },
  });
  const encoder = new CopyEncoder();
  for (const solution of solutions) encodeSolution(encoder, id, solution, solution.sequence / 4);
  await transaction(writePool, (client) => copyIn(client, SOLUTION_COLUMNS, [encoder.take()]));
  return id;
}

/** Follows a list's cursors to its end. */
export async function everyPage<Node>(
  read: (after: string | null) => Promise<{ nodes: Node[]; hasNextPage: boolean; endCursor: string | null }>,
): Promise<Node[]> {
  let page = await read(null);
  const nodes = [...page.nodes];
  while (page.hasNextPage) nodes.push(...(page = await read(page.endCursor)).nodes);
  return nodes;
}
