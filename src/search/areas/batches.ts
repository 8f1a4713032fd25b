import type { Plan } from '../../grid/plan.js';
import { SearchStopped } from '../evaluation/budget.js';
import type { SearchState } from '../evaluation/search-state.js';
import type { Random } from '../random.js';
import type { AreaBatch, AreaResult, AreaTask } from './change-area.js';
import { changedVariables, type Nearby } from './nearby.js';

/** The trials of one batch. It must not depend on the threads. */
const BATCH = 32;
/** A trial is given up after this many evaluations. */
const TRIAL_EVALUATIONS = 200;
/** The evaluations that follow a batch: of its merged plan, and a sweep. */
const KEPT_EVALUATIONS = 2;
/** Two trials that change the plan within this many corridors of each other cannot both be taken. */
const CLASH_HOPS = 1;

function evaluationsLeft(search: SearchState): number {
  return (search.problem.settings.maxEvaluations ?? Infinity) - search.evaluations - KEPT_EVALUATIONS;
}

/** How many trials the next batch may have. Near `maxEvaluations` they are fewer. */
export function batchSize(search: SearchState): number {
  return Math.max(1, Math.min(BATCH, Math.floor(evaluationsLeft(search) / TRIAL_EVALUATIONS)));
}

/**
 * Runs trials on all threads, and reports their solutions in the order of the tasks. The trials that a stop cuts short,
 * and those after them, count for nothing.
 */
export async function runTrials(
  search: SearchState,
  random: Random,
  batch: Omit<AreaBatch, 'most' | 'maxEvaluations'>,
  tasks: AreaTask[],
): Promise<AreaResult[]> {
  const left = evaluationsLeft(search);
  if (left < 2) throw new SearchStopped('MAX_EVALUATIONS');
  const maxEvaluations = Math.min(left, TRIAL_EVALUATIONS);
  const items = tasks.map((task) => ({ ...task, seed: random.bits() }));
  const first = batch.origin.outcome.sequence;
  const results: AreaResult[] = [];

  async function report(result: AreaResult, item: number): Promise<void> {
    if (item !== results.length) return;
    const [shift, restart] = [search.evaluations - first, search.restart + 1];
    for (const solution of result.solutions) {
      const parent = solution.parent! + (solution.parent! > first ? shift : 0);
      search.restart = restart + solution.restart - result.solutions[0].restart;
      await search.report({ ...solution, sequence: solution.sequence + shift, parent, restart: search.restart });
    }
    search.nodes += result.nodes - result.solutions.length;
    search.solves += result.solves;
    search.solvesSinceSweep += result.solves;
    results.push(result);
  }

  const common = { ...batch, origin: { ...batch.origin, starts: [] }, most: search.rules.most, maxEvaluations };
  await search.crew.run('changeArea', common, items, report);
  return results;
}

/** Takes the changes of several trials into one plan, but none that is near one taken before. */
export class MergedPlan {
  plan: Plan;
  private readonly taken = new Set<number>();

  constructor(
    private readonly search: SearchState,
    private readonly nearby: Nearby,
    private readonly before: Plan,
  ) {
    this.plan = before;
  }

  /** False if the change clashes. */
  take(changed: Plan): boolean {
    const { nearby, before, taken } = this;
    const buses = nearby.busesOfChanges(before, changed);
    if (buses.length === 0) return true;
    if (buses.some((bus) => taken.has(bus))) return false;
    const plan = this.plan.slice();
    for (const variable of changedVariables(before, changed)) plan[variable] = changed[variable];
    if (!this.search.rules.admits(plan)) return false;
    this.plan = plan;
    for (const bus of nearby.around(buses, CLASH_HOPS)) taken.add(bus);
    return true;
  }
}
