import { readFileSync } from 'node:fs';
import { readPaths } from '../src/cli/input.js';
import { readNetwork } from '../src/formats/read.js';
import { planOf } from '../src/grid/additions.js';
import { resolveSettings, type SettingsInput } from '../src/grid/settings.js';
import type { Problem } from '../src/search/problem.js';
import { BUILT_IN_SIMULATORS } from '../src/simulation/built-in.js';
import { referencePath } from '../test/support/reference-data.js';

/** The problem in the files at `path`, for the scenarios of these names. */
export async function loadProblem(path: string, names: string[], input: SettingsInput = {}): Promise<Problem> {
  const { network, scenarios } = await readNetwork(await readPaths([path]));
  const settings = resolveSettings(network, input);
  return {
    network,
    scenarios: names.map((name) => scenarios.find((scenario) => scenario.name === name)!),
    settings,
    simulator: BUILT_IN_SIMULATORS.get(settings.simulator)!,
  };
}

/** The problem in a folder of the reference data that has a `settings.json`. */
export function loadBenchmark(name: string, more: SettingsInput = {}): Promise<Problem> {
  const { scenarios, settings } = JSON.parse(readFileSync(referencePath('benchmarks', name, 'settings.json'), 'utf8'));
  return loadProblem(referencePath('benchmarks', name), scenarios, { ...settings, ...more });
}

/** The DC plans of Romero et al. (2005) that the paper starts from, on rts24. */
export const ROMERO_PLANS = {
  G1: {
    '1-5': 1,
    '3-24': 1,
    '6-10': 1,
    '7-8': 2,
    '14-16': 1,
    '15-21': 1,
    '15-24': 1,
    '16-17': 2,
    '16-19': 1,
    '17-18': 1,
  },
  G3: { '6-10': 1, '7-8': 2, '10-12': 1, '14-16': 1, '16-17': 1, '20-23': 1 },
};

export function planFrom({ network }: Problem, circuits: Record<string, number>, shunts: Record<string, number> = {}) {
  const list = (counts: Record<string, number>) => Object.entries(counts).map(([key, added]) => ({ key, added }));
  return planOf(network, { circuits: list(circuits), shunts: list(shunts) });
}
