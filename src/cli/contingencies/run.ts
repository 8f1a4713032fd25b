import { STANDARD_CRITERIA } from '../../grid/criteria.js';
import { emptyPlan } from '../../grid/plan.js';
import { isEconomic, type SettingsInput, withControls } from '../../grid/settings.js';
import { yearsOf } from '../../grid/years.js';
import { assessPlan } from '../../search/assess.js';
import { worstFirst } from '../../search/case-order.js';
import { loadSimulator } from '../../service/simulators.js';
import { threadsFor } from '../../service/threads.js';
import { printedCase } from '../cases.js';
import { configOf } from '../context.js';
import { notableColumns } from '../headings/readings.js';
import { keepOutputClean, printImportNotes, printWarnings } from '../input.js';
import { quickWarnings } from '../plan-warnings.js';
import { readPlanFile, withPlanDispatch } from '../problem/plan-file.js';
import { readProblem } from '../problem/read.js';
import type { ProblemFlags } from '../problem/settings-options.js';
import { withSweepLine } from '../sweep-line.js';
import { casesAsCsv } from './csv.js';
import { describeCases } from './table.js';

export type ContingenciesFlags = ProblemFlags & { plan?: string; all?: boolean; json?: boolean; csv?: boolean };

export async function solveContingencies(paths: string[], flags: ContingenciesFlags): Promise<void> {
  keepOutputClean();
  const complete = (settings: SettingsInput): SettingsInput => forJudging(settings, flags.settings !== undefined);
  const { imported, problem: given, simulators, notes } = await readProblem(paths, flags, complete);
  const { network, settings } = given;
  const file = flags.plan === undefined ? null : await readPlanFile(flags.plan, imported, given.scenarios);
  const plan = file?.plan ?? emptyPlan(network);
  notes.push(...(file?.notes ?? []));
  printImportNotes(imported);
  printWarnings(notes);
  // An economic dispatch is found again, for the cases that are asked for now.
  const scenarios = withPlanDispatch(network, given.scenarios, isEconomic(settings) ? [] : (file?.dispatch ?? []));
  const problem = { network, scenarios, settings, simulator: await loadSimulator(settings.simulator, simulators) };

  const threads = { count: threadsFor(problem, await configOf(flags)) };
  const started = performance.now();
  const assessment = await withSweepLine((onSweep) => assessPlan(problem, plan, { threads, onSweep }));
  const seconds = (performance.now() - started) / 1000;

  const warnings = quickWarnings(problem, plan, assessment);
  const cases = assessment.cases
    .toSorted(flags.json ? (a, b) => a.scenario - b.scenario : worstFirst)
    .map((one) => printedCase(scenarios, one));
  const result = {
    seconds,
    feasible: cases.every(({ feasible, waived }) => feasible || waived),
    cost: assessment.cost,
    costUnit: network.costUnit ?? null,
    scenarios: scenarios.map(({ name }) => name),
    years: yearsOf(scenarios),
    settings: withControls(settings),
    warnings: [...imported.warnings, ...notes, ...warnings],
    columns: notableColumns(imported.columns),
    cases,
  };
  if (flags.json) process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
  else if (flags.csv) process.stdout.write(casesAsCsv(cases));
  else process.stdout.write(`${describeCases(result, { planned: file !== null, all: flags.all })}\n`);
  printWarnings(warnings);
}

/** A settings file means here what it means to `optimize`, so that a plan is checked in the cases that it was made for. */
function forJudging(given: SettingsInput, hasFile: boolean): SettingsInput {
  const settings = { ...given };
  // Nothing is searched, so EXACT only says which model is meant, and what it cannot hold is no obstacle.
  if (given.strategy === 'EXACT') {
    Object.assign(settings, { strategy: null, redispatch: null, simulator: given.simulator ?? 'dc' });
  }
  if (hasFile || given.criteria || given.security) return settings;
  console.error('No criteria were given, so the standard ones apply.');
  return { ...settings, criteria: STANDARD_CRITERIA };
}
