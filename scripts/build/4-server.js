// Compiles src/ file by file, so that dist/ has the same shape.
import { build } from 'esbuild';
import { readdirSync } from 'node:fs';

const builtElsewhere = /^(dashboard|simulation\/kernel|store\/generated)\//;
const entryPoints = readdirSync('src', { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts') && !path.endsWith('.d.ts') && !builtElsewhere.test(path))
  .map((path) => `src/${path}`);

await build({ entryPoints, outbase: 'src', outdir: 'dist', platform: 'node', format: 'esm', target: 'node20' });
