// Starts runs under criteria on two workers with threads, follows them with subscribers on two servers, and kills processes at random.
// Then it compares what was stored and heard with the same searches made undisturbed.
import { createClient } from 'graphql-ws';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import WebSocket from 'ws';
import { makeScenario } from '../src/grid/scenario.js';
import { startStudy } from '../src/runs/study.js';
import { readConfig } from '../src/service/config.js';
import { openContext } from '../src/service/context.js';
import { saveNetwork } from '../src/store/networks/networks.js';
import { retryWhileDisconnected } from '../src/store/postgres/connections.js';
import { meshedGrid } from '../test/support/meshed-grid.js';
import { Gridwright, postgresPid, until } from '../test/support/processes.js';
import { storedHistory, undisturbedHistory } from '../test/support/undisturbed.js';
import { scratchFolder } from './server.js';

const DEFAULTS = { runs: 12, kills: 200, subscribers: 200, evaluations: 3000, seed: 1 };
const MAX_SECONDS = 1800;
/** Several checkpoints to a run. */
const CHECKPOINT_WORK = 300_000;
/** Large enough for its sweeps to be shared between threads. */
const PROBLEM = { network: meshedGrid(12, 1), scenarios: [makeScenario({ name: 'base' })] };

const options = Object.fromEntries(Object.keys(DEFAULTS).map((name) => [name, { type: 'string' as const }]));
const given = Object.entries(parseArgs({ options }).values).map(([name, text]) => [name, Number(text)]);
const size: typeof DEFAULTS = { ...DEFAULTS, ...Object.fromEntries(given) };
let state = size.seed;
const random = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;

const dataDir = scratchFolder();
const context = await openContext(readConfig({ GRIDWRIGHT_LOG_LEVEL: 'silent' }, { dataDir }));
const { database } = context;

/** A process that is started again whenever it ends, as under a supervisor. */
class Service {
  process!: Gridwright;
  /** How often it ended without being told to. */
  crashes = 0;
  private retired = false;

  constructor(private readonly args: string[]) {
    this.start();
  }

  private start() {
    this.process = new Gridwright(this.args, {
      DATABASE_URL: database.url,
      GRIDWRIGHT_DATABASE_WAIT_SECONDS: '120',
      GRIDWRIGHT_CHECKPOINT_WORK: String(CHECKPOINT_WORK),
      GRIDWRIGHT_LEASE_SECONDS: '3',
    });
    void this.process.ended.then((status) => {
      if (this.retired) return;
      if (status !== null)
        console.error(`Crash ${++this.crashes} of ${this.args[0]}: ${this.process.stderr.slice(-300)}`);
      this.start();
    });
  }

  retire() {
    this.retired = true;
    return this.process.kill('SIGTERM');
  }
}
const workers = [1, 2].map(() => new Service(['worker', '--workers', '1', '--threads', '4']));
const servers = [1, 2].map(() => new Service(['serve', '--workers', '0', '--port', '0']));

/** The improvements that one subscriber hears. It resumes from its cursor, on either server, until the run ends. */
async function subscribe(runId: number): Promise<number[]> {
  const heard: number[] = [];
  const query = `subscription ($after: String) {
    runProgress(runId: ${runId}, after: $after) { cursor status improvements { sequence } }
  }`;
  for (let after = null; ; await sleep(200)) {
    const url = await servers[Math.floor(random() * servers.length)].process.url().catch(() => null);
    if (!url) continue;
    const client = createClient({
      url: `${url.replace('http', 'ws')}/graphql`,
      webSocketImpl: WebSocket,
      retryAttempts: 0,
    });
    try {
      for await (const { data } of client.iterate<any>({ query, variables: { after } })) {
        heard.push(...data.runProgress.improvements.map(({ sequence }: any) => sequence));
        after = data.runProgress.cursor;
        if (!['QUEUED', 'RUNNING'].includes(data.runProgress.status)) return heard;
      }
    } catch {
      // Its server was killed, or could not reach the database to let it in.
    }
  }
}

let killedPostgres: number | null = null;

/** A killed server's id stays in its folder until the next one starts, and by then it may be another process's. */
async function killDatabase() {
  killedPostgres = await until(() => {
    const pid = postgresPid(dataDir);
    return pid === killedPostgres ? null : pid;
  });
  process.kill(killedPostgres, 'SIGKILL');
}

