import { InputError } from '../grid/fault.js';
import { emptyPlan, type Plan } from '../grid/plan.js';
import { withDispatch } from '../grid/scenario.js';
import type { Settings } from '../grid/settings.js';
import type { Problem } from '../search/problem.js';
import { loadSimulator } from '../service/simulators.js';
import type { Run } from '../store/generated/index.js';
import { loadScenarios } from '../store/networks/scenarios.js';
import { describeError } from '../store/postgres/errors.js';
import { loadDispatch } from '../store/runs/dispatch.js';
import { settingsOf } from '../store/runs/run-settings.js';
import { decodePlan } from '../store/solutions/plan-code.js';
import { TaskError } from './pool/task-error.js';
import type { TaskContext } from './task-context.js';

/** A plan and what to judge it against, as a few ids that are cheap to send to a thread. */
export interface AssessedPlan {
  networkId: number;
  scenarioIds: number[];
  /** Those of the scenarios. */
  years: number[];
  settings: Settings;
  /** In its stored form. */
  plan: string;
  /** The run whose redispatch replaces the scenarios' own. */
  dispatchRunId: number | null;
}

/** A plan of a run, against what the run judged it by. */
export function planOfRun(run: Run, scenarioIds: number[], plan: string): AssessedPlan {
  const { networkId, years, redispatch, id } = run;
  return { networkId, scenarioIds, years, settings: settingsOf(run), plan, dispatchRunId: redispatch ? id : null };
}

/** Loads the problem that a plan is judged in, and has `simulate` work on it. */
export async function withProblem<Result>(
  context: TaskContext,
  { networkId, scenarioIds, years, settings, plan, dispatchRunId }: AssessedPlan,
  simulate: (problem: Problem, plan: Plan) => Promise<Result>,
): Promise<Result> {
  const network = await context.network(networkId);
  const dispatch = dispatchRunId === null ? null : await loadDispatch(context.database, dispatchRunId);
  const scenarios = (await loadScenarios(context.database, scenarioIds)).map((scenario, position) =>
    dispatch ? withDispatch(network, scenario, dispatch[position]) : scenario,
  );
  const variables = emptyPlan(network, years).length;
  const fail = (error: unknown): never => {
    throw new TaskError('SIMULATOR_FAILED', `The simulator "${settings.simulator}" failed: ${describeError(error)}`);
  };
  const simulator = await loadSimulator(settings.simulator, context.simulators).catch(fail);
  try {
    return await simulate({ network, scenarios, settings, simulator }, decodePlan(plan, variables));
  } catch (error) {
    // An unknown case, or a criterion that needs more than the simulator offers, is the caller's to correct.
    if (error instanceof InputError) throw error;
    return fail(error);
  }
}
