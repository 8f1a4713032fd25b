import { withControls } from '../../grid/settings.js';
import { alternativesOf } from '../../store/history/alternatives.js';
import { buildFrequencies } from '../../store/history/build-frequencies.js';
import { paretoFront } from '../../store/history/pareto-front.js';
import { settingsOf } from '../../store/runs/run-settings.js';
import { loadUnmendable } from '../../store/runs/unmendable.js';
import type { AssessedPlan } from '../../tasks/assessed-plan.js';
import type { DispatchResolvers, RunResolvers } from '../generated/resolvers.js';
import type { Loaders } from '../loaders.js';
import type * as Model from '../models.js';
import { byPosition, connection, ELEMENT_PAGES, pageOfList, pageRequest, requireInRange } from '../paging.js';
import { assessedPlanOf } from './assessed-plan.js';
import { assessmentOf } from './assessment.js';
import { suggestedWaivers } from './case-list.js';
import { solutionFilterOf } from './history.js';
import { costUnitOf, planIn } from './plan.js';

const points = (maxPoints?: number | null): number =>
  requireInRange('maxPoints', maxPoints ?? ELEMENT_PAGES.usual, 2, ELEMENT_PAGES.most);
const margin = (withinPercent: number): number => requireInRange('withinPercent', withinPercent, 0, 1e6);

async function bestPlanOf({ id, bestSequence }: Model.Run, load: Loaders): Promise<AssessedPlan | null> {
  const best = await load.solution.find(id, bestSequence);
  return best && assessedPlanOf(best, load);
}

export const Run: RunResolvers = {
  network: ({ networkId }, _, { load }) => load.network.get(networkId),
  scenarios: async ({ id }, _, { load }) =>
    Promise.all((await load.runScenarios(id)).map(({ scenarioId }) => load.scenario.get(scenarioId))),
  study: ({ studyId }, _, { load }) => load.study.find(studyId),
  costUnit: (run, _, { load }) => costUnitOf(run, load),
  settings: (run) => withControls(settingsOf(run)),
  startFrom: (run) => (run.startPlan === null ? null : planIn(run, run.startPlan)),
  attempts: ({ attempt }) => attempt,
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
  async dispatch({ id: runId, networkId, redispatch }, page, { context }) {
    const { dispatch } = context.database.prisma;
    const where = { runId };
    const orderBy = [{ scenarioId: 'asc' as const }, { position: 'asc' as const }];
    return byPosition(page, ELEMENT_PAGES, redispatch ? await dispatch.count({ where }) : 0, async (skip, end) => {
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
  paretoFront: ({ id }, { violation, maxPoints }, { context }) =>
    paretoFront(context.database, id, violation, points(maxPoints)),
  alternatives: ({ id }, { withinPercent, minDifference, first }, { context }) =>
    alternativesOf(context.database, id, {
      withinPercent: margin(withinPercent),
      minDifference: requireInRange('minDifference', minDifference, 1, 1e6),
      first: requireInRange('first', first, 1, 100),
    }),
  async buildFrequencies({ id, networkId }, { withinPercent }, { context }) {
    const { plans, corridors, projects } = await buildFrequencies(context.database, id, margin(withinPercent));
    const inNetwork = <Frequency>(one: Frequency): Frequency & { networkId: number } => ({ ...one, networkId });
    return { plans, corridors: corridors.map(inNetwork), projects: projects.map(inNetwork) };
  },
};

export const Dispatch: DispatchResolvers = {
  scenario: ({ scenarioId }, _, { load }) => load.scenario.get(scenarioId),
  generator: ({ networkId, position }, _, { load }) => load.generator.get(networkId, position),
};