/** Spreads the kills over the work by its progress, so that they land on busy processes on any machine. */
async function killAtRandom() {
  const kills = { worker: 0, database: 0, server: 0 };
  const victims = ['worker', 'database', 'worker', 'server'] as const;
  const progress = async () => {
    const { _sum } = await retryWhileDisconnected(() => database.prisma.run.aggregate({ _sum: { evaluations: true } }));
    return _sum.evaluations! / (size.runs * size.evaluations);
  };
  for (let k = 0; k < size.kills; k++) {
    const due = (0.9 * (k + random())) / size.kills;
    await until(async () => (await progress()) > due, MAX_SECONDS);
    const victim = victims[k < victims.length ? k : Math.floor(random() * victims.length)];
    if (victim === 'database') await killDatabase();
    else await (victim === 'worker' ? workers : servers)[Math.floor(random() * 2)].process.kill();
    kills[victim]++;
    if ((k + 1) % 20 === 0) console.error(`${k + 1} of ${size.kills} kills`);
    await sleep(300);
  }
  return kills;
}

async function soak(): Promise<boolean> {
  const seeds = Array.from({ length: size.runs }, (_, k) => k + 1);
  const settings = {
    criteria: { contingencies: ['CIRCUITS', 'GENERATORS'] as const },
    maxEvaluations: size.evaluations,
  };
  const { scenarioIds } = await saveNetwork(database, { name: 'mesh', ...PROBLEM });
  await startStudy(context, { name: 'soak', scenarioIds, settings, sweep: { seeds } });
  const queued = await database.prisma.run.findMany({ orderBy: { id: 'asc' } });
  const subscribers = Array.from({ length: size.subscribers }, (_, k) => subscribe(queued[k % size.runs].id));
  const [kills, heard] = await Promise.all([killAtRandom(), Promise.all(subscribers)]);
  const open = () => retryWhileDisconnected(() => database.prisma.run.count({ where: { finishedAt: null } }));
  await until(async () => (await open()) === 0, MAX_SECONDS);
  const runs = await database.prisma.run.findMany({ orderBy: { id: 'asc' } });

  const faults = { incomplete: 0, lost: 0, doubled: 0, different: 0, missed: 0, repeated: 0 };
  for (const [k, { id, seed, status }] of runs.entries()) {
    const [expected, stored] = [
      await undisturbedHistory({ ...settings, seed }, CHECKPOINT_WORK, PROBLEM),
      await storedHistory(database, id),
    ];
    faults.incomplete += Number(status !== 'COMPLETED');
    faults.lost += Math.max(0, expected.evaluations - stored.evaluations);
    faults.doubled += Math.max(0, stored.evaluations - expected.evaluations);
    faults.different += Number(!isDeepStrictEqual(stored, expected));
    for (const sequences of heard.filter((_, subscriber) => subscriber % size.runs === k)) {
      faults.missed += expected.improvements.filter((sequence) => !sequences.includes(sequence)).length;
      faults.repeated += sequences.length - new Set(sequences).size;
    }
  }
  const crashes = [...workers, ...servers].reduce((sum, service) => sum + service.crashes, 0);
  const total = (of: (run: (typeof runs)[0]) => number) => runs.reduce((sum, run) => sum + of(run), 0);

  console.log(`| Soak | Measured |
| --- | --- |
| Runs; solutions; subscribers | ${runs.length}; ${total((run) => run.evaluations)}; ${heard.length} |
| Kills of a worker; the database; a server | ${kills.worker}; ${kills.database}; ${kills.server} |
| Times that a run was taken up again | ${total((run) => run.attempt - 1)} |
| Runs that did not complete | ${faults.incomplete} |
| Solutions lost; doubled | ${faults.lost}; ${faults.doubled} |
| Runs that differ from an undisturbed one | ${faults.different} |
| Improvements missed; heard twice | ${faults.missed}; ${faults.repeated} |
| Processes that ended by themselves | ${crashes} |`);
  return crashes === 0 && Object.values(faults).every((count) => count === 0);
}

const overdue = sleep(MAX_SECONDS * 1000).then(() => Promise.reject(new Error(`Not done in ${MAX_SECONDS} s.`)));
const passed = await Promise.race([soak(), overdue]).catch(console.error);
await Promise.all([...workers, ...servers].map((service) => service.retire()));
await context.close();
process.exit(passed ? 0 : 1);
