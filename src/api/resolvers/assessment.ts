import { totalCost } from '../../grid/objective.js';
import type { Reason as FoundReason } from '../../search/findings.js';
import type { AssessedPlan } from '../../tasks/assessed-plan.js';
import { runTask } from '../../tasks/pool/pool.js';
import type * as Api from '../generated/resolvers.js';
import type * as Model from '../models.js';
import { byPosition, RECORD_PAGES, requireInRange } from '../paging.js';
import type { RequestContext } from '../request.js';
import { periodsOf } from './assessed-plan.js';
import { requestedCases, suggestedWaivers } from './case-list.js';
import { caseFields, ifConverged, violationFields } from './cases.js';
import { flowsOf, requestedFlows } from './flows.js';
import { benefitsOf, operationOf } from './operation.js';
import { additionsOf, planFields } from './plan.js';

export async function assessmentOf(assessed: AssessedPlan, { assessments }: RequestContext): Promise<Model.Assessment> {
  return { ...(await assessments.assess(assessed)), assessed };
}

export async function justificationsOf(
  assessed: AssessedPlan,
  { context, caller, signal, load }: RequestContext,
): Promise<Model.Justification[]> {
  const justifications = await runTask(context, 'justify', assessed, { caller, signal });
  const additions = await additionsOf(assessed, load);
  return justifications.map(({ needed, without, plan }, k) => ({
    ...additions[k],
    assessed,
    needed,
    without: { ...without, assessed: { ...assessed, plan } },
  }));
}

async function reasonFor({ assessed, variable }: Model.Reason, { assessments }: RequestContext): Promise<FoundReason> {
  return (await assessments.review(assessed)).reasons.find((reason) => reason.variable === variable)!;
}

export const Reason: Api.ReasonResolvers = {
  async need(addition, _, request) {
    const { need } = await reasonFor(addition, request);
    return need && { ...need, assessed: addition.assessed };
  },
  needYear: async (addition, _, request) => (await reasonFor(addition, request)).needYear,
};

export const Justification: Api.JustificationResolvers = Reason;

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
  totalCost,
  ...planFields(({ assessed }: Model.Assessment) => assessed),
  async cases(assessment, args, { load }) {
    const cases = requestedCases(assessment, args, await periodsOf(assessment.assessed, load));
    return byPosition(args, RECORD_PAGES, cases.length, (start, end) =>
      cases.slice(start, end).map((result) => ({ ...result, assessed: assessment.assessed })),
    );
  },
  bindingCase: ({ binding, assessed }) => ({ ...binding, assessed }),
  overloads: ({ overloads, assessed }, { first }) => worst(overloads, first, assessed),
  busViolations: ({ busViolations, assessed }, { first }) => worst(busViolations, first, assessed),
  margins: ({ margins, assessed }) => margins.map((check) => ({ ...check, assessed })),
  suggestedWaivers,
  reasons: async ({ assessed }, _, { load }) =>
    (await additionsOf(assessed, load)).map((addition) => ({ ...addition, assessed })),
  warnings: async ({ assessed }, _, { assessments }) => (await assessments.review(assessed)).warnings,
  flows: ({ assessed }, args, request) => requestedFlows(assessed, args, request),
  justifications: ({ assessed }, _, request) => justificationsOf(assessed, request),
  operation: ({ assessed }, args, request) => operationOf(assessed, args, request),
  benefits: ({ assessed }, _, request) => benefitsOf(assessed, request),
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
