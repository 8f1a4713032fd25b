import { compareObjectives, isFeasible, type Objective, objectiveOf, totalCost } from '../../grid/objective.js';
import type { PlanRules } from '../../grid/plan-rules.js';
import type { Plan } from '../../grid/plan.js';
import { withDispatch } from '../../grid/scenario.js';
import { isEconomic } from '../../grid/settings.js';
import type { Solution } from '../../grid/solution.js';
import { assessPlan } from '../assess.js';
import { dispatchPlan } from '../dispatch/report.js';
import { Budget } from '../evaluation/budget.js';
import type { Problem, SearchOptions, SearchResult } from '../problem.js';
import { DisjunctiveModel } from './disjunctive-model.js';
import type { SolverInput } from './highs-thread.js';
import { solve } from './solve.js';

/** Costs that differ by less than this fraction are equal but for rounding. */
const ROUNDING = 1e-9;
/** A total with an operating cost is proven once the bound is this near, as a fraction. Two solvers' tolerances are in it. */
const PROVEN = 1e-7;

/** A plan as the simulator found it. */
interface Assessed {
  plan: Plan;
  dispatch: number[][] | null;
  assessment: Objective;
}

/**
 * Solves the DC model with HiGHS. The simulator has the last word. If it rejects a plan whose islands are new to the
 * model, those are added; a plan that passed only within the MILP's tolerances is ruled out. So is one whose own
 * dispatch costs more than the model said, and it is then the best to beat. Either way the model is solved again. Where
 * there is no plan, the starting one is reported.
 */
export async function solveExactly(
  problem: Problem,
  { rules, start }: { rules: PlanRules; start: Plan },
  options: SearchOptions,
): Promise<SearchResult> {
  const budget = new Budget(problem.settings, options.signal);
  const model = await DisjunctiveModel.of(problem, rules);
  const result: SearchResult = {
    best: null,
    stopReason: 'FINISHED',
    evaluations: 0,
    nodes: 0,
    dcLowerBound: null,
    dispatch: null,
    unmendable: [],
  };

  async function solveFrom(hint?: Plan): Promise<{ bound: number | null; found: Assessed | null }> {
    const { stopReason, bound, nodes, values } = await solve(model.program, budget, hintOf(model, hint));
    Object.assign(result, { stopReason, nodes: result.nodes + nodes });
    return { bound, found: values && (await assess(problem, model.builds.planOf(values), model.dispatchOf(values))) };
  }

  /** Of the plans that cost as little as this one, that which builds latest. */
  async function latestOf(cheapest: Assessed): Promise<Assessed> {
    const costs = model.builds.costsOfHaste();
    if (costs.length === 0) return cheapest;
    const least = totalCost(cheapest.assessment);
    const most = least + Math.abs(least) * ROUNDING;
    model.program.thenMinimize(most, costs);
    for (;;) {
      const { found } = await solveFrom(cheapest.plan);
      if (found && isFeasible(found.assessment) && totalCost(found.assessment) <= most) return found;
      // Only the solver's tolerances can lose the plan that is known, and it is no less the cheapest for that.
      if (result.stopReason === 'INFEASIBLE') result.stopReason = 'OPTIMAL';
      if (!found || result.stopReason !== 'OPTIMAL') return cheapest;
      if (!(await model.addIslandsOf(found.plan))) model.exclude(found.plan);
    }
  }

  const economic = isEconomic(problem.settings);
  let floor = -Infinity;
  for (;;) {
    const { bound, found } = await solveFrom(options.startFrom && start);
    // The model only ever gains rows, so an earlier bound still holds. It is one on the plans that are not ruled out.
    floor = bound === null ? Infinity : Math.max(bound, floor);
    const isProven = (total: number): boolean => !economic || total - floor <= PROVEN * Math.abs(total);
    const known = result.best && isFeasible(result.best) ? totalCost(result.best) : Infinity;
    result.dcLowerBound = Math.min(floor, known) === Infinity ? null : Math.min(floor, known);
    if (known < Infinity && known <= floor) return { ...result, stopReason: 'OPTIMAL' };
    if (!found && result.best) return result;
    const assessed = found ?? (await assess(problem, start, null));
    const solved = result.stopReason === 'OPTIMAL';
    const total = isFeasible(assessed.assessment) ? totalCost(assessed.assessment) : Infinity;
    const proven = solved && total < Infinity && isProven(total);
    if (solved && !proven && (await model.addIslandsOf(assessed.plan))) continue;

    const solution = enter(result, proven ? await latestOf(assessed) : assessed);
    await options.onSolution?.(solution);
    if (!solved) return result;
    const best = totalCost(result.best!);
    if (proven || (Math.min(total, known) < Infinity && isProven(best))) return { ...result, dcLowerBound: best };
    if (result.evaluations === problem.settings.maxEvaluations) return { ...result, stopReason: 'MAX_EVALUATIONS' };
    if (economic) model.touch(assessed.dispatch!);
    model.exclude(assessed.plan);
  }
}

function hintOf(model: DisjunctiveModel, start?: Plan): Pick<SolverInput, 'hint'> {
  const binaries = start ? model.builds.binariesOf(start) : [];
  const hint = { indices: binaries.map(([column]) => column), values: binaries.map(([, built]) => Number(built)) };
  return binaries.length > 0 ? { hint } : {};
}

async function assess(problem: Problem, plan: Plan, dispatch: number[][] | null): Promise<Assessed> {
  const scenarios = problem.scenarios.map((one, k) =>
    dispatch ? withDispatch(problem.network, one, dispatch[k]) : one,
  );
  const assessment = await assessPlan({ ...problem, scenarios }, plan);
  if (!isEconomic(problem.settings)) return { plan, dispatch, assessment };
  const cheapest: number[][] = [];
  for (const scenario of scenarios.keys()) cheapest.push((await dispatchPlan(problem, plan, scenario)).pgMw);
  return { plan, dispatch: cheapest, assessment };
}

/** Enters a plan in `result`. */
function enter(result: SearchResult, { plan, dispatch, assessment }: Assessed): Solution {
  const objective = objectiveOf(assessment, assessment.cost, assessment.operatingCost);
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
