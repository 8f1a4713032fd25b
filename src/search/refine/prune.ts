import { compareViolations, totalCost } from '../../grid/objective.js';
import type { Evaluator } from '../evaluation/evaluator.js';
import type { TreeNode } from '../evaluation/tree.js';
import type { Relief } from './relief.js';

/**
 * Removes additions or puts them off, the greatest saving first, for as long as neither the violations nor the total cost grow. Only those whose removal is expected to
 * add less severity than `threshold` are tried: with Infinity, nothing can be removed from the result. `among` narrows it further.
 */
export async function prune(
  evaluator: Evaluator<Relief>,
  start: TreeNode<Relief>,
  threshold: number,
  among?: (variable: number) => boolean,
): Promise<TreeNode<Relief>> {
  const { rules } = evaluator.search;
  const { cases } = evaluator;
  /** With sweeps plans are large, and one removal seldom makes room for another that has just failed. */
  const failed = new Set<number>();
  let node = start;
  for (let before; node !== before;) {
    before = node;
    const removals = node.outcome.observed?.removals ?? [];
    const candidates: { variable: number; relief: number; saving: number }[] = [];
    for (let k = 0; k < removals.length; k += 2) {
      const doubt = cases.needsOf(removals[k]).length > 0 && threshold < Infinity ? threshold / 100 : threshold;
      if (!(removals[k + 1] < -doubt) && !failed.has(removals[k]) && (among?.(removals[k]) ?? true))
        candidates.push({
          variable: removals[k],
          relief: removals[k + 1],
          saving: -rules.costOfStep(node.plan, removals[k], -1),
        });
    }
    candidates.sort((a, b) => b.saving - a.saving || b.relief - a.relief);
    for (const { variable } of candidates) {
      // It may have gone with a project that it requires.
      if (node.plan[variable] === 0) continue;
      const child = await evaluator.visitWithout(node, variable);
      const order = compareViolations(child.outcome, node.outcome);
      const dearer =
        evaluator.search.economic &&
        totalCost(child.outcome) - totalCost(node.outcome) > 1e-10 * Math.abs(totalCost(node.outcome));
      const worse = order > 0 || (order === 0 && dearer);
      if (worse && (cases.swept || dearer) && threshold < Infinity) failed.add(variable);
      if (worse) continue;
      node = child;
      if (threshold < Infinity) break;
    }
  }
  return node;
}
