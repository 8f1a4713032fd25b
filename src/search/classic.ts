import type { Evaluator } from './evaluation/evaluator.js';
import type { TreeNode } from './evaluation/tree.js';
import type { FlowPattern } from './heuristics/flow-pattern.js';
import { optimizeTnep } from './ldls.js';
import type { CaseMender } from './refine/mend.js';

type Node = TreeNode<FlowPattern>;

/** The paper's search. With sweeps it first learns what to set aside, and falls back on the mended plan if its own does not serve. */
export async function classic(evaluator: Evaluator<FlowPattern>, start: Node, mender: CaseMender): Promise<void> {
  const { cases, search } = evaluator;
  const at = search.checkpoints.keep<{ mended?: TreeNode<unknown>; root?: Node; fallback?: Node }>('classic', {});
  at.mended ??= cases.swept ? await mender.mendEach(start, false) : start;
  if (!at.root) {
    if (cases.swept) mender.settleForLeast();
    at.root = evaluator.isOutdated(start) ? await evaluator.restartAt(start.plan, start, true) : start;
  }
  if (!at.fallback) {
    await optimizeTnep(evaluator, at.root);
    if (at.mended.plan !== start.plan && !evaluator.bestServes)
      at.fallback = await evaluator.restartAt(at.mended.plan, at.mended, true);
  }
  if (at.fallback) await optimizeTnep(evaluator, at.fallback);
  await evaluator.sweepWaiting(true);
}
