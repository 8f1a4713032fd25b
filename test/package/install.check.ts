import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { graphql, Gridwright, ROOT } from '../support/processes.js';

const scratch = mkdtempSync(join(tmpdir(), 'gridwright-package-'));
const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, {
    cwd,
    encoding: 'utf8',
    stdio: 'pipe',
    env: { ...process.env, DATABASE_URL: undefined },
  });
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const SOURCES = {
  // The suite has just built dist/, and other checks are using it.
  'npm pack': () =>
    join(
      scratch,
      JSON.parse(run(ROOT, 'npm', 'pack', '--json', '--ignore-scripts', '--pack-destination', scratch))[0].filename,
    ),
  'a git URL': () => `git+file://${ROOT}`,
};

describe.each(Object.keys(SOURCES))('installed from %s', (source) => {
  const project = join(scratch, source);
  const installed = join(project, 'node_modules/gridwright');

  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{"type": "module"}');
    run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', SOURCES[source]());
    console.log(`Installed from ${source}: ${parseInt(run(project, 'du', '-sm', 'node_modules'))} MB`);
  }, 900_000);

  test.each(['refine', 'exact'])('optimize finds the optimum with %s', (strategy) => {
    const flags = ['--strategy', strategy, '--simulator', 'dc', '--max-evaluations', '2000', '--json'];
    const printed = run(
      project,
      join(project, 'node_modules/.bin/gridwright'),
      'optimize',
      join(installed, 'examples/garver6'),
      ...flags,
    );
    expect(JSON.parse(printed).best).toMatchObject({ cost: 200, feasible: true });
  });

  test('serve answers with those runs and its pages', async () => {
    const server = new Gridwright(
      ['serve', '--port', '0'],
      {},
      { cwd: project, main: join(installed, 'dist/cli/main.js') },
    );
    try {
      const url = await server.url();
      expect(await graphql(url, '{ runs { totalCount } }')).toEqual({ runs: { totalCount: 2 } });
      for (const page of ['/', '/graphiql', '/readyz']) expect((await fetch(url + page)).status).toBe(200);
    } finally {
      expect(await server.kill('SIGTERM')).toBe(0);
    }
  });

  test("the library's example in the docs compiles against its types, and runs", () => {
    const [, example] = /```ts\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/library.md'), 'utf8'))!;
    writeFileSync(
      join(project, 'plan.ts'),
      `${example}\n// @ts-expect-error The types are real.\nsettings.nonsense = 1;`,
    );
    const flags = [
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2023',
      '--types',
      'node',
      '--typeRoots',
      join(ROOT, 'node_modules/@types'),
    ];
    run(project, join(ROOT, 'node_modules/.bin/tsc'), 'plan.ts', ...flags);
    expect(run(project, process.execPath, 'plan.js')).toContain('true 200');
  });
});
