import { type Fault, InputError } from '../grid/fault.js';
import { emptyPlan, fullPlan, type Plan } from '../grid/plan.js';
import type { StopReason } from '../grid/solution.js';
import { BindingCases } from './binding-cases.js';
import { Stopped } from './budget.js';
import { domainOf } from './domain.js';
import { Evaluator, type Guide, type TreeNode } from './evaluator.js';
import { solveExactly } from './exact/exact.js';
import { PictureGuide } from './heuristics/picture.js';
import { optimizeTnep } from './ldls.js';
import { openCases } from './open-cases.js';
import type { Problem, SearchOptions, SearchResult } from './problem.js';
import { Random } from './random.js';
import { CaseMender } from './refine/mend.js';
import { refine } from './refine/refine.js';
import { ReliefGuide } from './refine/relief.js';
import { Search } from './search.js';

/** Searches for the best plan. The same problem and starting plan give the same solutions in the same order. */
export async function optimize(problem: Problem, options: SearchOptions = {}): Promise<SearchResult> {
  const start = options.startFrom?.slice() ?? emptyPlan(problem.network);
  check(problem, start);
  if (problem.settings.strategy === 'EXACT') return solveExactly(problem, options);

  const { conditions, cases: all } = await openCases(problem);
  // What the starting plan holds stays in play, if only to be removed.
  const most = domainOf(conditions).map((limit, variable) => Math.max(limit, start[variable]));
  const search = new Search(problem, conditions, options);
  const planned = all.filter(({ waived }) => !waived);
  const cases = new BindingCases(planned, Boolean(problem.settings.criteria));
  const random = new Random(problem.settings.seed);

  async function run<Notes>(
    guide: Guide<Notes>,
    strategy: (evaluator: Evaluator<Notes>, root: TreeNode<Notes>, mender: CaseMender) => Promise<void>,
  ): Promise<SearchResult> {
    const evaluator = new Evaluator(search, cases, guide);
    const mender = new CaseMender(evaluator, most, random);
    let stopReason: StopReason = 'FINISHED';
    try {
      await strategy(evaluator, await evaluator.visit(start, null), mender);
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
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
    const guide = new ReliefGuide(conditions[0], most);
    return run(guide, (evaluator, root, mender) => refine(evaluator, root, most, random, mender));
  }
  return run(new PictureGuide(), async (evaluator, root, mender) => {
    // The mended plan is not used: CLASSIC only learns what to set aside.
    if (cases.swept) await mender.mendEach(root, false);
    if (evaluator.isOutdated(root)) root = await evaluator.restartAt(root.plan, root, true);
    await optimizeTnep(evaluator, root, most);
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
