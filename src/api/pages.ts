import express, { type Router } from 'express';
import { fileURLToPath } from 'node:url';

const FOLDER = fileURLToPath(new URL('../../dist/dashboard/', import.meta.url));

const OWN_FILES_ONLY = [
  "default-src 'none'",
  "script-src 'self'",
  "connect-src 'self'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
];

const PAGES = [
  { route: '/', file: 'index.html', allowed: ["style-src 'self'", "worker-src 'self'"] },
  // GraphiQL's dialogs write style elements, and its style sheet embeds its fonts.
  { route: '/graphiql', file: 'graphiql.html', allowed: ["style-src 'self' 'unsafe-inline'", 'font-src data:'] },
];

/** Serves the dashboard and GraphiQL. They hold no data, so they need no key: each asks its user for one. */
export function pages(): Router {
  const router = express.Router({ strict: true });
  for (const { route, file, allowed } of PAGES) {
    const headers = {
      'Content-Security-Policy': [...OWN_FILES_ONLY, ...allowed].join('; '),
      'Referrer-Policy': 'no-referrer',
    };
    router.get(route, (_request, response) => response.sendFile(file, { root: FOLDER, headers }));
  }
  // The pages name their files by relative paths, so that they also work below a proxy's prefix.
  router.get('/graphiql/', (_request, response) => response.redirect('../graphiql'));
  router.use('/assets', express.static(`${FOLDER}assets`, { index: false, redirect: false }));
  return router;
}
