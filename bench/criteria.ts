// REFINE under a planner's criteria, for five seeds. `npx tsx bench/criteria.ts 30 gmlc73` gives one problem 30 s a seed.
import { isFeasible } from '../src/grid/objective.js';
import type { SettingsInput } from '../src/grid/settings.js';
import { assessPlan } from '../src/search/assess.js';
import { optimize } from '../src/search/optimize.js';
import { loadCarolinaProjects } from './carolina-projects.js';
import { loadBenchmark } from './problems.js';
import { table } from './table.js';

const PROBLEMS = [
  { name: 'carolina500', reference: 220, load: (more: SettingsInput) => loadBenchmark('carolina500', more) },
  { name: 'gmlc73', reference: 631.94, load: (more: SettingsInput) => loadBenchmark('gmlc73', more) },
  { name: 'carolina-projects', reference: null, load: loadCarolinaProjects },
];
const maxSeconds = Number(process.argv[2] ?? 120);
const names = process.argv.slice(3);

const row = table(
  'Problem',
  'Reference',
  'Seed',
  'Cost',
  'Feasible after, s',
  'At the reference after, s',
  'Evaluations',
  'Sweep, s',
);
for (const { name, reference, load } of PROBLEMS.filter((one) => names.length === 0 || names.includes(one.name))) {
  for (const seed of [1, 2, 3, 4, 5]) {
    const problem = await load({ seed, maxSeconds });
    let start = performance.now();
    const seconds = () => ((performance.now() - start) / 1000).toFixed(1);
    let [feasibleAfter, reachedAfter]: (string | undefined)[] = [];
    const { best, evaluations } = await optimize(problem, {
      onSolution(solution) {
        if (!isFeasible(solution)) return;
        feasibleAfter ??= seconds();
        if (reference && solution.cost <= reference * (1 + 1e-9)) reachedAfter ??= seconds();
      },
    });
    start = performance.now();
    const cost = isFeasible(await assessPlan(problem, best!.plan)) ? best!.cost.toFixed(2) : 'none';
    const reached = reachedAfter ?? (reference ? 'never' : '');
    row(name, reference ?? '', seed, cost, feasibleAfter ?? 'never', reached, evaluations, seconds());
  }
}
