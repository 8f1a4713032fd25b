import { withControls } from '../../grid/settings.js';
import { alternativesOf } from '../../store/history/alternatives.js';
import { identifyStored } from '../../store/history/identities.js';
import { paretoFront } from '../../store/history/pareto-front.js';
import { settingsOf } from '../../store/runs/run-settings.js';
import { loadUnmendable } from '../../store/runs/unmendable.js';
import { expectedStorageBytes, storageBytesPerHour } from '../../store/solutions/run-size.js';
import type { AssessedPlan } from '../../tasks/assessed-plan.js';
import type { DispatchResolvers, RunResolvers } from '../generated/resolvers.js';
import type { Loaders } from '../loaders.js';
import type * as Model from '../models.js';
import { byPosition, connection, ELEMENT_PAGES, pageOfList, pageRequest, requireInRange } from '../paging.js';
import { assessedPlanOf } from './assessed-plan.js';
import { assessmentOf } from './assessment.js';
import { suggestedWaivers } from './case-list.js';
import { frequenciesAcrossRuns, margin } from './frequencies.js';
import { solutionFilterOf } from './history.js';
import { hourlyRoundOf } from './hourly.js';
import { costUnitOf, planIn } from './plan.js';
import { scenariosOfRun } from './problem.js';

const points = (maxPoints?: number | null): number =>
  requireInRange('maxPoints', maxPoints ?? ELEMENT_PAGES.usual, 2, ELEMENT_PAGES.most);

async function bestPlanOf({ id, bestSequence }: Model.Run, load: Loaders): Promise<AssessedPlan | null> {
  const best = await load.solution.find(id, bestSequence);
  return best && assessedPlanOf(best, load);
}

export const Run: RunResolvers = {
  network: ({ networkId }, _, { load }) => load.network.get(networkId),
  scenarios: (run, _, { load }) => scenariosOfRun(run, load),
  async problem({ id, problemId }, _, { context: { database } }) {
    if (problemId !== null) return { id: problemId };
    // A process of an earlier version has started it since this one began.
    await identifyStored(database.writePool);
    return { id: (await database.prisma.run.findUniqueOrThrow({ where: { id } })).problemId! };
  },
  study: ({ studyId }, _, { load }) => load.study.find(studyId),
  hourlyRound: (run, _, { load }) => hourlyRoundOf(run, load),
  costUnit: (run, _, { load }) => costUnitOf(run, load),
  settings: (run) => withControls(settingsOf(run)),
  startFrom: (run) => (run.startPlan === null ? null : planIn(run, run.startPlan)),
  attempts: ({ attempt }) => attempt,
  sweep: ({ sweepSolved: solved, sweepTotal: total }) => (solved === null ? null : { solved, total: total! }),
  storageBytesPerHour,
  expectedStorageBytes: (run, _, { context }) => expectedStorageBytes(run, context.config.maxRunStorageMegabytes),
  best: ({ id, bestSequence }, _, { load }) => load.solution.find(id, bestSequence),
  async warnings(run, _, { load, assessments }) {
    const assessed = await bestPlanOf(run, load);
    return assessed ? (await assessments.review(assessed)).warnings : [];
  },
  async unmendableCases(run, page, { context, load }) {
    const assessed = run.criteria === null ? null : await bestPlanOf(run, load);
    const cases = assessed && (await loadUnmendable(context.database, run.id)).map((one) => ({ ...one, assessed }));
    return pageOfList(page, ELEMENT_PAGES, cases ?? []);
  },
  async suggestedWaivers(run, _, request) {
    const assessed = await bestPlanOf(run, request.load);
    return assessed && suggestedWaivers(await assessmentOf(assessed, request));
  },
  dcGap({ dcLowerBound, bestFeasible, bestTotalCost }) {
    if (dcLowerBound === null || !bestFeasible) return null;
    return bestTotalCost ? Math.max(0, (bestTotalCost - dcLowerBound) / Math.abs(bestTotalCost)) : 0;
  },
  async dispatch({ id: runId, networkId }, page, { context }) {
    const { dispatch } = context.database.prisma;
    const where = { runId };
    const orderBy = [{ scenarioId: 'asc' as const }, { position: 'asc' as const }];
    return byPosition(page, ELEMENT_PAGES, await dispatch.count({ where }), async (skip, end) => {
      const rows = await dispatch.findMany({ where, orderBy, skip, take: end - skip });
      return rows.map((row) => ({ ...row, networkId }));
    });
  },
  solution: ({ id }, { sequence }, { load }) => load.solution.find(id, sequence),
  solutions({ id, networkId }, args, { load }) {
    const which = { networkId, filter: solutionFilterOf(args.filter) };
    const page = pageRequest(args);
    return connection(
      () => load.solutionPage({ ...which, order: args.orderBy ?? 'SEQUENCE', page }, id),
      () => load.solutionCount(which, id),
    );
  },
  convergence: ({ id }, { maxPoints }) => ({ runId: id, maxPoints: points(maxPoints) }),
  paretoFront: ({ id }, { violation, maxPoints, maxUnservedMw }, { context }) =>
    paretoFront(context.database, id, violation, points(maxPoints), maxUnservedMw),
  alternatives: ({ id }, { withinPercent, minDifference, first }, { context }) =>
    alternativesOf(context.database, id, {
      withinPercent: margin(withinPercent),
      minDifference: requireInRange('minDifference', minDifference, 1, 1e6),
      first: requireInRange('first', first, 1, 100),
    }),
  buildFrequencies: ({ id, networkId }, args) => frequenciesAcrossRuns(networkId, { ids: [id] }, args),
  approvals: ({ id }, _, { load }) => load.approvals(id),
};

export const Dispatch: DispatchResolvers = {
  scenario: ({ scenarioId }, _, { load }) => load.scenario.get(scenarioId),
  generator: ({ networkId, position }, _, { load }) => load.generator.get(networkId, position),
};
