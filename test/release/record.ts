// Pins a release: `npx tsx test/release/record.ts CHECKOUT`, where CHECKOUT is a built copy of it.
import { buildSchema } from 'graphql';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { connect } from '../../src/store/postgres/connections.js';
import { apiClient, exampleFiles } from '../support/api-client.js';
import { type Environment, Gridwright, until } from '../support/processes.js';
import { type Answers, sortedRows } from './pinned.js';
import { questionsFor } from './questions.js';

type Api = ReturnType<typeof apiClient>;

const checkout = resolve(process.argv[2]);
const read = (file: string) => fs.readFileSync(join(checkout, file), 'utf8');
const folder = join(import.meta.dirname, JSON.parse(read('package.json')).version);
const backup = join(folder, 'backup.gz');
const scratch = fs.mkdtempSync(join(tmpdir(), 'gridwright-release-'));
const started: Gridwright[] = [];

function start(args: string[], env: Environment) {
  started.push(new Gridwright(args, env, { main: join(checkout, 'dist/cli/main.js') }));
  return started.at(-1)!;
}

async function run(args: string[], env: Environment) {
  const command = start(args, env);
  if ((await command.ended) !== 0) throw new Error(command.stderr);
  return command.stdout.trim();
}

/** A database of its own, in which no lease lapses. */
function site(name: string) {
  const env = { GRIDWRIGHT_DATA_DIR: join(scratch, name), GRIDWRIGHT_LEASE_SECONDS: '3600' };
  const serve = (workers: number) => start(['serve', '--port', '0', '--workers', String(workers)], env);
  return { env, serve, url: () => fs.readFileSync(join(scratch, name, 'database-url'), 'utf8').trim() };
}

/** Gives the run to leave open. */
async function fill(api: Api) {
  const made = async (name: string, input: object, field: string) => {
    const payload = await api.mutate(name, input, `${field} { id }`);
    if (!payload[field]) throw new Error(`${name}: ${payload.userErrors[0].message}`);
    return payload[field].id as string;
  };
  const garver = await api.importFiles(exampleFiles('garver6'), { name: 'garver6' });
  const rts = await api.importFiles(exampleFiles('rts24'), { name: 'rts24' });
  const revision = { name: 'garver6, dearer', corridors: [{ key: '2-6', cost: 45 }], candidates: { shuntMaxAdd: 1 } };
  await made('networkRevise', { networkId: garver.networkId, ...revision }, 'network');
  const { network } = await api.ask(
    `{ network(id: ${rts.networkId}) { buses { nodes { area } } generators { nodes { key } } } }`,
  );
  const overrides = {
    demandScale: 0.9,
    generationScale: 0.9,
    ratingScale: 1.05,
    areas: network.buses.nodes.slice(0, 1).flatMap(({ area }: any) => (area ? { area, demandScale: 1.01 } : [])),
    buses: [{ key: '3', pdMw: 500, vminPu: 0.93 }],
    generators: [{ key: network.generators.nodes[0].key, vsetPu: 1.03 }],
    corridors: [{ key: '1-2', ratingMva: 150 }],
  };
  const [, g1, g2] = rts.scenarioIds;
  const scenario = { networkId: rts.networkId, parentId: g1, name: 'Été, "mild"', ...overrides };
  const mild = await made('scenarioCreate', scenario, 'scenario');

  const small = (settings: object, more = {}) => api.finishRun({ scenarioIds: garver.scenarioIds, settings, ...more });
  await small(
    { strategy: 'CLASSIC', simulator: 'dc', maxEvaluations: 40 },
    { name: 'classic', labels: ['peak', 'a,b'] },
  );
  await small({ strategy: 'EXACT' }, { name: 'exact', idempotencyKey: 'once' });
  await small({ strategy: 'EXACT', redispatch: true });
  const secure = { security: 'N_MINUS_1', outages: ['2-6', '3-5', '1-5'], emergencyRatingFactor: 1.1 };
  const startFrom = { circuits: [{ key: '2-6', added: 2 }] };
  await small({ simulator: 'dc', ...secure, maxEvaluations: 40 }, { startFrom });
  const pruned = await small({ simulator: 'dc', maxEvaluations: 60 });
  await api.ask(`mutation { runPrune(id: ${pruned}) { run { id } } }`);
  await api.finishRun({ scenarioIds: [mild], name: 'refine', labels: ['peak'], settings: { maxEvaluations: 80 } });
  await api.finishRun({ scenarioIds: [g1, g2], settings: { strategy: 'CLASSIC', maxEvaluations: 25 } });
  const sweep = { name: 'seeds', sweep: { seeds: [1, 2] }, settings: { simulator: 'dc', maxEvaluations: 15 } };
  const study = await made('studyStart', { scenarioIds: garver.scenarioIds, ...sweep }, 'study');
  await until(async () => (await api.ask(`{ study(id: ${study}) { status } }`)).study.status === 'COMPLETED');
  return { scenarioIds: [g1, g2], name: 'open', settings: { security: 'N_MINUS_1', maxEvaluations: 1000 } };
}

