import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { withDatabaseName } from '../support/global-setup.js';
import { graphql, gridwright, postgresPid, until } from '../support/processes.js';
import { contextFor, processFor, simulatorThat, temporaryFolder } from '../support/runs.js';

const GARVER = ['optimize', 'examples/garver6'];

// Garver's published optimum without redispatch.
const OPTIMUM = {
  feasible: true,
  cost: 200,
  circuits: [
    { key: '2-6', added: 4, year: null, cost: 120 },
    { key: '3-5', added: 1, cost: 20 },
    { key: '4-6', added: 2, cost: 60 },
  ],
};

test('it works alone and beside a server on the same embedded database, which starts the examples once', async () => {
  const dataDir = temporaryFolder();
  const server = processFor(['serve', '--examples', '--port', '0', '--workers', '0', '--data-dir', dataDir]);
  const url = await server.url();
  await server.printed(/Watch it at http:\S+\/#\/runs\/1\n.*runs\/2\n/);
  const beside = await gridwright([...GARVER, '--simulator', 'dc', '--json', '--data-dir', dataDir]);
  const result = JSON.parse(beside.stdout);
  expect(result).toMatchObject({ id: '3', status: 'COMPLETED', best: OPTIMUM, violations: null });
  expect(await graphql(url, '{ run(id: 3) { solutions { totalCount } } }')).toEqual({
    run: { solutions: { totalCount: result.evaluations } },
  });
  expect(await server.kill('SIGTERM')).toBe(0);
  expect(postgresPid(dataDir)).toBeNull();

  const start = join(dataDir, 'start.json');
  writeFileSync(start, beside.stdout);
  const flags = ['--simulator', 'dc', '--start-from', start, '--max-evaluations', '1', '--data-dir', dataDir];
  const alone = await gridwright([...GARVER, ...flags]);
  expect(alone.status).toBe(0);
  expect(alone.stdout).toContain('The best plan, solution 4-1, is feasible and costs 200.');
  expect(alone.stdout).toMatch(/Circuits in 2-6 +4 +120/);
  expect(postgresPid(dataDir)).toBeNull();

  const again = processFor(['serve', '--examples', '--port', '0', '--workers', '0', '--data-dir', dataDir]);
  expect(await graphql(await again.url(), '{ runs { totalCount } }')).toEqual({ runs: { totalCount: 4 } });
});

test('without a feasible plan it names what remains, and a talkative simulator leaves the JSON clean', async () => {
  const { database } = await contextFor();
  const module = ['--simulator-module', `own=${simulatorThat("console.log('solving')")}`, '--simulator', 'own'];
  const flags = ['--max-evaluations', '1', '--strategy', 'CLASSIC', '--heuristic', 'fd', '--json'];
  const { status, stdout } = await gridwright([...GARVER, ...module, ...flags], { DATABASE_URL: database.url });
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    settings: { strategy: 'CLASSIC', heuristic: 'FLOW_DIVERSION' },
    best: { feasible: false, unservedMw: 545 },
    violations: { buses: [{ bus: '6', unservedMw: 545, scenario: 'base', outage: null }] },
  });
});

test('off a terminal, progress starts after five seconds and counts them', async () => {
  const { database } = await contextFor();
  const slow = simulatorThat('await new Promise((resolve) => setTimeout(resolve, 200))');
  const flags = ['--simulator-module', `own=${slow}`, '--simulator', 'own', '--max-seconds', '600'];
  const command = processFor([...GARVER, ...flags], { DATABASE_URL: database.url });
  const [, seconds] = await until(() => /% \| (\d+) s \| \d+ plans/.exec(command.stderr));
  expect(Number(seconds)).toBeGreaterThanOrEqual(5);
});

test('Ctrl-C cancels the run and prints its best plan', async () => {
  const { database } = await contextFor();
  const command = processFor(['optimize', 'examples/rts24', '--max-seconds', '600', '--json'], {
    DATABASE_URL: database.url,
  });
  await until(() => database.prisma.solution.findFirst());
  expect(await command.kill('SIGINT')).toBe(130);
  const evaluations = await database.prisma.solution.count();
  expect(JSON.parse(command.stdout)).toMatchObject({
    status: 'CANCELLED',
    evaluations,
    best: { id: expect.any(String) },
  });
});

test.each([
  [['--scenario', 'G9'], 'There is no scenario "G9". Choose from base.'],
  [['--seed', '1.5'], 'seed must be a whole number from -2147483648 to 2147483647, not 1.5.'],
  [['--simulator', 'psse'], 'There is no simulator "psse". Choose one of ac, dc.'],
])('%j fails with one plain message', async (flags, message) => {
  const { database } = await contextFor();
  const { status, stdout, stderr } = await gridwright([...GARVER, ...flags], { DATABASE_URL: database.url });
  expect([status, stdout, stderr]).toEqual([1, '', `${message}\n`]);
  expect(await database.prisma.network.count()).toBe(0);
});

test('a database that cannot be used is named without its URL', async () => {
  const DATABASE_URL = withDatabaseName(inject('postgres').url, 'missing');
  expect(await gridwright(GARVER, { DATABASE_URL })).toMatchObject({
    status: 1,
    stderr: 'The database at DATABASE_URL cannot be used: database "missing" does not exist.\n',
  });
});
