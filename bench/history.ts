// Questions a large history through the API of a real server: `npx tsx bench/history.ts [RUNS] [SOLUTIONS_A_RUN]`.
import { setTimeout as sleep } from 'node:timers/promises';
import { readConfig } from '../src/service/config.js';
import { updateLeaders } from '../src/store/history/infeasible-leaders.js';
import { SOLUTION_KEYS } from '../src/store/history/solution-order.js';
import { openDatabase } from '../src/store/postgres/database.js';
import { graphql } from '../test/support/processes.js';
import { storeHistory } from './history-data.js';
import { residentMb, scratchFolder, serve, withServer } from './server.js';
import { median, table } from './table.js';

const [runs = 10, evaluations = 1_000_000] = process.argv.slice(2).map(Number);
const RUN_ID = Math.ceil(runs / 2);
const REPEATS = 5;
const SCORE = 'id sequence feasible cost overloadMva voltageViolationPu';
const PLAN = `${SCORE} circuits { added corridor { key } }`;

const PAGE = `query ($first: Int, $after: String, $orderBy: SolutionOrder, $filter: SolutionFilter) {
  run(id: ${RUN_ID}) {
    solutions(first: $first, after: $after, orderBy: $orderBy, filter: $filter) {
      nodes { FIELDS } pageInfo { hasNextPage endCursor }
    }
  }
}`;

const ofRun = (fields: string) => `{ run(id: ${RUN_ID}) { ${fields} } }`;
const ANALYSES = {
  'Convergence with restarts, 1,000 points': ofRun(
    `convergence(maxPoints: 1000) { improvements { ${SCORE} } restarts { ${SCORE} } }`,
  ),
  'Pareto front': ofRun(`paretoFront { ${SCORE} }`),
  'Lineage of the last solution, with its length': ofRun(
    `solution(sequence: ${evaluations}) { lineage(first: 1000) { totalCount nodes { ${SCORE} } } }`,
  ),
  'Ten alternatives': ofRun(`alternatives { ${PLAN} }`),
  'Alternatives, where every near-best plan must be looked at': ofRun(`alternatives(minDifference: 8) { ${PLAN} }`),
  'Build frequencies': ofRun('buildFrequencies { plans corridors { share corridor { key } } }'),
  'Count of the plans that build one corridor': ofRun('solutions(filter: { builds: ["c20"] }) { totalCount }'),
  'Cheapest feasible plan that avoids one corridor, across runs': `{ scenario(id: 1) { solutions(first: 1, filter: { feasible: true, avoids: ["c20"] }) { nodes { ${PLAN} } } } }`,
  'Best ever, and statistics': `{ scenario(id: 1) { best { ${PLAN} } } runStatistics { runs cost { median } } }`,
};

async function medianMs(url: string, query: string, variables = {}) {
  const times = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const began = performance.now();
    await graphql(url, query, variables);
    times.push(performance.now() - began);
  }
  return median(times).toFixed(0);
}

/** The cursor of every full page of 1,000, found as a client would find it. */
async function cursorsOf(url: string, variables: object) {
  const cursors = [];
  for (let after = null, more = true; more;) {
    const { run } = await graphql(url, PAGE.replace('FIELDS', 'sequence'), { ...variables, first: 1000, after });
    if (run.solutions.nodes.length === 1000) cursors.push(after);
    ({ hasNextPage: more, endCursor: after } = run.solutions.pageInfo);
  }
  return cursors;
}

async function measurePages(url: string) {
  const query = PAGE.replace('FIELDS', SCORE);
  const orders = {
    'in order of evaluation': { orderBy: 'SEQUENCE' },
    'by cost': { orderBy: 'COST' },
    'by rank, among the feasible': { orderBy: 'BEST', filter: { feasible: true } },
  };
  for (const [name, variables] of Object.entries(orders)) {
    const cursors = await cursorsOf(url, variables);
    for (const first of [100, 1000]) {
      const times = [];
      for (const after of [null, cursors[cursors.length >> 1], cursors.at(-1)]) {
        times.push(await medianMs(url, query, { ...variables, first, after }));
      }
      report(`Page of ${first} ${name}: first, middle, last`, 'under 50 ms', `${times.join(', ')} ms`);
    }
  }
  const unindexed = await medianMs(url, query, { orderBy: 'BEST', filter: { feasible: false } });
  report('Page of 100 by rank, among the infeasible', 'under 50 ms', `${unindexed} ms`);
}

async function measureExport(url: string, extension: string) {
  await graphql(url, '{ runs { totalCount } }');
  const before = await residentMb(url);
  let [peak, lines, done] = [before, 0, false];
  const watching = (async () => {
    for (; !done; await sleep(100)) peak = Math.max(peak, await residentMb(url));
  })();
  const began = performance.now();
  for await (const chunk of (await fetch(`${url}/export/runs/${RUN_ID}/solutions.${extension}`)).body!) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  }
  done = true;
  await watching;
  if (lines !== evaluations + Number(extension === 'csv')) throw new Error(`The export has ${lines} lines.`);
  const seconds = ((performance.now() - began) / 1000).toFixed(0);
  report(
    `Memory added by a run's export as ${extension.toUpperCase()}`,
    'under 100 MB',
    `${(peak - before).toFixed(0)} MB, in ${seconds} s`,
  );
}

const dataDir = scratchFolder();
const database = await openDatabase({ ...readConfig({}), dataDir });
console.log(`${runs} runs of ${evaluations.toLocaleString('en')} made-up solutions.`);
const report = table('Measure', 'Target', 'Measured');
try {
  await storeHistory(database, runs, evaluations);
  // What a server's upkeep and autovacuum would do meanwhile, and so disturb the timings.
  while (await updateLeaders(database, SOLUTION_KEYS.BEST));
  await database.writePool.query('VACUUM ANALYZE');
  await withServer(serve(dataDir, 0), async (url) => {
    await measurePages(url);
    for (const [name, query] of Object.entries(ANALYSES))
      report(name, 'under 1,000 ms', `${await medianMs(url, query)} ms`);
  });
  // Each on a new server, whose heap has not already grown.
  for (const extension of ['csv', 'ndjson'])
    await withServer(serve(dataDir, 0), (url) => measureExport(url, extension));
} finally {
  await database.close();
}
