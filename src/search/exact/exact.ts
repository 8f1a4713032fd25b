import { compareObjectives, isFeasible, type Objective, objectiveOf } from '../../grid/objective.js';
import { emptyPlan, type Plan } from '../../grid/plan.js';
import { withDispatch } from '../../grid/scenario.js';
import type { Solution } from '../../grid/solution.js';
import { assessPlan } from '../assess.js';
import { Budget } from '../evaluation/budget.js';
import type { Problem, SearchOptions, SearchResult } from '../problem.js';
import { DisjunctiveModel } from './disjunctive-model.js';
import type { SolverInput } from './highs-thread.js';
import { solve } from './solve.js';

/**
 * Solves the DC model with HiGHS. The simulator has the last word. If it rejects a plan whose islands are new to the
 * model, those are added; a plan that passed only within the MILP's tolerances is ruled out. Either way the model is
 * solved again. Where there is no plan, the starting one is reported.
 */
export async function solveExactly(problem: Problem, options: SearchOptions): Promise<SearchResult> {
  const budget = new Budget(problem.settings, options.signal);
  const start = options.startFrom ?? emptyPlan(problem.network);
  const model = await DisjunctiveModel.of(problem);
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
    const { stopReason, bound, nodes, values } = await solve(inputOf(model, options.startFrom), budget);
    // The model only ever gains rows, so an earlier bound still holds.
    const dcLowerBound = bound === null ? null : Math.max(bound, result.dcLowerBound ?? 0);
    Object.assign(result, { stopReason, dcLowerBound, nodes: result.nodes + nodes });
    if (!values && result.best) return result;
    const plan = values ? model.planOf(values) : start;
    const dispatch = values && model.dispatchOf(values);
    const assessment = await assessDispatched(problem, plan, dispatch);
    if (stopReason === 'OPTIMAL' && !isFeasible(assessment) && (await model.addIslandsOf(plan))) continue;

    const solution = enter(result, plan, dispatch, assessment);
    await options.onSolution?.(solution);
    if (stopReason !== 'OPTIMAL') return result;
    if (isFeasible(solution)) return { ...result, dcLowerBound: solution.cost };
    if (result.evaluations === problem.settings.maxEvaluations) return { ...result, stopReason: 'MAX_EVALUATIONS' };
    model.exclude(plan);
  }
}

function inputOf(model: DisjunctiveModel, start?: Plan): SolverInput {
  const binaries = start ? model.binariesOf(start) : [];
  const hint = { indices: binaries.map(([column]) => column), values: binaries.map(([, built]) => Number(built)) };
  return { model: model.program.toModel(), ...(binaries.length > 0 && { hint }) };
}

function assessDispatched(problem: Problem, plan: Plan, dispatch: number[][] | null): Promise<Objective> {
  const scenarios = problem.scenarios.map((one, k) =>
    dispatch ? withDispatch(problem.network, one, dispatch[k]) : one,
  );
  return assessPlan({ ...problem, scenarios }, plan);
}

/** Enters a plan in `result`. */
function enter(result: SearchResult, plan: Plan, dispatch: number[][] | null, assessment: Objective): Solution {
  const objective = objectiveOf(assessment, assessment.cost);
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
