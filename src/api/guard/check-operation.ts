import {
  type DocumentNode,
  getOperationAST,
  getVariableValues,
  type GraphQLError,
  type OperationDefinitionNode,
  OperationTypeNode,
  validate,
  visit,
} from 'graphql';
import type { Config } from '../../service/config.js';
import { Refusal } from '../refusal.js';
import { schema } from '../schema.js';
import { type Caller, requireRole } from './callers.js';
import { measureComplexity } from './complexity.js';

export const PARSE_OPTIONS = { maxTokens: 50_000 };

/** Validation takes time in the square of this, so it is checked first. */
const MAX_SELECTIONS = 2000;

export interface Operation {
  document: DocumentNode;
  operationName?: string | null;
  variables?: Record<string, unknown> | null;
}

const valid = new WeakSet<DocumentNode>();

/**
 * The one check that an operation passes on every transport before it runs: size, validity, role, depth and cost.
 * Throws a `Refusal`, or gives the operation that is to run.
 */
export function checkOperation(request: Operation, caller: Caller, config: Config): OperationDefinitionNode {
  const { document, operationName } = request;
  if (!valid.has(document)) checkDocument(document);
  valid.add(document);

  const operation = getOperationAST(document, operationName);
  if (!operation) throw new Refusal('BAD_REQUEST', 'operationName must name one operation of the query.');
  if (operation.operation === OperationTypeNode.MUTATION) requireRole(caller, 'WRITE');

  const definitions = operation.variableDefinitions ?? [];
  const variables = getVariableValues(schema, definitions, request.variables ?? {}, { maxErrors: 10 });
  if (variables.errors) throw new Refusal('BAD_USER_INPUT', listed(variables.errors));

  const { depth, cost } = measureComplexity(schema, document, operation, variables.coerced);
  if (depth > config.maxQueryDepth) {
    throw new Refusal('QUERY_TOO_COMPLEX', `The query has a depth of ${depth}; the limit is ${config.maxQueryDepth}.`);
  }
  if (cost > config.maxQueryCost) {
    const advice = 'Ask for smaller pages with "first", or for fewer fields.';
    throw new Refusal('QUERY_TOO_COMPLEX', `The query costs ${cost}; the limit is ${config.maxQueryCost}. ${advice}`);
  }
  return operation;
}

function checkDocument(document: DocumentNode): void {
  let selections = 0;
  visit(document, { SelectionSet: (set) => void (selections += set.selections.length) });
  if (selections > MAX_SELECTIONS) {
    throw new Refusal('QUERY_TOO_COMPLEX', `The query selects ${selections} fields; the limit is ${MAX_SELECTIONS}.`);
  }
  const errors = validate(schema, document, undefined, { maxErrors: 10 });
  if (errors.length > 0) throw new Refusal('GRAPHQL_VALIDATION_FAILED', listed(errors), { nodes: errors[0].nodes });
}

/** These messages quote the value at fault, which may be a whole file. The reason is at their end. */
function listed(errors: readonly GraphQLError[]): string {
  const brief = (text: string): string => (text.length > 600 ? `${text.slice(0, 300)} … ${text.slice(-300)}` : text);
  return errors.map(({ message }) => brief(message)).join('\n');
}
