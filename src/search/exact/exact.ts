import type { Highs } from 'highs';
import { compareObjectives, isFeasible } from '../../grid/objective.js';
import { emptyPlan, type Plan } from '../../grid/plan.js';
import { withDispatch } from '../../grid/scenario.js';
import type { Solution, StopReason } from '../../grid/solution.js';
import { assessPlan } from '../assess.js';
import { Budget } from '../budget.js';
import type { Problem, SearchOptions, SearchResult } from '../problem.js';
import { DisjunctiveModel } from './disjunctive-model.js';
import type { Term } from './program.js';

interface Answer {
  stopReason: StopReason;
  bound: number | null;
  nodes: number;
  /** The value of each column in the best solution found. */
  values: Float64Array | null;
}

/**
 * Solves the DC model with HiGHS. The simulator has the last word: a plan that passed only within the MILP's
 * tolerances is ruled out, and the model is solved again. Where there is no plan, the starting one is reported.
 */
export async function solveExactly(problem: Problem, options: SearchOptions): Promise<SearchResult> {
  const budget = new Budget(problem.settings, options.signal);
  const start = options.startFrom ?? emptyPlan(problem.network);
  const model = new DisjunctiveModel(problem);
  const highs = await loadHighs();
  const result: SearchResult = {
    best: null,
    stopReason: 'FINISHED',
    evaluations: 0,
    nodes: 0,
    dcLowerBound: null,
    dispatch: null,
  };

  for (;;) {
    const { stopReason, bound, nodes, values } = solve(highs, model, budget, options.startFrom);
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

async function loadHighs(): Promise<Highs> {
  // The package describes its ES module with CommonJS types, which puts the loader one level too deep.
  const { default: load } = (await import('highs')) as unknown as { default: () => Promise<Highs> };
  return load();
}

function solve(highs: Highs, { program, built }: DisjunctiveModel, budget: Budget, hint?: Plan): Answer {
  const { callbackType, modelStatus } = highs.constants;
  return highs.withModel(program.toModel(), (model) => {
    model.options.set({ output_flag: false, mip_rel_gap: 0, mip_feasibility_tolerance: 1e-7 });
    if (budget.secondsLeft < Infinity) model.options.set('time_limit', Math.max(budget.secondsLeft, 0.001));
    if (hint && built.flat().length > 0) {
      const values = built.flatMap((columns, corridor) => columns.map((_, k) => Number(k < hint[corridor])));
      model.setSolution({ indices: built.flat(), values });
    }
    const poll = (event: { interrupt(): void }): undefined => void (budget.cancelled && event.interrupt());
    model.run({ [callbackType.mipInterrupt]: poll, [callbackType.simplexInterrupt]: poll });

    const status = model.getModelStatus();
    const stopReason = new Map<number, StopReason>([
      [modelStatus.optimal, 'OPTIMAL'],
      [modelStatus.infeasible, 'INFEASIBLE'],
      [modelStatus.unboundedOrInfeasible, 'INFEASIBLE'],
      [modelStatus.timeLimit, 'MAX_SECONDS'],
      [modelStatus.interrupted, 'CANCELLED'],
    ]).get(status);
    if (!stopReason) throw new Error(`HiGHS ended with status ${status}.`);
    const found = model.info.get('primal_solution_status') === highs.constants.solutionStatus.feasible;
    return {
      stopReason,
      bound: stopReason === 'INFEASIBLE' ? null : Math.max(0, Number(model.info.get('mip_dual_bound'))),
      nodes: Math.max(0, Number(model.info.get('mip_node_count'))),
      values: found ? model.getSolution().colValue : null,
    };
  });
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
