import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { connect } from '../../src/store/postgres/connections.js';
import { createTestDatabase } from '../support/database.js';
import { graphql, ROOT, until } from '../support/processes.js';
import { processFor, temporaryFolder } from '../support/runs.js';

const { postgres, api, worker } = parse(readFileSync('docker-compose.yml', 'utf8'), { merge: true }).services;
const dockerfile = readFileSync('Dockerfile', 'utf8');

/** A folder with what the Dockerfile copies into the image. */
function layOutImage(): string {
  const app = temporaryFolder();
  for (const [, line] of dockerfile.matchAll(/^COPY --from=build (.+) \S+$/gm)) {
    for (const name of line.split(' ').map((path) => basename(path))) {
      if (name === 'node_modules') symlinkSync(join(ROOT, name), join(app, name));
      else cpSync(join(ROOT, name), join(app, name), { recursive: true });
    }
  }
  return app;
}

/** The URL, without the password, of an empty database that a role with that password owns. */
async function databaseOfNewRole(password: string) {
  const url = new URL(await createTestDatabase({ bare: true }));
  const [admin, name] = [await connect(url.href), url.pathname.slice(1)];
  await admin.query(`CREATE ROLE ${name} LOGIN PASSWORD '${password}'; ALTER DATABASE ${name} OWNER TO ${name}`);
  await admin.end();
  return Object.assign(url, { username: name, password: '' }).href;
}

test('the services are given the database that the compose file makes', () => {
  const { POSTGRES_USER, POSTGRES_PASSWORD, POSTGRES_DB } = postgres.environment;
  const environment = {
    DATABASE_URL: `postgresql://${POSTGRES_USER}@postgres:5432/${POSTGRES_DB}`,
    PGPASSWORD: POSTGRES_PASSWORD,
    GRIDWRIGHT_PORT: 4000,
  };
  expect([api.environment, worker.environment]).toEqual([environment, environment]);
});

test("without Docker, the compose file's commands serve a run from the files of the image", async () => {
  const app = layOutImage();
  const [, main] = JSON.parse(/^ENTRYPOINT (.+)$/m.exec(dockerfile)![1]);
  const NODE_ENV = /^ENV NODE_ENV=(\w+)$/m.exec(dockerfile)![1];
  const PGPASSWORD = 'a/b@c#d:e';
  const DATABASE_URL = await databaseOfNewRole(PGPASSWORD);
  const env = { NODE_ENV, DATABASE_URL, PGPASSWORD, GRIDWRIGHT_PORT: '0', GRIDWRIGHT_MONITOR_PORT: '0' };
  const start = (command: string[]) => processFor(command, env, { cwd: app, main });

  const workers = Array.from({ length: worker.deploy.replicas }, () => start(worker.command));
  const server = start(api.command);
  await server.printed(/waiting for an API key/);
  const creating = start(['key', 'create', 'me', '--role', 'admin']);
  expect(await creating.ended).toBe(0);
  const key = creating.stdout.trim();
  const { port } = new URL(await server.url());
  const [, , ...check] = api.healthcheck.test.map((word: string) => word.replace('4000', port));
  expect(spawnSync(process.execPath, check).status).toBe(0);

  expect(await start(['import', 'examples/garver6']).ended).toBe(0);
  const ask = (query: string) => graphql(`http://127.0.0.1:${port}`, query, {}, key);
  await ask('mutation { runStart(input: {scenarioIds: [1], settings: {simulator: "dc"}}) { run { id } } }');
  await until(async () => (await ask('{ run(id: 1) { status } }')).run.status === 'COMPLETED');
  const { run } = await ask('{ run(id: 1) { startedBy evaluations best { cost } } }');
  expect(run).toMatchObject({ startedBy: 'me', best: { cost: 200 } });

  const searcher = await until(() => workers.find(({ stderr }) => stderr.includes('run ended')));
  const [, monitorPort] = await searcher.printed(/"monitorPort":(\d+)/);
  const metrics = await (await fetch(`http://127.0.0.1:${monitorPort}/metrics`)).text();
  expect(metrics).toContain(`gridwright_stored_solutions_total ${run.evaluations}\n`);
  expect(metrics).toContain('gridwright_runs{status="COMPLETED"} 1\n');

  for (const service of [server, ...workers]) {
    await service.printed(/serving|waiting for runs/);
    expect(await service.kill('SIGTERM')).toBe(0);
    for (const line of service.stderr.trim().split('\n')) expect(JSON.parse(line)).toHaveProperty('level');
    expect(service.stderr).not.toContain(key);
  }
});
