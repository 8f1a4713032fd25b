// REFINE under criteria on thousands of buses, on two threads. `npx tsx bench/grids.ts 1800 west10k` gives one grid 1,800 s.
import { createHash } from 'node:crypto';
import { additionsOf } from '../src/grid/additions.js';
import { isFeasible } from '../src/grid/objective.js';
import { assessPlan } from '../src/search/assess.js';
import { optimize } from '../src/search/optimize.js';
import { loadBenchmark } from './problems.js';
import { table } from './table.js';

const GRIDS = [
  { name: 'texas2000', reference: 1503.1, seconds: 120 },
  { name: 'west10k', reference: 810.2, seconds: 600 },
];
const [given, ...names] = process.argv.slice(2);
const threads = { count: 2 };
const secondsSince = (start: number) => (performance.now() - start) / 1000;

/** The first is soon after the first feasible plans, whose mending leaves a thread idle more often. */
const MARKS = [2500, 5000];

/** The time to each mark, and a digest of the solutions. `maxEvaluations` would make the last batches smaller. */
async function timed(count: number) {
  const problem = await loadBenchmark('texas2000', { maxEvaluations: null, maxSeconds: null });
  const signal = { aborted: false };
  const digest = createHash('sha256');
  const start = performance.now();
  const seconds: number[] = [];
  await optimize(problem, {
    threads: { count },
    signal,
    onSolution({ plan, ...figures }) {
      if (!signal.aborted) digest.update(plan).update(JSON.stringify(figures));
      if (MARKS.includes(figures.sequence)) seconds.push(secondsSince(start));
      signal.aborted = seconds.length === MARKS.length;
    },
  });
  return { seconds, digest: digest.digest('hex') };
}

if (names.length === 0) {
  const [one, two] = [await timed(1), await timed(2)];
  const row = table('Solutions', 'One thread, s', 'Two threads, s', 'Rate on two', 'Same solutions');
  MARKS.forEach((mark, k) => {
    const figures = [one.seconds[k], two.seconds[k], one.seconds[k] / two.seconds[k]];
    row(mark, ...figures.map((figure) => figure.toFixed(2)), one.digest === two.digest ? 'yes' : 'NO');
  });
}

const row = table(
  ...['Problem', 'Reference', 'Feasible after, s', 'At the reference after, s', 'Ended after, s', 'Cost'],
  ...['Circuits', 'Shunts', 'Evaluations', 'Peak memory, MB'],
);
for (const { name, reference, seconds } of GRIDS.filter((one) => names.length === 0 || names.includes(one.name))) {
  const problem = await loadBenchmark(name, { maxSeconds: Number(given ?? seconds), maxEvaluations: null });
  const start = performance.now();
  const now = () => secondsSince(start).toFixed(1);
  let [feasibleAfter, reachedAfter]: (string | undefined)[] = [];
  const { best, evaluations } = await optimize(problem, {
    threads,
    onSolution(solution) {
      if (!solution.improvement || !isFeasible(solution)) return;
      feasibleAfter ??= now();
      if (solution.cost <= reference) reachedAfter ??= now();
    },
  });
  const times = [feasibleAfter ?? 'never', reachedAfter ?? 'never', now()];
  const peakMb = Math.round(process.resourceUsage().maxRSS / 1000);
  const cost = isFeasible(await assessPlan(problem, best!.plan, { threads })) ? best!.cost.toFixed(1) : 'none';
  const { circuits, shunts } = additionsOf(problem.network, best!.plan);
  const counts = [circuits, shunts].map((list) => list.reduce((sum, { added }) => sum + added, 0));
  row(name, reference, ...times, cost, ...counts, evaluations, peakMb);
}
