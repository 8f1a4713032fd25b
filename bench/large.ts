// REFINE on a 2,000-bus case with rule-made candidates, its ratings cut until 50 or more corridors overload.
import { isFeasible } from '../src/grid/objective.js';
import { emptyPlan } from '../src/grid/plan.js';
import { assessPlan } from '../src/search/assess.js';
import { optimize } from '../src/search/optimize.js';
import { referencePath } from '../test/support/reference-data.js';
import { loadProblem } from './problems.js';
import { table } from './table.js';

const problem = await loadProblem(referencePath('powerflow', 'case_ACTIVSg2000.m'), ['base'], { maxSeconds: 300 });
const [scenario] = problem.scenarios;
let overloaded = 0;
for (let percent = 99; overloaded < 50; percent--) {
  scenario.ratingScale = percent / 100;
  overloaded = (await assessPlan(problem, emptyPlan(problem.network))).overloads.length;
}
console.log(`With ratings at ${scenario.ratingScale}, ${overloaded} corridors overload.`);

const row = table('Seconds', 'Evaluation', 'Cost of the best feasible plan');
const start = performance.now();
const seconds = () => ((performance.now() - start) / 1000).toFixed(1);
const { best, evaluations } = await optimize(problem, {
  onSolution(solution) {
    if (solution.improvement && isFeasible(solution)) row(seconds(), solution.sequence, solution.cost);
  },
});
row(seconds(), evaluations, isFeasible(best!) ? best!.cost : 'none');
