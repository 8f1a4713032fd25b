import { compareViolations } from '../../grid/objective.js';
import { type Plan, planCost } from '../../grid/plan.js';
import type { Evaluator } from '../evaluation/evaluator.js';
import type { TreeNode } from '../evaluation/tree.js';
import type { Random } from '../random.js';
import { type Move, PricedMoves } from './priced-moves.js';
import type { Relief } from './relief.js';
import { PlanShaker } from './shake.js';

type Node = TreeNode<Relief>;

/** A descent ends after this many moves in a row that did not pay: over the whole plan, and after a shake. */
const PATIENCE = { whole: 12, shaken: 3 };
/** After a shake, a move counts only if it promises this share of its cost more than it did before. */
const NEWLY = 0.15;
/** A move that did not pay is not tried again while its promise stays within this share, but for this chance. */
const SAME_PROMISE = 0.15;
const RETRY_CHANCE = 0.02;
/** In the costs of what a round shook: how much dearer a plan is accepted on average. */
const TEMPERATURE = 0.03;
/** The shares of the rounds that begin with REFINE's usual shake, and with an addition that nearly pays. */
const USUAL_SHAKE = 0.15;
const ADDING = 0.3;
/** After a shake, each move's rank is multiplied by an exponential draw to this power. */
const NOISE = 0.3;
/** What a removal's net saving counts for, beside an addition's saving, each for its cost. */
const REMOVAL_WEIGHT = 3;

/** What the rounds have learnt. A checkpoint keeps it. */
interface Memory {
  lastPrices: Map<number, number>;
  /** By limit: all that was saved when a move freed it, and its price before. */
  freed: Map<number, { price: number; saving: number }>;
  /** By move: what it promised when it did not pay. */
  refuted: Map<number, number[]>;
}

/** The moves from the plan before a shake, and what the shake did. */
interface Shaken {
  before: Map<number, number>;
  barred: Int8Array;
  hops: Int32Array;
}

const idOf = ({ variable, step }: Move): number => 2 * variable + Number(step < 0);

/** Under ECONOMIC dispatch: the rounds that follow the prices. Each returns the node to go on from. */
export class PriceRounds {
  private readonly moves: PricedMoves;
  private readonly shaker: PlanShaker;
  private readonly memory: Memory;
  private listed?: { node: Node; moves: Move[] };

  constructor(
    private readonly evaluator: Evaluator<Relief>,
    private readonly random: Random,
  ) {
    const { solvers, rules, checkpoints } = evaluator.search;
    this.memory = checkpoints.keep<Memory>('prices', { lastPrices: new Map(), freed: new Map(), refuted: new Map() });
    this.moves = new PricedMoves(evaluator, this.memory.lastPrices);
    this.shaker = new PlanShaker(solvers[0], rules, random);
  }

  /** Makes the moves that promise to pay, for as long as they do. Without a shake it makes many at once, at different limits. */
  async descend(from: Node, shaken?: Shaken): Promise<Node> {
    const { evaluator, moves } = this;
    let node = from;
    let batch = shaken ? 1 : Infinity;
    let open: Move[] | undefined;
    for (let failures = 0; failures < PATIENCE[shaken ? 'shaken' : 'whole'] && node.outcome.converged;) {
      open ??= this.promising(await (shaken ? moves.from(node, shaken.hops) : this.movesFrom(node)), shaken);
      const [chosen, plan] = this.choose(node.plan, open, batch);
      if (chosen.length === 0) break;
      const child = await evaluator.visit(plan, node);
      if (evaluator.isOutdated(node)) node = await evaluator.restartAt(node.plan, node);
      const merit = moves.meritOf(node.outcome);
      const gain = merit - moves.meritOf(child.outcome);
      const pays = gain > 1e-9 * Math.abs(merit);
      this.learn(chosen, child, gain, pays);
      if (pays) [node, open, failures, batch] = [child, undefined, 0, shaken ? 1 : 2 * chosen.length];
      else if (chosen.length > 1) batch = Math.ceil(chosen.length / 3);
      else [open, failures] = [open.filter((move) => move !== chosen[0]), failures + 1];
    }
    return node;
  }

  /** Shakes a plan and descends again. Now and then it accepts a dearer one. */
  async round(from: Node, size: number): Promise<Node> {
    const { evaluator, random, moves } = this;
    const { costs } = evaluator.search;
    const listed = await this.movesFrom(from);
    const barred = new Int8Array(costs.length);
    const plan = this.shake(from.plan, listed, size, barred);
    const changed = costs.reduce(
      (sum, cost, variable) => sum + cost * Math.abs(plan[variable] - from.plan[variable]),
      0,
    );
    const before = new Map(listed.map((move) => [idOf(move), move.saving]));
    const hops = this.shaker.hopsFromChanges(from.plan, plan);
    const node = await this.descend(await evaluator.restartAt(plan, from), { before, barred, hops });
    const dearer = moves.meritOf(node.outcome) - moves.meritOf(from.outcome);
    const acceptable = dearer < TEMPERATURE * changed * random.exponential();
    return acceptable && compareViolations(node.outcome, from.outcome) <= 0 ? node : from;
  }