async function makeBackup() {
  const { env, serve } = site('original');
  const key = /\S{20,}/.exec(await run(['key', 'create', 'planner', '--role', 'admin'], env))![0];
  const server = serve(1);
  const api = apiClient(await server.url(), key);
  const open = await fill(api);
  // The database outlives the server that is killed.
  await serve(0).url();
  const id = await api.startRun(open);
  await until(async () => (await api.ask(`{ run(id: ${id}) { evaluations } }`)).run.evaluations >= 20);
  await server.kill();
  await run(['backup', backup], env);
  return { key, openRunId: Number(id) };
}

async function record({ key, openRunId }: Pick<Answers, 'key' | 'openRunId'>) {
  const { env, serve, url } = site('restored');
  await run(['restore', backup], env);
  const api = apiClient(await serve(0).url(), key);
  const runs: any[] = (await api.ask('{ runs(orderBy: OLDEST) { nodes { id status } } }')).runs.nodes;
  if (runs.at(-1).status !== 'RUNNING') throw new Error('The open run ended before it was killed. Try again.');
  const ids = runs.map(({ id }) => id);

  const answers: Answers = { key, openRunId, queries: [], views: {}, exports: {} };
  for (const question of questionsFor(buildSchema(read('schema.graphql')), ids)) {
    answers.queries.push({ ...question, data: await api.ask(question.query) });
  }
  for (const file of ['runs', ...ids.map((id) => `runs/${id}/solutions`)]) {
    for (const path of [`/export/${file}.csv`, `/export/${file}.ndjson`]) {
      const response = await api.get(path);
      if (!response.ok) throw new Error(`${path}: ${response.status}`);
      answers.exports[path] = await response.text();
    }
  }
  const client = await connect(url());
  for (const { viewname } of (await client.query("SELECT viewname FROM pg_views WHERE schemaname = 'reporting'"))
    .rows) {
    const { fields } = await client.query(`SELECT * FROM reporting.${viewname} LIMIT 0`);
    const columns = fields.map(({ name, dataTypeID }) => ({ name, type: dataTypeID }));
    const { rows } = await client.query(sortedRows(viewname, columns));
    answers.views[viewname] = { columns, rows: rows.map(({ row }) => row) };
  }
  await client.end();
  return answers;
}

try {
  fs.mkdirSync(folder);
  fs.writeFileSync(join(folder, 'answers.json.gz'), gzipSync(JSON.stringify(await record(await makeBackup()))));
  fs.writeFileSync(join(folder, 'schema.graphql'), read('schema.graphql'));
  const names = fs.readdirSync(join(checkout, 'prisma/migrations')).filter((name) => /^\d/.test(name));
  const checksum = (name: string) =>
    createHash('sha256')
      .update(read(`prisma/migrations/${name}/migration.sql`))
      .digest('hex');
  const checksums = Object.fromEntries(names.sort().map((name) => [name, checksum(name)]));
  fs.writeFileSync(join(folder, 'migrations.json'), `${JSON.stringify(checksums, null, 2)}\n`);
} finally {
  await Promise.all(started.map((command) => command.kill('SIGTERM')));
  fs.rmSync(scratch, { recursive: true, force: true });
}
