import { type Plan, planCost } from '../grid/plan.js';
import type { Converged } from '../simulation/simulator.js';
import { intactCase, type OutageCase } from './cases/cases.js';
import type { ScenarioSolver } from './cases/scenario-solver.js';
import { connections, waysToAdd } from './connect.js';
import type { Evaluator } from './evaluation/evaluator.js';
import type { TreeNode } from './evaluation/tree.js';

/** The fractions of demand and generation at which a case that fails is tried again, without reactive limits. */
const LOADS = [0.9, 0.7, 0.5, 0.3, 0.1];

/** With sweeps, a contingency without a solution first gets up to this many shunts, and is left after this many steps. */
const SHUNTS_FIRST = 5;
const MAX_STEPS = 20;

/** What has been tried for one contingency that has no solution. */
interface Tried {
  steps: number;
  /** Shunts that are taken back if they are not enough. Null once they have been. */
  shunts: number[] | null;
}

/**
 * Builds on a plan until it converges, with every bus connected that can be, so that there are flows to branch on.
 * A failed plan has no flows of its own: the simulator is asked where the strain is under easier conditions.
 */
export class ConvergenceRepair<Observed> {
  private readonly tried = new Map<OutageCase, Tried>();
  /** With sweeps: the scenarios that had a solution intact. If building has taken that away, more will not bring it back. */
  private readonly intactSolved = new Set<number>();
  private takenBack: number[] = [];

  constructor(
    private readonly evaluator: Evaluator<Observed>,
    /** By variable: 1 where strain is no reason to build. */
    private readonly avoided: Int8Array = new Int8Array(evaluator.search.costs.length),
  ) {}

  /** The first such node below `node`. Failing that, the last that converged, or else the last (with sweeps, the first). */
  async reach(node: TreeNode<Observed>, maxCost = Infinity): Promise<TreeNode<Observed>> {
    let converged: TreeNode<Observed> | undefined;
    const { search } = this.evaluator;
    const first = node;
    // Rival projects could take each other's place for ever.
    const mostSteps = search.rules.most.reduce((sum, most) => sum + most * search.rules.periods, MAX_STEPS);
    this.tried.clear();
    this.intactSolved.clear();
    for (let step = 0; !node.outcome.converged || node.outcome.unservedMw > 0; step++) {
      if (node.outcome.converged) converged = node;
      this.takenBack = [];
      // Small steps at first: too many circuits at once can fail too, through their charging.
      const variables = await this.remedy(node, 1 + (step >> 2));
      const plan = this.stepped(node.plan, variables);
      const cost = planCost(search.costs, plan);
      if (variables.size === 0 || cost > maxCost || !search.affords(cost) || step === mostSteps) break;
      node = await this.evaluator.visit(plan, node);
    }
    return node.outcome.converged ? node : (converged ?? (this.evaluator.search.solvers[0].swept ? first : node));
  }

  private stepped(from: Plan, variables: Set<number>): Plan {
    const { rules } = this.evaluator.search;
    const plan = from.slice();
    for (const variable of variables) if (rules.allows(plan, variable, 1)) rules.step(plan, variable, 1);
    for (const variable of this.takenBack) plan[variable] = Math.max(plan[variable] - 1, 0);
    return plan;
  }

  /** About `count` things to add. Intact cases come before outages, and outages that fail before those that cut buses off. */
  private async remedy({ plan, outcome }: TreeNode<Observed>, count: number): Promise<Set<number>> {
    const { cases, search } = this.evaluator;
    const variables = new Set<number>();
    for (const intact of [true, false]) {
      for (const one of cases.list) {
        if ((one.kind === 'INTACT') !== intact || !search.solvers[one.scenario].applies(plan, one)) continue;
        const remedy = await this.remedyCase(plan, one, count, intact || outcome.converged);
        if (!remedy) return new Set();
        for (const variable of remedy) variables.add(variable);
        if (variables.size >= count) return variables;
      }
    }
    return variables;
  }

