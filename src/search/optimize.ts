import { type Fault, InputError } from '../grid/fault.js';
import { emptyPlan, fullPlan, type Plan } from '../grid/plan.js';
import type { StopReason } from '../grid/solution.js';
import { Stopped } from './budget.js';
import { openConditions } from './condition.js';
import { domainOf } from './domain.js';
import { Evaluator, type Guide, type TreeNode } from './evaluator.js';
import { solveExactly } from './exact/exact.js';
import { PictureGuide } from './heuristics/picture.js';
import { optimizeTnep } from './ldls.js';
import type { Problem, SearchOptions, SearchResult } from './problem.js';
import { refine } from './refine/refine.js';
import { ReliefGuide } from './refine/relief.js';

/** Searches for the best plan. The same problem and starting plan give the same solutions in the same order. */
export async function optimize(problem: Problem, options: SearchOptions = {}): Promise<SearchResult> {
  const start = options.startFrom?.slice() ?? emptyPlan(problem.network);
  check(problem, start);
  if (problem.settings.strategy === 'EXACT') return solveExactly(problem, options);

  const conditions = await openConditions(problem);
  // What the starting plan holds stays in play, if only to be removed.
  const most = domainOf(conditions).map((limit, variable) => Math.max(limit, start[variable]));

  async function search<Notes>(
    guide: Guide<Notes>,
    strategy: (evaluator: Evaluator<Notes>, root: TreeNode<Notes>, most: Plan) => Promise<void>,
  ): Promise<SearchResult> {
    const evaluator = new Evaluator(problem, conditions, guide, options);
    let stopReason: StopReason = 'FINISHED';
    try {
      await strategy(evaluator, await evaluator.visit(start, null), most);
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
      stopReason = error.reason;
    }
    const { best, evaluations, nodes } = evaluator;
    return { best, stopReason, evaluations, nodes, dcLowerBound: null, dispatch: null, unmendable: [] };
  }

  if (problem.settings.strategy === 'CLASSIC') return search(new PictureGuide(), optimizeTnep);
  return search(new ReliefGuide(conditions[0].network, most), refine);
}

function check({ network, scenarios }: Problem, start: Plan): void {
  const faults: Fault[] = [];
  const most = fullPlan(network);
  if (scenarios.length === 0) faults.push({ message: 'A search needs at least one scenario.', field: ['scenarios'] });
  if (start.length !== most.length || start.some((added, variable) => added > most[variable])) {
    faults.push({ message: 'The starting plan is not one that this network allows.', field: ['startFrom'] });
  }
  if (faults.length > 0) throw new InputError(faults);
}
