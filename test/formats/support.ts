import { expect } from 'vitest';
import { type FlowFlags, solveFlow } from '../../src/cli/flow.js';
import { flowReport } from '../../src/formats/writers/flow-report.js';
import { type Imported, type ReadOptions, readNetwork } from '../../src/formats/read.js';
import { describe, ImportError } from '../../src/formats/report.js';

export type Files = Record<string, string | Uint8Array>;

export function read(files: Files, options?: ReadOptions) {
  const inputs = Object.entries(files).map(([name, content]) => ({ name, bytes: Buffer.from(content) }));
  return readNetwork(inputs, options);
}

/** The error with which the files are refused. */
export async function refusal(files: Files, options?: ReadOptions): Promise<ImportError> {
  const outcome = await read(files, options).catch((error) => error);
  expect(outcome).toBeInstanceOf(ImportError);
  return outcome;
}

export async function problems(files: Files, options?: ReadOptions) {
  return (await refusal(files, options)).faults.map(({ message }) => message);
}

export function warningsOf({ warnings }: Imported) {
  return warnings.map(describe).join('\n');
}

/** What `gridwright flow --json` prints. */
export async function flowOf(imported: Imported, flags: Partial<FlowFlags> = {}) {
  return flowReport(imported, await solveFlow(imported, { simulator: 'ac', qLimits: 'off', ...flags }));
}

/** Infinite where either list lacks a number. */
export function largestGap(found: readonly (number | null)[], expected: readonly (number | null)[]) {
  expect(found).toHaveLength(expected.length);
  return found.reduce<number>(
    (gap, value, k) => Math.max(gap, Math.abs((value ?? Infinity) - (expected[k] ?? NaN))),
    0,
  );
}

/** By contingency, the keys of its corridors, generators and buses. */
export function outagesOf({ network }: Imported) {
  const lists = ['corridors', 'generators', 'buses'] as const;
  return Object.fromEntries(
    network.contingencies!.map((lost) => [
      lost.key,
      lists.flatMap((list) => lost[list].map((position) => network[list][position].key)).join(' '),
    ]),
  );
}
