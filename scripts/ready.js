// Installs and builds if need be, so that `npm start` and `npm test` work on a fresh clone.
// It keeps standard output clear for the command that follows.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(command) {
  const { status } = spawnSync(`npm ${command}`, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  npm('ci --include=dev --no-audit --no-fund --loglevel=error');
}
const sources = ['src', 'prisma', 'scripts']
  .filter(modified)
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((path) => `${folder}/${path}`));
const built = modified('dist/.built');
if ([...sources, 'schema.graphql', 'package-lock.json'].some((path) => modified(path) > built)) npm('run -s build');
