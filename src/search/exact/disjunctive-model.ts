import { DecisionIndex } from '../../grid/decisions.js';
import { emptyPlan, type Plan } from '../../grid/plan.js';
import { casesOf } from '../cases/cases.js';
import { prepareCases } from '../cases/prepare.js';
import type { Problem } from '../problem.js';
import { CriteriaCases } from './criteria-cases.js';
import { IntegerProgram, type Term } from './program.js';
import { addSecurityCases } from './security-cases.js';

/** Cases times circuits. A larger model would not fit in the solver's memory, let alone be solved. */
const MAX_SIZE = 500_000;

/** DC expansion planning as a MILP. It admits every feasible plan, and is told of the others that it admits. */
export class DisjunctiveModel {
  readonly program = new IntegerProgram();
  /** By corridor: one binary for each circuit that may be added. They are built in order. */
  readonly built: number[][];
  /** By scenario and generator: the column of its MW. Under criteria there are none. */
  private outputs: number[][] = [];
  private readonly decisions: DecisionIndex;
  private criteriaCases?: CriteriaCases;

  private constructor(private readonly problem: Problem) {
    const { program } = this;
    const { list, ofCorridor } = (this.decisions = new DecisionIndex(problem.network));
    this.built = Array.from(ofCorridor, (variable) =>
      Array.from({ length: list[variable].most }, () => program.binary(list[variable].cost)),
    );
    for (const columns of this.built) {
      for (let k = 1; k < columns.length; k++)
        program.require(
          0,
          [
            [columns[k - 1], 1],
            [columns[k], -1],
          ],
          Infinity,
        );
    }
  }

  static async of(problem: Problem): Promise<DisjunctiveModel> {
    const cases = casesOf(problem).filter(({ waived }) => !waived);
    const size = cases.length * problem.network.corridors.reduce((sum, corridor) => sum + 1 + corridor.maxAdd, 0);
    if (size > MAX_SIZE) {
      throw new Error(
        `EXACT takes up to ${MAX_SIZE} circuits over all cases, not ${size}. List fewer outages, or use REFINE.`,
      );
    }
    const model = new DisjunctiveModel(problem);
    if (problem.settings.criteria) {
      const open = await prepareCases(problem, cases);
      model.criteriaCases = await CriteriaCases.add(model.program, model.built, open);
    } else model.outputs = addSecurityCases(model.program, model.built, problem, cases);
    return model;
  }

  planOf(values: Float64Array): Plan {
    const plan = emptyPlan(this.problem.network);
    this.built.forEach((columns, corridor) => {
      plan[this.decisions.ofCorridor[corridor]] = columns.filter((column) => values[column] > 0.5).length;
    });
    return plan;
  }

  /** Each binary, and whether the plan builds its circuit. */
  binariesOf(plan: Plan): [column: number, built: boolean][] {
    const { ofCorridor } = this.decisions;
    return this.built.flatMap((columns, corridor) =>
      columns.map((column, k): [number, boolean] => [column, k < plan[ofCorridor[corridor]]]),
    );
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
    const terms = this.binariesOf(plan).map(([column, built]): Term => [column, built ? -1 : 1]);
    this.program.require(1 - terms.filter(([, sign]) => sign < 0).length, terms, Infinity);
  }
}
