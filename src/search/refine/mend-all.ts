import { isFeasible } from '../../grid/objective.js';
import type { Evaluator, TreeNode } from '../evaluator.js';
import type { Random } from '../random.js';
import type { CaseMender } from './mend.js';
import type { Relief } from './relief.js';
import type { Rounds } from './rounds.js';

type Node = TreeNode<Relief>;

/** How often the cases are mended one by one, and then how many rounds they get together, at the least effort. */
const PASSES = 4;
const ROUNDS_TOGETHER = 20;

/**
 * Under criteria: builds on a plan until it serves every case that can be mended, and sets the others aside. Afterwards
 * the search's best plan is feasible but for those.
 */
export async function mendAll(
  evaluator: Evaluator<Relief>,
  mender: CaseMender,
  rounds: Rounds,
  random: Random,
  from: Node,
): Promise<Node> {
  const { cases } = evaluator;
  cases.setAsideOnly([]);
  const swept = evaluator.lastSweep?.plan === from.plan && !evaluator.isOutdated(from);
  let node = swept ? from : await evaluator.restartAt(from.plan, from, true);
  for (let pass = 0; pass < PASSES && !isFeasible(node.outcome); pass++) {
    const mended = await mender.mendEach(node, true);
    node = await evaluator.restartAt(mended.plan, mended, true);
  }

  if (!isFeasible(node.outcome)) {
    node = await rounds.build(node);
    for (let round = 0; round < mender.effort * ROUNDS_TOGETHER && !evaluator.bestServes; round++) {
      if (evaluator.isOutdated(node)) node = await evaluator.restartAt(node.plan, node);
      node = await rounds.relieve(node, 1 + random.below(3));
    }
    if (!evaluator.bestServes) await evaluator.restartAt(node.plan, node, true);
  }

  mender.giveUpRest();
  const best = evaluator.bestNode!;
  if (!isFeasible(best.outcome)) evaluator.bestNode = await evaluator.restartAt(best.plan, best, true);
  return evaluator.bestNode!;
}
