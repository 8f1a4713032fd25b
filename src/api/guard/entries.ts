import {
  defaultFieldResolver,
  getNamedType,
  getNullableType,
  type GraphQLSchema,
  isIntrospectionType,
  isListType,
  isObjectType,
} from 'graphql';
import { Refusal } from '../refusal.js';
import type { RequestContext } from '../request.js';

/**
 * The cost of a query takes a guess at the lists that have no size argument. This makes each list of objects count its
 * real entries, so that lists within lists cannot grow an answer without bound.
 */
export function countEntries(schema: GraphQLSchema): GraphQLSchema {
  const types = Object.values(schema.getTypeMap()).filter((type) => !isIntrospectionType(type));
  for (const field of types.filter(isObjectType).flatMap((type) => Object.values(type.getFields()))) {
    if (!isListType(getNullableType(field.type)) || !isObjectType(getNamedType(field.type))) continue;
    const resolve = field.resolve ?? defaultFieldResolver;
    field.resolve = async (parent, args, request: RequestContext, info) => {
      const list = (await resolve(parent, args, request, info)) as unknown[] | null;
      const limit = request.context.config.maxQueryCost;
      request.entries += list?.length ?? 0;
      if (request.entries <= limit) return list;
      throw new Refusal('QUERY_TOO_COMPLEX', `The answer has more than ${limit} entries. Ask for less at once.`);
    };
  }
  return schema;
}
