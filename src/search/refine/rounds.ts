import { compareViolations, isFeasible, totalCost } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import type { Evaluator } from '../evaluation/evaluator.js';
import type { TreeNode } from '../evaluation/tree.js';
import { ConvergenceRepair } from '../convergence-repair.js';
import type { Random } from '../random.js';
import { prune } from './prune.js';
import type { Relief } from './relief.js';
import { repair, severityOf } from './repair.js';
import { PlanShaker } from './shake.js';

type Node = TreeNode<Relief>;

/** The δ and the nodes of one repair. */
const DISCREPANCIES = 2;
const MAX_NODES = 40;
/** In typical additions: how much dearer a plan is accepted on average, and how far a repair may overspend before pruning. */
const TEMPERATURE = 0.3;
/** Where many cases bind there are far fewer rounds, too few to come back from a plan that is dearer in many places. */
const TEMPERATURE_OF_MANY = 0.1;
const OVERSPEND = 1;
/** A round tries only those removals that are expected to add less severity than this. */
export const PRUNE_THRESHOLD = 0.006;
/** With sweeps, this share of the repairs branches on whole covers. */
export const COVER_CHANCE = 0.8;
/** How often a round goes back to mend the cases that its plan was not yet tried in. */
const MAX_PASSES = 4;
/** How many additions an escape shakes out. */
const ESCAPE_SHAKEN = 15;

/** The kinds of round that REFINE plays. Each returns the node to go on from. */
export class RefineRounds {
  private readonly shaker: PlanShaker;
  private readonly convergence: ConvergenceRepair<Relief>;
  private readonly barred: Int8Array;

  constructor(
    private readonly evaluator: Evaluator<Relief>,
    private readonly random: Random,
  ) {
    const { solvers, rules } = evaluator.search;
    this.shaker = new PlanShaker(solvers[0], rules, random);
    this.barred = new Int8Array(rules.costs.length);
    this.convergence = new ConvergenceRepair(evaluator, this.barred);
  }

  /** Lowers the violations at any cost, as OptimizeTNEP does: LDLS restarts for as long as it improves. */
  async build(from: Node): Promise<Node> {
    const { evaluator, random, barred } = this;
    const unitCost = typicalCost(evaluator.search.costs, evaluator.search.rules.most);
    const terms = {
      discrepancies: DISCREPANCIES + 1,
      maxNodes: MAX_NODES,
      maxCost: Infinity,
      goal: 0,
      unitCost,
      barred,
    };
    let node = await this.convergence.reach(from);
    while (!isFeasible(node.outcome)) {
      if (evaluator.isOutdated(node)) node = await this.convergence.reach(await evaluator.restartAt(node.plan, node));
      const [before, version] = [severityOf(node), evaluator.cases.version];
      if (evaluator.search.solvers[0].swept && random.uniform() < COVER_CHANCE)
        node = await repair(evaluator, random, node, { ...terms, byCovers: true });
      if (!(severityOf(node) < 0.999 * before)) node = await repair(evaluator, random, node, terms);
      if (severityOf(node) < 0.999 * before || evaluator.cases.version !== version) continue;
      // It has stalled. What the shake barred may still help.
      if (!barred.some(Boolean)) break;
      barred.fill(0);
    }
    return isFeasible(node.outcome) ? prune(evaluator, node, PRUNE_THRESHOLD) : node;
  }

