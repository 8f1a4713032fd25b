import { appendFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import type { SettingsInput } from '../../src/grid/settings.js';
import { startRun } from '../../src/runs/start.js';
import { engineDigest, engineVersion, VERSION } from '../../src/service/version.js';
import { claimRun } from '../../src/store/queue/leases.js';
import { executeRun } from '../../src/worker/execute.js';
import { ROOT } from '../support/processes.js';
import { CHAIN, contextFor, saveChain, temporaryFolder } from '../support/runs.js';

/** A run of CHAIN that has found its optimum, two circuits at 10, and is queued again as if it had been interrupted. */
async function interrupted(settings: SettingsInput = {}) {
  const context = await contextFor();
  const { pool, prisma } = context.database;
  const scenarioIds = (await saveChain(context, CHAIN)).slice(0, 1);
  const { id } = await startRun(context, { scenarioIds, settings: { simulator: 'dc', ...settings } });
  const reopen = () => pool.query("UPDATE runs SET status = 'QUEUED', stop_reason = NULL, finished_at = NULL");
  const before = await executeRun(context, id);
  expect(before).toMatchObject({ bestFeasible: true, bestCost: 20, resumedFromBest: null });
  await reopen();
  const solution = (sequence: number) => prisma.solution.findFirstOrThrow({ where: { sequence } });
  return { context, pool, before, reopen, solution, finish: () => executeRun(context, id) };
}

const OTHER_ENGINE = "UPDATE runs SET engine_version = '0.2.0+other'";
/** As if the ratings were judged more strictly now: three circuits of `a` carry 210 MW of the 220. */
const STRICTER = "UPDATE corridors SET rating_mva = 70 WHERE key = 'a'";

test('the engine is known by its code', () => {
  const copy = temporaryFolder();
  for (const folder of ['grid', 'simulation', 'search']) {
    cpSync(join(ROOT, 'dist', folder), join(copy, folder), { recursive: true });
  }
  const digests = [engineDigest(copy)];
  expect(engineVersion()).toBe(`${VERSION}+${digests[0]}`);
  for (const file of ['grid/objective.js', 'simulation/generated/kernel.js', 'search/refine/refine.js']) {
    appendFileSync(join(copy, file), ';');
    digests.push(engineDigest(copy));
  }
  expect(new Set(digests).size).toBe(4);
});

test('the same engine replays a run, and adds nothing', async () => {
  const { before, finish } = await interrupted();
  const { evaluations, bestSequence } = before;
  expect(await finish()).toMatchObject({ evaluations, bestSequence, resumedFromBest: null });
});

test("another engine's run goes on from its best, and says so, even after a worker died with it", async () => {
  const { context, pool, before, reopen, solution, finish } = await interrupted();
  await pool.query(`${OTHER_ENGINE}; ${STRICTER}`);
  await claimRun(pool, before.id, engineVersion());
  await reopen();
  const warn = vi.spyOn(context.logger, 'warn');
  const run = await finish();

  const next = before.evaluations + 1;
  const cause = `Engine ${engineVersion()} cannot replay the search of engine 0.2.0+other, so the run went on from its best plan, solution ${before.bestSequence}, evaluated again as solution ${next}.`;
  expect(run).toMatchObject({
    resumedFromBest: cause,
    engineVersion: engineVersion(),
    bestFeasible: true,
    bestCost: 30,
  });
  expect(warn).toHaveBeenCalledWith({ runId: run.id, cause }, 'run goes on from its best plan');
  expect(await solution(next)).toMatchObject({
    cost: 20,
    feasible: false,
    improvement: true,
    parent: before.bestSequence,
  });
});

test.each([
  ['evaluations', 'another engine', `${OTHER_ENGINE}, max_evaluations = evaluations`, 'MAX_EVALUATIONS'],
  ['time', 'another engine', `${OTHER_ENGINE}, max_seconds = 1`, 'MAX_SECONDS'],
  ['evaluations', 'a replay that diverges', 'UPDATE runs SET max_evaluations = evaluations', 'MAX_EVALUATIONS'],
  ['time', 'a replay that diverges', 'UPDATE runs SET max_seconds = 1', 'MAX_SECONDS'],
])('with its %s spent, a run drops a stale "feasible" under %s', async (_, __, change, stopReason) => {
  const { pool, before, finish } = await interrupted();
  await pool.query(`${change}; ${STRICTER}; UPDATE solutions SET elapsed_seconds = 2`);
  const next = before.evaluations + 1;
  expect(await finish()).toMatchObject({
    stopReason,
    evaluations: next,
    bestSequence: next,
    bestFeasible: false,
    bestOverloadMva: expect.closeTo(10),
    resumedFromBest: expect.stringContaining(`evaluated again as solution ${next}.`),
  });
});

test('a replay that finds the same plans but another verdict has diverged', async () => {
  const { pool, before, finish } = await interrupted();
  await pool.query('UPDATE solutions SET feasible = true WHERE sequence = 1');
  const run = await finish();
  expect(run.resumedFromBest).toMatch(/^The replay by engine \S+ differed/);
  expect(run.bestSequence).toBe(before.evaluations + 1);
});

test('a run that once went on from its best is never replayed again', async () => {
  const { pool, reopen, finish } = await interrupted();
  await pool.query(OTHER_ENGINE);
  const once = await finish();
  await reopen();
  expect((await finish()).resumedFromBest).toBe(
    `${once.resumedFromBest} Engine ${engineVersion()} cannot replay a search that was begun anew partway, so the run went on from its best plan, solution ${once.bestSequence}, evaluated again as solution ${once.evaluations + 1}.`,
  );
});
