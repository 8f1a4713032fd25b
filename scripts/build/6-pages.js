// Bundles the dashboard and GraphiQL with all that they use, so that neither needs the internet.
import { build } from 'esbuild';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const { metafile } = await build({
  entryPoints: {
    dashboard: 'src/dashboard/main.tsx',
    layout: 'src/dashboard/diagram/layout-worker.ts',
    graphiql: 'src/dashboard/graphiql/main.ts',
  },
  outdir: 'dist/dashboard/assets',
  bundle: true,
  minify: true,
  target: 'es2022',
  legalComments: 'none',
  metafile: true,
  logLevel: 'error',
});
cpSync('src/dashboard/static', 'dist/dashboard', { recursive: true });

// The bundled packages' licences ask to be shipped with them.
const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => path.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []),
);
const notices = [...packages].sort().map((folder) => {
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const files = readdirSync(folder).filter((file) => /^licen[sc]e/i.test(file));
  return [`${name} (${license})`, ...files.map((file) => readFileSync(`${folder}/${file}`, 'utf8'))].join('\n\n');
});
writeFileSync('dist/dashboard/assets/licenses.txt', notices.join('\n\n'));
