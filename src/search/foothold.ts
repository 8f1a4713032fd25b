import type { Plan } from '../grid/plan.js';
import { type Converged, INTACT } from '../simulation/simulator.js';
import { Condition } from './condition.js';
import { connections } from './connect.js';
import type { Evaluator, TreeNode } from './evaluator.js';
import type { Case } from './problem.js';

/** The fractions of demand and generation at which a case that fails is tried again, without reactive limits. */
const LOADS = [0.9, 0.7, 0.5, 0.3, 0.1];

/**
 * Builds on a plan until it converges, with every bus connected that can be, so that there are flows to branch on.
 * A failed plan has no flows of its own: the simulator is asked where the strain is under easier conditions.
 */
export class Foothold<Notes> {
  private readonly easier = new Map<string, Condition>();

  constructor(
    private readonly evaluator: Evaluator<Notes>,
    private readonly most: Plan,
    /** By variable: 1 where strain is no reason to build. */
    private readonly avoided: Int8Array = new Int8Array(most.length),
  ) {}

  /** The first such node below `node`. Failing that, the last that converged, or else the last of all. */
  async reach(node: TreeNode<Notes>): Promise<TreeNode<Notes>> {
    let converged: TreeNode<Notes> | undefined;
    for (let step = 0; !node.outcome.converged || node.outcome.unservedMw > 0; step++) {
      if (node.outcome.converged) converged = node;
      // Small steps at first: too many circuits at once can fail too, through their charging.
      const variables = await this.remedy(node, 1 + (step >> 2));
      if (variables.size === 0) break;
      const plan = node.plan.map((added, variable) => added + Number(variables.has(variable)));
      node = await this.evaluator.visit(plan, node);
    }
    return node.outcome.converged ? node : (converged ?? node);
  }

  /** About `count` things to add. Intact cases come before outages, and outages that fail before those that cut buses off. */
  private async remedy({ plan, outcome }: TreeNode<Notes>, count: number): Promise<Set<number>> {
    const { cases, conditions } = this.evaluator;
    const variables = new Set<number>();
    for (const intact of [true, false]) {
      for (const one of cases) {
        if ((one.outage === INTACT) !== intact || !conditions[one.scenario].applies(plan, one.outage)) continue;
        for (const variable of await this.remedyCase(plan, one, count, intact || outcome.converged))
          variables.add(variable);
        if (variables.size >= count) return variables;
      }
    }
    return variables;
  }

  private async remedyCase(plan: Plan, { scenario, outage }: Case, count: number, connect: boolean): Promise<number[]> {
    const { conditions, budget, evaluations } = this.evaluator;
    for (const load of [1, ...LOADS]) {
      await budget.check(evaluations);
      const condition = load === 1 ? conditions[scenario] : await this.atLoad(scenario, load);
      const flow = await condition.simulator.simulate(plan, outage);
      const { unservedMw } = condition.measure(plan, outage, flow);
      if (flow.converged) {
        const connection = connect && unservedMw > 0 ? connections(condition, flow, plan, this.most).at(0) : undefined;
        return connection?.corridors ?? (load < 1 ? this.mostStrained(condition, flow, plan, count) : []);
      }
      if (outage !== INTACT && plan[outage] < this.most[outage]) return [outage];
    }
    if (outage !== INTACT) return [];
    // No flows at any load: all that is left to try is more of everything, circuits first.
    const open = [...plan.keys()].filter((variable) => plan[variable] < this.most[variable]);
    const circuits = open.filter((variable) => variable < conditions[scenario].circuits.length);
    return circuits.length > 0 ? circuits : open;
  }

  /** The corridors most loaded with active power, and the lowest buses. An empty or unrated corridor competes with its angle in radians. */
  private mostStrained(condition: Condition, { vaRad, vmPu, pFromMw }: Converged, plan: Plan, count: number): number[] {
    const { network } = condition;
    const top = (scores: number[], offset: number): number[] =>
      [...scores.keys()]
        .filter(
          (k) => plan[offset + k] < this.most[offset + k] && scores[k] > -Infinity && this.avoided[offset + k] !== 1,
        )
        .sort((a, b) => scores[b] - scores[a])
        .slice(0, count)
        .map((k) => offset + k);
    const strain = network.corridors.map(({ fromBus, toBus }, k) => {
      const loading = (condition.loading(k) * Math.abs(pFromMw[k])) / condition.flowMva[k];
      return loading || Math.abs(vaRad[fromBus] - vaRad[toBus]);
    });
    const sag = network.buses.map((bus, k) => (bus.shuntMvar > 0 && vmPu[k] > 0 ? -vmPu[k] : -Infinity));
    return [...top(strain, 0), ...top(sag, network.corridors.length)];
  }

  private async atLoad(scenario: number, load: number): Promise<Condition> {
    const { problem } = this.evaluator;
    const key = `${scenario} ${load}`;
    const settings = { ...problem.settings, reactiveLimits: 'OFF' as const };
    const condition = this.easier.get(key) ?? (await Condition.open({ ...problem, settings }, scenario, load));
    this.easier.set(key, condition);
    return condition;
  }
}
