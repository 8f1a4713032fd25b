// A made-up history with the shape of long searches on a 24-bus network, written by the product's own COPY.
import { makeBus, makeCorridor } from '../src/grid/network.js';
import { makeScenario } from '../src/grid/scenario.js';
import { DEFAULT_SETTINGS } from '../src/grid/settings.js';
import { Random } from '../src/search/random.js';
import { CopyEncoder } from '../src/store/copy/copy-encoder.js';
import { copyIn } from '../src/store/copy/copy.js';
import { saveNetwork } from '../src/store/networks/networks.js';
import { transaction } from '../src/store/postgres/connections.js';
import type { Database } from '../src/store/postgres/database.js';
import { insertRuns } from '../src/store/runs/new-runs.js';
import { encodeSolution, SOLUTION_COLUMNS } from '../src/store/solutions/solution-rows.js';

const [BUSES, CORRIDORS] = [24, 41];
const TREE_SIZE = 50;

/**
 * Plans have about 30 additions. One in five is feasible, and half of those are within 5% of the best: far more than a
 * real search leaves, which makes the analyses of near-best plans harder than they are in use.
 */
function* solutionRows(runId: number, count: number, onBest: (sequence: number, cost: number) => void) {
  const random = new Random(runId);
  const encoder = new CopyEncoder();
  let best = Infinity;
  let bestSequence: number | null = null;
  for (let sequence = 1; sequence <= count; sequence++) {
    const plan = new Uint8Array(CORRIDORS + BUSES).fill(1, 0, 9).fill(1, CORRIDORS, CORRIDORS + 14);
    for (let change = 0; change < 3; change++) plan[random.below(CORRIDORS)]++;
    for (let change = 0; change < 4; change++) plan[CORRIDORS + random.below(BUSES)]++;
    const feasible = sequence === 1 || random.below(5) === 0;
    const floor = 500 + Math.round(1000 / (1 + sequence / 200));
    const cost = feasible ? floor + random.below(50) : floor + 50 - random.below(300);
    const improvement = feasible && cost < best;
    const depth = (sequence - 1) % TREE_SIZE;
    const solution = {
      sequence,
      parent: depth === 0 ? bestSequence : sequence - 1,
      restart: Math.floor((sequence - 1) / TREE_SIZE),
      depth,
      partial: false,
      improvement,
      plan,
      cost,
      operatingCost: 0,
      converged: feasible || random.below(20) > 0,
      failure: null,
      unservedMw: 0,
      overloadMva: feasible ? 0 : Math.max(0, 510 - cost) + random.below(1e6) / 1e4,
      voltageDepressionPu: feasible ? 0 : (1 + random.below(1000)) / 1e4,
      voltageExcessPu: 0,
    };
    if (improvement) onBest((bestSequence = sequence), (best = cost));
    encodeSolution(encoder, runId, solution, sequence / 30_000);
    if (sequence % 10_000 === 0 || sequence === count) yield Buffer.from(encoder.take());
  }
}

/** Stores `runs` completed runs of one scenario. In a new database their ids, and the scenario's, count from 1. */
export async function storeHistory(database: Database, runs: number, evaluations: number): Promise<void> {
  const buses = Array.from({ length: BUSES }, (_, at) => makeBus({ key: `${at + 1}`, reference: at === 0 }));
  const corridors = Array.from({ length: CORRIDORS }, (_, at) =>
    makeCorridor({ key: `c${at + 1}`, fromBus: at % BUSES, toBus: (at + 1) % BUSES, xPu: 0.1, maxAdd: 4 }),
  );
  const { networkId, scenarioIds } = await saveNetwork(database, {
    name: 'History',
    network: { buses, corridors, generators: [] },
    scenarios: [makeScenario({ name: 'base' })],
  });
  const run = { networkId, scenarioIds, name: null, labels: [], startedBy: null, years: [], startPlan: null };
  for (let seed = 1; seed <= runs; seed++) {
    const [{ id }] = await insertRuns(database.prisma, [{ ...run, settings: { ...DEFAULT_SETTINGS, seed } }], 1);
    const data = { status: 'COMPLETED' as const, evaluations, bestConverged: true, bestFeasible: true };
    const rows = solutionRows(id, evaluations, (bestSequence, bestCost) =>
      Object.assign(data, { bestSequence, bestCost, bestOperatingCost: 0, bestTotalCost: bestCost }),
    );
    await transaction(database.writePool, (client) => copyIn(client, SOLUTION_COLUMNS, rows));
    await database.prisma.run.update({ where: { id }, data });
  }
}
