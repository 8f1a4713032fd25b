import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { SettingsInput } from '../../src/grid/settings.js';
import { cancelRun } from '../../src/runs/cancel.js';
import { startRun } from '../../src/runs/start.js';
import type { Config } from '../../src/service/config.js';
import { until } from '../support/processes.js';
import { contextFor, reached, simulatorThat, temporaryFolder, workerFor } from '../support/runs.js';
import { saveG1, storedHistory } from '../support/undisturbed.js';

/** A queued run on a simulator that runs `code` before each solve. That code can keep notes in the file `note`. */
async function runOn(code: string, settings: SettingsInput = {}, config: Partial<Config> = {}) {
  const note = join(temporaryFolder(), 'note');
  const preamble = `const fs = process.getBuiltinModule('node:fs'), note = ${JSON.stringify(note)};`;
  const context = await contextFor({ simulators: { own: simulatorThat(preamble + code) }, ...config });
  const scenarioIds = await saveG1(context.database);
  const { id } = await startRun(context, { scenarioIds, settings: { simulator: 'own', ...settings } });
  return { context, id, note };
}

test.each([
  ['throws', "throw new Error('No licence.')", 'No licence.'],
  ['exits', 'process.exit(3)', 'its thread exited with code 3'],
  ['fills its heap', 'for (const all = []; ; ) all.push(new Array(1e5).fill(0.5))', 'memory limit'],
])('a run whose simulator always %s fails with the cause, and keeps what came before', async (_, code, cause) => {
  const { context, id } = await runOn(`if (calls === 30) ${code}`, {}, { maxRunMegabytes: 64 });
  workerFor(context);
  const run = await reached(context, id);
  expect(run).toMatchObject({ status: 'FAILED', stopReason: null, error: expect.stringContaining(cause) });
  expect([run.evaluations, await context.database.prisma.solution.count()]).toEqual([29, 29]);
});

test.each([
  ['waits for ever', 'await new Promise(() => {})'],
  ['spins', 'for (;;);'],
])('cancel ends a run whose simulator %s, with every solution that it evaluated', async (_, hang) => {
  const { context, id } = await runOn(`if (calls === 30) ${hang}`);
  workerFor(context);
  await reached(context, id, 29);
  expect(await cancelRun(context, id)).toMatchObject({ status: 'CANCELLED', evaluations: 29 });
  await until(async () => (await context.metrics.activeRuns.get()).values[0].value === 0);
});

test('a replay does not count against the time limit', async () => {
  // The replay alone takes longer than the limit.
  const code = `
    if (calls === 10 && fs.existsSync(note)) await new Promise((resolve) => setTimeout(resolve, 2100));
    if (calls === 30 && !fs.existsSync(note)) { fs.writeFileSync(note, ''); throw new Error('Once.'); }`;
  const { context, id } = await runOn(code, { maxSeconds: 2 });
  workerFor(context);
  const run = await reached(context, id);
  expect(run).toMatchObject({ status: 'COMPLETED', stopReason: 'MAX_SECONDS', crashes: 1 });
  expect(run.evaluations).toBeGreaterThan(100);
  expect(run.elapsedSeconds).toBeGreaterThanOrEqual(2);
});

test('when a replay diverges, the run goes on from its best plan within the same budget', async () => {
  const code = `
    globalThis.again ??= fs.existsSync(note);
    if (!again && calls === 200) { fs.writeFileSync(note, ''); throw new Error('Once.'); }
    if (again && !globalThis.differed && calls === 1) {
      globalThis.differed = true;
      return { converged: false, iterations: 1, failure: 'OTHER' };
    }`;
  const { context, id } = await runOn(code, { maxEvaluations: 500 });
  workerFor(context);
  const run = await reached(context, id);
  expect(run).toMatchObject({ status: 'COMPLETED', stopReason: 'MAX_EVALUATIONS', evaluations: 500 });

  const solutions = await context.database.prisma.solution.findMany({ orderBy: { sequence: 'asc' } });
  const [best, last, root] = [
    solutions.slice(0, 199).findLast((one) => one.improvement)!,
    solutions[198],
    solutions[199],
  ];
  expect(solutions.at(-1)!.sequence).toBe(500);
  expect(root).toMatchObject({ plan: best.plan, parent: best.sequence, restart: last.restart + 1, improvement: true });
  expect(run.resumedFromBest).toBe(
    `The replay by engine ${run.engineVersion} differed from the stored solutions, so the run went on from its best plan, solution ${best.sequence}, evaluated again as solution 200.`,
  );
  expect(solutions.slice(200).every(({ parent, sequence }) => parent! < sequence)).toBe(true);
  expect(run.bestCost).toBeLessThanOrEqual(best.cost);
});

test('a run waits while its server refuses solutions for a full disk, and then goes on', async () => {
  const { context, id } = await runOn('', { maxSeconds: 600 }, { leaseSeconds: 1 });
  await context.database.pool.query(`
    CREATE FUNCTION fill_disk() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      IF EXISTS (SELECT FROM runs WHERE evaluations > 0) THEN RAISE disk_full USING MESSAGE = 'No space left on device'; END IF;
      RETURN NULL;
    END $$;
    CREATE TRIGGER full_disk AFTER INSERT ON solutions EXECUTE FUNCTION fill_disk()`);
  workerFor(context);
  // Three crashes would have failed it.
  const waiting = await until(() => context.database.prisma.run.findFirst({ where: { attempt: { gte: 4 } } }));
  expect(waiting).toMatchObject({ error: null, crashes: 0 });
  await context.database.pool.query('DROP TRIGGER full_disk ON solutions');
  await reached(context, id, waiting.evaluations + 1);
  await cancelRun(context, id);
  const { evaluations } = await reached(context, id);
  expect(await storedHistory(context.database, id)).toMatchObject({ evaluations });
  expect(evaluations).toBeGreaterThan(waiting.evaluations);
});

test('a stalled database stops the search within bounds, and it then goes on', async () => {
  const code = 'if (calls % 1000 === 0) fs.writeFileSync(note, String(calls))';
  const { context, id, note } = await runOn(code, { maxSeconds: 600 });
  const blocker = await context.database.writePool.connect();
  await blocker.query('BEGIN; LOCK solutions IN EXCLUSIVE MODE');
  workerFor(context);

  // A row has at least 128 bytes, and the worker holds at most one ring and one batch, of 4 MB each.
  const most = 2 ** 23 / 128;
  let [calls, polls] = [0, 0];
  await until(() => {
    const now = existsSync(note) ? Number(readFileSync(note, 'utf8')) || calls : 0;
    [calls, polls] = [now, now === calls ? polls + 1 : 0];
    return calls > most || (calls > most / 4 && polls > 40);
  });
  await blocker.query('ROLLBACK').finally(() => blocker.release());
  expect(calls).toBeLessThan(most);
  expect(await reached(context, id, calls + 2000)).toMatchObject({ status: 'RUNNING', attempt: 1 });
});
