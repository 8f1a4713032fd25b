import type { Plan } from '../grid/plan.js';
import type { Converged } from '../simulation/simulator.js';
import { Condition } from './condition.js';
import { connections } from './connect.js';
import type { Evaluator, TreeNode } from './evaluator.js';

/** The fractions of demand and generation at which a plan that fails is tried again. */
const LOADS = [0.8, 0.6, 0.4, 0.2, 0.05];

/**
 * Builds on a plan until it converges, with every bus connected that can be, so that there are flows to branch on.
 * A failed plan has no flows of its own: the simulator is asked where the strain is at a lighter load.
 */
export class Foothold<Notes> {
  private readonly lighter = new Map<string, Condition>();

  constructor(
    private readonly evaluator: Evaluator<Notes>,
    private readonly most: Plan,
  ) {}

  /** The first such node below `node`, or the last that was tried. */
  async reach(node: TreeNode<Notes>): Promise<TreeNode<Notes>> {
    for (let step = 0; !node.outcome.converged || node.outcome.unservedMw > 0; step++) {
      const variables = await this.remedy(node, 1 + (step >> 2));
      if (variables.length === 0) break;
      const plan = node.plan.slice();
      for (const variable of variables) plan[variable]++;
      node = await this.evaluator.visit(plan, node);
    }
    return node;
  }

  /** What to add for the first case that fails or has buses to connect. */
  private async remedy({ plan, outcome }: TreeNode<Notes>, count: number): Promise<number[]> {
    const { cases, conditions, budget, evaluations } = this.evaluator;
    for (const { scenario, outage } of cases) {
      if (!conditions[scenario].applies(plan, outage)) continue;
      for (const load of [1, ...LOADS]) {
        await budget.check(evaluations);
        const condition = load === 1 ? conditions[scenario] : await this.atLoad(scenario, load);
        const flow = await condition.simulator.simulate(plan, outage);
        condition.measure(plan, outage, flow);
        if (!flow.converged) continue;
        const [connection] = connections(condition, flow, plan, this.most);
        if (connection) return connection.corridors;
        if (load < 1) return this.mostStrained(condition, flow, plan, count);
        break;
      }
    }
    // No flows at any load: all that is left to try is more of everything, circuits first.
    const open = outcome.converged ? [] : [...plan.keys()].filter((variable) => plan[variable] < this.most[variable]);
    const circuits = open.filter((variable) => variable < conditions[0].circuits.length);
    return circuits.length > 0 ? circuits : open;
  }

  /** The corridors with the most power times angle, which is what absorbs reactive power, and the lowest buses. */
  private mostStrained({ network }: Condition, flow: Converged, plan: Plan, count: number): number[] {
    const { vaRad, vmPu, pFromMw } = flow;
    const top = (scores: number[], offset: number): number[] =>
      [...scores.keys()]
        .filter((k) => plan[offset + k] < this.most[offset + k] && scores[k] > -Infinity)
        .sort((a, b) => scores[b] - scores[a])
        .slice(0, count)
        .map((k) => offset + k);
    const strain = network.corridors.map(({ fromBus, toBus, xPu }, k) => {
      const angle = Math.abs(vaRad[fromBus] - vaRad[toBus]);
      return angle * (Math.abs(pFromMw[k]) || angle / Math.abs(xPu));
    });
    const sag = network.buses.map((bus, k) => (bus.shuntMvar > 0 && vmPu[k] > 0 ? -vmPu[k] : -Infinity));
    return [...top(strain, 0), ...top(sag, network.corridors.length)];
  }

  private async atLoad(scenario: number, load: number): Promise<Condition> {
    const key = `${scenario} ${load}`;
    const condition = this.lighter.get(key) ?? (await Condition.open(this.evaluator.problem, scenario, load));
    this.lighter.set(key, condition);
    return condition;
  }
}
