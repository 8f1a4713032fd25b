import { describeProblem } from '../../grid/describe-problem.js';
import { DEFAULT_SETTINGS, problemSettings, withControls } from '../../grid/settings.js';
import { bestEver } from '../../store/history/best-ever.js';
import { runStatistics } from '../../store/history/run-statistics.js';
import { settingsOf } from '../../store/runs/run-settings.js';
import type { ProblemResolvers } from '../generated/resolvers.js';
import type { Loaders } from '../loaders.js';
import type * as Model from '../models.js';
import { frequenciesAcrossRuns } from './frequencies.js';
import { runConnection, runFilterOf, solutionsAcrossRuns } from './history.js';
import { costUnitOf } from './plan.js';

/** A problem is not stored. Its oldest run stands for it. */
async function firstRun({ id }: Model.Problem, load: Loaders): Promise<Model.Run> {
  return load.run.get((await load.firstRunId(id)) ?? 0);
}

export async function scenariosOfRun({ id }: Model.Run, load: Loaders): Promise<Model.Scenario[]> {
  return Promise.all((await load.runScenarios(id)).map(({ scenarioId }) => load.scenario.get(scenarioId)));
}

export const Problem: ProblemResolvers = {
  async description(problem, _, { load }) {
    const run = await firstRun(problem, load);
    const scenarios = (await scenariosOfRun(run, load)).map(({ name }) => name);
    return describeProblem((await load.network.get(run.networkId)).name, scenarios, settingsOf(run));
  },
  network: async (problem, _, { load }) => load.network.get((await firstRun(problem, load)).networkId),
  scenarios: async (problem, _, { load }) => scenariosOfRun(await firstRun(problem, load), load),
  years: async (problem, _, { load }) => (await firstRun(problem, load)).years,
  costUnit: async (problem, _, { load }) => costUnitOf(await firstRun(problem, load), load),
  async settings(problem, _, { load }) {
    const settings = settingsOf(await firstRun(problem, load));
    const strategy = settings.redispatch ? 'EXACT' : DEFAULT_SETTINGS.strategy;
    return withControls({ ...DEFAULT_SETTINGS, ...problemSettings(settings), strategy, criteria: settings.criteria });
  },
  runs: ({ id }, args, request) => runConnection({ problemId: id }, args, request),
  best: ({ id }, { runs }, { context }) => bestEver(context.database, [{ problemId: id }, runFilterOf(runs)]),
  async solutions(problem, args, request) {
    const { networkId } = await firstRun(problem, request.load);
    return solutionsAcrossRuns({ networkId, problemId: problem.id }, {}, args, request);
  },
  async buildFrequencies(problem, args, { load }) {
    return frequenciesAcrossRuns((await firstRun(problem, load)).networkId, { problemId: problem.id }, args);
  },
  statistics: ({ id }, { groupBy }, { context }) => runStatistics(context.database, [{ problemId: id }], groupBy),
};
