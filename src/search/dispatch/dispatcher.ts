import type { Network } from '../../grid/network.js';
import { curtailedMw } from '../../grid/operating-cost.js';
import type { Plan } from '../../grid/plan.js';
import type { Schedule } from '../../grid/schedule.js';
import type { OutageCase } from '../cases/cases.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import { requireSchedules } from '../cases/simulator-needs.js';
import { sharedModel } from './highs.js';
import { type Basis, DispatchRounds, type DispatchTask } from './rounds.js';
import { Sources } from './sources.js';

/** The cheapest schedule of one scenario under one plan. Where none holds, it is that of the least violation. */
export interface Dispatch extends Schedule {
  /** What the plan has in service. */
  built: Plan;
  /** Of the units and the shed demand, in the network's `operatingCostUnit`. */
  costPerHour: number;
  curtailedMw: number;
  /** Every case that it was made for holds under it, in the run's own simulator. */
  confirmed: boolean;
  /** It was made for every case, from no other dispatch, and so depends on the problem and the plan alone. */
  cold: boolean;
  /** It is the optimum of a linear model of every case, so a cold one would have its verdict and cost. */
  exact: boolean;
  basis: Basis;
}

/** Finds the dispatch of each plan that a scenario's solver is given. */
export class Dispatcher {
  /** The one that the solver has. */
  current: Dispatch | null = null;
  beforeSolve?: DispatchTask['beforeSolve'];
  /** Where this is set, a plan that is met unannounced is dispatched for these cases only, from the last dispatch. */
  scope: readonly OutageCase[] | null = null;
  sources: Sources;
  private lastCold: Dispatch | null = null;

  /** `cases` are those of the scenario, the intact one first. `weight` is what a cost of 1 an hour adds to a plan's. */
  constructor(
    private readonly solver: ScenarioSolver,
    private readonly cases: readonly OutageCase[],
    readonly weight: number,
    valueOfLostLoad: number | null,
  ) {
    requireSchedules(solver.simulator);
    this.sources = new Sources(solver.inService.network, valueOfLostLoad);
  }

  /** From now on, dispatches for this copy of the solver's network, which has another demand and other active limits of its units. */
  setConditions(network: Network): void {
    this.sources = new Sources(network, this.sources.valueOfLostLoad);
    this.forget();
  }

  forget(): void {
    this.current = this.lastCold = this.scope = null;
  }

  /** Nothing, if the solver has the dispatch of this plan of one year already. */
  follow(built: Plan): Promise<Dispatch> | undefined {
    const { current, scope } = this;
    if (current && isSame(current.built, built)) return undefined;
    return scope ? this.redispatch(built, current, scope) : this.dispatch(built);
  }

  /** Gives the solver the cold dispatch of a plan of one year. */
  async dispatch(built: Plan): Promise<Dispatch> {
    if (this.lastCold && isSame(this.lastCold.built, built)) return this.adopt(this.lastCold);
    return (this.lastCold = await this.find(built, null, this.planned));
  }

  /** The same, unless the solver has an exact one. */
  async confirm(built: Plan): Promise<Dispatch> {
    const { current } = this;
    return current?.exact && isSame(current.built, built) ? current : this.dispatch(built);
  }

  /** The same from another plan's dispatch, which is quicker, and only for the cases of `scope` and those that bound there. */
  async redispatch(built: Plan, from: Dispatch | null, scope: readonly OutageCase[]): Promise<Dispatch> {
    this.scope = scope;
    if (this.lastCold && isSame(this.lastCold.built, built)) return this.adopt(this.lastCold);
    const [intact] = this.cases;
    const contingencies = scope.filter(({ scenario, kind }) => scenario === intact.scenario && kind !== 'INTACT');
    return this.find(built, from?.basis ?? null, [intact, ...contingencies], false);
  }

  /** Gives the solver a dispatch that was found earlier. */
  adopt(dispatch: Dispatch): Dispatch {
    const { pgMw, shedMw, uncoveredMw } = dispatch;
    if (this.solver.schedule?.pgMw !== pgMw)
      this.solver.reschedule({ pgMw, shedMw, uncoveredMw }, this.sources.network);
    return (this.current = dispatch);
  }

  private get planned(): OutageCase[] {
    return this.cases.filter(({ waived }) => !waived);
  }

  private async find(built: Plan, from: Basis | null, cases: OutageCase[], cold = true): Promise<Dispatch> {
    const { solver, sources, beforeSolve } = this;
    this.current = null;
    const rounds = new DispatchRounds(await sharedModel(), { solver, sources, built, cases, from, beforeSolve });
    const { uncoveredMw, holds, linear, ...basis } = await rounds.find();
    return this.adopt({
      ...sources.scheduleOf(basis.mw, uncoveredMw),
      built,
      costPerHour: sources.costOf(basis.mw),
      curtailedMw: sources.units.reduce((sum, unit, j) => sum + curtailedMw(unit, basis.mw[j]), 0),
      confirmed: holds,
      cold,
      exact: linear && holds && this.cases.length === 1,
      basis,
    });
  }
}

function isSame(a: Plan, b: Plan): boolean {
  return a === b || Buffer.compare(a, b) === 0;
}
