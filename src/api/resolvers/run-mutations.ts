import { DECISION_KINDS, KINDS_IN_ORDER } from '../../grid/decisions.js';
import { approve, updateRun, withdrawApproval } from '../../runs/annotate.js';
import { cancelRun, cancelStudy } from '../../runs/cancel.js';
import { startHourlyStudy } from '../../runs/hourly-study.js';
import { deleteRun, deleteStudy, pruneRun } from '../../runs/remove.js';
import type { RunRequest } from '../../runs/request.js';
import { rerun, startRun } from '../../runs/start.js';
import { startStudy } from '../../runs/study.js';
import { refusal } from '../../service/input-checks.js';
import type { MutationResolvers, RunStartInput } from '../generated/resolvers.js';
import { requireRole } from '../guard/callers.js';
import { noSuch, payload, requiredId, scenarioIdsOf, solutionKeyOf } from '../inputs.js';
import type { Loaders } from '../loaders.js';
import type { Solution } from '../models.js';
import type { RequestContext } from '../request.js';
import { withPlanFaultsAt } from './assessed-plan.js';
import { additionsOf, planOf } from './plan.js';

async function requireSolution(id: string, load: Loaders, field: string): Promise<Solution> {
  const solution = await load.solution.find(...solutionKeyOf(id));
  if (!solution) throw noSuch('solution', id, field);
  return solution;
}

/** Calls `start` with the request that an input stands for, its starting plan looked up if need be. */
async function starting<Result>(
  input: RunStartInput,
  { caller, load }: RequestContext,
  start: (request: RunRequest) => Promise<Result>,
): Promise<Result> {
  const { startFromSolutionId: id, ...rest } = input;
  const request = { ...rest, scenarioIds: scenarioIdsOf(input.scenarioIds), startedBy: caller.name };
  if (id == null) return start(request);
  if (input.startFrom) throw refusal('Give startFrom or startFromSolutionId, not both.', 'startFromSolutionId');

  const plan = await planOf(await requireSolution(id, load, 'startFromSolutionId'), load);
  const additions = await additionsOf(plan, load);
  const startFrom = Object.fromEntries(
    KINDS_IN_ORDER.map((kind) => [DECISION_KINDS[kind].list, additions.filter((one) => one.kind === kind)]),
  );
  return withPlanFaultsAt('startFromSolutionId', () => start({ ...request, startFrom, startYears: plan.years }));
}

export const runMutations: MutationResolvers = {
  runStart: (_, { input }, request) =>
    payload(input, async () => ({ run: await starting(input, request, (run) => startRun(request.context, run)) })),
  runRerun: (_, { input }, { context, caller }) =>
    payload(input, async () => {
      const runId = requiredId('run', input.runId, 'runId');
      return {
        run: await withPlanFaultsAt('runId', () => rerun(context, { ...input, runId, startedBy: caller.name })),
      };
    }),
  runUpdate: (_, { input }, { context }) =>
    payload(input, async () => ({ run: await updateRun(context, requiredId('run', input.id, 'id'), input) })),
  solutionApprove: (_, { input }, { context, caller, load }) =>
    payload(input, async () => {
      const solution = await requireSolution(input.id, load, 'id');
      await approve(context, solution, { ...input, recordedBy: caller.name });
      return { solution };
    }),
  solutionUnapprove(_, { id }, { context, caller, load }) {
    requireRole(caller, 'ADMIN');
    return payload({ id }, async () => {
      const solution = await requireSolution(id, load, 'id');
      await withdrawApproval(context, solution);
      return { solution };
    });
  },
  runCancel: (_, { id }, { context }) =>
    payload({ id }, async () => ({ run: await cancelRun(context, requiredId('run', id, 'id')) })),
  runPrune(_, { id }, { context, caller }) {
    requireRole(caller, 'ADMIN');
    return payload({ id }, async () => ({ run: await pruneRun(context, requiredId('run', id, 'id')) }));
  },
  runDelete(_, { id }, { context, caller }) {
    requireRole(caller, 'ADMIN');
    return payload({ id }, () => deleteRun(context, requiredId('run', id, 'id')).then(() => ({ deletedId: id })));
  },
  studyStart: (_, { input }, request) =>
    payload(input, async () => {
      const { name, jointly, sweep, rounds } = input;
      const study = await starting(input, request, (runs) =>
        startStudy(request.context, { ...runs, name, jointly, sweep, rounds }),
      );
      return { study };
    }),
  hourlyStudyStart: (_, { input }, request) =>
    payload(input, async () => {
      const own = { name: input.name, seriesId: requiredId('series', input.seriesId, 'seriesId') };
      return {
        study: await starting(input, request, (runs) => startHourlyStudy(request.context, { ...runs, ...own })),
      };
    }),
  studyCancel: (_, { id }, { context }) =>
    payload({ id }, async () => ({ study: await cancelStudy(context, requiredId('study', id, 'id')) })),
  studyDelete(_, { id }, { context, caller }) {
    requireRole(caller, 'ADMIN');
    return payload({ id }, () => deleteStudy(context, requiredId('study', id, 'id')).then(() => ({ deletedId: id })));
  },
};
