import { expect, test } from 'vitest';
import { graphql, gridwright, until } from '../support/processes.js';
import { processFor, temporaryFolder } from '../support/runs.js';

test('a data folder with the older examples gains the newer, whose plan is feasible and spans the years', async () => {
  const data = ['--data-dir', temporaryFolder()];
  await gridwright(['import', 'examples/rts24', ...data]);
  const server = processFor(['serve', '--examples', '--port', '0', '--workers', '1', ...data]);
  const url = await server.url();
  await server.printed(/Started the run "rts24 projects, 2030 to 2040". Watch it at http:\S+\/#\/runs\/1\n/);
  const query = '{ run(id: 1) { best { feasible projects { year } } } networks { totalCount } }';
  await until(async () => (await graphql(url, '{ run(id: 1) { status } }')).run.status === 'COMPLETED');
  const { run, networks } = await graphql(url, query);
  expect([run.best.feasible, networks.totalCount]).toEqual([true, 2]);
  expect(new Set(run.best.projects.map(({ year }) => year))).toEqual(new Set([2030, 2035, 2040]));
}, 120_000);
