// Bundles the dashboard and GraphiQL with all that they use, so that neither needs the internet.
import { build } from 'esbuild';
import { cpSync } from 'node:fs';

await build({
  entryPoints: {
    dashboard: 'src/dashboard/main.tsx',
    layout: 'src/dashboard/diagram/layout-worker.ts',
    graphiql: 'src/dashboard/graphiql/main.ts',
  },
  outdir: 'dist/dashboard/assets',
  bundle: true,
  minify: true,
  target: 'es2022',
  legalComments: 'linked',
  logLevel: 'error',
});
cpSync('src/dashboard/static', 'dist/dashboard', { recursive: true });
