// Runs the named benchmarks, or all of them, each in a process of its own. docs/performance.md has their method.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

const BENCHMARKS = [
  'native',
  'sweep',
  'paper',
  'search',
  'criteria',
  'grids',
  'economic',
  'hourly',
  'large',
  'import',
  'run',
  'latency',
  'history',
];

const names = process.argv.length > 2 ? process.argv.slice(2) : BENCHMARKS;
const unknown = names.find((name) => !BENCHMARKS.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${BENCHMARKS.join(', ')}.`);
  process.exit(1);
}
for (const name of names) {
  console.log(`\n## ${name}`);
  const script = join(import.meta.dirname, `${name}.ts`);
  if (spawnSync(process.execPath, ['--import', 'tsx', script], { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
