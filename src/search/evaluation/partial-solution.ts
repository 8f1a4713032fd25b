import { objectiveOf, type Violations } from '../../grid/objective.js';
import { type Plan, planCost } from '../../grid/plan.js';
import type { SearchState } from './search-state.js';
import type { TreeNode } from './tree.js';

/** Stores a plan that was solved in some cases without an evaluator, and gives a node that others may descend from. */
export async function reportPartial(
  search: SearchState,
  plan: Plan,
  violations: Violations,
  parent: TreeNode<unknown>,
): Promise<TreeNode<unknown>> {
  // One evaluation is left over for a sweep.
  search.budget.spend(search.evaluations + 1);
  const objective = { ...objectiveOf(violations, planCost(search.costs, plan)), sequence: search.evaluations + 1 };
  const depth = parent.depth + 1;
  const place = { parent: parent.outcome.sequence, restart: search.restart, depth };
  await search.report({ ...objective, ...place, partial: true, improvement: false, plan });
  const unseen = { partial: true, provisional: false, version: -1, urgent: 0, passedUrgent: -1, observed: null };
  return { plan, depth, starts: parent.starts, outcome: { ...objective, ...unseen } };
}
