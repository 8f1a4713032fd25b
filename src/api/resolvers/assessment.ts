import { planCharacter } from '../../store/solutions/plan-code.js';
import type { Question } from '../../tasks/assessed-plan.js';
import { runTask } from '../../tasks/pool/pool.js';
import type * as Api from '../generated/resolvers.js';
import type * as Model from '../models.js';
import { byPosition, RECORD_PAGES, within } from '../paging.js';
import type { RequestContext } from '../request.js';
import { casesAsked, suggestedWaivers } from './case-list.js';
import { caseFields, ifConverged, violationFields } from './cases.js';
import { flowsAsked, flowsOf } from './flows.js';
import { additionsOf, circuitsOf, shuntsOf } from './plan.js';

export async function assessmentOf(question: Question, { solving }: RequestContext): Promise<Model.Assessment> {
  return { ...(await solving.assess(question)), question };
}

export async function justificationsOf(
  question: Question,
  { context, signal, load }: RequestContext,
): Promise<Api.ResolversParentTypes['Justification'][]> {
  const justifications = await runTask(context, 'justify', question, signal);
  const additions = await additionsOf(question, load);
  return justifications.map(({ variable, needed, without }, k) => {
    const plan = question.plan.replace(planCharacter(variable), '');
    return { ...additions[k], needed, without: { ...without, question: { ...question, plan } } };
  });
}

function worst<Finding>(
  findings: Finding[],
  first: number | null | undefined,
  question: Question,
): (Finding & { question: Question })[] {
  const count = first == null ? undefined : within('first', first, 0, 2 ** 31 - 1);
  return findings.slice(0, count).map((finding) => ({ ...finding, question }));
}

export const Assessment: Api.AssessmentResolvers = {
  ...violationFields,
  circuits: ({ question }, _, { load }) => circuitsOf(question, load),
  shunts: ({ question }, _, { load }) => shuntsOf(question, load),
  cases(assessment, args) {
    const cases = casesAsked(assessment, args);
    return byPosition(args, RECORD_PAGES, cases.length, (start, end) =>
      cases.slice(start, end).map((result) => ({ ...result, question: assessment.question })),
    );
  },
  bindingCase: ({ binding, question }) => ({ ...binding, question }),
  overloads: ({ overloads, question }, { first }) => worst(overloads, first, question),
  busViolations: ({ busViolations, question }, { first }) => worst(busViolations, first, question),
  margins: ({ margins, question }) => margins.map((check) => ({ ...check, question })),
  suggestedWaivers,
  async reasons({ question }, _, { solving, load }) {
    const [{ reasons }, additions] = await Promise.all([solving.review(question), additionsOf(question, load)]);
    return reasons
      .toSorted((a, b) => a.variable - b.variable)
      .map(({ need }, k) => ({ ...additions[k], need: need && { ...need, question } }));
  },
  warnings: async ({ question }, _, { solving }) => (await solving.review(question)).warnings,
  flows: ({ question }, args, request) => flowsAsked(question, args, request),
  justifications: ({ question }, _, request) => justificationsOf(question, request),
};

export const Case: Api.CaseResolvers = {
  ...caseFields,
  ...violationFields,
  lostLoadMw: ifConverged(({ lostLoadMw }: Model.Case) => lostLoadMw),
  worstLimit: ({ worst, question }) => worst && { ...worst, question },
  flows: ({ question, scenario, outage, kind, contingency }, _, request) =>
    flowsOf(question, { scenario, outage, kind, contingency }, request),
};

export const Overload: Api.OverloadResolvers = {
  ...caseFields,
  corridor: ({ question, corridor }, _, { load }) => load.corridor.get(question.networkId, corridor),
};

export const BusViolation: Api.BusViolationResolvers = {
  ...caseFields,
  bus: ({ question, bus }, _, { load }) => load.bus.get(question.networkId, bus),
};
