import { compareViolations, isFeasible, totalCost } from '../../grid/objective.js';
import type { Evaluator } from '../evaluation/evaluator.js';
import type { TreeNode } from '../evaluation/tree.js';
import type { Random } from '../random.js';
import { mendAll } from './mend-all.js';
import type { CaseMender } from './mend.js';
import { PriceRounds } from './price-rounds.js';
import { prune } from './prune.js';
import type { Relief } from './relief.js';
import { PRUNE_THRESHOLD, RefineRounds } from './rounds.js';

type Node = TreeNode<Relief>;

/** A round shakes out up to this many additions, and more after rounds that met no new plan. */
const MAX_SHAKEN = 3;
/** After this many rounds in a row without a new plan, the plans have run out. */
const MAX_IDLE_ROUNDS = 1000;
/** A plan waits for its sweep through no more such rounds than this. */
const WAITING_ROUNDS = 10;
/** The search leaves a valley after this many rounds without a new low, for each place that the plan builds at and ten more. */
const STALE_ROUNDS = 10;
/** While no plan is feasible, this share of the rounds lowers the violations, and the rest lowers the cost. */
const RELIEVING_SHARE = 0.7;
/** What was set aside is tried again after this many times the nodes that the last try took. */
const MENDING_SPACING = { conflict: 0.5, other: 4 };

interface Mending {
  from: Node;
  nodesBefore: number;
}

/** Where the search stands between two rounds. A checkpoint keeps it. */
interface Place {
  /** Whether the first plan has been built. */
  built: boolean;
  current: Node;
  best: Node;
  /** The last best plan that every removal was tried on. */
  polished: Node | null;
  nodesAtBest: number;
  /** The rounds in a row that met no new plan. */
  idle: number;
  valley: { lowest: number; staleRounds: number };
  /** The mending that is under way or comes next, and the count of nodes at which another is due. */
  mending: Mending | null;
  nextMending: number;
}

/**
 * Large neighbourhood search around LDLS, after Shaw (1998): build until the plan is feasible, then again and again
 * shake part of it loose and let a short LDLS repair it for less.
 */
export async function refine(
  evaluator: Evaluator<Relief>,
  start: Node,
  random: Random,
  mender: CaseMender,
): Promise<void> {
  const { search, cases } = evaluator;
  const { maxEvaluations, maxSeconds } = search.problem.settings;
  const unlimited = maxEvaluations === null && maxSeconds === null;
  const rounds = new RefineRounds(evaluator, random);

  if (!search.rules.hasChoice) return void (cases.swept && (await mender.mendEach(start, false)));

  const prices = search.economic ? new PriceRounds(evaluator, random) : null;
  const at = search.checkpoints.keep<Place>('refine', {
    ...{ built: false, current: start, best: start, polished: null, nodesAtBest: 0, idle: 0 },
    ...{ valley: { lowest: Infinity, staleRounds: 0 }, nextMending: 0 },
    mending: cases.swept ? { from: start, nodesBefore: search.nodes } : null,
  });

  async function mend({ from, nodesBefore }: Mending): Promise<Node> {
    const mended = await mendAll(evaluator, mender, rounds, random, from);
    const hopeful = mender.unmendable().some(({ reason }) => reason === 'CONFLICT');
    const spacing = MENDING_SPACING[hopeful ? 'conflict' : 'other'];
    at.nextMending = search.nodes + spacing * (search.nodes - nodesBefore + 100);
    at.mending = null;
    mender.effort *= 2;
    return prune(evaluator, mended, PRUNE_THRESHOLD);
  }

  if (!at.built) {
    // The prices mend much of a large grid at once, and leave voltages and cases without a solution to what follows.
    if (prices && at.current === start) at.current = await prices.descend(start);
    if (at.mending) at.mending.from = at.current;
    at.current = await (at.mending ? mend(at.mending) : rounds.build(at.current));
    [at.built, at.best, at.nodesAtBest] = [true, evaluator.bestNode!, cases.swept ? search.nodes : 0];
  }
  while (at.mending || at.idle < MAX_IDLE_ROUNDS || at.polished !== evaluator.bestNode) {
    search.checkpoints.takeIfDue();
    if (at.mending) {
      at.current = await mend(at.mending);
      if (!isFeasible(at.current.outcome) && !search.ranksByViolations) return;
      continue;
    }
    await evaluator.sweepWaiting(at.idle >= WAITING_ROUNDS);
    const { evaluations, nodes } = search;
    if (at.best !== evaluator.bestNode) [at.best, at.nodesAtBest] = [evaluator.bestNode!, nodes];
    const feasible = isFeasible(at.best.outcome);
    const places = 1 + (at.best.outcome.observed?.removals.length ?? 0) / 2;
    const nodesSinceBest = nodes - at.nodesAtBest;

    // Trying every removal takes an evaluation a place, so it waits until the best plan has stood for a while.
    const due = nodesSinceBest > 3 * places || evaluations + 3 * places > (maxEvaluations ?? Infinity);
    if (at.best !== at.polished && due) {
      at.polished = at.best;
      const leaner = await prune(evaluator, evaluator.cheapest, Infinity);
      if (feasible && leaner !== at.best) at.current = leaner;
      continue;
    }
    const done =
      (feasible && places === 1 && !prices) ||
      (unlimited && nodesSinceBest > Math.max(at.nodesAtBest, patience(evaluator, places)));
    // What was set aside gets a second try before the end, and more as the search goes on.
    const retry = cases.setAsideCount > 0 && (nodes >= at.nextMending || (done && mender.effort <= 2));
    if (cases.swept && !search.ranksByViolations && (retry || !feasible)) {
      at.mending = { from: at.best, nodesBefore: nodes };
      continue;
    }
    if (done && (await evaluator.sweepWaiting(true))) continue;
    if (done) return;
    if (search.ranksByViolations && evaluator.isOutdated(at.best))
      at.best = evaluator.bestNode = await evaluator.restartAt(at.best.plan, at.best);
    if (evaluator.isOutdated(at.current))
      at.current = await rounds.build(await evaluator.restartAt(at.current.plan, at.current));

    const { best, current } = at;
    const size = 1 + random.below(MAX_SHAKEN + (at.idle >> 3));
    if (!feasible) {
      if (random.uniform() < RELIEVING_SHARE) at.current = await rounds.relieve(random.pick([current, best]), size);
      else await rounds.cheapen(best, size);
    } else if (++at.valley.staleRounds > STALE_ROUNDS * (10 + places)) {
      at.current = await rounds.escape(random.pick([current, best]));
      at.valley = { lowest: Infinity, staleRounds: 0 };
    } else {
      const from = compareViolations(current.outcome, best.outcome) > 0 ? best : current;
      if (prices && random.uniform() < 0.05) at.current = await prices.descend(from);
      else if (prices && random.uniform() > 0.1) at.current = await prices.round(from, size);
      else at.current = await rounds.cheapen(from, size);
      if (cases.swept || prices) await rounds.carryOver(from, at.current);
      const lowest = totalCost(at.current.outcome);
      if (lowest < at.valley.lowest) at.valley = { lowest, staleRounds: 0 };
    }
    at.idle = search.evaluations > evaluations ? 0 : at.idle + 1;
  }
}

/** How many nodes without a better plan end a search that has no limit: more for a larger plan, fewer where each is slow. */
function patience({ search, cases }: Evaluator<Relief>, places: number): number {
  const work = search.problem.network.buses.length * Math.sqrt(cases.list.length);
  return Math.max(10 * places, Math.min(1000 * places ** 2, 100_000, 1e7 / work));
}
