import { counted } from '../formats/words.js';
import { additionsOf, planOf } from '../grid/additions.js';
import { InputError } from '../grid/fault.js';
import { describeCase, describeLimit } from '../grid/limit-check.js';
import { isFeasible } from '../grid/objective.js';
import { emptyPlan } from '../grid/plan.js';
import { resolveSettings } from '../grid/settings.js';
import { yearsOf } from '../grid/years.js';
import { assessPlan } from '../search/assess.js';
import { loadScenarios } from '../store/networks/scenarios.js';
import { decodePlan, encodePlan } from '../store/solutions/plan-code.js';
import { type AssessedPlan, withProblem } from './assessed-plan.js';
import type { TaskContext } from './task-context.js';

export interface Verdict {
  /** Null where the plan cannot be laid on the new data. */
  holds: boolean | null;
  message: string;
}

/** Judges a run's plan, by the run's settings, in later versions of its network and scenarios. Elements are found by key. */
export async function recheckPlan(
  context: TaskContext,
  { assessed, networkId, scenarioIds }: { assessed: AssessedPlan } & Pick<AssessedPlan, 'networkId' | 'scenarioIds'>,
): Promise<Verdict> {
  const { years, settings } = assessed;
  const old = await context.network(assessed.networkId);
  const additions = additionsOf(old, decodePlan(assessed.plan, emptyPlan(old, years).length), years);
  const network = await context.network(networkId);
  const scenarios = await loadScenarios(context.database, scenarioIds);
  try {
    resolveSettings(network, settings);
    const newYears = yearsOf(scenarios);
    const plan = encodePlan(planOf(network, additions, newYears, years));
    // An old redispatch says nothing of a new demand.
    const now = { networkId, scenarioIds, years: newYears, settings, plan, dispatchRunId: null };
    const { cases, binding } = await withProblem(context, now, assessPlan);
    const failing = cases.filter((one) => !one.waived && !isFeasible(one)).length;
    const limit =
      binding.worst && `${describeLimit(binding.worst)} ${describeCase(binding)} (${scenarios[binding.scenario].name})`;
    if (failing === 0)
      return {
        holds: true,
        message: `It holds in ${counted(cases.length, 'case')}.${limit ? ` The tightest is ${limit}.` : ''}`,
      };
    return {
      holds: false,
      message: `It fails in ${failing} of ${counted(cases.length, 'case')}. The worst is ${limit}.`,
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { holds: null, message: `It does not fit the new data. ${error.faults[0].message}` };
  }
}
