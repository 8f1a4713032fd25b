import type { PlanRules } from '../../grid/plan-rules.js';
import type { Plan } from '../../grid/plan.js';
import { periodOf, yearsOf } from '../../grid/years.js';
import { casesOf } from '../cases/cases.js';
import { prepareCases } from '../cases/prepare.js';
import type { Problem } from '../problem.js';
import { BuildColumns } from './build-columns.js';
import { CriteriaCases } from './criteria-cases.js';
import { IntegerProgram, type Term } from './program.js';
import { addSecurityCases } from './security-cases.js';

/** Cases times circuits. A larger model would not fit in the solver's memory, let alone be solved. */
const MAX_SIZE = 500_000;

/** DC expansion planning as a MILP. It admits every feasible plan, and is told of the others that it admits. */
export class DisjunctiveModel {
  readonly program = new IntegerProgram();
  readonly builds: BuildColumns;
  /** By scenario and generator: the column of its MW. Under criteria there are none. */
  private outputs: number[][] = [];
  private criteriaCases?: CriteriaCases;

  private constructor(
    private readonly problem: Problem,
    rules: PlanRules,
  ) {
    this.builds = new BuildColumns(this.program, problem.network, rules);
  }

  static async of(problem: Problem, rules: PlanRules): Promise<DisjunctiveModel> {
    const model = new DisjunctiveModel(problem, rules);
    const years = yearsOf(problem.scenarios);
    const built = problem.scenarios.map(({ year }) => model.builds.circuits[periodOf(years, year)]);
    const circuits = built.map((corridors) => corridors.reduce((sum, { length }) => sum + 1 + length, 0));
    const cases = casesOf(problem).filter(({ waived }) => !waived);
    const size = cases.reduce((sum, { scenario }) => sum + circuits[scenario], 0);
    if (size > MAX_SIZE) {
      throw new Error(
        `EXACT takes up to ${MAX_SIZE} circuits over all cases, not ${size}. List fewer outages, or use REFINE.`,
      );
    }
    if (problem.settings.criteria) {
      const open = await prepareCases(problem, cases);
      model.criteriaCases = await CriteriaCases.add(model.program, built, open, rules);
    } else model.outputs = addSecurityCases(model.program, built, problem, cases);
    return model;
  }

  /** The MW of each generator, by scenario. Null without redispatch. */
  dispatchOf(values: Float64Array): number[][] | null {
    return this.problem.settings.redispatch ? this.outputs.map((output) => output.map((k) => values[k])) : null;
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
