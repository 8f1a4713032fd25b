// How soon a real server answers a simple query while every worker is busy.
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { apiClient, exampleFiles } from '../test/support/api-client.js';
import { until } from '../test/support/processes.js';
import { scratchFolder, serve, withServer } from './server.js';
import { table } from './table.js';

const QUERIES = 1500;
const workers = availableParallelism();

/** The milliseconds of each query, sorted. They are sent every 20 ms, answered or not, so a stall counts in full. */
async function latencies(url: string): Promise<number[]> {
  const api = apiClient(url);
  const scenarioIds = (await api.importFiles(exampleFiles('rts24'))).scenarioIds.slice(0, 1);
  const ids = [];
  for (let seed = 1; seed <= workers; seed++) {
    ids.push(await api.startRun({ scenarioIds, settings: { seed, maxEvaluations: 2e9 } }));
  }
  const allBusy = async () => {
    const { runs } = await api.ask('{ runs(filter: { statuses: [RUNNING] }) { nodes { evaluations } } }');
    return runs.nodes.filter(({ evaluations }: any) => evaluations > 0).length === workers;
  };
  await until(allBusy);
  const timed = async (id: string) => {
    const began = performance.now();
    await api.ask('query ($id: ID!) { run(id: $id) { status evaluations best { cost } } }', { id });
    return performance.now() - began;
  };
  const pending = [];
  for (let k = 0; k < QUERIES; k++, await sleep(20)) pending.push(timed(ids[k % workers]));
  const times = await Promise.all(pending);
  if (!(await allBusy())) throw new Error('A run ended before the measurement did.');
  return times.sort((a, b) => a - b);
}

const times = await withServer(serve(scratchFolder(), workers), latencies);
const at = (share: number) => `${times[Math.ceil(share * times.length) - 1].toFixed(1)} ms`;
table('Measure', 'Target', 'Measured')(
  `A simple query while all ${workers} workers are busy`,
  '99th percentile under 100 ms',
  `${at(0.99)} (median ${at(0.5)})`,
);
