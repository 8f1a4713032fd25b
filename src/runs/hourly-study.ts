import { InputError } from '../grid/fault.js';
import { requireFit } from '../grid/series/hours.js';
import { firstRoundSettings } from '../grid/series/rounds.js';
import type { ProfileName } from '../grid/series/series.js';
import { type HourlySettingsInput, resolveHourlySettings, withHourlyDefaults } from '../grid/series/settings.js';
import type { Context } from '../service/context.js';
import { isId, refusal } from '../service/input-checks.js';
import type { Study } from '../store/generated/index.js';
import { enqueueRuns, insertRuns, lockQueue, requireOpenNetwork } from '../store/runs/new-runs.js';
import { requestHashOf, retried } from './idempotency.js';
import { RequestCheck, type RunRequest } from './request.js';
import { START_TIME_LIMITS } from './start.js';

export interface HourlyStudyRequest extends RunRequest, HourlySettingsInput {
  name: string;
  seriesId: number;
}

/** Queues the first round of an hourly study. Each round queues the next as it ends. */
export async function startHourlyStudy(context: Context, request: HourlyStudyRequest): Promise<Study> {
  const { name, idempotencyKey, seriesId, scenarioIds } = request;
  const { prisma } = context.database;
  // With criteria, the check loads the network.
  const check = await RequestCheck.of(context, { ...request, settings: { ...request.settings, criteria: {} } });
  const settings = check.settings(withHourlyDefaults(check.network, request.settings ?? {}));
  const [run] = check.finish([scenarioIds], settings);
  const hourly = resolveHourlySettings(
    request,
    await prisma.scenario.findMany({ where: { id: { in: [...scenarioIds] } } }),
  );
  const hours = await prisma.plannedHour.findMany({ where: { scenarioId: { in: [...scenarioIds] } } });
  if (hours.length > 0) {
    const message = (id: number): string => `Scenario ${id} is itself an hour. Give the one that it was laid over.`;
    throw new InputError(hours.map(({ scenarioId }) => ({ message: message(scenarioId), field: ['scenarioIds'] })));
  }
  const profiles = isId(seriesId) ? await prisma.profile.findMany({ where: { seriesId }, omit: { mw: true } }) : [];
  if (profiles.length === 0) throw refusal(`There is no series ${seriesId}.`, 'seriesId');
  requireFit(check.network, profiles as ProfileName[], 'seriesId');
  const { strategy, maxSeconds, maxEvaluations } = settings!;
  const requestHash = requestHashOf(request);

  return prisma.$transaction(async (transaction) => {
    await lockQueue(transaction);
    const earlier = idempotencyKey && (await transaction.study.findUnique({ where: { idempotencyKey } }));
    if (earlier) return retried('study', earlier, requestHash);
    const { networkId, startedBy } = run;
    await requireOpenNetwork(transaction, networkId);
    const own = { seriesId, scenarioIds: [...scenarioIds], ...hourly, strategy, maxSeconds, maxEvaluations };
    const study = await transaction.study.create({
      data: { name, networkId, startedBy, idempotencyKey, requestHash, hourly: { create: own } },
    });
    const first = { ...run, studyId: study.id, settings: { ...settings!, ...firstRoundSettings(settings!) } };
    const inserted = await insertRuns(transaction, [first], context.config.maxQueuedRuns);
    await transaction.hourlyRound.create({ data: { runId: inserted[0].id, studyId: study.id, number: 0 } });
    await enqueueRuns(transaction, inserted);
    return study;
  }, START_TIME_LIMITS);
}

/** Deletes a series that no study uses. */
export async function deleteSeries({ database: { prisma } }: Context, id: number): Promise<void> {
  const study = await prisma.hourlyStudy.findFirst({ where: { seriesId: id } });
  if (study) throw refusal(`Study ${study.studyId} uses series ${id}. Delete the study first.`, 'id');
  const { count } = await prisma.series.deleteMany({ where: { id, studies: { none: {} } } });
  if (count === 0) throw refusal(`There is no series ${id}.`, 'id');
}
