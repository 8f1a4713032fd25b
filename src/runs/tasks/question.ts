import { InputError } from '../../grid/fault.js';
import { withDispatch } from '../../grid/scenario.js';
import type { Plan } from '../../grid/plan.js';
import type { Settings } from '../../grid/settings.js';
import type { Problem } from '../../search/problem.js';
import { loadDispatch } from '../../store/dispatch.js';
import { describeError } from '../../store/errors.js';
import { decodePlan } from '../../store/plan-code.js';
import { loadScenarios } from '../../store/scenarios.js';
import { loadSimulator } from '../simulators.js';
import { TaskError } from './task-error.js';
import type { Workbench } from './workbench.js';

/** A plan and what to judge it against, as a few ids that are cheap to send to a thread. */
export interface Question {
  networkId: number;
  scenarioIds: number[];
  settings: Settings;
  /** In its stored form. */
  plan: string;
  /** The run whose redispatch replaces the scenarios' own. */
  dispatchRunId: number | null;
}

/** Loads the problem of a question, and has `simulate` work on it. */
export async function answer<Result>(
  workbench: Workbench,
  { networkId, scenarioIds, settings, plan, dispatchRunId }: Question,
  simulate: (problem: Problem, plan: Plan) => Promise<Result>,
): Promise<Result> {
  const network = await workbench.network(networkId);
  const dispatch = dispatchRunId === null ? null : await loadDispatch(workbench.database, dispatchRunId);
  const scenarios = (await loadScenarios(workbench.database, scenarioIds)).map((scenario, position) =>
    dispatch ? withDispatch(network, scenario, dispatch[position]) : scenario,
  );
  const variables = network.corridors.length + network.buses.length;
  const fail = (error: unknown): never => {
    throw new TaskError('SIMULATOR_FAILED', `The simulator "${settings.simulator}" failed: ${describeError(error)}`);
  };
  const simulator = await loadSimulator(settings.simulator, workbench.simulators).catch(fail);
  try {
    return await simulate({ network, scenarios, settings, simulator }, decodePlan(plan, variables));
  } catch (error) {
    // An unknown case, or a criterion that needs more than the simulator offers, is the caller's to correct.
    if (error instanceof InputError) throw error;
    return fail(error);
  }
}
