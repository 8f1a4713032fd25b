// The rounds of hourly studies: what one needs in order to begin, and all that is written when it ends.
import type pg from 'pg';
import { snakeCase } from '../../grid/names.js';
import type { Scenario } from '../../grid/scenario.js';
import type { FailingHour, HourlyCheck, HourlyStopReason } from '../../grid/series/check.js';
import type { NextRound, PlannedHour, RoundOutcome, RoundSettings } from '../../grid/series/rounds.js';
import type { Series } from '../../grid/series/series.js';
import { HOURLY_SETTING_NAMES, type HourlySettings } from '../../grid/series/settings.js';
import { DEFAULT_SETTINGS } from '../../grid/settings.js';
import type * as stored from '../generated/index.js';
import { identifyStored } from '../history/identities.js';
import { insertScenario, loadScenarios } from '../networks/scenarios.js';
import type { Database } from '../postgres/database.js';
import { ENQUEUE_RUNS } from '../queue/queue.js';
import { scenarioIdsOfRun } from '../runs/run-scenarios.js';
import { loadSeries } from './series.js';

/** What a round's run needs beyond any other run, as plain data. */
export interface RoundInput {
  number: number;
  planned: PlannedHour[];
  series: Series;
  /** The study's own. */
  scenarios: Scenario[];
  settings: RoundSettings;
  hourly: HourlySettings;
  /** By the rounds before. */
  spent: { seconds: number; evaluations: number };
}

/** Null for a run that is no round of an hourly study. */
export async function loadRoundInput(database: Database, runId: number): Promise<RoundInput | null> {
  const { prisma, writePool } = database;
  const round = await prisma.hourlyRound.findUnique({ where: { runId }, include: { study: true } });
  if (!round) return null;
  const { studyId, seriesId, scenarioIds, strategy, maxSeconds, maxEvaluations } = round.study;
  const { rows: planned } = await writePool.query<PlannedHour>(
    `SELECT array_position($2::int[], parent_id) - 1 AS base, hour
     FROM run_scenarios JOIN planned_hours USING (scenario_id) JOIN scenarios ON id = scenario_id
     WHERE run_id = $1 ORDER BY position`,
    [runId, scenarioIds],
  );
  const { _sum: spent } = await prisma.run.aggregate({
    where: { studyId, id: { not: runId } },
    _sum: { elapsedSeconds: true, evaluations: true },
  });
  return {
    number: round.number,
    planned: round.number === 0 ? [] : planned,
    series: await loadSeries(writePool, seriesId),
    scenarios: await loadScenarios(database, scenarioIds),
    settings: { strategy, maxSeconds, maxEvaluations },
    hourly: Object.fromEntries(HOURLY_SETTING_NAMES.map((name) => [name, round.study[name]])) as HourlySettings,
    spent: { seconds: spent.elapsedSeconds ?? 0, evaluations: spent.evaluations ?? 0 },
  };
}

interface EndedRound {
  runId: number;
  studyId: number;
  networkId: number;
  number: number;
  scenarioIds: number[];
  cancelRequested: boolean;
}

/** In the transaction that has just ended the round's run, so that a study never stands between two rounds. */
export async function storeRound(client: pg.ClientBase, runId: number, outcome: RoundOutcome): Promise<void> {
  const { rows } = await client.query<EndedRound>(
    `UPDATE hourly_rounds AS round SET total_cost = $2 FROM hourly_studies AS study, runs
     WHERE run_id = $1 AND study.study_id = round.study_id AND runs.id = run_id
     RETURNING run_id AS "runId", round.study_id AS "studyId", network_id AS "networkId", number,
       scenario_ids AS "scenarioIds", cancel_requested AS "cancelRequested"`,
    [runId, outcome.totalCost],
  );
  const [round] = rows;
  for (const { scenario, failing, curves, ...totals } of outcome.checks) {
    const key = { runId, scenarioId: round.scenarioIds[scenario] };
    await insertAll(client, 'hourly_checks', key, [totals]);
    await insertAll(client, 'failing_hours', key, failing);
    await insertAll(
      client,
      'duration_curves',
      key,
      curves.map((curve, position) => ({ ...curve, position })),
    );
  }
  if (outcome.next && !round.cancelRequested) return queueNext(client, round, outcome.next);
  const stopReason = outcome.stopReason ?? 'CANCELLED';
  await client.query('UPDATE hourly_studies SET stop_reason = $2 WHERE study_id = $1', [round.studyId, stopReason]);
}

