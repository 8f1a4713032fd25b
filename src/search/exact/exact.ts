import { compareObjectives, isFeasible } from '../../grid/objective.js';
import { emptyPlan, type Plan } from '../../grid/plan.js';
import { withDispatch } from '../../grid/scenario.js';
import type { Solution } from '../../grid/solution.js';
import { assessPlan } from '../assess.js';
import { Budget } from '../budget.js';
import type { Problem, SearchOptions, SearchResult } from '../problem.js';
import { DisjunctiveModel } from './disjunctive-model.js';
import type { Task } from './highs-thread.js';
import type { Term } from './program.js';
import { solve } from './solve.js';

/**
 * Solves the DC model with HiGHS. The simulator has the last word: a plan that passed only within the MILP's
 * tolerances is ruled out, and the model is solved again. Where there is no plan, the starting one is reported.
 */
export async function solveExactly(problem: Problem, options: SearchOptions): Promise<SearchResult> {
  const budget = new Budget(problem.settings, options.signal);
  const start = options.startFrom ?? emptyPlan(problem.network);
  const model = new DisjunctiveModel(problem);
  const result: SearchResult = {
    best: null,
    stopReason: 'FINISHED',
    evaluations: 0,
    nodes: 0,
    dcLowerBound: null,
    dispatch: null,
    unmendable: [],
  };

  for (;;) {
    const { stopReason, bound, nodes, values } = await solve(taskOf(model, options.startFrom), budget);
    Object.assign(result, { stopReason, dcLowerBound: bound, nodes: result.nodes + nodes });
    if (!values && result.best) return result;
    const plan = values ? emptyPlan(problem.network) : start;
    if (values) plan.set(model.built.map((columns) => columns.filter((column) => values[column] > 0.5).length));
    const dispatch =
      values && problem.settings.redispatch
        ? model.operations.map(({ output }) => output.map((column) => values[column]))
        : null;

    const solution = await evaluate(problem, plan, dispatch, result);
    await options.onSolution?.(solution);
    if (stopReason !== 'OPTIMAL') return result;
    if (isFeasible(solution)) return { ...result, dcLowerBound: solution.cost };
    if (result.evaluations === problem.settings.maxEvaluations) return { ...result, stopReason: 'MAX_EVALUATIONS' };
    exclude(model, plan);
  }
}

function taskOf({ program, built }: DisjunctiveModel, start?: Plan): Task {
  const indices = built.flat();
  if (!start || indices.length === 0) return { model: program.toModel() };
  const values = built.flatMap((columns, corridor) => columns.map((_, k) => Number(k < start[corridor])));
  return { model: program.toModel(), hint: { indices, values } };
}

/** Simulates a plan, and enters it in `result`. */
async function evaluate(
  problem: Problem,
  plan: Plan,
  dispatch: number[][] | null,
  result: SearchResult,
): Promise<Solution> {
  const scenarios = problem.scenarios.map((one, k) =>
    dispatch ? withDispatch(problem.network, one, dispatch[k]) : one,
  );
  const assessment = await assessPlan({ ...problem, scenarios }, plan);
  const { converged, failure, unservedMw, overloadMva, voltageDepressionPu, voltageExcessPu, cost } = assessment;
  const objective = { converged, failure, unservedMw, overloadMva, voltageDepressionPu, voltageExcessPu, cost };
  const improvement = !result.best || compareObjectives(objective, result.best) < 0;
  const sequence = ++result.evaluations;
  const solution = {
    ...objective,
    sequence,
    parent: null,
    restart: sequence - 1,
    depth: 0,
    partial: false,
    improvement,
    plan,
  };
  if (improvement) Object.assign(result, { best: solution, dispatch });
  return solution;
}

/** Requires at least one binary to differ from `plan`. */
function exclude({ program, built }: DisjunctiveModel, plan: Plan): void {
  const terms = built.flatMap((columns, corridor) =>
    columns.map((column, k): Term => [column, k < plan[corridor] ? -1 : 1]),
  );
  program.require(1 - terms.filter(([, sign]) => sign < 0).length, terms, Infinity);
}
