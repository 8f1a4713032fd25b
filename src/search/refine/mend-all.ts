import { isFeasible } from '../../grid/objective.js';
import type { Evaluator } from '../evaluation/evaluator.js';
import type { TreeNode } from '../evaluation/tree.js';
import type { Random } from '../random.js';
import type { CaseMender } from './mend.js';
import type { Relief } from './relief.js';
import { severityOf } from './repair.js';
import type { RefineRounds } from './rounds.js';

type Node = TreeNode<Relief>;

/** How often the cases are mended one by one, and then how many rounds together may bring no progress, at the least effort. */
const PASSES = 4;
const ROUNDS_TOGETHER = 20;

/**
 * With sweeps: builds on a plan until it serves every case that can be mended, and sets the others aside. Afterwards
 * the search's best plan is feasible but for those, unless `maxCost` is set.
 */
export async function mendAll(
  evaluator: Evaluator<Relief>,
  mender: CaseMender,
  rounds: RefineRounds,
  random: Random,
  from: Node,
): Promise<Node> {
  const fresh = (node: Node): Node | Promise<Node> =>
    evaluator.isOutdated(node) ? evaluator.restartAt(node.plan, node) : node;

  evaluator.cases.setAsideOnly([]);
  evaluator.search.shortOfFunds = false;
  const swept = evaluator.sweeps.last?.plan === from.plan && !evaluator.isOutdated(from);
  let node = swept ? from : await evaluator.restartAt(from.plan, from, true);
  for (let pass = 0, failing = Infinity; pass < PASSES && !isFeasible(node.outcome); pass++) {
    const mended = await mender.mendEach(node, true);
    node = await evaluator.restartAt(mended.plan, mended, true);
    // A case that could be mended only alone is left to the rounds.
    if (mender.conflicts > 0 && evaluator.sweeps.last!.violated.length >= failing) break;
    failing = evaluator.sweeps.last!.violated.length;
  }

  const bound = isFeasible(node.outcome) ? [] : evaluator.cases.narrowTo(evaluator.sweeps.last!.worstForLimits);
  // Mending one case at a time builds too much where the cases interact, so the rounds also start from before that.
  for (const start of [node, from]) {
    if (evaluator.bestServes || isFeasible(node.outcome)) break;
    let nearest = (node = await rounds.build(await fresh(start)));
    for (let idle = 0; idle < mender.effort * ROUNDS_TOGETHER && !isFeasible(node.outcome); idle++) {
      node = await rounds.relieve(await fresh(random.pick([node, nearest])), 1 + random.below(3 + (idle >> 3)));
      [node, nearest] = [await fresh(node), await fresh(nearest)];
      if (severityOf(node) < 0.98 * severityOf(nearest)) idle = 0;
      if (severityOf(node) < severityOf(nearest)) nearest = node;
    }
    if (!evaluator.bestServes) await evaluator.restartAt(nearest.plan, nearest, true);
  }

  evaluator.cases.bind(bound);
  if (!mender.settleForLeast()) mender.giveUpRest();
  const best = evaluator.bestNode!;
  if (!isFeasible(best.outcome) || evaluator.search.ranksByViolations)
    evaluator.bestNode = await evaluator.restartAt(best.plan, best, true);
  return evaluator.bestNode!;
}
