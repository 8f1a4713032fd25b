import { describeCase, describeLimit, describeUnmendable } from '../../grid/limit-check.js';
import type * as Api from '../generated/resolvers.js';
import type * as Model from '../models.js';
import type { RequestContext } from '../request.js';
import { caseFields } from './cases.js';

const limitFields = {
  scenario: caseFields.scenario,
  corridor: ({ question, limit, element }: Model.LimitCheck, _: unknown, { load }: RequestContext) =>
    load.corridorByKey.find(question.networkId, limit === 'RATING' ? element : null),
  bus: ({ question, limit, element }: Model.LimitCheck, _: unknown, { load }: RequestContext) =>
    load.busByKey.find(question.networkId, limit === 'RATING' ? null : element),
  summary: describeLimit,
} satisfies Api.LimitCheckResolvers;

export const LimitCheck: Api.LimitCheckResolvers = {
  ...limitFields,
  message: (check) => `${describeLimit(check)} ${describeCase(check)}`,
};

export const UnmendableCase: Api.UnmendableCaseResolvers = { ...limitFields, message: describeUnmendable };
