import { type Objective, totalCost, voltageViolation } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import type { OutageCase } from '../cases/cases.js';
import { balanceLimit, convergenceLimit } from '../cases/limit-numbers.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { Dispatch } from '../dispatch/dispatcher.js';
import { priceOfViolation } from '../dispatch/program.js';
import { MVA_PER_PU } from '../dispatch/responses.js';
import type { Evaluator } from '../evaluation/evaluator.js';
import type { TreeNode } from '../evaluation/tree.js';
import { type PricedLimit, SavingsEstimator } from './savings.js';
import { addStep, removeStep } from './step-injections.js';

/** A MW of violation is worth at least this share of the dearest addition. An unserved one counts this many times. */
const VIOLATION_SHARE = 0.1;
const UNSERVED_WEIGHT = 3;
/** An overload is expected to cost this share of its limit's last price. If it never had one, this share of the dearest unit's. */
const OF_LAST_PRICE = 0.4;
const UNKNOWN_PRICE = 0.02;
/** An addition that saves less than this share of its cost is not worth listing. */
const LEAST_RETURN = 0.1;

/** A step of a plan, with what it is expected to save in operation. */
export interface Move {
  variable: number;
  step: 1 | -1;
  /** What it adds to the cost of building. */
  cost: number;
  saving: number;
  /** The largest part of that saving, the key of the limit that it is made at, and that limit's price. */
  largest: number;
  limit: number;
  price: number;
}

/** Lists the moves from a plan, by the prices of its dispatches. */
export class PricedMoves {
  /** What a MW of violation adds to a plan's merit. */
  readonly violationCost: number;
  private readonly estimators: SavingsEstimator[];

  /** `lastPrices` are those that the limits had when they last bound, by key. */
  constructor(
    private readonly evaluator: Pick<Evaluator<unknown>, 'search' | 'cases'>,
    private readonly lastPrices: Map<number, number>,
  ) {
    const { solvers, rules } = evaluator.search;
    this.estimators = Array.from(
      { length: rules.periods },
      (_, period) =>
        new SavingsEstimator(
          solvers.find((one) => one.period === period)!,
          rules,
        ),
    );
    const dearest = rules.most.reduce((most, open, decision) => Math.max(most, open && rules.costs[decision]), 0);
    const inOperation = solvers.map(({ dispatcher }) => dispatcher!.weight * priceOfViolation(dispatcher!.sources));
    this.violationCost = Math.max(VIOLATION_SHARE * dearest, ...inOperation) || 1;
  }

  /** The total cost, with a price on each violation. */
  meritOf(outcome: Objective): number {
    if (!outcome.converged) return Infinity;
    const mw = UNSERVED_WEIGHT * outcome.unservedMw + outcome.overloadMva + MVA_PER_PU * voltageViolation(outcome);
    return totalCost(outcome) + this.violationCost * mw;
  }

  /** By key: the prices of the limits that bind at a node. Null if its dispatches are not at hand. They are remembered. */
  pricesAt({ plan, starts }: TreeNode<unknown>): Map<number, number> | null {
    const prices = new Map<number, number>();
    for (const [scenario, solver] of this.evaluator.search.solvers.entries()) {
      const dispatch = starts[scenario] as Dispatch | undefined;
      if (!dispatch || Buffer.compare(dispatch.built, solver.builtBy(plan)) !== 0) return null;
      for (const { key, price } of this.bindingOf(solver, dispatch)) prices.set(key, (prices.get(key) ?? 0) + price);
    }
    prices.forEach((price, key) => this.lastPrices.set(key, price));
    return prices;
  }

  /** Every removal, and the additions that promise something. `hops` gives each bus's distance from the last change. */
  async from(node: TreeNode<unknown>, hops: Int32Array | null): Promise<Move[]> {
    const { search, cases } = this.evaluator;
    const { solvers, rules, decisions } = search;
    const starts = [...node.starts];
    this.estimators.forEach((one, period) => one.begin(rules.builtBy(node.plan, period), decisions.projects.length));
    for (const [scenario, solver] of solvers.entries()) {
      const [built, from] = [solver.builtBy(node.plan), starts[scenario] as Dispatch | undefined];
      const known = from && Buffer.compare(from.built, built) === 0;
      const dispatcher = solver.dispatcher!;
      const dispatch = known ? dispatcher.adopt(from) : await dispatcher.redispatch(built, from ?? null, cases.list);
      starts[scenario] = dispatch;
      const binding = this.bindingOf(solver, dispatch);
      for (const which of new Set([cases.planned[scenario], ...binding.map((one) => one.which)]))
        await this.seeCase(solver, dispatch, which, binding, hops);
    }
    node.starts = starts;
    return this.movesOf(node.plan, this.pricesAt(node)!);
  }

