// REFINE under a planner's criteria, for five seeds. `npx tsx bench/criteria.ts 30` gives each 30 s instead of 120.
import { isFeasible } from '../src/grid/objective.js';
import { assessPlan } from '../src/search/assess.js';
import { optimize } from '../src/search/optimize.js';
import { loadBenchmark } from './problems.js';
import { table } from './table.js';

const REFERENCES = { carolina500: 220 };
const maxSeconds = Number(process.argv[2] ?? 120);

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
for (const [name, reference] of Object.entries(REFERENCES)) {
  for (const seed of [1, 2, 3, 4, 5]) {
    const problem = await loadBenchmark(name, { seed, maxSeconds });
    let start = performance.now();
    const seconds = () => ((performance.now() - start) / 1000).toFixed(1);
    let [feasibleAfter, reachedAfter]: (string | undefined)[] = [];
    const { best, evaluations } = await optimize(problem, {
      onSolution(solution) {
        if (!isFeasible(solution)) return;
        feasibleAfter ??= seconds();
        if (solution.cost <= reference * (1 + 1e-9)) reachedAfter ??= seconds();
      },
    });
    start = performance.now();
    const cost = isFeasible(await assessPlan(problem, best!.plan)) ? best!.cost.toFixed(1) : 'none';
    row(name, reference, seed, cost, feasibleAfter ?? 'never', reachedAfter ?? 'never', evaluations, seconds());
  }
}