async function insertAll(client: pg.ClientBase, table: string, key: object, rows: readonly object[]): Promise<void> {
  const records = rows.map((row) =>
    Object.fromEntries(Object.entries({ ...key, ...row }).map(([name, value]) => [snakeCase(name), value])),
  );
  const sql = `INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1)`;
  await client.query(sql, [JSON.stringify(records)]);
}

const INHERITED = [
  ...['networkId', 'studyId', 'name', 'labels', 'startedBy', 'years', 'threads'],
  ...Object.keys(DEFAULT_SETTINGS).filter((name) => !['strategy', 'maxSeconds', 'maxEvaluations'].includes(name)),
].map(snakeCase);

/** The study already has its place in the queue, so the queue's limit does not hold its next round back. */
async function queueNext(client: pg.ClientBase, round: EndedRound, { added, settings }: NextRound): Promise<void> {
  const { runId, studyId, networkId, number } = round;
  const scenarioIds = number === 0 ? [] : await scenarioIdsOfRun(client, runId);
  for (const { base, hour, scenario } of added) {
    const id = await insertScenario(client, { networkId, scenario, parentId: round.scenarioIds[base] });
    await client.query('INSERT INTO planned_hours (scenario_id, hour) VALUES ($1, $2)', [id, hour]);
    scenarioIds.push(id);
  }
  const { rows } = await client.query<{ id: number }>(
    `INSERT INTO runs (${INHERITED}, strategy, max_seconds, max_evaluations, start_plan)
     SELECT ${INHERITED}, $2, $3, $4, (SELECT plan FROM solutions WHERE run_id = $1 AND sequence = best_sequence)
     FROM runs WHERE id = $1 RETURNING id`,
    [runId, settings.strategy, settings.maxSeconds, settings.maxEvaluations],
  );
  const [{ id }] = rows;
  await client.query(
    `INSERT INTO run_scenarios (run_id, position, scenario_id)
     SELECT $1, place - 1, id FROM unnest($2::int[]) WITH ORDINALITY AS given (id, place)`,
    [id, scenarioIds],
  );
  await client.query('INSERT INTO hourly_rounds (run_id, study_id, number) VALUES ($1, $2, $3)', [
    id,
    studyId,
    number + 1,
  ]);
  await identifyStored(client);
  await client.query(ENQUEUE_RUNS, [[id]]);
}

export type StoredRound = stored.HourlyRound & { checks: stored.HourlyCheck[] };

/** In order, each with its totals in the order of its study's scenarios. */
export async function loadRounds({ prisma }: Database, studyIds: number[]): Promise<StoredRound[]> {
  const rounds = await prisma.hourlyRound.findMany({
    where: { studyId: { in: studyIds } },
    include: { checks: true, study: { select: { scenarioIds: true } } },
    orderBy: { number: 'asc' },
  });
  return rounds.map(({ study: { scenarioIds }, checks, ...round }) => ({
    ...round,
    checks: checks.sort((a, b) => scenarioIds.indexOf(a.scenarioId) - scenarioIds.indexOf(b.scenarioId)),
  }));
}

/** The failing hours and the duration curves of a stored check. */
export async function loadFindings(
  { prisma }: Database,
  { runId, scenarioId }: stored.HourlyCheck,
): Promise<Pick<HourlyCheck, 'failing' | 'curves'>> {
  const [where, omit] = [{ runId, scenarioId }, { runId: true, scenarioId: true } as const];
  return {
    failing: (await prisma.failingHour.findMany({ where, omit, orderBy: { hour: 'asc' } })) as FailingHour[],
    curves: await prisma.durationCurve.findMany({
      where,
      omit: { ...omit, position: true },
      orderBy: { position: 'asc' },
    }),
  };
}

/** A round that is cancelled while it waits, or whose worker does not answer, ends without a word to its study. */
export function stopReasonOf(study: stored.HourlyStudy, lastRun?: Pick<stored.Run, 'status'>): HourlyStopReason | null {
  return (study.stopReason as HourlyStopReason | null) ?? (lastRun?.status === 'CANCELLED' ? 'CANCELLED' : null);
}
