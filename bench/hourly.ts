// The cheapest dispatch of RTS-GMLC beside MATPOWER's, and a plan for all its 8,784 hours with a fifth more demand.
import { readPaths } from '../src/cli/input.js';
import { readSeries } from '../src/formats/series/read.js';
import { additionsOf } from '../src/grid/additions.js';
import { emptyPlan } from '../src/grid/plan.js';
import { assessPlan } from '../src/search/assess.js';
import { planHourly } from '../src/search/hourly/plan-hourly.js';
import { referencePath } from '../test/support/reference-data.js';
import { loadProblem } from './problems.js';
import { table } from './table.js';

const dispatched = table('Model', 'MATPOWER, $/h', 'Gridwright, $/h', 'Above it, %');
for (const [simulator, reference] of Object.entries({ dc: 225_806.07, ac: 231_536.19 })) {
  const problem = await loadProblem(referencePath('powerflow', 'case_RTS_GMLC.m'), ['base'], {
    simulator,
    dispatch: 'ECONOMIC',
  });
  const { operatingCost } = await assessPlan(problem, emptyPlan(problem.network));
  dispatched(simulator, reference, operatingCost.toFixed(2), (100 * (operatingCost / reference - 1)).toFixed(4));
}

const folder = referencePath('formats', 'rts-gmlc', 'RTS_Data');
const { network, scenarios, simulator } = await loadProblem(`${folder}/SourceData`, ['base']);
const { series } = await readSeries(await readPaths([`${folder}/timeseries_data_files`], { recursive: true }), network);
const start = performance.now();
const row = table('Round', 'Ended after, s', 'Hours planned on', 'Cost', 'Checked', 'Failing', 'No candidate mends');
const { stopReason, best } = await planHourly(
  { network, scenarios, simulator, series, demandScale: 1.2, settings: { maxSeconds: 900 } },
  {
    threads: { count: 2 },
    onRound({ number, scenarios, search, checks: [check] }) {
      const seconds = ((performance.now() - start) / 1000).toFixed(0);
      const hours = [check?.checkedHours, check?.failingHours, check?.unmendableHours].map((count) => count ?? '');
      row(number, seconds, number && scenarios.length, search.best?.cost.toFixed(2) ?? 'none', ...hours);
    },
  },
);
const { circuits, shunts } = additionsOf(network, best!.search.best!.plan);
console.log(`\n${stopReason}: ${[...circuits, ...shunts].map(({ key, added }) => `${key} × ${added}`).join(', ')}`);