  /**
   * Looks for a cheaper plan with no more violations. Now and then it accepts a dearer one. Where many cases bind, the
   * plan is repaired and pruned in the few that it has been seen to fail in, and only if it is then cheap enough is it
   * tried in the rest. Those that it fails in join the few, and so on.
   */
  async cheapen(from: Node, size: number): Promise<Node> {
    const { evaluator, random, barred } = this;
    const { cases, search } = evaluator;
    const many = cases.swept && cases.many && evaluator.bestServes;
    const unitCost = typicalCost(search.costs, from.plan);
    const acceptable = from.outcome.cost + (many ? TEMPERATURE_OF_MANY : TEMPERATURE) * unitCost * random.exponential();
    const terms = {
      discrepancies: DISCREPANCIES,
      maxNodes: MAX_NODES,
      maxCost: acceptable + OVERSPEND * unitCost * random.uniform(),
      goal: severityOf(from),
      convergence: cases.swept ? this.convergence : undefined,
      byCovers: cases.swept && random.uniform() < COVER_CHANCE,
      unitCost,
      barred,
    };
    if (many) cases.clearUrgent();
    evaluator.urgentOnly = many;
    let node = await this.shake(from, size);
    const removed = many ? search.rules.lowered(from.plan, node.plan) : [];
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      evaluator.urgentOnly = many;
      node = await repair(evaluator, random, node, terms);
      const repaired = compareViolations(node.outcome, from.outcome) <= 0;
      const near = many && repaired ? this.shaker.nearChanges(from.plan, node.plan) : undefined;
      if (repaired) node = await prune(evaluator, node, PRUNE_THRESHOLD, near);
      evaluator.urgentOnly = false;
      const dear = ({ outcome }: Node): boolean => totalCost(outcome) > acceptable + from.outcome.operatingCost;
      if (!repaired || dear(node)) return from;
      if (!many) return node;

      const urgentBefore = cases.urgent;
      node = await evaluator.visitInRest(node);
      if (isFeasible(node.outcome)) return dear(node) ? from : node;
      for (const which of cases.list.slice(urgentBefore, cases.urgent)) {
        const inItsYear = (variable: number): boolean =>
          Math.floor(variable / search.rules.count) === search.solvers[which.scenario].period;
        for (const variable of removed.filter(inItsYear)) cases.noteNeed(variable, which);
      }
    }
    return from;
  }

  /**
   * Makes in the best plan the change that made `after` of `before`. On a large network the plan that the search goes on
   * from is a little dearer in many places, so a saving in one place would not make it the best.
   */
  async carryOver(before: Node, after: Node): Promise<void> {
    const best = this.evaluator.cheapest;
    if (after === best || before.plan === best.plan || totalCost(after.outcome) >= totalCost(before.outcome)) return;
    const changes = Array.from(best.plan, (added, variable) => added + after.plan[variable] - before.plan[variable]);
    const plan = Uint8Array.from(changes);
    const inRange = changes.every((added, variable) => added === plan[variable]);
    if (inRange && this.evaluator.search.rules.admits(plan)) await this.evaluator.restartAt(plan, best);
  }

  /** Looks for a plan with fewer violations. Now and then it accepts a few more. */
  async relieve(from: Node, size: number): Promise<Node> {
    const culprit = this.random.uniform() < 0.5 ? mostHarmful(from) : undefined;
    const rebuilt = await this.build(await this.shake(from, culprit === undefined ? size - 1 : size, culprit));
    return severityOf(rebuilt) <= severityOf(from) * (1 + 0.1 * this.random.exponential()) ? rebuilt : from;
  }

  /** Rebuilds a large part of a feasible plan, whatever that costs. */
  async escape(from: Node): Promise<Node> {
    const rebuilt = await this.build(await this.shake(from, ESCAPE_SHAKEN));
    return isFeasible(rebuilt.outcome) ? rebuilt : from;
  }

  private shake(from: Node, size: number, centre?: number): Promise<Node> {
    return this.evaluator.restartAt(this.shaker.shake(from.plan, size, this.barred, centre), from);
  }
}

/** The addition whose removal promises the most relief, if any does. */
function mostHarmful({ outcome }: Node): number | undefined {
  const removals = outcome.observed?.removals ?? [];
  let found: number | undefined;
  for (let k = 0, highest = 0; k < removals.length; k += 2) {
    if (removals[k + 1] > highest) [found, highest] = [removals[k], removals[k + 1]];
  }
  return found;
}

/** The cost of the addition that a unit of the plan's money is spent on, on average. Cheap shunts hardly lower it. */
export function typicalCost(costs: Float64Array, plan: Plan): number {
  let total = 0;
  let weighted = 0;
  for (let variable = 0; variable < plan.length; variable++) {
    total += plan[variable] * costs[variable];
    weighted += plan[variable] * costs[variable] ** 2;
  }
  return total > 0 ? weighted / total : 1;
}
