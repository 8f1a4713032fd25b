import type { DecisionIndex } from '../../grid/decisions.js';
import type { PlanRules } from '../../grid/plan-rules.js';
import type { Plan } from '../../grid/plan.js';
import { isEconomic } from '../../grid/settings.js';
import type { Solution } from '../../grid/solution.js';
import type { Budget } from './budget.js';
import { Checkpoints } from './checkpoints.js';
import { ScenarioSolver } from '../cases/scenario-solver.js';
import type { Problem, SearchOptions } from '../problem.js';
import type { Crew } from '../threads/crew.js';
import type { FailedCheck } from './failures.js';

/** A solve takes as long as this many buses more would, and a node as this share of a solve. */
const OVERHEAD_BUSES = 10;
const SOLVES_PER_NODE = 0.5;

/** By the solver that each stands in for, and its load. A site's searches share them. */
const lighter = new WeakMap<ScenarioSolver, Map<number, ScenarioSolver>>();

/** What all the parts of one search share: its simulators, its budget, its counts and its best solution. */
export class SearchState {
  evaluations = 0;
  nodes = 0;
  restart = 0;
  /** The cases solved. It must not depend on the clock or the threads, since it says when a checkpoint is due. */
  solves = 0;
  solvesSinceSweep = 0;
  best: Solution | null = null;
  /** Under ECONOMIC dispatch: the best solution's MW by scenario and generator. Null unless that was found cold. */
  bestDispatch: number[][] | null = null;
  /** With sweeps: what the best solution leaves in violation. */
  bestFailures: FailedCheck[] = [];
  /** Whether a step was left out because of `maxCost`, in the last mending. */
  shortOfFunds = false;
  /** With sweeps, once the cases could not all be mended within `maxCost`: plans rank by their total violations. */
  ranksByViolations = false;
  readonly problem: Problem;
  readonly solvers: ScenarioSolver[];
  readonly decisions: DecisionIndex;
  readonly costs: Float64Array;
  readonly economic: boolean;
  readonly checkpoints = new Checkpoints(this);

  constructor(
    readonly crew: Crew,
    readonly rules: PlanRules,
    readonly options: SearchOptions,
    readonly budget: Pick<Budget, 'check' | 'spend'>,
  ) {
    this.problem = crew.site.problem;
    this.solvers = crew.site.solvers;
    this.decisions = this.solvers[0].decisions;
    this.costs = rules.costs;
    this.economic = isEconomic(this.problem.settings);
    for (const { dispatcher } of this.solvers) {
      if (dispatcher) dispatcher.beforeSolve = () => (this.solves++, budget.check(this.evaluations));
    }
  }

  /** A measure of the time that the search has taken, which is the same on any machine. */
  get work(): number {
    return (this.solves + SOLVES_PER_NODE * this.nodes) * (this.problem.network.buses.length + OVERHEAD_BUSES);
  }

  /** This object outlasts a checkpoint, so every field that steers the search must be here. */
  save(): object {
    const { evaluations, nodes, restart, solves, solvesSinceSweep } = this;
    const { best, bestDispatch, bestFailures, shortOfFunds, ranksByViolations } = this;
    return {
      evaluations,
      nodes,
      restart,
      solves,
      solvesSinceSweep,
      best,
      bestDispatch,
      bestFailures,
      shortOfFunds,
      ranksByViolations,
    };
  }

  /**
   * `order` is negative if the plan ranks before the best, and a tie if it is nothing beside `scale`. On a tie, only
   * dropping additions, or putting them off, counts.
   */
  beatsBest(order: number, plan: Plan, scale = 0): boolean {
    const best = this.best!.plan;
    const lacks = (a: Plan, b: Plan): boolean =>
      a.some((_, variable) => this.rules.inService(a, variable) < this.rules.inService(b, variable));
    return Math.abs(order) > 1e-12 * scale ? order < 0 : lacks(plan, best) && !lacks(best, plan);
  }

  affords(cost: number): boolean {
    const affordable = this.rules.affords(cost);
    this.shortOfFunds ||= !affordable;
    return affordable;
  }

  /** The caller must wait for what this gives. */
  report(solution: Solution): void | Promise<void> {
    this.nodes++;
    this.evaluations++;
    if (solution.improvement) this.best = solution;
    return this.options.onSolution?.(solution);
  }

  /** A scenario with this fraction of its demand and generation, and without reactive limits. */
  async atLoad(scenario: number, load: number): Promise<ScenarioSolver> {
    const { problem } = this;
    const known = lighter.get(this.solvers[scenario]) ?? new Map<number, ScenarioSolver>();
    const settings = { ...problem.settings, reactiveLimits: 'OFF' as const };
    const solver =
      known.get(load) ?? (await ScenarioSolver.open({ ...problem, settings }, problem.scenarios[scenario], load));
    lighter.set(this.solvers[scenario], known.set(load, solver));
    return solver;
  }
}
