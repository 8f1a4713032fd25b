// REFINE under ECONOMIC dispatch. `npx tsx bench/economic.ts 20 case118_ieee` gives one problem 20 s.
import { isFeasible, totalCost } from '../src/grid/objective.js';
import { assessPlan } from '../src/search/assess.js';
import { optimize } from '../src/search/optimize.js';
import { loadBenchmark } from './problems.js';
import { table } from './table.js';

/** The best totals that the authors of TEP.jl published. */
const PUBLISHED = {
  case24_ieee_rts: 106_401.72,
  case73_ieee_rts: 319_407.17,
  case118_ieee: 193_183.01,
  case300_ieee: 989_437.43,
  case1354_pegase: 2_362_365.61,
  case2383wp_k: 3_607_179.84,
  case2869_pegase: 4_715_512.3,
};
const maxSeconds = Number(process.argv[2] ?? 300);
const names = process.argv.slice(3);

const row = table('Problem', 'Best published', 'Total', 'Above it, %', 'Lower bound', 'Evaluations');
for (const [name, published] of Object.entries(PUBLISHED)) {
  if (names.length > 0 && !names.includes(name)) continue;
  const problem = await loadBenchmark(`economic/${name}`, { maxSeconds });
  const { best, dcLowerBound, evaluations } = await optimize(problem);
  const assessment = best && (await assessPlan(problem, best.plan));
  const total = assessment && isFeasible(assessment) ? totalCost(assessment) : null;
  const figures = [total, total && 100 * (total / published - 1), dcLowerBound];
  row(name, published, ...figures.map((figure) => figure?.toFixed(2) ?? 'none'), evaluations);
}
