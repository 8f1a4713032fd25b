// Whole AC runs on rts24 G1, through a real server on the embedded PostgreSQL: their rate, room and memory, and
// how soon one is recovered or cancelled.
import { execFileSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { cancelRun } from '../src/runs/cancel.js';
import { followRun } from '../src/runs/follow.js';
import { startRun } from '../src/runs/start.js';
import { readConfig } from '../src/service/config.js';
import { openContext } from '../src/service/context.js';
import { graphql, ROOT, until } from '../test/support/processes.js';
import { referencePath } from '../test/support/reference-data.js';
import { G1, saveG1 } from '../test/support/undisturbed.js';
import { runBaseline } from './baseline.js';
import { residentMb, scratchFolder, serve } from './server.js';
import { median, table } from './table.js';

const ROUNDS = 3;
const { values } = parseArgs({
  options: { evaluations: { type: 'string', default: '200000' }, long: { type: 'string', default: '5000000' } },
});

const dataDir = scratchFolder();
const context = await openContext(readConfig({}, { dataDir }));
let server = serve(dataDir, 1);
const scenarioIds = await saveG1(context.database);

/** Microseconds for each solution, from the mutation to the last stored row. */
async function timeRun(maxEvaluations: number, onProgress?: (evaluations: number) => Promise<void>) {
  const url = await server.url();
  const mutation = 'mutation ($input: RunStartInput!) { runStart(input: $input) { run { id } } }';
  const began = performance.now();
  const { runStart } = await graphql(url, mutation, { input: { scenarioIds, settings: { maxEvaluations } } });
  let stored = 0;
  for await ({ evaluations: stored } of await followRun(context, Number(runStart.run.id))) await onProgress?.(stored);
  if (stored !== maxEvaluations) throw new Error(`The run stored ${stored} solutions, not ${maxEvaluations}.`);
  return ((performance.now() - began) * 1000) / stored;
}

/** The same for the library's search alone, built as the server's is, in a process of its own. */
function timeSearch(maxEvaluations: number): number {
  const script = `
    import { readFileSync } from 'node:fs';
    import { resolveSettings } from './dist/grid/settings.js';
    import { optimize } from './dist/search/optimize.js';
    import { BUILT_IN_SIMULATORS } from './dist/simulation/built-in.js';
    const problem = JSON.parse(readFileSync(0, 'utf8'));
    const settings = resolveSettings(problem.network, { maxEvaluations: ${maxEvaluations} });
    const began = performance.now();
    const { evaluations } = await optimize({ ...problem, settings, simulator: BUILT_IN_SIMULATORS.get('ac') });
    process.stdout.write(String(((performance.now() - began) * 1000) / evaluations));`;
  return Number(
    execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: ROOT, input: JSON.stringify(G1) }),
  );
}

async function bytesPerSolution(): Promise<number> {
  const sql = "SELECT pg_total_relation_size('solutions')::float8 / count(*) AS bytes FROM solutions";
  return (await context.database.writePool.query(sql)).rows[0].bytes;
}

/** The server's peak resident memory in each fifth of a run, in MB. */
async function memoryOfRun(evaluations: number): Promise<number[]> {
  const peaks = [0, 0, 0, 0, 0];
  await timeRun(evaluations, async (stored) => {
    const fifth = Math.min(4, Math.floor((5 * stored) / evaluations));
    peaks[fifth] = Math.max(peaks[fifth], await residentMb(await server.url()));
  });
  return peaks;
}

/** Seconds until a new server takes up the run of a killed one, and then until a cancel from this process ends it. */
async function timeInterruptions(): Promise<{ recovery: number; cancel: number }> {
  const { id } = await startRun(context, { scenarioIds, settings: { maxSeconds: 600 } });
  const secondsFor = async (work: () => Promise<unknown>, began = performance.now()) =>
    work().then(() => (performance.now() - began) / 1000);
  await until(() => context.database.prisma.solution.findFirst({ where: { runId: id } }));
  await server.kill();
  server = serve(dataDir, 1);
  const recovery = await secondsFor(() => server.printed(/run started/));
  return { recovery, cancel: await secondsFor(() => cancelRun(context, id)) };
}

try {
  const evaluations = Number(values.evaluations);
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const baseline = runBaseline(referencePath('powerflow/case24_ieee_rts.m')).microsecondsPerSolve;
    rounds.push({ baseline, alone: timeSearch(evaluations), whole: await timeRun(evaluations) });
  }
  const [baseline, alone, whole] = (['baseline', 'alone', 'whole'] as const).map((key) =>
    median(rounds.map((round) => round[key])),
  );
  const row = table('A whole AC run on rts24 G1', 'Target', 'Measured');
  const solves = `${(whole / baseline).toFixed(1)} (${whole.toFixed(1)} µs against ${baseline.toFixed(1)} µs)`;
  row('Baseline solves for each stored solution', 'at most 8', solves);
  row('Rate against the search without storage', 'at least 0.7', (alone / whole).toFixed(2));
  row('Bytes a solution, indexes included', 'at most 160', (await bytesPerSolution()).toFixed(0));
  const long = Number(values.long);
  row(
    `The server's peak memory in each fifth of ${long.toLocaleString('en')} evaluations`,
    'under 1,000 MB, and level',
    `${(await memoryOfRun(long)).map(Math.round).join(', ')} MB`,
  );
  const { recovery, cancel } = await timeInterruptions();
  row('Taken up again after kill -9 of the server', 'within 30 s', `${recovery.toFixed(1)} s`);
  row('Cancelled from another process', 'within 1 s', `${cancel.toFixed(2)} s`);
} finally {
  await server.kill('SIGTERM');
  await context.close();
}
