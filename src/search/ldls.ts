import { compareObjectives } from '../grid/objective.js';
import type { Evaluator } from './evaluation/evaluator.js';
import type { TreeNode } from './evaluation/tree.js';
import { ConvergenceRepair } from './convergence-repair.js';
import { variableChooser } from './heuristics/choose-variable.js';
import type { FlowPattern } from './heuristics/flow-pattern.js';

type Node = TreeNode<FlowPattern>;

/** OptimizeTNEP and the generalized LDLS of Figure 2 in Bent, Berscheid and Toole (2010), as docs/method.md reads it. */
export async function optimizeTnep(evaluator: Evaluator<FlowPattern>, start: Node): Promise<void> {
  const { rules } = evaluator.search;
  const { discrepancies, maxWorsening, maxFailures } = evaluator.search.problem.settings;
  const chooseVariable = variableChooser(evaluator.search.problem);
  /** The paper's X: 1 for each variable that is still open on the present path. */
  const open = rules.openVariables();
  const better = (a: Node, b: Node): boolean => compareObjectives(a.outcome, b.outcome) < 0;

  async function ldls(node: Node, flows: FlowPattern, delta: number, alpha: number, beta: number): Promise<Node> {
    if (delta <= 0 || alpha <= 0 || beta <= 0) return node;
    const variable = chooseVariable(open, flows);
    if (variable === undefined) return node;

    let best = node;
    open[variable] = 0;
    const current = rules.inService(node.plan, variable);
    for (const [i, value] of orderedDomain(current, rules.most[variable % rules.count]).entries()) {
      if (!rules.affordsSteps(node.plan, variable, value - current)) continue;
      const child = await evaluator.visitStep(node, variable, value - current);
      const { converged, observed } = child.outcome;
      const childAlpha = better(child, best) ? maxWorsening : alpha - 1;
      const childBeta = converged ? maxFailures : beta - 1;
      const found = await ldls(child, observed ?? flows, delta - i, childAlpha, childBeta);
      if (found.outcome.converged && !better(best, found)) best = found;
    }
    open[variable] = 1;
    return best;
  }

  let root = await new ConvergenceRepair(evaluator).reach(start);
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
