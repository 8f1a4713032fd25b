import { expect } from 'vitest';
import type { Imported } from '../../src/formats/read.js';
import { type ExportFormat, writeSolution } from '../../src/formats/write.js';
import { type Additions, planOf } from '../../src/grid/additions.js';
import { applyScenario, makeScenario, type Scenario } from '../../src/grid/scenario.js';
import type { SettingsInput } from '../../src/grid/settings.js';
import { solved } from './networks.js';
import { flowOf, largestGap, read } from './support.js';

interface Study {
  plan?: Partial<Additions>;
  scenario?: Partial<Scenario>;
  settings?: SettingsInput;
}

/** Exports a plan, and checks that `flow` on the file gives the voltages of the solution at the buses that both have. */
export async function exportOf({ network, caseFile }: Imported, format: ExportFormat, study: Study = {}) {
  const changed = applyScenario(network, makeScenario({ name: 'base', ...study.scenario }));
  const solution = await solved(changed, planOf(network, study.plan ?? {}), 'plan', study.settings);
  expect(solution.flows.converged).toBe(true);
  const { fileName, bytes } = await writeSolution(format, { ...solution, caseFile });
  const again = await read({ [fileName]: bytes });
  const { buses } = await flowOf(again, { qLimits: 'switching' });
  const count = network.buses.filter(({ name }) => !name?.startsWith('Star ')).length;
  const expected = solution.flows.buses.slice(0, count);
  expect(
    largestGap(
      buses.vm.slice(0, count),
      expected.map(({ vmPu }) => vmPu),
    ),
  ).toBeLessThan(1e-5);
  expect(
    largestGap(
      buses.vaDeg.slice(0, count),
      expected.map(({ vaDeg }) => vaDeg),
    ),
  ).toBeLessThan(1e-3);
  const [before, after] = [caseFile!.bytes, bytes].map(linesOf);
  return { again, bytes, text: after.join('\n'), added: without(after, before), removed: without(before, after) };
}

/** Without the function's name and the caption, which every export changes. */
function linesOf(bytes: Uint8Array): string[] {
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(/^% Expanded by Gridwright.*\r?\n| \/ Expanded by Gridwright.*/m, '')
    .split(/\r?\n/)
    .map((line) => line.trim().replace(/^(function mpc = )\w+/, '$1'));
}

function without(lines: string[], others: string[]): string[] {
  const counts = new Map<string, number>();
  for (const line of others) counts.set(line, (counts.get(line) ?? 0) + 1);
  return lines.filter((line) => line !== '' && counts.set(line, (counts.get(line) ?? 0) - 1).get(line)! < 0);
}
