import { planCharacter } from '../../store/solutions/plan-code.js';
import type { AssessedPlan } from '../../tasks/assessed-plan.js';
import { runTask } from '../../tasks/pool/pool.js';
import type * as Api from '../generated/resolvers.js';
import type * as Model from '../models.js';
import { byPosition, RECORD_PAGES, requireInRange } from '../paging.js';
import type { RequestContext } from '../request.js';
import { requestedCases, suggestedWaivers } from './case-list.js';
import { caseFields, ifConverged, violationFields } from './cases.js';
import { flowsOf, requestedFlows } from './flows.js';
import { additionsOf, circuitsOf, costUnitOf, shuntsOf } from './plan.js';

export async function assessmentOf(assessed: AssessedPlan, { assessments }: RequestContext): Promise<Model.Assessment> {
  return { ...(await assessments.assess(assessed)), assessed };
}

export async function justificationsOf(
  assessed: AssessedPlan,
  { context, signal, load }: RequestContext,
): Promise<Api.ResolversParentTypes['Justification'][]> {
  const justifications = await runTask(context, 'justify', assessed, signal);
  const additions = await additionsOf(assessed, load);
  return justifications.map(({ variable, needed, without }, k) => {
    const plan = assessed.plan.replace(planCharacter(variable), '');
    return { ...additions[k], needed, without: { ...without, assessed: { ...assessed, plan } } };
  });
}

function worst<Finding>(
  findings: Finding[],
  first: number | null | undefined,
  assessed: AssessedPlan,
): (Finding & { assessed: AssessedPlan })[] {
  const count = first == null ? undefined : requireInRange('first', first, 0, 2 ** 31 - 1);
  return findings.slice(0, count).map((finding) => ({ ...finding, assessed }));
}

export const Assessment: Api.AssessmentResolvers = {
  ...violationFields,
  costUnit: ({ assessed }, _, { load }) => costUnitOf(assessed, load),
  circuits: ({ assessed }, _, { load }) => circuitsOf(assessed, load),
  shunts: ({ assessed }, _, { load }) => shuntsOf(assessed, load),
  cases(assessment, args) {
    const cases = requestedCases(assessment, args);
    return byPosition(args, RECORD_PAGES, cases.length, (start, end) =>
      cases.slice(start, end).map((result) => ({ ...result, assessed: assessment.assessed })),
    );
  },
  bindingCase: ({ binding, assessed }) => ({ ...binding, assessed }),
  overloads: ({ overloads, assessed }, { first }) => worst(overloads, first, assessed),
  busViolations: ({ busViolations, assessed }, { first }) => worst(busViolations, first, assessed),
  margins: ({ margins, assessed }) => margins.map((check) => ({ ...check, assessed })),
  suggestedWaivers,
  async reasons({ assessed }, _, { assessments, load }) {
    const [{ reasons }, additions] = await Promise.all([assessments.review(assessed), additionsOf(assessed, load)]);
    return reasons
      .toSorted((a, b) => a.variable - b.variable)
      .map(({ need }, k) => ({ ...additions[k], need: need && { ...need, assessed } }));
  },
  warnings: async ({ assessed }, _, { assessments }) => (await assessments.review(assessed)).warnings,
  flows: ({ assessed }, args, request) => requestedFlows(assessed, args, request),
  justifications: ({ assessed }, _, request) => justificationsOf(assessed, request),
};

export const Case: Api.CaseResolvers = {
  ...caseFields,
  ...violationFields,
  lostLoadMw: ifConverged(({ lostLoadMw }: Model.Case) => lostLoadMw),
  worstLimit: ({ worst, assessed }) => worst && { ...worst, assessed },
  flows: ({ assessed, scenario, outage, kind, contingency }, _, request) =>
    flowsOf(assessed, { scenario, outage, kind, contingency }, request),
};

export const Overload: Api.OverloadResolvers = {
  ...caseFields,
  corridor: ({ assessed, corridor }, _, { load }) => load.corridor.get(assessed.networkId, corridor),
};

export const BusViolation: Api.BusViolationResolvers = {
  ...caseFields,
  bus: ({ assessed, bus }, _, { load }) => load.bus.get(assessed.networkId, bus),
};
