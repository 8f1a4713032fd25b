// REFINE from the unexpanded grid as the median of five seeds, with CLASSIC beside it, and then EXACT.
// `npx tsx bench/search.ts TEXT` keeps to the problems whose names hold the text.
import { compareObjectives, isFeasible, type Objective } from '../src/grid/objective.js';
import { HEURISTICS, type SettingsInput } from '../src/grid/settings.js';
import { optimize } from '../src/search/optimize.js';
import { referencePath } from '../test/support/reference-data.js';
import { loadProblem } from './problems.js';
import { median, table } from './table.js';
import { EXACT_TARGETS, REFINE_TARGETS, type Target } from './targets.js';

const SEEDS = [1, 2, 3, 4, 5];
const isChosen = ({ label }: Target) => label.includes(process.argv[2] ?? '');

async function attempt({ network, scenarios, settings, target }: Target, more: SettingsInput) {
  const problem = await loadProblem(referencePath('benchmarks', network), scenarios, { ...settings, ...more });
  let reached = Infinity;
  const result = await optimize(problem, {
    onSolution(solution) {
      if (isFeasible(solution) && solution.cost <= target) reached = Math.min(reached, solution.sequence);
    },
  });
  return { ...result, best: result.best!, reached };
}

const costOf = (best: Objective) => (isFeasible(best) ? best.cost : Infinity);
const shown = (value: number) => (value === Infinity ? 'none' : value.toLocaleString('en-US'));

let row = table(
  'Problem',
  'Reference',
  'REFINE',
  'Evaluations to target',
  'Slowest seed',
  'With no limit: cost, evaluations',
  'CLASSIC',
);
for (const target of REFINE_TARGETS.filter(isChosen)) {
  const [limited, unlimited, classic]: Awaited<ReturnType<typeof attempt>>[][] = [[], [], []];
  for (const seed of SEEDS) limited.push(await attempt(target, { seed }));
  for (const seed of SEEDS) unlimited.push(await attempt(target, { seed, maxEvaluations: null }));
  for (const heuristic of HEURISTICS) classic.push(await attempt(target, { strategy: 'CLASSIC', heuristic }));
  const reached = limited.map((run) => run.reached);
  row(
    target.label,
    target.reference,
    shown(median(limited.map(({ best }) => costOf(best)))),
    shown(median(reached)),
    shown(Math.max(...reached)),
    `${shown(median(unlimited.map(({ best }) => costOf(best))))}, ${shown(median(unlimited.map((run) => run.evaluations)))}`,
    shown(costOf(classic.map(({ best }) => best).sort(compareObjectives)[0])),
  );
}

row = table('Problem', 'Proven optimum', 'EXACT', 'Bound', 'Seconds');
for (const target of EXACT_TARGETS.filter(isChosen)) {
  const start = performance.now();
  const { best, dcLowerBound } = await attempt(target, { strategy: 'EXACT' });
  row(
    target.label,
    target.reference,
    shown(costOf(best)),
    dcLowerBound!,
    ((performance.now() - start) / 1000).toFixed(1),
  );
}
