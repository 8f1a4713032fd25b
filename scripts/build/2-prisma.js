// Generates the Prisma client, and bundles it with its adapter so that neither needs installing.
import { build } from 'esbuild';
import { writeFileSync } from 'node:fs';
import { runTool } from '../tool.js';

process.env.CHECKPOINT_DISABLE = '1';
runTool('prisma/build/index.js', 'generate');
writeFileSync(
  'src/store/generated/index.ts',
  "export * from './client.js';\nexport { PrismaPg } from '@prisma/adapter-pg';\n",
);
await build({
  entryPoints: ['src/store/generated/index.ts'],
  outdir: 'dist/store/generated',
  bundle: true,
  minify: true,
  keepNames: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  external: ['pg'],
  banner: { js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);" },
  logLevel: 'error',
});