  /** Null if there is no point in going on. */
  private async remedyCase(plan: Plan, which: OutageCase, count: number, connect: boolean): Promise<number[] | null> {
    const { search, cases } = this.evaluator;
    const { solvers, budget, evaluations, decisions, rules } = search;
    const { scenario, kind, lost } = which;
    // With sweeps a contingency is mended by whatever is cheaper. Otherwise it gets a circuit beside the lost one.
    const weighs = solvers[scenario].swept && kind !== 'INTACT';
    if (weighs && this.tried.get(which)?.steps === MAX_STEPS) return [];
    const [built, most] = [solvers[scenario].builtBy(plan), rules.mostIn(solvers[scenario].period)];
    const variableOf = (decision: number): number => solvers[scenario].variableOf(decision);
    const open = (): number[] => [...built.keys()].filter((one) => built[one] < most[one]).map(variableOf);
    const parallel = lost.corridors
      .flatMap((corridor) => waysToAdd(decisions, corridor, built, most))
      .slice(0, 1)
      .map(variableOf);
    for (const load of [1, ...LOADS]) {
      await budget.check(evaluations);
      search.solves++;
      const solver = load === 1 ? solvers[scenario] : await search.atLoad(scenario, load);
      const before = weighs && load < 1 ? await strainIntact(solver, plan, scenario) : [];
      const flow = await solver.simulate(plan, which);
      const { unservedMw } = solver.measure(flow, cases.ignored[scenario]);
      if (kind === 'INTACT' && load === 1 && solver.swept) {
        if (flow.converged) this.intactSolved.add(scenario);
        else if (this.intactSolved.has(scenario)) return null;
      }
      if (flow.converged) {
        const connection = connect && unservedMw > 0 ? connections(solver, flow, built, most).at(0) : undefined;
        if (connection || load === 1) return connection?.decisions.map(variableOf) ?? [];
        const strained = this.mostStrained(strainOf(solver, flow), before, open(), weighs ? 1 : count);
        return weighs ? this.shuntsFirst(which, parallel, strained) : strained;
      }
      if (parallel.length > 0 && !weighs) return parallel;
    }
    if (kind !== 'INTACT') return parallel;
    // No flows at any load: all that is left to try is more of everything, circuits first.
    const free = open().filter((variable) => !rules.rivals[variable % rules.count].some((rival) => built[rival]));
    const circuits = free.filter((variable) => !this.isShunt(variable));
    return circuits.length > 0 ? circuits : free;
  }

  /** A few shunts, if they cost less than a circuit. Then that circuit in their place: beside the lost one if it may be. */
  private shuntsFirst(which: OutageCase, parallel: number[], strained: number[]): number[] {
    const { costs } = this.evaluator.search;
    const tried = this.tried.get(which) ?? { steps: 0, shunts: [] };
    this.tried.set(which, tried);
    tried.steps++;
    const shunt = strained.filter((variable) => this.isShunt(variable));
    const beside = parallel.filter((variable) => this.avoided[variable] !== 1);
    const circuit = beside.length > 0 ? beside : strained.filter((variable) => !shunt.includes(variable));
    if (!tried.shunts || circuit.length === 0) return [...circuit, ...shunt];

    const price = [...tried.shunts, ...shunt].reduce((sum, variable) => sum + costs[variable], 0);
    if (shunt.length > 0 && tried.shunts.length < SHUNTS_FIRST && price < costs[circuit[0]]) {
      tried.shunts.push(...shunt);
      return shunt;
    }
    this.takenBack.push(...tried.shunts);
    tried.shunts = null;
    return circuit;
  }

  /** The `count` corridors and the `count` buses whose strain is highest, or has grown most from `before`. */
  private mostStrained(strain: number[], before: number[], open: number[], count: number): number[] {
    const score = (k: number): number => strain[k % strain.length] - (before.at(k % strain.length) ?? 0);
    const ranked = open
      .filter((k) => score(k) > -Infinity && this.avoided[k] !== 1)
      .sort((a, b) => score(b) - score(a));
    return [false, true].flatMap((shunts) => ranked.filter((k) => this.isShunt(k) === shunts).slice(0, count));
  }

  private isShunt(variable: number): boolean {
    const { decisions, rules } = this.evaluator.search;
    return decisions.isShunt(variable % rules.count);
  }
}

/**
 * By decision: how loaded a corridor is with active power, and how low a bus is. An empty or unrated corridor competes with
 * its angle in radians. A project has the strain of its most strained new circuit, or else of its shunts.
 */
function strainOf(solver: ScenarioSolver, { vaRad, vmPu, pFromMw }: Converged): number[] {
  function strainAt(place: { bus: number; mvar: number } | { corridor: number }): number {
    if ('bus' in place) return place.mvar > 0 && vmPu[place.bus] > 0 ? -vmPu[place.bus] : -Infinity;
    const k = place.corridor;
    const { fromBus, toBus } = solver.network.corridors[k];
    return (solver.loading(k) * Math.abs(pFromMw[k])) / solver.flowMva[k] || Math.abs(vaRad[fromBus] - vaRad[toBus]);
  }
  return solver.decisions.list.map(({ effect }) =>
    'works' in effect
      ? Math.max(...effect.works.filter(({ action }) => action === 'ADD' || action === 'SHUNT').map(strainAt))
      : strainAt(effect),
  );
}

/** Empty if the intact network has no solution. */
async function strainIntact(solver: ScenarioSolver, plan: Plan, scenario: number): Promise<number[]> {
  const flow = await solver.simulate(plan, intactCase(scenario));
  solver.measure(flow);
  return flow.converged ? strainOf(solver, flow) : [];
}
