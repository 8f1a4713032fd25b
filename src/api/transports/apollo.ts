import { ApolloServer, type ApolloServerPlugin } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { expressMiddleware } from '@as-integrations/express5';
import type { RequestHandler } from 'express';
import { GraphQLError, locatedError, OperationTypeNode } from 'graphql';
import type { Context } from '../../service/context.js';
import { publicError, refusalOf } from '../errors.js';
import { checkOperation, PARSE_OPTIONS } from '../guard/check-operation.js';
import { Refusal } from '../refusal.js';
import { type RequestContext, requestContext } from '../request.js';
import { schema } from '../schema.js';
import { localsOf } from './http.js';

const admission: ApolloServerPlugin<RequestContext> = {
  requestDidStart: async () => ({
    async didResolveOperation({ document, request, contextValue: { caller, context } }) {
      try {
        const { operation } = checkOperation({ ...request, document }, caller, context.config);
        if (operation === OperationTypeNode.SUBSCRIPTION) {
          throw new Refusal('BAD_REQUEST', 'A subscription needs a WebSocket, or "Accept: text/event-stream".');
        }
      } catch (error) {
        const { message, nodes, extensions, status } = refusalOf(error, context);
        throw new GraphQLError(message, { nodes, extensions: { ...extensions, http: { status } } });
      }
    },
  }),
};

/** Answers queries and mutations over plain HTTP. */
export async function startApollo(context: Context): Promise<{ handler: RequestHandler; stop: () => Promise<void> }> {
  const apollo = new ApolloServer<RequestContext>({
    schema,
    logger: context.logger,
    parseOptions: PARSE_OPTIONS,
    // `admit` validates, once it has seen that the query is small enough to.
    dangerouslyDisableValidation: true,
    introspection: true,
    // A GET must have a header that no other site's link or image can make a browser send. A key is such a header.
    csrfPrevention: { requestHeaders: ['x-apollo-operation-name', 'apollo-require-preflight', 'authorization'] },
    persistedQueries: false,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    formatError(formatted, thrown) {
      const error = thrown instanceof GraphQLError ? thrown : locatedError(thrown, undefined);
      const shown = publicError(error, context);
      return shown === error ? formatted : shown.toJSON();
    },
    // The landing page loads from a CDN, and the reports would leave the utility's network.
    plugins: [
      admission,
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  });
  await apollo.start();
  const handler = expressMiddleware(apollo, {
    context: async ({ res }) => requestContext(context, localsOf(res).caller, localsOf(res).signal),
  });
  return { handler, stop: () => apollo.stop() };
}
