// Runs the steps in scripts/build/ in the order of their names. Names given as arguments pick only those steps.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';

const picked = process.argv.slice(2);
if (picked.length === 0) rmSync('dist', { recursive: true, force: true });
for (const step of readdirSync('scripts/build').sort()) {
  if (picked.length === 0 || picked.some((name) => step.includes(name))) await import(`./build/${step}`);
}
if (picked.length === 0) writeFileSync('dist/.built', '');
