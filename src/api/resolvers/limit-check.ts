import { describeCase, describeLimit, describeUnmendable } from '../../grid/limit-check.js';
import type * as Api from '../generated/resolvers.js';
import type * as Model from '../models.js';
import type { RequestContext } from '../request.js';
import { caseFields } from './cases.js';

const limitFields = {
  scenario: caseFields.scenario,
  corridor: ({ assessed, limit, element }: Model.LimitCheck, _: unknown, { load }: RequestContext) =>
    load.corridorByKey.find(assessed.networkId, limit === 'RATING' ? element : null),
  bus: ({ assessed, limit, element }: Model.LimitCheck, _: unknown, { load }: RequestContext) =>
    load.busByKey.find(assessed.networkId, limit === 'RATING' ? null : element),
  summary: describeLimit,
} satisfies Api.LimitCheckResolvers;

export const LimitCheck: Api.LimitCheckResolvers = {
  ...limitFields,
  message: (check) => `${describeLimit(check)} ${describeCase(check)}`,
};

export const UnmendableCase: Api.UnmendableCaseResolvers = { ...limitFields, message: describeUnmendable };
