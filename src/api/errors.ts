import { GraphQLError } from 'graphql';
import { InputError } from '../grid/fault.js';
import type { Context } from '../service/context.js';
import { isDiskFull } from '../store/postgres/disk-space.js';
import { errorCode, isTransient } from '../store/postgres/errors.js';
import { TaskError } from '../tasks/pool/task-error.js';
import { Refusal } from './refusal.js';

const STATEMENT_TIMEOUT = '57014';

/** One failed batch fails each field that waited on it, and should be logged once. */
const logged = new WeakSet<object>();

/** What a caller may be told of an error. The cause of an unforeseen one goes to the log alone. */
export function refusalOf(error: unknown, { config, logger }: Context): Refusal {
  if (overflowed(error)) return new Refusal('QUERY_TOO_COMPLEX', 'The query is nested too deeply.');
  if (error instanceof Refusal) return error;
  if (error instanceof InputError) return new Refusal('BAD_USER_INPUT', error.message);
  if (error instanceof TaskError) return new Refusal(error.reason, error.message);
  if (error instanceof URIError) return new Refusal('BAD_REQUEST', 'The URL is malformed.');
  // Express marks the faults that it finds in a request, such as an impossible range.
  if (error instanceof Error && 'expose' in error && error.expose) return new Refusal('BAD_REQUEST', error.message);
  if (errorCode(error) === STATEMENT_TIMEOUT) {
    return new Refusal('TIME_LIMIT', `The database took longer than the limit of ${config.maxSqlSeconds} s.`);
  }
  if (isDiskFull(error))
    return new Refusal(
      'DISK_FULL',
      "The database's disk is full, or down to its reserve. Delete runs, or free other space.",
    );
  if (isTransient(error)) return new Refusal('UNAVAILABLE', 'The database cannot be reached. Try again shortly.');
  if (!logged.has(Object(error))) logger.error({ err: error }, 'A request failed');
  logged.add(Object(error));
  return new Refusal('INTERNAL_SERVER_ERROR', 'The server failed. Its log has the cause.');
}

/** An error of a GraphQL response, with nothing in it that a caller should not see. */
export function publicError(error: GraphQLError, context: Context): GraphQLError {
  const cause = error.originalError;
  if (overflowed(error)) return refusalOf(error, context);
  if (!cause || cause instanceof GraphQLError) return error;
  const { message, extensions } = refusalOf(cause, context);
  return new GraphQLError(message, { nodes: error.nodes, path: error.path, extensions });
}

/** GraphQL's parser and validator recurse, so a query can be too deep to be measured. */
function overflowed(error: unknown): boolean {
  return error instanceof Error && error.message === 'Maximum call stack size exceeded';
}
