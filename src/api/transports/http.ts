import type { NextFunction, Request, RequestHandler, Response } from 'express';
import type { Context } from '../../service/context.js';
import { refusalOf } from '../errors.js';
import { basicSecret, bearerSecret, type Caller } from '../guard/callers.js';
import type { Gate } from '../guard/gate.js';

/** What a handler behind `identify` finds in `response.locals`. */
export interface RequestLocals {
  caller: Caller;
  /** Aborts when the response ends, or its connection does. */
  signal: AbortSignal;
}

export function localsOf(response: Response): RequestLocals {
  return response.locals as RequestLocals;
}

/**
 * Lets in callers by their key. Basic authentication is for exports alone: a browser repeats such a key by itself,
 * so it must never be enough to change anything.
 */
export function identify(gate: Gate, scheme: 'Bearer' | 'Basic'): RequestHandler {
  return async (request, response, next) => {
    const closed = new AbortController();
    response.once('close', () => closed.abort());
    if (response.closed) return;
    response.set('Cache-Control', 'no-store');
    const { authorization } = request.headers;
    const secret = bearerSecret(authorization) ?? (scheme === 'Basic' ? basicSecret(authorization) : null);
    const caller = await gate.enter(request, secret).catch((error: { status?: number }) => {
      if (error.status === 401) response.set('WWW-Authenticate', `${scheme} realm="Gridwright"`);
      throw error;
    });
    Object.assign(response.locals, { caller, signal: closed.signal } satisfies RequestLocals);
    next();
  };
}

/** Answers every failure in the shape of a GraphQL response. */
export function answerFailure(context: Context) {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Express knows an error handler by its four parameters.
  return (error: unknown, _request: Request, response: Response, _next: NextFunction): void => {
    if (response.closed) return;
    const refusal = refusalOf(error, context);
    // A download that is cut short must not look complete.
    if (response.headersSent) return void response.destroy();
    const { retryAfterSeconds } = refusal.extensions;
    if (retryAfterSeconds) response.set('Retry-After', String(retryAfterSeconds));
    response.removeHeader('Content-Disposition');
    response
      .status(refusal.status)
      .type('json')
      .json({ errors: [refusal] });
  };
}
