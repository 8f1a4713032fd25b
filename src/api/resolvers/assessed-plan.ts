import { InputError } from '../../grid/fault.js';
import { periodOf } from '../../grid/years.js';
import { RequestCheck } from '../../runs/request.js';
import { refusal } from '../../service/input-checks.js';
import { type AssessedPlan, planOfRun } from '../../tasks/assessed-plan.js';
import { exportedState, type ExportChoice } from '../../tasks/exported-state.js';
import type { WhatIfInput } from '../generated/resolvers.js';
import { idOf, scenarioIdsOf } from '../inputs.js';
import type { Loaders } from '../loaders.js';
import type { Solution } from '../models.js';
import type { RequestContext } from '../request.js';

/** A stored solution's plan, against what its run judged it by. */
export async function assessedPlanOf({ runId, plan }: Solution, load: Loaders): Promise<AssessedPlan> {
  const [run, scenarios] = await Promise.all([load.run.get(runId), load.runScenarios(runId)]);
  const scenarioIds = scenarios.map(({ scenarioId }) => scenarioId);
  return planOfRun(run, scenarioIds, plan);
}

/** A caller's own plan. It is read as the starting plan of a run is, but no `maxCost` or choice of projects binds it. */
export async function whatIfPlan(input: WhatIfInput, { context }: RequestContext): Promise<AssessedPlan> {
  if (input.settings?.redispatch) {
    throw refusal('A what-if cannot redispatch. Give the outputs in a scenario.', 'settings', 'redispatch');
  }
  const scenarioIds = scenarioIdsOf(input.scenarioIds);
  const check = await RequestCheck.of(context, { scenarioIds, settings: input.settings, startFrom: input.plan });
  const settings = check.settings();
  const [{ networkId, years, startPlan }] = await withPlanFaultsAt('plan', async () =>
    check.finish([scenarioIds], null),
  );
  return { networkId, scenarioIds, years, settings: settings!, plan: startPlan ?? '', dispatchRunId: null };
}

/** Does `work`, and lays any fault that it finds in a starting plan at the field that the plan came from. */
export async function withPlanFaultsAt<Result>(
  source: 'plan' | 'startFromSolutionId' | 'runId',
  work: () => Promise<Result>,
): Promise<Result> {
  return work().catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    const moved = ([first, ...rest]: string[]): string[] =>
      first !== 'startFrom' ? [first, ...rest] : source === 'plan' ? [source, ...rest] : [source];
    throw new InputError(
      error.faults.map((fault) => ({ ...fault, field: fault.field.length ? moved(fault.field) : [] })),
    );
  });
}

/** The place of a scenario among those that a plan is judged in. The first by default. */
export function scenarioPosition({ scenarioIds }: AssessedPlan, id?: string | null): number {
  const position = id == null ? 0 : scenarioIds.indexOf(idOf(id) ?? 0);
  if (position >= 0) return position;
  throw refusal(`The plan was judged in scenario ${scenarioIds.join(', ')}, not ${JSON.stringify(id)}.`, 'scenarioId');
}

/** The period of each scenario that a plan is judged in. */
export async function periodsOf({ scenarioIds, years }: AssessedPlan, load: Loaders): Promise<number[]> {
  return (await Promise.all(scenarioIds.map((id) => load.scenario.get(id)))).map(({ year }) => periodOf(years, year));
}

/** What an export of the plan is to show. Throws an `InputError` for a scenario or a year that it cannot. */
export async function exportChoiceOf(
  assessed: AssessedPlan,
  { scenarioId, year }: { scenarioId?: string | null; year?: number | null },
  load: Loaders,
): Promise<ExportChoice> {
  const choice = { scenario: scenarioId == null ? null : scenarioPosition(assessed, scenarioId), year };
  exportedState(await Promise.all(assessed.scenarioIds.map((id) => load.scenario.get(id))), choice);
  return choice;
}
