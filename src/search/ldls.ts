import { compareObjectives } from '../grid/objective.js';
import type { Plan } from '../grid/plan.js';
import type { Evaluator } from './evaluation/evaluator.js';
import type { TreeNode } from './evaluation/tree.js';
import { ConvergenceRepair } from './convergence-repair.js';
import { variableChooser } from './heuristics/choose-variable.js';
import type { FlowPattern } from './heuristics/flow-pattern.js';

type Node = TreeNode<FlowPattern>;

/** OptimizeTNEP and the generalized LDLS of Figure 2 in Bent, Berscheid and Toole (2010), as docs/method.md reads it. */
export async function optimizeTnep(evaluator: Evaluator<FlowPattern>, start: Node, most: Plan): Promise<void> {
  const { discrepancies, maxWorsening, maxFailures } = evaluator.search.problem.settings;
  const chooseVariable = variableChooser(evaluator.search.problem);
  /** The paper's X: 1 for each variable that is still open on the present path. */
  const open = most.map((limit) => Number(limit > 0));
  const better = (a: Node, b: Node): boolean => compareObjectives(a.outcome, b.outcome) < 0;

  async function ldls(node: Node, flows: FlowPattern, delta: number, alpha: number, beta: number): Promise<Node> {
    if (delta <= 0 || alpha <= 0 || beta <= 0) return node;
    const variable = chooseVariable(open, flows);
    if (variable === undefined) return node;

    let best = node;
    open[variable] = 0;
    for (const [i, value] of orderedDomain(node.plan[variable], most[variable]).entries()) {
      const child = await evaluator.visitStep(node, variable, value - node.plan[variable]);
      const { converged, observed } = child.outcome;
      const childAlpha = better(child, best) ? maxWorsening : alpha - 1;
      const childBeta = converged ? maxFailures : beta - 1;
      const found = await ldls(child, observed ?? flows, delta - i, childAlpha, childBeta);
      if (found.outcome.converged && !better(best, found)) best = found;
    }
    open[variable] = 1;
    return best;
  }

  let root = await new ConvergenceRepair(evaluator, most).reach(start);
  while (root.outcome.observed) {
    const found = await ldls(root, root.outcome.observed, discrepancies, maxWorsening, maxFailures);
    if (!better(found, root) && !evaluator.isOutdated(root)) break;
    root = await evaluator.restartAt(found.plan, found, evaluator.cases.swept && !evaluator.bestServes);
  }
}

/** Additions first, then no change, then removals. */
function orderedDomain(current: number, most: number): number[] {
  const values: number[] = [];
  for (let value = current + 1; value <= most; value++) values.push(value);
  for (let value = current; value >= 0; value--) values.push(value);
  return values;
}
