import type { WrittenFile } from '../formats/write.js';
import { buildsOf } from '../grid/additions.js';
import { emptyPlan } from '../grid/plan.js';
import { isEconomic } from '../grid/settings.js';
import { horizonOf } from '../grid/years.js';
import { type ReportFacts, standingEstimates } from '../report/facts.js';
import { ALTERNATIVES } from '../report/sections/alternatives.js';
import { type ReportFormat, writeReport } from '../report/write.js';
import { assessPlan } from '../search/assess.js';
import { benefitsOf } from '../search/dispatch/benefits.js';
import type { SweepOptions } from '../search/problem.js';
import { reviewPlan } from '../search/review.js';
import { loadSimulator } from '../service/simulators.js';
import { VERSION } from '../service/version.js';
import type { Solution } from '../store/generated/index.js';
import { alternativesOf } from '../store/history/alternatives.js';
import { loadProvenance } from '../store/networks/provenance.js';
import type { Database } from '../store/postgres/database.js';
import { loadDispatch } from '../store/runs/dispatch.js';
import { scenarioIdsOfRun } from '../store/runs/run-scenarios.js';
import { settingsOf } from '../store/runs/run-settings.js';
import { loadUnmendable } from '../store/runs/unmendable.js';
import { loadFindings, loadRounds } from '../store/series/rounds.js';
import { summaryOf } from '../grid/measures.js';
import { decodePlan } from '../store/solutions/plan-code.js';
import { planOfRun, withProblem } from './assessed-plan.js';
import type { TaskContext } from './task-context.js';

export interface ReportRequest extends Pick<Solution, 'runId' | 'sequence' | 'plan'> {
  format: ReportFormat;
}

/** Solves the grid as it is and with the plan, in every case, and writes that up with what the store knows of the run. */
export async function reportSolution(
  context: TaskContext,
  { runId, sequence, plan: stored, format }: ReportRequest,
  options: SweepOptions = {},
): Promise<WrittenFile> {
  const { database } = context;
  const run = await database.prisma.run.findUniqueOrThrow({
    where: { id: runId },
    include: {
      network: true,
      approvals: { where: { sequence }, include: { checks: { orderBy: { checkedAt: 'desc' }, take: 1 } } },
      hourlyRound: { include: { study: true } },
    },
  });
  const { networkId, years, hourlyRound } = run;
  const scenarioIds = await scenarioIdsOfRun(database.pool, runId);
  const ac = await loadSimulator('ac', context.simulators);
  const { problem, plan, ...solved } = await withProblem(
    context,
    planOfRun(run, scenarioIds, stored),
    async (problem, plan) => ({
      ...{ problem, plan },
      before: await assessPlan(problem, emptyPlan(problem.network, years), options),
      review: await reviewPlan(problem, plan, ac, options),
      benefits: isEconomic(problem.settings) ? await benefitsOf(problem, plan, options) : [],
    }),
  );

  const [{ network, scenarios }, settings] = [problem, settingsOf(run)];
  const horizon = horizonOf(problem);
  const isBest = sequence === run.bestSequence;
  const { sources, warnings } = await loadProvenance(database, {
    networkId,
    scenarioIds,
    seriesId: hourlyRound?.study.seriesId ?? null,
  });
  const ofSources = sources.flatMap(
    ({ dataset: file, findings }) => findings?.warnings.map((message) => ({ message, file })) ?? [],
  );
  const others = (await alternativesOf(database, runId, ALTERNATIVES)).filter((other) => other.plan !== stored);
  return writeReport(format, {
    ...{ solutionId: `${runId}-${sequence}`, writtenAt: new Date(), version: VERSION },
    approval:
      run.approvals
        .map(({ checks: [check], ...approval }) => ({
          ...approval,
          laterCheck: check && !check.holds ? check.message : null,
        }))
        .at(0) ?? null,
    estimates: standingEstimates(network, sources),
    run: { ...run, hasStart: Boolean(run.startPlan), betterSolutionId: isBest ? null : `${runId}-${run.bestSequence}` },
    ...{ networkId, networkName: run.network.name, network, scenarios, years, settings, sources, ...solved },
    importWarnings: [
      ...new Set(
        [...ofSources, ...warnings].map(({ message, file }) =>
          file && !message.startsWith(file) ? `${file}: ${message}` : message,
        ),
      ),
    ],
    builds: buildsOf(network, plan, horizon),
    redispatch: run.redispatch ? await loadDispatch(database, runId) : null,
    unmendable: isBest ? await loadUnmendable(database, runId) : [],
    hourly: isBest && hourlyRound ? await hourlyChecksOf(database, hourlyRound) : [],
    alternatives: others.map((other) => ({
      solutionId: `${runId}-${other.sequence}`,
      totalCost: summaryOf(other).totalCost!,
      builds: buildsOf(network, decodePlan(other.plan, plan.length), horizon),
    })),
  });
}

async function hourlyChecksOf(
  database: Database,
  { studyId, runId }: { studyId: number; runId: number },
): Promise<ReportFacts['hourly']> {
  const { checks } = (await loadRounds(database, [studyId])).find((round) => round.runId === runId)!;
  return Promise.all(
    checks.map(async (check) => ({
      ...check,
      scenario: (await database.prisma.scenario.findUniqueOrThrow({ where: { id: check.scenarioId } })).name,
      failing: (await loadFindings(database, check)).failing,
    })),
  );
}
