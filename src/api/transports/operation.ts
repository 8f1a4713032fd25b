import {
  createSourceEventStream,
  type DocumentNode,
  execute,
  type ExecutionResult,
  OperationTypeNode,
  parse,
} from 'graphql';
import { setTimeout } from 'node:timers/promises';
import { z } from 'zod';
import type { Context } from '../../service/context.js';
import { publicError, refusalOf } from '../errors.js';
import type { Caller } from '../guard/callers.js';
import { checkOperation, PARSE_OPTIONS } from '../guard/check-operation.js';
import type { Gate } from '../guard/gate.js';
import { Refusal } from '../refusal.js';
import { requestContext } from '../request.js';
import { schema } from '../schema.js';

const RETRY_MS = 500;

const parameters = z.object({
  query: z.string(),
  operationName: z.string().nullish(),
  variables: z.record(z.string(), z.unknown()).nullish(),
});

/**
 * Runs an operation for WebSocket or SSE: the one result of a query or mutation, or the many of a subscription.
 * Nothing is read from the database until the result before it has been taken, so a stalled client holds one result.
 * Throws a `Refusal` where it cannot start or go on, and ends quietly once `signal` aborts.
 */
export async function* runOperation(
  context: Context,
  gate: Gate,
  caller: Caller,
  body: unknown,
  signal: AbortSignal,
  onAdmitted?: () => void,
): AsyncGenerator<ExecutionResult, void> {
  let release: (() => void) | undefined;
  try {
    const { data: request } = parameters.safeParse(body);
    if (!request) throw new Refusal('BAD_REQUEST', 'Send a query as text, and any variables as an object.');
    const document = parseQuery(request.query);
    const { operation } = checkOperation({ ...request, document }, caller, context.config);

    const common = { schema, document, operationName: request.operationName, variableValues: request.variables };
    // Each result gets loaders of its own, or it would repeat what they had cached for the first.
    const run = async (rootValue?: unknown): Promise<ExecutionResult> => {
      const contextValue = requestContext(context, caller, signal);
      const { data, errors } = await execute({ ...common, rootValue, contextValue });
      return { data, errors: errors?.map((error) => publicError(error, context)) };
    };

    if (operation !== OperationTypeNode.SUBSCRIPTION) {
      onAdmitted?.();
      return yield await run();
    }
    release = gate.holdSubscription(caller);
    const events = await createSourceEventStream({ ...common, contextValue: requestContext(context, caller, signal) });
    if (!(Symbol.asyncIterator in events)) throw events.errors?.[0].originalError;
    onAdmitted?.();
    for await (const event of events) {
      let result = await run(event);
      // To pass over a message while the database restarts would lose an improvement.
      while (result.errors?.some(({ extensions }) => extensions?.code === 'UNAVAILABLE')) {
        await setTimeout(RETRY_MS, undefined, { signal });
        result = await run(event);
      }
      await gate.recheck(caller);
      yield result;
    }
  } catch (error) {
    if (!signal.aborted) throw refusalOf(error, context);
  } finally {
    release?.();
  }
}

function parseQuery(query: string): DocumentNode {
  try {
    return parse(query, PARSE_OPTIONS);
  } catch (error) {
    const { message, source, positions } = error as Refusal;
    throw new Refusal('GRAPHQL_PARSE_FAILED', message, { source, positions });
  }
}
