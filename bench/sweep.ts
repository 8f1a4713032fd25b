// Every case of a large grid as it stands, on one thread and on two, beside the KLU baseline on the same network.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { writeSolution } from '../src/formats/write.js';
import { emptyPlan } from '../src/grid/plan.js';
import { applyScenario } from '../src/grid/scenario.js';
import { horizonOf } from '../src/grid/years.js';
import { assessPlan, solveCase } from '../src/search/assess.js';
import type { Problem } from '../src/search/problem.js';
import { INTACT } from '../src/simulation/simulator.js';
import { runBaseline } from './baseline.js';
import { loadBenchmark } from './problems.js';
import { scratchFolder } from './server.js';
import { table } from './table.js';

async function asCaseFile(name: string, problem: Problem): Promise<string> {
  const [scenario] = problem.scenarios;
  const plan = emptyPlan(problem.network);
  const flows = await solveCase(problem, plan, { scenario: 0, outage: INTACT });
  const view = { network: applyScenario(problem.network, scenario), plan, horizon: horizonOf(problem) };
  const about = { name, scenario: scenario.name, case: 'intact', feasible: false };
  const path = join(scratchFolder(), `${name}.m`);
  writeFileSync(path, (await writeSolution('MATPOWER', { ...view, ...about, flows })).bytes);
  return path;
}

async function sweep(problem: Problem, count: number) {
  const start = performance.now();
  const { cases } = await assessPlan(problem, emptyPlan(problem.network), { threads: { count } });
  return { cases, ms: (performance.now() - start) / cases.length };
}

const row = table('Problem', 'Cases', 'Without a solution', 'ms a case', 'KLU, ms', 'Ratio', 'Two threads', 'Results');
for (const name of ['texas2000', 'west10k']) {
  const problem = await loadBenchmark(name);
  const klu = runBaseline(await asCaseFile(name, problem)).microsecondsPerSolve / 1000;
  const [one, two] = [await sweep(problem, 1), await sweep(problem, 2)];
  const failed = one.cases.filter(({ converged }) => !converged).length;
  const figures = [one.ms, klu, one.ms / klu, one.ms / two.ms].map((figure) => figure.toFixed(2));
  row(name, one.cases.length, failed, ...figures, isDeepStrictEqual(one.cases, two.cases) ? 'equal' : 'DIFFERENT');
}
