// How a real server holds up: a simple query while every worker is busy, and the memory that a long export adds.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { apiClient, exampleFiles } from '../test/support/api-client.js';
import { Gridwright, until } from '../test/support/processes.js';
import { table } from './table.js';

type Client = ReturnType<typeof apiClient>;

const { values } = parseArgs({
  options: { queries: { type: 'string', default: '1500' }, rows: { type: 'string', default: '1000000' } },
});
const [queries, rows, workers] = [Number(values.queries), Number(values.rows), availableParallelism()];
const dataDir = mkdtempSync(join(tmpdir(), 'gridwright-bench-'));

async function withServer<Result>(work: (api: Client) => Promise<Result>): Promise<Result> {
  const server = new Gridwright(['serve', '--port', '0', '--workers', String(workers), '--data-dir', dataDir]);
  try {
    return await work(apiClient(await server.url()));
  } finally {
    await server.kill('SIGTERM');
  }
}

/** The milliseconds of each query, sorted. They are sent every 20 ms, answered or not, so a stall counts in full. */
async function latencies(api: Client, scenarioIds: string[]): Promise<number[]> {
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
  for (let k = 0; k < queries; k++, await sleep(20)) pending.push(timed(ids[k % workers]));
  const times = await Promise.all(pending);
  if (!(await allBusy())) throw new Error('A run ended before the measurement did.');
  for (const id of ids) await api.ask('mutation ($id: ID!) { runCancel(id: $id) { run { id } } }', { id });
  return times.sort((a, b) => a - b);
}

/** The most that the server's resident memory rises above where it stood, in MB, and the seconds taken. */
async function exportCost(api: Client, runId: string, extension: string) {
  const megabytes = async () =>
    Number(/^process_resident_memory_bytes (\d+)/m.exec(await (await api.get('/metrics')).text())![1]) / 1e6;
  await api.ask('{ runs { totalCount } }');
  const before = await megabytes();
  let [peak, lines, sampled] = [before, 0, 0];
  const began = performance.now();
  for await (const chunk of (await api.get(`/export/runs/${runId}/solutions.${extension}`)).body!) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
    if (performance.now() - sampled > 200) [peak, sampled] = [Math.max(peak, await megabytes()), performance.now()];
  }
  if (lines !== rows + Number(extension === 'csv')) throw new Error(`The export of ${rows} rows had ${lines} lines.`);
  return { added: Math.max(peak, await megabytes()) - before, seconds: (performance.now() - began) / 1000 };
}

try {
  const row = table('Measure', 'Target', 'Measured');
  const runId = await withServer(async (api) => {
    const scenarioIds = (await api.importFiles(exampleFiles('rts24'))).scenarioIds.slice(0, 1);
    const times = await latencies(api, scenarioIds);
    const at = (share: number) => `${times[Math.ceil(share * times.length) - 1].toFixed(1)} ms`;
    row(
      `A simple query while all ${workers} workers are busy`,
      '99th percentile under 100 ms',
      `${at(0.99)} (median ${at(0.5)})`,
    );
    return api.finishRun({ scenarioIds, settings: { maxEvaluations: rows } });
  });
  // Each on a new server, whose heap has not already grown.
  for (const extension of ['csv', 'ndjson']) {
    const { added, seconds } = await withServer((api) => exportCost(api, runId, extension));
    const measure = `Memory added by exporting ${rows.toLocaleString('en')} solutions as ${extension.toUpperCase()}`;
    row(measure, 'under 100 MB', `${added.toFixed(0)} MB (in ${seconds.toFixed(1)} s)`);
  }
} finally {
  rmSync(dataDir, { recursive: true });
}