  private async movesFrom(node: Node): Promise<Move[]> {
    if (this.listed?.node !== node) this.listed = { node, moves: await this.moves.from(node, null) };
    return this.listed.moves;
  }

  private shake(original: Plan, listed: Move[], size: number, barred: Int8Array): Plan {
    const { random, shaker } = this;
    const { rules } = this.evaluator.search;
    const kind = random.uniform();
    const pool = listed.filter(({ step }) => step > 0 === kind < ADDING);
    if (kind > 1 - USUAL_SHAKE || pool.length === 0) return shaker.shake(original, size, barred);
    const weight = (move: Move): number =>
      move.step > 0 ? Math.min(this.savingOf(move) / move.cost, 1.5) ** 2 : Math.sqrt(Math.abs(move.cost));
    const scores = pool.map((move) => weight(move) / random.exponential());
    const { variable, step } = pool[scores.reduce((best, score, k) => (score > scores[best] ? k : best), 0)];
    if (step < 0) return shaker.shake(original, size, barred, rules.lastAddition(original, variable), false);
    if (!rules.affordsSteps(original, variable, 1)) return shaker.shake(original, size, barred);
    const plan = original.slice();
    rules.step(plan, variable, 1);
    barred[variable] = -1;
    return plan;
  }

  /** A limit is worth no more than was saved when it was freed at about this price. */
  private savingOf({ saving, largest, limit, price }: Move): number {
    const freed = this.memory.freed.get(limit);
    const known = freed && Math.abs(price - freed.price) < 0.3 * freed.price;
    return known ? saving - largest + Math.min(largest, 1.2 * freed.saving) : saving;
  }

  private promising(moves: Move[], shaken?: Shaken): Move[] {
    const { random, memory } = this;
    const rank = new Map<Move, number>();
    for (const move of moves) {
      const { saving, cost, variable, step } = move;
      if (saving <= cost || shaken?.barred[variable] === step) continue;
      if (shaken && saving - (shaken.before.get(idOf(move)) ?? 0) < NEWLY * Math.abs(cost)) continue;
      const same = (then: number): boolean =>
        Math.abs(saving - then) <= SAME_PROMISE * Math.max(Math.abs(then), Math.abs(cost));
      if (memory.refuted.get(idOf(move))?.some(same) && random.uniform() > RETRY_CHANCE) continue;
      const noise = shaken ? random.exponential() ** NOISE : 1;
      rank.set(
        move,
        noise *
          (step > 0
            ? this.savingOf(move) / Math.max(cost, 1e-9 * saving)
            : (REMOVAL_WEIGHT * (saving - cost)) / Math.abs(cost) || 0),
      );
    }
    return [...rank.keys()].sort((a, b) => rank.get(b)! - rank.get(a)!);
  }

  /** The first moves that are made at different limits and buses, and the plan with them. */
  private choose(from: Plan, open: Move[], most: number): [Move[], Plan] {
    const { search } = this.evaluator;
    const { rules, decisions } = search;
    const plan = from.slice();
    const chosen: Move[] = [];
    const [limits, buses] = [new Set<number>(), new Set<number>()];
    for (const move of open) {
      const { variable, step, limit } = move;
      const ends = decisions.list[variable % rules.count].buses;
      if ((step > 0 && limits.has(limit)) || ends.some((bus) => buses.has(bus))) continue;
      if (this.savingOf(move) <= move.cost || !rules.allows(plan, variable, step)) continue;
      if (
        rules.maxCost < Infinity &&
        !search.affords(planCost(rules.costs, plan) + rules.costOfStep(plan, variable, step))
      )
        continue;
      rules.step(plan, variable, step);
      if (step > 0) limits.add(limit);
      for (const bus of ends) buses.add(bus);
      if (chosen.push(move) === most) break;
    }
    return [chosen, plan];
  }

  private learn(chosen: Move[], child: Node, gain: number, pays: boolean): void {
    const { refuted, freed } = this.memory;
    const prices = this.moves.pricesAt(child);
    if (chosen.length > 1 || pays) return;
    const [move] = chosen;
    refuted.set(idOf(move), [move.saving, ...(refuted.get(idOf(move)) ?? [])].slice(0, 3));
    if (move.step > 0 && prices && !prices.has(move.limit) && gain + move.cost > 0)
      freed.set(move.limit, { price: move.price, saving: gain + move.cost });
  }
}
