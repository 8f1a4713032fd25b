import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve, sep } from 'node:path';

/** A path in the reference data, which is kept outside the repository. Only checks and benchmarks may use it. */
export function referencePath(...parts: string[]): string {
  return resolve(process.env.GRIDWRIGHT_REFERENCE_DATA ?? resolve(import.meta.dirname, '../../../shared'), ...parts);
}

/** The checks that lack their reference data. None where GRIDWRIGHT_REFERENCE_DATA is set: what is missing there is a failure. */
export function checksWithoutData(): string[] {
  if (process.env.GRIDWRIGHT_REFERENCE_DATA) return [];
  const checks = readdirSync('test', { recursive: true, encoding: 'utf8' }).filter((path) =>
    path.endsWith('.check.ts'),
  );
  return checks
    .map((path) => `test/${path.replaceAll(sep, '/')}`)
    .filter((path) => {
      const uses = readFileSync(path, 'utf8').matchAll(/referencePath\((?:'([^']+)')?|bench\/problems/g);
      return [...uses].some(([, part = 'benchmarks']) => !existsSync(referencePath(part)));
    });
}
