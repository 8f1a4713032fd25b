import { compareViolations, isFeasible } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import type { Evaluator, TreeNode } from '../evaluator.js';
import { Random } from '../random.js';
import { prune } from './prune.js';
import type { Relief } from './relief.js';
import { Rounds } from './rounds.js';

type Node = TreeNode<Relief>;

/** A round shakes out up to this many additions, and more after rounds that met no new plan. */
const MAX_SHAKEN = 3;
/** After this many rounds in a row without a new plan, the plans have run out. */
const MAX_IDLE_ROUNDS = 1000;
/** The search leaves a valley after this many rounds without a new low, for each place that the plan builds at and ten more. */
const STALE_ROUNDS = 10;
/** While no plan is feasible, this share of the rounds lowers the violations, and the rest lowers the cost. */
const RELIEVING_SHARE = 0.7;

/**
 * Large neighbourhood search around LDLS, after Shaw (1998): build until the plan is feasible, then again and again
 * shake part of it loose and let a short LDLS repair it for less.
 */
export async function refine(evaluator: Evaluator<Relief>, start: Node, most: Plan): Promise<void> {
  if (!most.some(Boolean)) return;
  const { maxEvaluations, maxSeconds, seed } = evaluator.problem.settings;
  const unlimited = maxEvaluations === null && maxSeconds === null;
  const random = new Random(seed);
  const rounds = new Rounds(evaluator, most, random);

  let current = await rounds.build(start);
  let polished: Node | undefined;
  let best = evaluator.bestNode!;
  let nodesAtBest = 0;
  let valley = { lowest: Infinity, staleRounds: 0 };
  for (let idle = 0; idle < MAX_IDLE_ROUNDS || polished !== evaluator.bestNode;) {
    const { evaluations, nodes } = evaluator;
    if (best !== evaluator.bestNode) [best, nodesAtBest] = [evaluator.bestNode!, nodes];
    const feasible = isFeasible(best.outcome);
    const places = 1 + (best.outcome.notes?.removals.length ?? 0) / 2;

    // Trying every removal takes an evaluation a place, so it waits until the best plan has stood for a while.
    const due = nodes - nodesAtBest > 3 * places || evaluations + 3 * places > (maxEvaluations ?? Infinity);
    if (best !== polished && due) {
      polished = best;
      const leaner = await prune(evaluator, best, Infinity);
      if (feasible && leaner !== best) current = leaner;
      continue;
    }
    if (feasible && places === 1) return;
    if (unlimited && nodes - nodesAtBest > Math.max(nodesAtBest, patience(evaluator, places))) return;

    const size = 1 + random.below(MAX_SHAKEN + (idle >> 3));
    if (!feasible) {
      if (random.uniform() < RELIEVING_SHARE) current = await rounds.relieve(random.pick([current, best]), size);
      else await rounds.cheapen(best, size);
    } else if (++valley.staleRounds > STALE_ROUNDS * (10 + places)) {
      current = await rounds.escape(random.pick([current, best]));
      valley = { lowest: Infinity, staleRounds: 0 };
    } else {
      current = await rounds.cheapen(compareViolations(current.outcome, best.outcome) > 0 ? best : current, size);
      if (current.outcome.cost < valley.lowest) valley = { lowest: current.outcome.cost, staleRounds: 0 };
    }
    idle = evaluator.evaluations > evaluations ? 0 : idle + 1;
  }
}

/** How many nodes without a better plan end a search that has no limit: more for a larger plan, fewer where each is slow. */
function patience({ problem, cases }: Evaluator<Relief>, places: number): number {
  const work = problem.network.buses.length * Math.sqrt(cases.length);
  return Math.max(10 * places, Math.min(1000 * places ** 2, 100_000, 1e7 / work));
}
