import { compareObjectives, isFeasible } from '../../grid/objective.js';
import type { ConvergenceRepair } from '../convergence-repair.js';
import type { Evaluator } from '../evaluation/evaluator.js';
import type { SearchState } from '../evaluation/search-state.js';
import type { TreeNode } from '../evaluation/tree.js';
import type { Random } from '../random.js';
import { type Cover, coversOf } from './cover.js';
import type { Relief } from './relief.js';

type Node = TreeNode<Relief>;

/** The paper's α. */
const MAX_WORSENING = 2;
/** A branch is dropped when all that it can still afford promises less than this fraction of the relief it needs. */
const HOPE = 0.85;
/** Each step counts as this much dearer, as a fraction of `unitCost`: cheap steps take evaluations too. */
const STEP_PRICE = 0.03;
/** A removal is a step too, if it promises this fraction of the severity. */
const LEAST_GAIN = 0.02;
/** Single steps come before covers where one removal promises this fraction of the severity. */
const REMOVAL_FIRST = 0.3;
/** A cover counts as this many nodes. */
const COVER_NODES = 3;
/** Ranks a plan that has a case without a solution after any other. */
const UNSOLVED_SEVERITY = 1e6;

/** The terms of one repair. */
export interface RepairBounds {
  /** The paper's δ. */
  discrepancies: number;
  maxNodes: number;
  maxCost: number;
  /** The severity that it has to get down to. */
  goal: number;
  /** The cost of a typical addition. */
  unitCost: number;
  /** By variable: a step, 1 or -1, that may not be taken. */
  barred: Int8Array;
  /** Whether to branch on whole covers where there are any to work out, and not on single steps. */
  byCovers?: boolean;
  /** For a plan that has no solution in some case, and no violation to branch on in the others. */
  convergence?: ConvergenceRepair<Relief>;
}

interface Move {
  variable: number;
  step: number;
  cost: number;
  relief: number;
  merit: number;
}

/**
 * A short LDLS that branches on relief per cost, and stops at the first feasible plan. Failing that, it returns the
 * plan of least severity. No step undoes one that came before it.
 */
export function repair(evaluator: Evaluator<Relief>, random: Random, root: Node, terms: RepairBounds): Promise<Node> {
  const { barred, convergence } = terms;
  let nodesLeft = terms.maxNodes;

  function visitCover(node: Node, { variables }: Cover): Promise<Node> {
    const { rules } = evaluator.search;
    const plan = node.plan.slice();
    for (const variable of variables.toSorted((a, b) => a - b)) {
      if (rules.allows(plan, variable, 1) && rules.affordsSteps(plan, variable, 1)) rules.step(plan, variable, 1);
    }
    return evaluator.visit(plan, node);
  }

  async function ldls(node: Node, delta: number, alpha: number, lowest: number): Promise<Node> {
    if (convergence && !node.outcome.converged && !node.outcome.observed?.severity && nodesLeft-- > 0)
      node = await convergence.reach(node, terms.maxCost);
    const { observed } = node.outcome;
    if (!observed || alpha <= 0 || isFeasible(node.outcome)) return node;
    const { search } = evaluator;
    const funds = Math.min(terms.maxCost, search.rules.maxCost) - node.outcome.cost;
    const byCovers = terms.byCovers && suitsCovers(node);
    const moves = byCovers
      ? coversOf(search, random, node.plan, observed.limits, { funds, barred })
      : rankMoves(search, random, node, terms);
    let best = node;
    for (let i = 0; i < delta && i < moves.length && nodesLeft-- > 0 && !isFeasible(best.outcome); i++) {
      const move = moves[i];
      const [variable, step] = 'step' in move ? [move.variable, move.step] : [move.variables[0], 1];
      const child = await ('step' in move ? evaluator.visitStep(node, variable, step) : visitCover(node, move));
      if (byCovers) nodesLeft -= COVER_NODES - 1;
      let low = lowest;
      const before = barred[variable];
      barred[variable] = -step;
      const severity = severityOf(child);
      // A step that brings further cases to light has not made anything worse.
      if (child.outcome.urgent > node.outcome.urgent && severity < Infinity) low = Infinity;
      const found = await ldls(child, delta - i, severity < low ? MAX_WORSENING : alpha - 1, Math.min(severity, low));
      barred[variable] = before;
      if ((severityOf(found) - severityOf(best) || compareObjectives(found.outcome, best.outcome)) < 0) best = found;
    }
    return best;
  }
  return ldls(root, terms.discrepancies, MAX_WORSENING, severityOf(root));
}

/** Covers only add, and know only ratings and voltages. */
function suitsCovers({ outcome }: Node): boolean {
  const { severity, removals, limits } = outcome.observed!;
  const harmful = removals.some((gain, k) => k % 2 === 1 && gain > REMOVAL_FIRST * severity);
  return outcome.unservedMw === 0 && limits.length > 0 && !harmful;
}

export function severityOf(node: Node): number {
  const { observed, converged } = node.outcome;
  return (observed?.severity ?? Infinity) + (converged ? 0 : UNSOLVED_SEVERITY);
}

/** The steps worth taking with the funds that are left, best first but for some noise; none if they cannot be enough. */
function rankMoves(search: SearchState, random: Random, { plan, outcome }: Node, terms: RepairBounds): Move[] {
  const { severity, additions, removals } = outcome.observed!;
  const funds = terms.maxCost - outcome.cost;
  const price = STEP_PRICE * terms.unitCost;
  const moves: Move[] = [];
  let spare = funds;
  for (let k = 0; k < removals.length; k += 2) {
    const variable = removals[k];
    const gain = removals[k + 1];
    if (terms.barred[variable] === -1) continue;
    if (gain > LEAST_GAIN * severity) {
      moves.push({ variable, step: -1, cost: 0, relief: gain, merit: gain / price });
      spare -= search.rules.costOfStep(plan, variable, -1);
    }
  }
  for (let k = 0; k < additions.length; k += 2) {
    const variable = additions[k];
    const cost = search.rules.costOfStep(plan, variable, 1);
    if (terms.barred[variable] === 1 || cost > funds || !search.affords(outcome.cost + cost)) continue;
    const relief = additions[k + 1];
    moves.push({ variable, step: 1, cost, relief, merit: relief / (Math.max(cost, 0) + price) });
  }
  sortByMerit(moves);

  let promised = 0;
  for (const move of moves) {
    if (move.cost > spare) continue;
    spare -= move.cost;
    promised += move.relief;
  }
  if (funds < Infinity && promised < HOPE * (severity - terms.goal)) return [];
  for (const move of moves) move.merit *= Math.sqrt(random.exponential());
  sortByMerit(moves);
  return moves;
}

/** Insertion sort, which on these short lists is several times faster than `Array.sort`. */
function sortByMerit(moves: Move[]): void {
  for (let k = 1; k < moves.length; k++) {
    const move = moves[k];
    let at = k;
    for (; at > 0 && moves[at - 1].merit < move.merit; at--) moves[at] = moves[at - 1];
    moves[at] = move;
  }
}
