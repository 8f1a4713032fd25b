// How a plan is run under ECONOMIC dispatch, and what each of its additions saves.
import { isEconomic } from '../../grid/settings.js';
import type { AssessedPlan } from '../../tasks/assessed-plan.js';
import { runTask } from '../../tasks/pool/pool.js';
import type * as Api from '../generated/resolvers.js';
import type * as Model from '../models.js';
import type { RequestContext } from '../request.js';
import { scenarioPosition } from './assessed-plan.js';
import { elements } from './flows.js';
import { additionsOf } from './plan.js';

export async function operationOf(
  assessed: AssessedPlan,
  { scenarioId }: Api.AssessmentOperationArgs,
  { context, caller, signal }: RequestContext,
): Promise<Model.Operation | null> {
  const scenario = scenarioPosition(assessed, scenarioId);
  if (!isEconomic(assessed.settings)) return null;
  return { ...(await runTask(context, 'dispatch', { assessed, scenario }, { caller, signal })), assessed, scenario };
}

export async function benefitsOf(
  assessed: AssessedPlan,
  { context, caller, signal, load }: RequestContext,
): Promise<Model.Benefit[]> {
  if (!isEconomic(assessed.settings)) return [];
  const benefits = await runTask(context, 'benefits', assessed, { caller, signal });
  const additions = await additionsOf(assessed, load);
  return benefits.map(({ cost, needed, benefit, ratio }, k) => ({
    ...additions[k],
    savedCost: cost,
    needed,
    benefit,
    ratio,
  }));
}

const sumOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

export const Operation: Api.OperationResolvers = {
  scenario: ({ assessed, scenario }, _, { load }) => load.scenario.get(assessed.scenarioIds[scenario]),
  curtailedMw: ({ curtailedMw }) => sumOf(curtailedMw),
  shedMw: ({ shedMw }) => sumOf(shedMw),
  congestionRentPerHour: ({ congestionRentPerHour }) => sumOf(congestionRentPerHour),
  buses: ({ assessed, pricePerMwh, shedMw }, page) =>
    elements(
      assessed,
      pricePerMwh.map((price, bus) => ({ pricePerMwh: price, shedMw: shedMw[bus] })),
      page,
    ),
  generators: ({ assessed, pgMw, curtailedMw }, page) =>
    elements(
      assessed,
      pgMw.map((mw, unit) => ({ pgMw: mw, curtailedMw: curtailedMw[unit] })),
      page,
    ),
  corridors: ({ assessed, congestionRentPerHour }, page) =>
    elements(
      assessed,
      congestionRentPerHour.map((rent) => ({ congestionRentPerHour: rent })),
      page,
    ),
};
