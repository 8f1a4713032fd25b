import type { RequestHandler } from 'express';
import { print } from 'graphql-sse';
import { once } from 'node:events';
import type { Context } from '../../service/context.js';
import type { Gate } from '../guard/gate.js';
import { Refusal } from '../refusal.js';
import { localsOf } from './http.js';
import { runOperation } from './operation.js';

const KEEP_ALIVE_MS = 12_000;

/**
 * Answers a POST that accepts `text/event-stream`, in the graphql-sse protocol's mode of distinct connections.
 * That library's own handler is not used, because it queues without bound for a client that does not read.
 */
export function serverSentEvents(context: Context, gate: Gate): RequestHandler {
  return async (request, response, next) => {
    if (request.method !== 'POST' || request.accepts('json', 'text/event-stream') !== 'text/event-stream') {
      return next();
    }
    const { caller, signal: closed } = localsOf(response);
    const stop = new AbortController();
    closed.addEventListener('abort', () => stop.abort());
    if (closed.aborted) return;
    gate.watch(caller, closed, (refusal) => stop.abort(refusal));

    let keepAlive: NodeJS.Timeout | undefined;
    const open = (): void => {
      // The second header keeps nginx from holding events back.
      response.set({ 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' }).write(':\n\n');
      keepAlive = setInterval(() => response.writableNeedDrain || response.write(':\n\n'), KEEP_ALIVE_MS);
    };
    try {
      for await (const data of runOperation(context, gate, caller, request.body, stop.signal, open)) {
        if (!response.write(print({ event: 'next', data }))) await once(response, 'drain', stop);
      }
      stop.signal.throwIfAborted();
    } catch (error) {
      const refusal: unknown = stop.signal.reason ?? error;
      if (!(refusal instanceof Refusal)) throw error;
      // A client reads a fault of its operation from the stream. Any other status makes it try again.
      if (!response.headersSent && refusal.status !== 400 && refusal.status !== 403) throw refusal;
      if (!response.headersSent) open();
      response.write(print({ event: 'next', data: { errors: [refusal] } }));
    } finally {
      clearInterval(keepAlive);
    }
    response.end(print({ event: 'complete', data: null }));
  };
}