  private async seeCase(
    solver: ScenarioSolver,
    dispatch: Dispatch,
    which: OutageCase,
    binding: PricedLimit[],
    hops: Int32Array | null,
  ): Promise<void> {
    const { search, cases } = this.evaluator;
    if (!solver.applies(dispatch.built, which)) return;
    const pause = search.budget.check(search.evaluations);
    if (pause) await pause;
    search.solves++;
    const flow = await solver.simulateAsScheduled(dispatch.built, which, dispatch.basis.state);
    const { unservedMw } = solver.measure(flow, cases.ignored[which.scenario]);
    if (!flow.converged) return;
    const { weight, sources } = solver.dispatcher!;
    const ofOverload = (corridor: number): number =>
      OF_LAST_PRICE * this.lastPrices.get(this.keyOf(which, corridor))! || UNKNOWN_PRICE * weight * sources.dearest;
    const ofUnserved = unservedMw > 0 ? UNSERVED_WEIGHT * this.violationCost : 0;
    const estimator = this.estimators[solver.period];
    estimator.see(
      solver,
      flow,
      { binding: binding.filter((one) => one.which === which), ofOverload, ofUnserved },
      hops,
    );
    if (which.kind === 'INTACT') this.creditCutOff(solver, dispatch, estimator);
  }

  /** A cut-off unit would save the difference of its price from the marginal one, and cut-off demand would not be shed. */
  private creditCutOff(solver: ScenarioSolver, { basis }: Dispatch, estimator: SavingsEstimator): void {
    const { inService, network, decisions, incident } = solver;
    if (inService.energizedCount === network.buses.length) return;
    const { sources, weight } = solver.dispatcher!;
    const balance = basis.binding.find(
      ({ limit, which }) => limit === balanceLimit(network) && which.kind === 'INTACT',
    );
    const marginal = Math.min(balance?.price ?? 0, priceOfViolation(sources));
    sources.bus.forEach((bus, j) => {
      if (inService.feeder[bus] >= 0) return;
      const unit = sources.units.at(j);
      const [mw, way] = unit ? [unit.pmaxMw ?? sources.demandMw, 1] : [basis.mw[j], -1];
      const saving = weight * way * (marginal - sources.priceAt(j, 0));
      for (const corridor of saving > 0 ? incident[bus] : []) {
        const ways = [
          decisions.ofCorridor[corridor],
          ...decisions.projectsAtCorridor[corridor].map((one) => one.decision),
        ];
        const carriedMw = Math.min(mw, solver.ratingMva(corridor));
        for (const decision of ways) estimator.credit(addStep(decision), saving * carriedMw, -1 - bus);
      }
    });
  }

  private keyOf({ scenario }: OutageCase, limit: number): number {
    return scenario * convergenceLimit(this.evaluator.search.problem.network) + limit;
  }

  /** Where a limit is broken, the dispatch's prices stem from its penalty, and are scaled to that of the merit. */
  private bindingOf(solver: ScenarioSolver, { basis }: Dispatch): PricedLimit[] {
    const { weight, sources } = solver.dispatcher!;
    const { cases } = this.evaluator;
    const open = basis.binding.filter(
      ({ which, limit }) => !cases.isSetAside(which) && !cases.ignored[which.scenario].has(limit),
    );
    const penalty = priceOfViolation(sources);
    const scale = open.some(({ beyond }) => beyond !== 0) ? this.violationCost / penalty : weight;
    return open.flatMap(({ which, limit, side, price, beyond }) => {
      // Only losses answer to a step, so in DC the balance does not.
      if (price === 0 || (limit === balanceLimit(solver.network) && !solver.simulator.modelsVoltage)) return [];
      const capped = Math.sign(price) * Math.min(Math.abs(price), UNSERVED_WEIGHT * penalty);
      return {
        which,
        limit,
        side,
        price: scale * capped,
        key: this.keyOf(which, limit),
        mostMw: Math.abs(beyond) || Infinity,
      };
    });
  }

  /** A move saves in each year that it changes. */
  private movesOf(plan: Plan, prices: Map<number, number>): Move[] {
    const { rules } = this.evaluator.search;
    const { count } = rules;
    const moves: Move[] = [];
    const list = (variable: number, step: 1 | -1, first: number, end: number): void => {
      const index = (step > 0 ? addStep : removeStep)(variable % count);
      let [saving, largest, limit] = [0, 0, NaN];
      for (let at = first; at < end; at += count) {
        const estimator = this.estimators[Math.floor(at / count)];
        saving += estimator.saving[index];
        if (estimator.largest[index] > largest)
          [largest, limit] = [estimator.largest[index], estimator.largestAt[index]];
      }
      if ((step > 0 && saving <= 0) || !rules.allows(plan, variable, step)) return;
      const cost = rules.costOfStep(plan, variable, step);
      if (step < 0 || saving > LEAST_RETURN * cost)
        moves.push({ variable, step, cost, saving, largest, limit, price: prices.get(limit) ?? 0 });
    };
    for (let variable = 0; variable < plan.length; variable++) {
      const [later, last] = [rules.later(plan, variable), rules.lastAddition(plan, variable)];
      list(variable, 1, variable, later < 0 ? plan.length : later);
      if (last >= 0) list(variable, -1, last, variable + 1);
    }
    return moves;
  }
}
