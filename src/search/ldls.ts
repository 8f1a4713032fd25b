import { compareObjectives } from '../grid/objective.js';
import type { Evaluator } from './evaluation/evaluator.js';
import type { TreeNode } from './evaluation/tree.js';
import { ConvergenceRepair } from './convergence-repair.js';
import { variableChooser } from './heuristics/choose-variable.js';
import type { FlowPattern } from './heuristics/flow-pattern.js';

type Node = TreeNode<FlowPattern>;

/** A node on the present path, with what LDLS has done there so far. A checkpoint keeps the path. */
interface Level {
  variable: number;
  /** The position in the ordered domain of the value being tried, and its node. */
  i: number;
  child: Node | null;
  best: Node;
}

/** OptimizeTNEP and the generalized LDLS of Figure 2 in Bent, Berscheid and Toole (2010), as docs/method.md reads it. */
export async function optimizeTnep(evaluator: Evaluator<FlowPattern>, start: Node): Promise<void> {
  const { rules, checkpoints } = evaluator.search;
  const { discrepancies, maxWorsening, maxFailures } = evaluator.search.problem.settings;
  const chooseVariable = variableChooser(evaluator.search.problem);
  /** `open` is the paper's X: 1 for each variable that is still open on the present path. */
  const tree = checkpoints.keep('ldls', {
    root: null as Node | null,
    open: rules.openVariables(),
    path: [] as Level[],
  });
  const { open, path } = tree;
  const better = (a: Node, b: Node): boolean => compareObjectives(a.outcome, b.outcome) < 0;
  let depth = 0;

  async function ldls(node: Node, flows: FlowPattern, delta: number, alpha: number, beta: number): Promise<Node> {
    if (delta <= 0 || alpha <= 0 || beta <= 0) return node;
    const variable = path[depth]?.variable ?? chooseVariable(open, flows);
    if (variable === undefined) return node;

    const here = (path[depth++] ??= { variable, i: 0, child: null, best: node });
    open[variable] = 0;
    const current = rules.inService(node.plan, variable);
    for (const domain = orderedDomain(current, rules.most[variable % rules.count]); here.i < domain.length; here.i++) {
      const step = domain[here.i] - current;
      if (!rules.affordsSteps(node.plan, variable, step)) continue;
      checkpoints.takeIfDue();
      const child = (here.child ??= await evaluator.visitStep(node, variable, step));
      const { converged, observed } = child.outcome;
      const childAlpha = better(child, here.best) ? maxWorsening : alpha - 1;
      const childBeta = converged ? maxFailures : beta - 1;
      const found = await ldls(child, observed ?? flows, delta - here.i, childAlpha, childBeta);
      if (found.outcome.converged && !better(here.best, found)) here.best = found;
      here.child = null;
    }
    open[variable] = 1;
    path.length = --depth;
    return here.best;
  }

  let root = (tree.root ??= await new ConvergenceRepair(evaluator).reach(start));
  while (root.outcome.observed) {
    const found = await ldls(root, root.outcome.observed, discrepancies, maxWorsening, maxFailures);
    if (!better(found, root) && !evaluator.isOutdated(root)) break;
    root = tree.root = await evaluator.restartAt(found.plan, found, evaluator.cases.swept && !evaluator.bestServes);
  }
  checkpoints.drop('ldls');
}

/** Additions first, then no change, then removals. */
function orderedDomain(current: number, most: number): number[] {
  const values: number[] = [];
  for (let value = current + 1; value <= most; value++) values.push(value);
  for (let value = current; value >= 0; value--) values.push(value);
  return values;
}
