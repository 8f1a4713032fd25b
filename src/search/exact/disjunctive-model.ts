import { scenarioWeights } from '../../grid/operating-cost.js';
import type { PlanRules } from '../../grid/plan-rules.js';
import type { Plan } from '../../grid/plan.js';
import { isEconomic } from '../../grid/settings.js';
import { periodOf, yearsOf } from '../../grid/years.js';
import { casesOf } from '../cases/cases.js';
import { prepareCases } from '../cases/prepare.js';
import type { Problem } from '../problem.js';
import { BuildColumns } from './build-columns.js';
import { CriteriaCases } from './criteria-cases.js';
import { checkModelSize } from './model-size.js';
import { Outputs } from './outputs.js';
import { IntegerProgram, type Term } from './program.js';
import { addSecurityCases } from './security-cases.js';

/**
 * DC expansion planning as a MILP. It admits every feasible plan at no more than its total cost, and is told of the
 * others that it admits.
 */
export class DisjunctiveModel {
  readonly program: IntegerProgram;
  readonly builds: BuildColumns;
  /** By scenario. Under criteria a fixed dispatch has none. */
  private outputs: Outputs[] = [];
  private criteriaCases?: CriteriaCases;

  private constructor(
    private readonly problem: Problem,
    rules: PlanRules,
    relaxed: boolean,
  ) {
    const heaviest = isEconomic(problem.settings) ? Math.max(...scenarioWeights(problem)) : 1;
    this.program = new IntegerProgram(1 / Math.min(heaviest || 1, 1), relaxed);
    this.builds = new BuildColumns(this.program, problem.network, rules);
  }

  /** The intact cases come first in `cases`. A `relaxed` model is a linear program, which only gives a bound. */
  static async of(
    problem: Problem,
    rules: PlanRules,
    { cases = casesOf(problem).filter(({ waived }) => !waived), relaxed = false } = {},
  ): Promise<DisjunctiveModel> {
    checkModelSize(problem, rules, cases);
    const model = new DisjunctiveModel(problem, rules, relaxed);
    const { program } = model;
    const { settings } = problem;
    const years = yearsOf(problem.scenarios);
    const built = problem.scenarios.map(({ year }) => model.builds.circuits[periodOf(years, year)]);
    if (settings.criteria) {
      const open = await prepareCases(problem, cases);
      const weights = isEconomic(settings) ? scenarioWeights(problem) : [];
      model.outputs = weights.map((weight, k) => new Outputs(program, open.solvers[k].network, settings, weight));
      model.criteriaCases = await CriteriaCases.add(program, built, open, rules, model.outputs);
    } else model.outputs = addSecurityCases(program, built, problem, cases);
    return model;
  }

  /** The MW of each generator, by scenario. Null without redispatch. */
  dispatchOf(values: Float64Array): number[][] | null {
    const { settings, network } = this.problem;
    if (!settings.redispatch) return null;
    return this.outputs.map(({ units }) => units.slice(0, network.generators.length).map((column) => values[column]));
  }

  /** Makes the generators' costs exact at this dispatch, which is by scenario. */
  touch(dispatch: readonly number[][]): void {
    this.outputs.forEach((outputs, k) => outputs.touch(dispatch[k]));
  }

  /** Adds what happens in the islands that this plan makes. False if the model holds all of that already. */
  async addIslandsOf(plan: Plan): Promise<boolean> {
    return (await this.criteriaCases?.addIslandsOf(plan)) ?? false;
  }

  /** Requires at least one binary to differ from `plan`. */
  exclude(plan: Plan): void {
    const terms = this.builds.binariesOf(plan).map(([column, built]): Term => [column, built ? -1 : 1]);
    this.program.require(1 - terms.filter(([, sign]) => sign < 0).length, terms, Infinity);
  }
}
