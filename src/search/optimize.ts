import type { StopReason } from '../grid/solution.js';
import { rulesAndStart } from '../grid/starting-plan.js';
import { simulatesInService } from '../simulation/simulator.js';
import { BindingCases } from './evaluation/binding-cases.js';
import { SearchStopped } from './evaluation/budget.js';
import { isUseful } from './useful-additions.js';
import { Evaluator } from './evaluation/evaluator.js';
import type { PlanObserver, TreeNode } from './evaluation/tree.js';
import { solveExactly } from './exact/exact.js';
import { flowPatternObserver } from './heuristics/flow-pattern.js';
import { optimizeTnep } from './ldls.js';
import { requirePlainWorks } from './cases/simulator-needs.js';
import { prepareCases } from './cases/prepare.js';
import type { Problem, SearchOptions, SearchResult } from './problem.js';
import { Random } from './random.js';
import { CaseMender } from './refine/mend.js';
import { refine } from './refine/refine.js';
import { ReliefObserver } from './refine/relief-over-years.js';
import { SearchState } from './evaluation/search-state.js';

/** Searches for the best plan. The same problem and starting plan give the same solutions in the same order. */
export async function optimize(problem: Problem, options: SearchOptions = {}): Promise<SearchResult> {
  const { rules, start } = rulesAndStart(problem, options.startFrom);
  if (problem.settings.strategy === 'EXACT') return solveExactly(problem, { rules, start }, options);

  const { solvers, cases: all } = await prepareCases(problem);
  // What the starting plan holds stays in play, if only to be removed.
  const held = rules.builtBy(start);
  solvers[0].decisions.list.forEach(({ key, effect }, decision) => {
    if (!isUseful(solvers, effect)) rules.most[decision] = held[decision];
    if ('works' in effect && rules.most[decision] && !simulatesInService(solvers[0].simulator))
      requirePlainWorks(problem.network, key, effect.works);
  });
  const search = new SearchState(problem, solvers, rules, options);
  const planned = all.filter(({ waived }) => !waived);
  const cases = new BindingCases(planned, Boolean(problem.settings.criteria));
  const random = new Random(problem.settings.seed);

  async function run<Observed>(
    observer: PlanObserver<Observed>,
    strategy: (evaluator: Evaluator<Observed>, root: TreeNode<Observed>, mender: CaseMender) => Promise<void>,
  ): Promise<SearchResult> {
    const evaluator = new Evaluator(search, cases, observer);
    const mender = new CaseMender(evaluator, random);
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
    return run(new ReliefObserver(search), (evaluator, root, mender) => refine(evaluator, root, random, mender));
  }
  return run(flowPatternObserver(rules.periods), async (evaluator, root, mender) => {
    // CLASSIC learns from this what to set aside, and falls back on the mended plan only if its own does not serve.
    const mended = cases.swept ? await mender.mendEach(root, false) : root;
    if (cases.swept) mender.settleForLeast();
    if (evaluator.isOutdated(root)) root = await evaluator.restartAt(root.plan, root, true);
    await optimizeTnep(evaluator, root);
    if (mended.plan !== root.plan && !evaluator.bestServes)
      await optimizeTnep(evaluator, await evaluator.restartAt(mended.plan, mended, true));
    await evaluator.sweepWaiting(true);
  });
}
