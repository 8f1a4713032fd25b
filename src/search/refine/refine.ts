import { compareViolations, isFeasible } from '../../grid/objective.js';
import type { Evaluator } from '../evaluation/evaluator.js';
import type { TreeNode } from '../evaluation/tree.js';
import type { Random } from '../random.js';
import { mendAll } from './mend-all.js';
import type { CaseMender } from './mend.js';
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

  let nextMending = 0;
  async function mend(from: Node): Promise<Node> {
    const nodesBefore = search.nodes;
    const mended = await mendAll(evaluator, mender, rounds, random, from);
    const hopeful = mender.unmendable().some(({ reason }) => reason === 'CONFLICT');
    nextMending = search.nodes + MENDING_SPACING[hopeful ? 'conflict' : 'other'] * (search.nodes - nodesBefore + 100);
    mender.effort *= 2;
    return prune(evaluator, mended, PRUNE_THRESHOLD);
  }

  let current = await (cases.swept ? mend(start) : rounds.build(start));
  let polished: Node | undefined;
  let best = evaluator.bestNode!;
  let nodesAtBest = cases.swept ? search.nodes : 0;
  let valley = { lowest: Infinity, staleRounds: 0 };
  for (let idle = 0; idle < MAX_IDLE_ROUNDS || polished !== evaluator.bestNode;) {
    await evaluator.sweepWaiting(idle >= WAITING_ROUNDS);
    const { evaluations, nodes } = search;
    if (best !== evaluator.bestNode) [best, nodesAtBest] = [evaluator.bestNode!, nodes];
    const feasible = isFeasible(best.outcome);
    const places = 1 + (best.outcome.observed?.removals.length ?? 0) / 2;

    // Trying every removal takes an evaluation a place, so it waits until the best plan has stood for a while.
    const due = nodes - nodesAtBest > 3 * places || evaluations + 3 * places > (maxEvaluations ?? Infinity);
    if (best !== polished && due) {
      polished = best;
      const leaner = await prune(evaluator, evaluator.cheapest, Infinity);
      if (feasible && leaner !== best) current = leaner;
      continue;
    }
    const done =
      (feasible && places === 1) ||
      (unlimited && nodes - nodesAtBest > Math.max(nodesAtBest, patience(evaluator, places)));
    // What was set aside gets a second try before the end, and more as the search goes on.
    const retry = cases.setAsideCount > 0 && (nodes >= nextMending || (done && mender.effort <= 2));
    if (cases.swept && !search.ranksByViolations && (retry || !feasible)) {
      current = await mend(best);
      if (!isFeasible(current.outcome) && !search.ranksByViolations) return;
      continue;
    }
    if (done && (await evaluator.sweepWaiting(true))) continue;
    if (done) return;
    if (search.ranksByViolations && evaluator.isOutdated(best))
      best = evaluator.bestNode = await evaluator.restartAt(best.plan, best);
    if (evaluator.isOutdated(current)) current = await rounds.build(await evaluator.restartAt(current.plan, current));

    const size = 1 + random.below(MAX_SHAKEN + (idle >> 3));
    if (!feasible) {
      if (random.uniform() < RELIEVING_SHARE) current = await rounds.relieve(random.pick([current, best]), size);
      else await rounds.cheapen(best, size);
    } else if (++valley.staleRounds > STALE_ROUNDS * (10 + places)) {
      current = await rounds.escape(random.pick([current, best]));
      valley = { lowest: Infinity, staleRounds: 0 };
    } else {
      const from = compareViolations(current.outcome, best.outcome) > 0 ? best : current;
      current = await rounds.cheapen(from, size);
      if (cases.swept) await rounds.carryOver(from, current);
      if (current.outcome.cost < valley.lowest) valley = { lowest: current.outcome.cost, staleRounds: 0 };
    }
    idle = search.evaluations > evaluations ? 0 : idle + 1;
  }
}

/** How many nodes without a better plan end a search that has no limit: more for a larger plan, fewer where each is slow. */
function patience({ search, cases }: Evaluator<Relief>, places: number): number {
  const work = search.problem.network.buses.length * Math.sqrt(cases.list.length);
  return Math.max(10 * places, Math.min(1000 * places ** 2, 100_000, 1e7 / work));
}
