import { resolve } from 'node:path';

/** A path in the reference data, which is kept outside the repository. Only checks and benchmarks may use it. */
export function referencePath(...parts: string[]): string {
  return resolve(process.env.GRIDWRIGHT_REFERENCE_DATA ?? resolve(import.meta.dirname, '../../../shared'), ...parts);
}
