import cors from 'cors';
import express, { type Express, type RequestHandler } from 'express';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { type AddressInfo, isIPv6, type Socket } from 'node:net';
import type { Context } from '../service/context.js';
import { atStartUp } from '../store/postgres/database.js';
import { stopTasks } from '../tasks/pool/pool.js';
import { exportRoutes } from './exports/router.js';
import { readBody } from './guard/body.js';
import { Gate } from './guard/gate.js';
import { checkOrigin, isLoopback } from './guard/origin.js';
import { healthRoutes, recordRequests } from './monitoring.js';
import { pages } from './pages.js';
import { Refusal } from './refusal.js';
import { startApollo } from './transports/apollo.js';
import { answerFailure, identify, localsOf } from './transports/http.js';
import { serverSentEvents } from './transports/sse.js';
import { acceptWebSockets, WebSocketOnlyMessage } from './transports/websocket.js';

/** How long requests under way may take to finish once the server is stopping. */
const DRAIN_MS = 2000;

/** Longer than a proxy or a client keeps an idle connection, so that none is reused just as it closes. */
const KEEP_ALIVE_MS = 75_000;

export interface Api {
  /** Such as `http://127.0.0.1:4000`. */
  url: string;
  close(): Promise<void>;
}

/** Serves GraphQL, the exports, the probes and the pages. Refuses to listen beyond loopback until a key exists. */
export async function startApi(context: Context, { host, port }: { host: string; port: number }): Promise<Api> {
  const gate = new Gate(context);
  if (!isLoopback(host) && !(await atStartUp(context.config, () => gate.needsKey()))) {
    throw new Error(
      `To listen on ${host}, beyond loopback, first create an API key with "gridwright key create NAME".`,
    );
  }
  const apollo = await startApollo(context);
  const server = createServer(
    { keepAliveTimeout: KEEP_ALIVE_MS, IncomingMessage: WebSocketOnlyMessage },
    routes(context, gate, apollo.handler),
  );
  const closeWebSockets = acceptWebSockets(server, context, gate);
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  await once(server.listen(port, host), 'listening');

  async function close(): Promise<void> {
    const closed = new Promise((resolve) => server.close(resolve));
    closeWebSockets();
    const sweep = setInterval(() => server.closeIdleConnections(), 20);
    const deadline = setTimeout(() => sockets.forEach((socket) => socket.destroy()), DRAIN_MS);
    await closed;
    clearInterval(sweep);
    clearTimeout(deadline);
    await Promise.all([apollo.stop(), stopTasks(context)]);
  }
  return { url: `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`, close };
}

function routes(context: Context, gate: Gate, apollo: RequestHandler): Express {
  const { config, registry } = context;
  const app = express().disable('x-powered-by').disable('etag');
  app.use(recordRequests(context, gate), healthRoutes(context));
  app.use(async (request, response, next) => {
    // These keep another origin's page from embedding what it may not fetch.
    response.set({ 'X-Content-Type-Options': 'nosniff', 'Cross-Origin-Resource-Policy': 'same-origin' });
    await checkOrigin(request, config, () => gate.needsKey());
    next();
  });
  app.use(
    cors({
      origin: config.allowedOrigins,
      methods: 'GET,POST',
      exposedHeaders: 'Content-Disposition,Retry-After',
      maxAge: 600,
    }),
  );

  const body: RequestHandler = async (request, response, next) => {
    if (request.method === 'POST') await readBody(request, response, localsOf(response).caller, config);
    else request.body = undefined;
    next();
  };
  app.get('/graphql', (request, response, next) => {
    const browsing = !('query' in request.query) && request.accepts('json', 'html') === 'html';
    return browsing ? response.redirect('graphiql') : next();
  });
  app.all('/graphql', identify(gate, 'Bearer'), body, serverSentEvents(context, gate), apollo);
  app.use('/export', identify(gate, 'Basic'), exportRoutes(context));
  app.get('/metrics', identify(gate, 'Bearer'), async (_request, response) => {
    response.type(registry.contentType).send(await registry.metrics());
  });
  app.use(pages());
  app.use(() => {
    throw new Refusal('NOT_FOUND', 'There is nothing at this path. The API is at /graphql.');
  });
  return app.use(answerFailure(context));
}
