import { compareObjectives, compareViolations, isFeasible } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import type { Evaluator, TreeNode } from '../evaluator.js';
import { Foothold } from '../foothold.js';
import { Random } from '../random.js';
import { type Move, type Notes, T } from './relief.js';

type Node = TreeNode<Notes>;
const DELTA = T('DELTA', 2),
  ALPHA = T('ALPHA', 2),
  TEMP = T('TEMP', 0.3),
  NOISE = T('NOISE', 0.5),
  SLACK = T('SLACK', 1),
  PADD = T('PADD', 0.3),
  PRUNE = T('PRUNE', 3),
  KMAX = T('KMAX', 3),
  POW = T('POW', 1);

export async function refine(evaluator: Evaluator<Notes>, start: Node, most: Plan): Promise<void> {
  const random = new Random(evaluator.problem.settings.seed);
  const { costs } = evaluator;
  const m = evaluator.problem.network.corridors.length;
  const frozen = new Int8Array(most.length);
  const apply = (node: Node, move: Move): Promise<Node> => {
    const plan = node.plan.slice();
    for (const v of move.variables) plan[v] += move.step;
    return evaluator.visit(plan, node);
  };
  let left = 0;
  async function repair(node: Node, delta: number, alpha: number, bound: number): Promise<Node> {
    const { notes } = node.outcome;
    if (!notes || isFeasible(node.outcome) || alpha <= 0) return node;
    const ranked = [...notes.moves, ...notes.removals.filter((r) => r.relief > 0.02 * notes.severity)]
      .filter((mv) => node.outcome.cost + mv.cost <= bound && frozen[mv.variables[0]] !== mv.step)
      .map((mv) => ({ mv, key: (mv.relief / Math.max(mv.cost, 0.5) ** POW) * random.exponential() ** NOISE }))
      .sort((a, b) => b.key - a.key);
    let best = node;
    for (let i = 0; i < Math.min(delta, ranked.length) && left-- > 0; i++) {
      const { mv } = ranked[i];
      const child = await apply(node, mv);
      const v = mv.variables[0],
        was = frozen[v];
      frozen[v] = -mv.step;
      const found = await repair(
        child,
        delta - i,
        (child.outcome.notes?.severity ?? Infinity) < notes.severity ? ALPHA : alpha - 1,
        bound,
      );
      frozen[v] = was;
      if (compareObjectives(found.outcome, best.outcome) < 0) best = found;
      if (isFeasible(best.outcome)) break;
    }
    return best;
  }
  async function prune(node: Node, sure: boolean): Promise<Node> {
    for (;;) {
      const tries = (node.outcome.notes?.removals ?? [])
        .filter((r) => sure || r.relief > -PRUNE)
        .sort((a, b) => a.cost - b.cost || b.relief - a.relief);
      let next;
      for (const mv of tries) {
        const child = await apply(node, mv);
        if (compareViolations(child.outcome, node.outcome) <= 0) {
          next = child;
          break;
        }
      }
      if (!next) return node;
      node = next;
    }
  }
  left = Infinity;
  let current = await prune(await repair(await new Foothold(evaluator, most).reach(start), 1, ALPHA, Infinity), true);
  let polished = 0;
  for (let idle = 0; idle < 2000;) {
    const before = evaluator.evaluations;
    if (evaluator.best!.sequence !== polished) {
      await prune(evaluator.bestNode!, true);
      polished = evaluator.best!.sequence;
    }
    const plan = current.plan.slice();
    const built = [...plan.keys()].filter((v) => plan[v] > 0);
    const circuits = built.filter((v) => v < m);
    const unit =
      current.outcome.cost /
      Math.max(
        1,
        circuits.reduce((s, v) => s + plan[v], 0),
      );
    const threshold = current.outcome.cost + TEMP * unit * random.exponential();
    frozen.fill(0);
    if (random.uniform() < PADD || !built.length) {
      const v = random.below(m);
      if (plan[v] < most[v]) {
        plan[v]++;
        frozen[v] = -1;
      }
    }
    for (let k = 1 + random.below(KMAX + (idle >> 3)); k > 0 && built.length; k--) {
      const v = random.pick(random.uniform() < 0.8 && circuits.length ? circuits : built);
      if (plan[v] > 0 && !frozen[v]) {
        plan[v]--;
        if (random.uniform() < 0.5) frozen[v] = 1;
      }
    }
    left = 40;
    const root = await evaluator.visit(plan, { ...evaluator.restartFrom(current), depth: -1 });
    let found = await repair(
      root,
      DELTA,
      ALPHA,
      isFeasible(current.outcome) ? threshold + SLACK * unit * random.uniform() : Infinity,
    );
    if (compareViolations(found.outcome, current.outcome) <= 0) {
      found = await prune(found, false);
      if (found.outcome.cost <= threshold || compareObjectives(found.outcome, current.outcome) < 0) current = found;
    }
    idle = evaluator.evaluations > before ? 0 : idle + 1;
    if (
      evaluator.evaluations > 2 * evaluator.best!.sequence + 20000 &&
      !evaluator.problem.settings.maxEvaluations &&
      !evaluator.problem.settings.maxSeconds
    )
      break;
  }
}
