import { type ExecutionResult, parse } from 'graphql';
import { CloseCode, handleProtocols, makeServer, type Server as ProtocolServer } from 'graphql-ws';
import { IncomingMessage, type Server, STATUS_CODES } from 'node:http';
import { type WebSocket, WebSocketServer } from 'ws';
import type { Context } from '../../service/context.js';
import { refusalOf } from '../errors.js';
import { smallBodyBytes } from '../guard/body.js';
import { bearerSecret, type Caller } from '../guard/callers.js';
import type { Gate } from '../guard/gate.js';
import { checkOrigin } from '../guard/origin.js';
import { Refusal } from '../refusal.js';
import { schema } from '../schema.js';
import { runOperation } from './operation.js';

const KEEP_ALIVE_MS = 30_000;
const BACKLOG_BYTES = 2 ** 20;

/** Close codes after which a graphql-ws client connects again. */
const GOING_AWAY = 1001;
const TRY_AGAIN_LATER = 1013;

/** The library wants a document before it calls `execute`. `runOperation` parses and checks the real one. */
const STAND_IN = parse('{ __typename }');

/**
 * Node takes every offer of an upgrade away from the routes. Java's client and `curl --http2` offer HTTP/2 on plain
 * requests, and expect an ordinary answer if it is declined.
 */
export class WebSocketOnlyMessage extends IncomingMessage {
  declare private offered: boolean;

  set upgrade(offered: boolean) {
    this.offered = offered;
  }

  get upgrade(): boolean {
    return this.offered && this.headers.upgrade?.toLowerCase() === 'websocket';
  }
}

/** Serves the graphql-ws protocol at /graphql. Gives the function that closes every socket. */
export function acceptWebSockets(server: Server, context: Context, gate: Gate): () => void {
  const sockets = new WebSocketServer({ noServer: true, handleProtocols, maxPayload: smallBodyBytes(context.config) });
  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => stream.destroy());
    const upgrade = async (): Promise<void> => {
      await checkOrigin(request, context.config, () => gate.needsKey());
      if (!/^\/graphql\/?(\?|$)/.test(request.url ?? '')) throw new Refusal('NOT_FOUND', 'WebSockets are at /graphql.');
      sockets.handleUpgrade(request, stream, head, (socket) => serve(socket, request, context, gate));
    };
    upgrade().catch((error: unknown) => {
      const refusal = refusalOf(error, context);
      const status = `HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status]}`;
      const lines = [status, 'Connection: close', 'Content-Type: application/json', ''];
      stream.end([...lines, JSON.stringify({ errors: [refusal] })].join('\r\n'), () => stream.destroy());
    });
  });
  return () => {
    sockets.close();
    for (const socket of sockets.clients) socket.close(GOING_AWAY, 'The server is stopping.');
  };
}

function serve(socket: WebSocket, request: IncomingMessage, context: Context, gate: Gate): void {
  const closed = new AbortController();
  const expel = (error: unknown): void => {
    const { code, message } = refusalOf(error, context);
    socket.close(code === 'UNAUTHENTICATED' ? CloseCode.Forbidden : TRY_AGAIN_LATER, message.slice(0, 120));
  };
  const enter = async (parameters: Record<string, unknown> = {}): Promise<Caller> => {
    const authorization = parameters.authorization ?? parameters.Authorization ?? request.headers.authorization;
    const caller = await gate.enter(request, bearerSecret(authorization));
    gate.watch(caller, closed.signal, expel);
    return caller;
  };
  const onClose = protocol(context, gate, enter).opened(
    {
      protocol: socket.protocol,
      close: (code, reason) => socket.close(code, reason),
      onMessage: (handle) => socket.on('message', (data) => void handle(String(data)).catch(expel)),
      send: (data) =>
        new Promise((resolve) => {
          socket.send(data, () => {
            if (socket.bufferedAmount < BACKLOG_BYTES) socket.resume();
            resolve();
          });
          // A client that does not read its answers is not heard until it does.
          if (socket.bufferedAmount >= BACKLOG_BYTES) socket.pause();
        }),
    },
    undefined,
  );

  let answered = true;
  const keepAlive = setInterval(() => {
    if (!answered) return socket.terminate();
    answered = false;
    socket.ping();
  }, KEEP_ALIVE_MS);
  socket.on('pong', () => (answered = true));
  // The library has already closed the socket, with the code for an oversized or broken frame.
  socket.on('error', () => undefined);
  socket.once('close', (code, reason) => {
    clearInterval(keepAlive);
    closed.abort();
    onClose(code, String(reason)).catch(expel);
  });
}

/** The protocol for one socket. `enter` identifies its caller from the parameters of the first message. */
function protocol(
  context: Context,
  gate: Gate,
  enter: (parameters?: Record<string, unknown>) => Promise<Caller>,
): ProtocolServer {
  let caller: Caller;
  async function* results(body: unknown, signal: AbortSignal): AsyncGenerator<ExecutionResult, void> {
    await gate.count(caller);
    await gate.recheck(caller);
    yield* runOperation(context, gate, caller, body, signal);
  }
  return makeServer({
    connectionInitWaitTimeout: 10_000,
    onConnect: async ({ connectionParams }) => void (caller = await enter(connectionParams)),
    onSubscribe: (_connection, _id, body) => ({ schema, document: STAND_IN, rootValue: body }),
    execute({ rootValue: body }) {
      // A generator that is waiting for an event cannot return until it is woken.
      const stop = new AbortController();
      const generator = results(body, stop.signal);
      const finish = generator.return.bind(generator);
      generator.return = (value) => (stop.abort(), finish(value));
      return generator;
    },
  });
}
