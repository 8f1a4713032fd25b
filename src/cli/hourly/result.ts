import type { Network } from '../../grid/network.js';
import type { Scenario } from '../../grid/scenario.js';
import {
  bestRound,
  describeFailingHour,
  type DurationCurve,
  type FailingHour,
  holdsInEveryHour,
  type HourlyCheck,
  type HourlyStopReason,
  type HourlyTotals,
} from '../../grid/series/check.js';
import type { SeriesSummary } from '../../grid/series/series.js';
import type { HourlySettings } from '../../grid/series/settings.js';
import { yearsOf } from '../../grid/years.js';
import type { Problem } from '../../search/problem.js';
import type { SimulatorModules } from '../../service/simulators.js';
import type { HourlyStudy, Run } from '../../store/generated/index.js';
import type { NewWarning } from '../../store/networks/networks.js';
import { loadScenarios } from '../../store/networks/scenarios.js';
import type { Database } from '../../store/postgres/database.js';
import { scenarioIdsOfRun } from '../../store/runs/run-scenarios.js';
import { loadFindings, loadRounds, stopReasonOf, type StoredRound } from '../../store/series/rounds.js';
import { loadOutcome, NO_REVIEW, reviewOutcome, type RunOutcome } from '../optimize/outcome.js';
import { type Details, type Result, resultOf } from '../optimize/result.js';
import { reviewSecondsAfter } from '../optimize/review-time.js';

/** What an hourly study that has ended left in the store. */
export interface StudyOutcome {
  study: HourlyStudy;
  stopReason: HourlyStopReason | null;
  rounds: (StoredRound & { run: Run; scenarioIds: number[] })[];
  /** The round whose plan to build. Null if none was checked. */
  best: {
    number: number;
    outcome: RunOutcome;
    scenarios: Scenario[];
    findings: Pick<HourlyCheck, 'failing' | 'curves'>[];
  } | null;
}

export async function loadStudyOutcome(database: Database, studyId: number, network: Network): Promise<StudyOutcome> {
  const { prisma, pool } = database;
  const study = await prisma.hourlyStudy.findUniqueOrThrow({ where: { studyId } });
  const rounds = await Promise.all(
    (await loadRounds(database, [studyId])).map(async (round) => ({
      ...round,
      run: await prisma.run.findUniqueOrThrow({ where: { id: round.runId } }),
      scenarioIds: await scenarioIdsOfRun(pool, round.runId),
    })),
  );
  const round = bestRound(rounds);
  const best = round && {
    number: round.number,
    outcome: await loadOutcome(database, round.run, network),
    scenarios: await loadScenarios(database, round.scenarioIds),
    findings: await Promise.all(round.checks.map((check) => loadFindings(database, check))),
  };
  return { study, stopReason: stopReasonOf(study, rounds.at(-1)?.run), rounds, best: best ?? null };
}

export type PrintedTotals = HourlyTotals & { scenario: string };

export interface PrintedRound
  extends Pick<StoredRound, 'number' | 'totalCost'>, Pick<Run, 'evaluations' | 'elapsedSeconds'> {
  runId: string;
  plannedHours: number;
  /** Of its plan. */
  cost: number | null;
  checks: PrintedTotals[];
}

export interface PrintedCheck extends PrintedTotals {
  failing: (FailingHour & { message: string })[];
  durationCurves: (Omit<DurationCurve, 'corridor'> & { corridor: string })[];
}

/** What `hourly` prints. `--start-from` and `--settings` read it as they do that of `optimize`. */
export interface HourlyResult extends Pick<
  Result,
  'best' | 'reasons' | 'scenarios' | 'years' | 'settings' | 'costUnit' | 'warnings'
> {
  studyId: string;
  stopReason: HourlyStopReason | null;
  holds: boolean;
  series: SeriesSummary & { id: string };
  hourly: HourlySettings;
  rounds: PrintedRound[];
  /** These four are of the round whose plan is `best`. */
  round: number | null;
  totalCost: number | null;
  plannedHours: { name: string; hours: number }[];
  checks: PrintedCheck[];
}

interface Given {
  problem: Omit<Problem, 'simulator'>;
  simulators: SimulatorModules;
  hourly: HourlySettings;
  series: SeriesSummary;
  warnings: NewWarning[];
}

/** `details` are those of the best round's run. */
export async function hourlyResultOf(
  { study, stopReason, rounds, best }: StudyOutcome,
  { problem, simulators, hourly, series, warnings }: Given,
): Promise<{ result: HourlyResult; details: { result: Result; details: Details } | null }> {
  const { network, scenarios, settings } = problem;
  // Round 0 planned on no hours, so nothing in its run says why its plan has an addition.
  const planned = best !== null && best.number > 0;
  const inHours = best && { ...problem, scenarios: best.scenarios };
  const elapsedSeconds = rounds.reduce((sum, { run }) => sum + run.elapsedSeconds, 0);
  const deadline = performance.now() + 1000 * reviewSecondsAfter({ maxSeconds: study.maxSeconds, elapsedSeconds });
  const signal = {
    get aborted() {
      return performance.now() >= deadline;
    },
  };
  // A study may have been cancelled because its simulator hangs, so do not call it again.
  const reviewable = planned && stopReason !== 'CANCELLED';
  const review = reviewable ? await reviewOutcome(best.outcome, inHours!, simulators, { signal }) : NO_REVIEW;
  const details = best && resultOf(best.outcome, review, inHours!, { warnings, columns: [] });
  const printed = rounds.map(({ number, run, scenarioIds, totalCost, checks }) => ({
    ...{ number, runId: String(run.id), plannedHours: number === 0 ? 0 : scenarioIds.length },
    ...{ evaluations: run.evaluations, elapsedSeconds: run.elapsedSeconds, cost: run.bestCost, totalCost },
    checks: checks.map((check, k) => ({ scenario: scenarios[k].name, ...totalsOf(check) })),
  }));
  const round = best && printed[best.number];
  const result: HourlyResult = {
    studyId: String(study.studyId),
    stopReason,
    holds: round !== null && holdsInEveryHour(round),
    series: { id: String(study.seriesId), ...series },
    ...{ scenarios: scenarios.map(({ name }) => name), years: yearsOf(scenarios), settings, hourly },
    costUnit: network.costUnit ?? null,
    rounds: printed,
    round: best?.number ?? null,
    totalCost: round?.totalCost ?? null,
    best: details?.result.best ?? null,
    reasons: details?.result.reasons ?? [],
    plannedHours: planned ? best.scenarios.map(({ name, hours }) => ({ name, hours: hours ?? 1 })) : [],
    checks: (best?.findings ?? []).map(({ failing, curves }, k) => ({
      ...round!.checks[k],
      failing: failing.map((one) => ({ ...one, message: describeFailingHour(one) })),
      durationCurves: curves.map((curve) => ({ ...curve, corridor: network.corridors[curve.corridor].key })),
    })),
    warnings: details?.result.warnings ?? warnings,
  };
  return { result, details };
}

function totalsOf(check: StoredRound['checks'][number]): HourlyTotals {
  return Object.fromEntries(Object.entries(check).filter(([name]) => !name.endsWith('Id'))) as unknown as HourlyTotals;
}
