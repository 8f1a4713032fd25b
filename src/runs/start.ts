import { additionsOf } from '../grid/additions.js';
import { emptyPlan } from '../grid/plan.js';
import type { Settings, SettingsInput } from '../grid/settings.js';
import type { Context } from '../service/context.js';
import type { Run } from '../store/generated/index.js';
import { loadNetwork } from '../store/networks/networks.js';
import { enqueueRuns, insertRuns, lockQueue, requireOpenNetwork } from '../store/runs/new-runs.js';
import { settingsOf } from '../store/runs/run-settings.js';
import { decodePlan } from '../store/solutions/plan-code.js';
import { requestHashOf, retried } from './idempotency.js';
import { requireRun, scenarioIdsOf } from './lookup.js';
import { RequestCheck, type RunRequest } from './request.js';

/** Prisma's own limits on a transaction are too tight for a large study on a busy database. */
export const START_TIME_LIMITS = { maxWait: 30_000, timeout: 120_000 };

/** Queues a run. A caller that will execute it itself passes `enqueue: false`, so that no worker gets there first. */
export async function startRun(
  context: Context,
  request: RunRequest,
  { enqueue = true, requestHash = requestHashOf(request) } = {},
): Promise<Run> {
  const { scenarioIds, idempotencyKey } = request;
  const check = await RequestCheck.of(context, request);
  const settings = check.settings();
  const run = { ...check.finish([scenarioIds], settings)[0], settings: settings!, idempotencyKey, requestHash };

  return context.database.prisma.$transaction(async (transaction) => {
    await lockQueue(transaction);
    const earlier = idempotencyKey && (await transaction.run.findUnique({ where: { idempotencyKey } }));
    if (earlier) return retried('run', earlier, requestHash);
    await requireOpenNetwork(transaction, run.networkId);
    const inserted = await insertRuns(transaction, [run], context.config.maxQueuedRuns);
    if (enqueue) await enqueueRuns(transaction, inserted);
    return inserted[0];
  }, START_TIME_LIMITS);
}

export interface RerunRequest extends Omit<RunRequest, 'scenarioIds' | 'startFrom' | 'startYears'> {
  runId: number;
}

/**
 * Queues a past run again. A setting that is left out stays as it was, and a null returns to its default. Criteria are
 * replaced whole.
 */
export async function rerun(context: Context, request: RerunRequest): Promise<Run> {
  const past = await requireRun(context, request.runId, 'runId');
  const changes: SettingsInput = Object.fromEntries(
    Object.entries(request.settings ?? {}).filter(([, value]) => value !== undefined),
  );
  const old = settingsOf(past);
  const whole = {
    ...request,
    scenarioIds: await scenarioIdsOf(context, past.id),
    name: request.name ?? past.name,
    labels: request.labels ?? past.labels,
    threads: request.threads === undefined ? past.threads : request.threads,
    settings: { ...old, ...outdatedBy(changes, old), ...changes },
    startFrom: await startOf(context, past),
  };
  // The past run's name and labels may have changed by the time of a retry.
  return startRun(context, whole, { requestHash: requestHashOf(request) });
}

/** The old settings that would contradict the changes return to their defaults. */
function outdatedBy(changes: SettingsInput, old: Settings): SettingsInput {
  const { strategy, security = changes.criteria ? null : old.security } = changes;
  const { criteria = security === 'N_MINUS_1' ? null : old.criteria } = changes;
  return {
    ...(strategy === 'EXACT' ? { simulator: null } : strategy !== undefined && { redispatch: null }),
    security,
    criteria,
    ...(security !== 'N_MINUS_1' && { outages: null }),
    ...(security !== 'N_MINUS_1' && !criteria && { emergencyRatingFactor: null }),
  };
}

async function startOf({ database }: Context, { networkId, years, startPlan }: Run): Promise<RunRequest['startFrom']> {
  if (startPlan === null) return null;
  const network = await loadNetwork(database, networkId);
  return additionsOf(network, decodePlan(startPlan, emptyPlan(network, years).length), years);
}
