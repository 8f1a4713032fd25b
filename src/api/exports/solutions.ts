import type { Addition } from '../../grid/plan.js';
import type { Run, Solution } from '../../store/generated/index.js';
import type { SolutionFilter } from '../../store/history/solution-filter.js';
import { solutionPagesByRun } from '../../store/history/solutions.js';
import { planVariables } from '../../store/plan-code.js';
import { failureOf } from '../../store/solution-rows.js';
import { Refusal } from '../refusal.js';
import type { RequestContext } from '../request.js';
import type { Columns } from './rows.js';

const BATCH_ROWS = 500;

interface Entry {
  solution: Solution;
  circuits: Addition[];
  shunts: Addition[];
}

export const SOLUTION_COLUMNS: Columns<Entry> = {
  run_id: ({ solution }) => solution.runId,
  sequence: ({ solution }) => solution.sequence,
  parent: ({ solution }) => solution.parent,
  restart: ({ solution }) => solution.restart,
  depth: ({ solution }) => solution.depth,
  elapsed_seconds: ({ solution }) => solution.elapsedSeconds,
  improvement: ({ solution }) => solution.improvement,
  partial: ({ solution }) => solution.partial,
  converged: ({ solution }) => solution.converged,
  failure: ({ solution }) => failureOf(solution.failure),
  feasible: ({ solution }) => solution.feasible,
  unserved_mw: ({ solution }) => solution.unservedMw,
  overload_mva: ({ solution }) => solution.overloadMva,
  voltage_depression_pu: ({ solution }) => solution.voltageDepressionPu,
  voltage_excess_pu: ({ solution }) => solution.voltageExcessPu,
  cost: ({ solution }) => solution.cost,
  circuits: ({ circuits }) => circuits,
  shunts: ({ shunts }) => shunts,
};

/** The solutions that a run had when it was read, in order. No connection is held while the client catches up. */
export async function* solutionBatches(
  run: Run,
  filter: SolutionFilter,
  { context: { database }, load }: RequestContext,
): AsyncGenerator<Entry[]> {
  const { id, networkId, evaluations } = run;
  const { corridors } = await load.size.get(networkId);
  const keys = new Map<number, string>();
  const learnKey = async (variable: number): Promise<void> => {
    const element =
      variable < corridors ? load.corridor.get(networkId, variable) : load.bus.get(networkId, variable - corridors);
    keys.set(variable, (await element).key);
  };

  for (let after: string | null = null, more = true; more;) {
    const request = { first: BATCH_ROWS, after };
    const [page] = await solutionPagesByRun(database, { networkId, runIds: [id], filter }, 'SEQUENCE', request);
    const solutions = page.nodes.filter(({ sequence }) => sequence <= evaluations);
    const plans = solutions.map(({ plan }) => planVariables(plan));
    const unknown = new Set<number>();
    for (const plan of plans) for (const variable of plan.keys()) if (!keys.has(variable)) unknown.add(variable);
    await Promise.all([...unknown].map(learnKey));

    yield solutions.map((solution, k) => {
      const entry: Entry = { solution, circuits: [], shunts: [] };
      for (const [variable, added] of plans[k]) {
        (variable < corridors ? entry.circuits : entry.shunts).push({ key: keys.get(variable)!, added });
      }
      return entry;
    });
    after = page.endCursor;
    more = page.hasNextPage && solutions.length === BATCH_ROWS;
  }

  const intact = await database.prisma.run.count({ where: { id, prunedAt: run.prunedAt } });
  if (!intact) throw new Refusal('NOT_FOUND', 'The run was pruned or deleted during the export.');
}
