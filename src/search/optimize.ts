import { type Fault, InputError } from '../grid/fault.js';
import { emptyPlan, fullPlan, type Plan } from '../grid/plan.js';
import type { StopReason } from '../grid/solution.js';
import { BindingCases } from './evaluation/binding-cases.js';
import { SearchStopped } from './evaluation/budget.js';
import { usefulAdditions } from './useful-additions.js';
import { Evaluator } from './evaluation/evaluator.js';
import type { CaseObserver, TreeNode } from './evaluation/tree.js';
import { solveExactly } from './exact/exact.js';
import { FlowPatternObserver } from './heuristics/flow-pattern.js';
import { optimizeTnep } from './ldls.js';
import { prepareCases } from './cases/prepare.js';
import type { Problem, SearchOptions, SearchResult } from './problem.js';
import { Random } from './random.js';
import { CaseMender } from './refine/mend.js';
import { refine } from './refine/refine.js';
import { ReliefEstimator } from './refine/relief.js';
import { SearchState } from './evaluation/search-state.js';

/** Searches for the best plan. The same problem and starting plan give the same solutions in the same order. */
export async function optimize(problem: Problem, options: SearchOptions = {}): Promise<SearchResult> {
  const start = options.startFrom?.slice() ?? emptyPlan(problem.network);
  check(problem, start);
  if (problem.settings.strategy === 'EXACT') return solveExactly(problem, options);

  const { solvers, cases: all } = await prepareCases(problem);
  // What the starting plan holds stays in play, if only to be removed.
  const most = usefulAdditions(solvers).map((limit, variable) => Math.max(limit, start[variable]));
  const search = new SearchState(problem, solvers, options);
  const planned = all.filter(({ waived }) => !waived);
  const cases = new BindingCases(planned, Boolean(problem.settings.criteria));
  const random = new Random(problem.settings.seed);

  async function run<Observed>(
    observer: CaseObserver<Observed>,
    strategy: (evaluator: Evaluator<Observed>, root: TreeNode<Observed>, mender: CaseMender) => Promise<void>,
  ): Promise<SearchResult> {
    const evaluator = new Evaluator(search, cases, observer);
    const mender = new CaseMender(evaluator, most, random);
    let stopReason: StopReason = 'FINISHED';
    try {
      await strategy(evaluator, await evaluator.visit(start, null), mender);
    } catch (error) {
      if (!(error instanceof SearchStopped)) throw error;
      stopReason = error.reason;
    }
    const { best, evaluations, nodes } = search;
    return {
      best,
      stopReason,
      evaluations,
      nodes,
      dcLowerBound: null,
      dispatch: null,
      unmendable: mender.unmendable(),
    };
  }

  if (problem.settings.strategy === 'REFINE') {
    const observer = new ReliefEstimator(solvers[0], most);
    return run(observer, (evaluator, root, mender) => refine(evaluator, root, most, random, mender));
  }
  return run(new FlowPatternObserver(), async (evaluator, root, mender) => {
    // The mended plan is not used: CLASSIC only learns what to set aside.
    if (cases.swept) await mender.mendEach(root, false);
    if (evaluator.isOutdated(root)) root = await evaluator.restartAt(root.plan, root, true);
    await optimizeTnep(evaluator, root, most);
    await evaluator.sweepWaiting(true);
  });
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
