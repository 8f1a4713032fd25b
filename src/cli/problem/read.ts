import type { Imported } from '../../formats/read.js';
import { STANDARD_CRITERIA } from '../../grid/criteria.js';
import type { Network } from '../../grid/network.js';
import type { Scenario } from '../../grid/scenario.js';
import { resolveSettings, type SettingsInput } from '../../grid/settings.js';
import type { Problem } from '../../search/problem.js';
import { checkSimulator, type SimulatorModules } from '../../service/simulators.js';
import { configOf } from '../context.js';
import { importPaths, scenarioPosition } from '../input.js';
import { criteriaFromFlags } from './criteria-options.js';
import { readSettingsFile } from './settings-file.js';
import { type ProblemFlags, settingsFromFlags } from './settings-options.js';
import { type Note, yearsLeftOut } from './years.js';

type Loaded = Pick<Imported, 'network' | 'scenarios'>;

export interface ProblemInput<Source extends Loaded = Imported> {
  imported: Source;
  /** Of the chosen scenarios among the imported ones. */
  positions: number[];
  problem: Omit<Problem, 'simulator'>;
  simulators: SimulatorModules;
  notes: Note[];
}

/** The problem that these files and flags describe, checked. `adjust` has the last word on the settings. */
export function readProblem(
  paths: readonly string[],
  flags: ProblemFlags,
  adjust?: (settings: SettingsInput, network: Network) => SettingsInput,
): Promise<ProblemInput> {
  return loadProblem(() => importPaths(paths, flags), flags, adjust);
}

/** The same for a network from anywhere. */
export async function loadProblem<Source extends Loaded>(
  load: () => Promise<Source>,
  flags: ProblemFlags,
  adjust: (settings: SettingsInput, network: Network) => SettingsInput = (settings) => settings,
): Promise<ProblemInput<Source>> {
  const file = flags.settings === undefined ? {} : await readSettingsFile(flags.settings);
  const imported = await load();
  const { network } = imported;
  const names = flags.allYears
    ? [...(flags.scenario ?? []), ...namesByYear(imported.scenarios)]
    : (flags.scenario ?? file.scenarios);
  const notes = names ? [] : yearsLeftOut(imported.scenarios, 'Give --all-years for them all, or --scenario NAME.');
  const positions = [...new Set(names ?? [undefined])].map((name) => scenarioPosition(imported.scenarios, name));
  const scenarios = positions.map((position) => imported.scenarios[position]);
  const settings = resolveSettings(network, adjust(overridden(file.settings ?? {}, flags), network));
  const { simulators } = await configOf(flags);
  checkSimulator(settings.simulator, simulators);
  return { imported, positions, problem: { network, scenarios, settings }, simulators, notes };
}

function namesByYear(scenarios: readonly Scenario[]): string[] {
  const dated = scenarios.filter(({ year }) => year != null).sort((a, b) => a.year! - b.year!);
  if (dated.length > 0) return dated.map(({ name }) => name);
  throw new Error('--all-years needs scenarios with years, and none has one. Give the scenarios table a column year.');
}

/** A file's settings under the flags. What a flag contradicts returns to its default. */
function overridden(file: SettingsInput, flags: ProblemFlags): SettingsInput {
  const [given, criteria] = [settingsFromFlags(flags), criteriaFromFlags(flags)];
  const kept = { ...file };
  const drop = (...names: (keyof SettingsInput)[]): void => names.forEach((name) => delete kept[name]);
  if (given.strategy === 'EXACT') drop('simulator');
  else if (given.strategy) drop('redispatch');
  if (given.simulator && given.simulator !== 'dc' && file.strategy === 'EXACT') drop('strategy', 'redispatch');
  if (criteria) drop('security', 'outages');
  else if (given.security === 'N_MINUS_1') drop('criteria');
  else if (given.security) drop('criteria', 'outages', 'emergencyRatingFactor');
  kept.ruledOut &&= kept.ruledOut.filter((key) => !given.committed?.includes(key));
  kept.committed &&= kept.committed.filter((key) => !given.ruledOut?.includes(key));
  return { ...kept, ...given, ...(criteria && { criteria: { ...(file.criteria ?? STANDARD_CRITERIA), ...criteria } }) };
}
