// Imports and stores case9241pegase and a network ten times its size, through a real server on the embedded PostgreSQL.
// `--format raw`, `csv` or `xlsx` does the same in another format. Peak memory is read from Linux's /proc.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { readPaths } from '../src/cli/input.js';
import { type InputFile, readNetwork } from '../src/formats/read.js';
import { type ExportFormat, writeSolution } from '../src/formats/write.js';
import { makeCorridor, type Network } from '../src/grid/network.js';
import { emptyPlan } from '../src/grid/plan.js';
import { solved } from '../test/formats/networks.js';
import { graphql } from '../test/support/processes.js';
import { referencePath } from '../test/support/reference-data.js';
import { scratchFolder, serve, withServer } from './server.js';
import { median, table } from './table.js';

const COPIES = 10;
const ROUNDS = 3;
const { values } = parseArgs({ options: { format: { type: 'string', default: 'matpower' } } });
const format = values.format.toUpperCase() as ExportFormat;

/** Copies of the network, each tied to the one before. */
function tiled({ buses, generators, corridors }: Network): Network {
  const whole: Network = { buses: [], generators: [], corridors: [] };
  for (let copy = 0; copy < COPIES; copy++) {
    const offset = copy * buses.length;
    const key = (elements: unknown[]) => String(elements.length + 1);
    for (const bus of buses) whole.buses.push({ ...bus, key: key(whole.buses) });
    for (const unit of generators)
      whole.generators.push({ ...unit, key: key(whole.generators), bus: unit.bus + offset });
    const tie = copy > 0 ? [makeCorridor({ key: '', fromBus: -buses.length, toBus: 0, xPu: 0.01 })] : [];
    for (const corridor of [...corridors, ...tie]) {
      const ends = { fromBus: corridor.fromBus + offset, toBus: corridor.toBus + offset };
      whole.corridors.push({ ...corridor, ...ends, key: key(whole.corridors) });
    }
  }
  return whole;
}

async function fileOf(network: Network): Promise<InputFile> {
  const { fileName, bytes } = await writeSolution(format, await solved(network, emptyPlan(network)));
  return { name: fileName, bytes };
}

/** From sending the mutation to its answer, while another client keeps asking a simple question. */
async function timeImport(url: string, { name, bytes }: InputFile, buses: number) {
  const query = `mutation ($input: NetworkImportInput!) {
    networkImport(input: $input) { network { buses(first: 1) { totalCount } } userErrors { message } }
  }`;
  const input = { name, files: [{ name, base64: Buffer.from(bytes).toString('base64') }] };
  const body = Buffer.from(JSON.stringify({ query, variables: { input } }));
  const began = performance.now();
  let seconds = 0;
  const answer = fetch(`${url}/graphql`, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body })
    .then((response): Promise<any> => response.json())
    .finally(() => (seconds = (performance.now() - began) / 1000));
  let slowestMs = 0;
  for (; !seconds; await sleep(100)) {
    const asked = performance.now();
    await graphql(url, '{ runs(first: 1) { totalCount } }');
    slowestMs = Math.max(slowestMs, performance.now() - asked);
  }
  const result = await answer;
  if (result.data?.networkImport.network?.buses.totalCount !== buses) throw new Error(JSON.stringify(result));
  return { seconds, slowestMs };
}

const [original] = await readPaths([referencePath('powerflow/case9241pegase.m')]);
const { network } = await readNetwork([original]);
const small = format === 'MATPOWER' ? original : await fileOf(network);
const large = await fileOf(tiled(network));

await withServer(serve(scratchFolder(), 0), async (url, server) => {
  const times: number[] = [];
  while (times.length < ROUNDS) times.push((await timeImport(url, small, network.buses.length)).seconds);
  const { seconds, slowestMs } = await timeImport(url, large, COPIES * network.buses.length);
  const peakKb = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${server.child.pid}/status`, 'utf8'))![1]);

  const row = table(`Import and store, ${values.format}`, 'Target', 'Measured');
  const size = `${(COPIES * network.buses.length).toLocaleString('en')} buses`;
  row('case9241pegase, the first import of a new server', 'under 3 s', `${times[0].toFixed(2)} s`);
  row(`case9241pegase, the median of ${ROUNDS}`, 'under 3 s', `${median(times).toFixed(2)} s`);
  row(
    `${size}, ${Math.round(large.bytes.length / 2 ** 20)} MB`,
    'under 15 times that',
    `${(seconds / median(times)).toFixed(1)} times (${seconds.toFixed(1)} s)`,
  );
  row(`${size}: the server's peak memory`, 'under 2 GB', `${(peakKb / 2 ** 20).toFixed(2)} GB`);
  row(`${size}: the slowest other query meanwhile`, 'no stall', `${Math.round(slowestMs)} ms`);
});
