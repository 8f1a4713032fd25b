import express, { type RequestHandler, type Router } from 'express';
import { setTimeout as sleep } from 'node:timers/promises';
import { Gauge, Histogram } from 'prom-client';
import type { Context } from '../service/context.js';
import type { Gate } from './guard/gate.js';

const READY_MS = 5000;

/** The probes of an orchestrator. They tell nothing, so they need no key and pass under any Host. */
export function healthRoutes({ database }: Context): Router {
  const router = express.Router();
  router.get('/healthz', (_request, response) => void response.type('text').send('ok\n'));
  // A context exists only once its database is migrated.
  router.get('/readyz', async (_request, response) => {
    const answered = database.pool.query('SELECT FROM runs LIMIT 0').then(Boolean, () => false);
    const ready = await Promise.race([answered, sleep(READY_MS, false, { ref: false })]);
    response
      .status(ready ? 200 : 503)
      .type('text')
      .send(ready ? 'ok\n' : 'The database cannot be reached.\n');
  });
  return router;
}

/** Counts, times and logs each request. The log names the route and the key, never a query, a variable or a secret. */
export function recordRequests({ registry, logger }: Context, gate: Gate): RequestHandler {
  const seconds = new Histogram({
    name: 'gridwright_http_request_seconds',
    help: 'Time to answer a request, by route and status.',
    labelNames: ['route', 'status'],
    registers: [registry],
  });
  new Gauge({
    name: 'gridwright_subscriptions',
    help: 'Subscriptions open on this process.',
    registers: [registry],
    collect(): void {
      this.set(gate.openSubscriptions);
    },
  });
  return (request, response, next) => {
    const route = /^\/(graphql|export|metrics|healthz|readyz)\b/.exec(request.path)?.[0] ?? 'other';
    const stop = seconds.startTimer();
    response.once('close', () => {
      const status = response.statusCode;
      const entry = {
        method: request.method,
        route,
        status,
        key: response.locals.caller?.name,
        seconds: stop({ route, status }),
      };
      logger[status === 401 || status === 403 ? 'info' : 'debug'](entry, status < 400 ? 'Answered' : 'Refused');
    });
    next();
  };
}
